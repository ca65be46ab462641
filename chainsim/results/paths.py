"""Some columns of `periods`, kept for every replication."""

from collections.abc import Iterator, Sequence

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError, suggest
from chainsim.results.details import Row, as_cells
from chainsim.results.records import Close

KEYS = ("replication", "period", "firm")


def checked(names: Sequence[str]) -> tuple[str, ...]:
    wanted = tuple(dict.fromkeys([names] if isinstance(names, str) else names))
    for name in wanted:
        if name not in Close._fields:
            raise InputError(f"paths: unknown column {name!r}; {suggest(name, Close._fields)}")
    return wanted


def rows(names: Sequence[str], firms: Sequence[str], paths: Array) -> Iterator[Row]:
    """`paths` is by column, period, firm and replication."""
    for replication in range(paths.shape[-1]):
        periods = (paths[..., replication] + 0.0).transpose(1, 2, 0).tolist()
        for period, closes in enumerate(periods, 1):
            for firm, values in zip(firms, closes, strict=True):
                yield replication + 1, period, firm, *as_cells(names, values)
