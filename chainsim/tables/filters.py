"""The `where` key: which rows to keep."""

import re
from collections.abc import Iterable

from chainsim.errors import listing, suggest
from chainsim.tables.cells import fold, quoted, tidy

_MOST_SUGGESTED = 5_000


def _comparable(cell: str) -> str:
    """A code such as 17850 often comes out of an export as 17850.0."""
    return re.sub(r"^([0-9]+)\.0+$", r"\1", fold(cell))


class Filter(dict[str, bool]):
    """Whether each cell met in one column has a wanted value, worked out once a spelling."""

    def __init__(self, column: str, wanted: Iterable[str]) -> None:
        self._column = column
        self._wanted = {_comparable(value): value for value in wanted}

    def __missing__(self, cell: str) -> bool:
        self[cell] = _comparable(cell) in self._wanted
        return self[cell]

    def fault(self) -> str | None:
        """What is wrong, if a wanted value was never met."""
        met = {_comparable(cell) for cell in self._spellings()}
        for comparable, value in self._wanted.items():
            if comparable not in met:
                choices = {tidy(cell)[:60] for cell in list(self)[:_MOST_SUGGESTED]} - {""}
                return (
                    f"no row has {quoted(value)} under {quoted(self._column)}, as `where` asks; "
                    f"{suggest(value, choices)}"
                )
        return None

    def remark(self) -> str | None:
        spellings = self._spellings()
        if len(spellings) <= len(self._wanted):
            return None
        return f"`where` matched the spellings {listing(map(quoted, spellings))}"

    def _spellings(self) -> list[str]:
        return sorted({tidy(cell) for cell, kept in self.items() if kept})
