"""Opening a run folder again, without simulating."""

import csv
import io
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, PositiveInt

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.core.spreadsheet import as_typed
from chainsim.network.loading import load
from chainsim.results.details import Row
from chainsim.results.manifest import (
    MANIFEST,
    SUMMARY,
    Manifest,
    checksum,
    damaged,
    read_file,
    read_json,
)
from chainsim.results.measures import RATIOS, Outcome
from chainsim.results.records import Close
from chainsim.results.result import Result
from chainsim.results.run_data import COLUMNS, kept_as
from chainsim.system.files import PathLike

_TEXT = ("firm", "customer", "account", "counterparty", "memo", "kind", "source", "target")
_WHOLE = ("replication", "entry", "period", "on_hold", "bankrupt", "sample", "week")
_READERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys((*_TEXT, "ledger", "age", "name"), as_typed),
    **dict.fromkeys(_WHOLE, int),
    **dict.fromkeys(("start", "end"), date.fromisoformat),
}


class _Summary(BaseModel):
    replications: PositiveInt
    engine: str
    notes: tuple[str, ...]


def load_run(folder: PathLike) -> Result:
    """Open a saved run. No plug-in is needed.

    Args:
        folder: One that `run --out` or `Result.save` wrote.

    Returns:
        The `Result`, with the figures that it was saved with.

    Example:
        >>> import chainsim
        >>> chainsim.simulate(chainsim.line(2, periods=8), 10).save("run")
        >>> chainsim.load_run("run")
        <Result firms: 2, replications: 10>
    """
    path = Path(folder)
    if not (path / MANIFEST).is_file():
        cause = f"it has no {MANIFEST}" if path.is_dir() else "there is no such folder"
        raise InputError(f"{path} is no run folder: {cause}")
    manifest = read_json(path, MANIFEST, Manifest)
    summary = read_json(path, SUMMARY, _Summary)
    stored = _Stored(path, manifest)
    scenario, count = load(path / manifest.scenario), summary.replications
    outcome = stored.by_party("replications", len(scenario.firms), count)
    outcome |= stored.by_party("fill_rates", len(scenario.customers), count)
    # Without totals, as in the first release's folders, the ratios are averaged as they were then.
    if not np.isnan(outcome["demand"]).all():
        for name in (*RATIOS, "cash_conversion_cycle"):
            del outcome[name]
    names = stored.paths()
    if names:
        outcome["paths"] = stored.by_period(names, count, len(scenario.firms))
    return Result(
        _paths=names,
        scenario=scenario,
        replications=count,
        seed=manifest.seed,
        engine=summary.engine,
        _notes=summary.notes,
        version=manifest.version,
        _outcome=outcome,
        _details=stored,
        _stored=tuple(stored.tables),
    )


class _Stored:
    """A folder's tables, held in memory so that a later run into the folder cannot mix in."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self._folder = folder
        self.tables: dict[str, bytes] = {}
        for name, recorded in manifest.files.items():
            content = read_file(folder, name)
            if checksum(content) != recorded:
                raise damaged(folder, f"{name} has changed since the run")
            if (table := name.removesuffix(".csv")) in COLUMNS:
                self.tables[table] = content

    def rows(self, table: str) -> Iterator[Row]:
        if table not in self.tables:
            raise InputError(f"the run in {self._folder} was saved without its {table} table")
        return self._parsed(table)

    def paths(self) -> tuple[str, ...]:
        header = self.tables.get("paths", b"").partition(b"\n")[0].decode().strip().split(",")
        return tuple(name for name in header if name in Close._fields)

    def by_period(self, names: tuple[str, ...], replications: int, firms: int) -> Array:
        """The paths, by column, period, firm and replication."""
        values = np.fromiter((x for row in self._parsed("paths", names) for x in row), dtype=float)
        if len(values) % (replications * firms * len(names)):
            raise damaged(self._folder, f"paths.csv does not hold {replications} replications")
        return values.reshape(replications, -1, firms, len(names)).transpose(3, 1, 2, 0)

    def _parsed(self, table: str, columns: tuple[str, ...] = ()) -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(self.tables[table]), encoding="utf-8", newline="")
        readers = [(name, _READERS.get(name, _number)) for name in columns or COLUMNS[table]]
        try:
            for row in csv.DictReader(lines):
                # A column that is newer than the folder reads as empty.
                yield tuple(read(row[name]) if name in row else None for name, read in readers)
        except (ValueError, TypeError, csv.Error) as error:
            raise damaged(self._folder, f"{table}.csv: {error}") from None

    def by_party(self, table: str, parties: int, replications: int) -> Outcome:
        """A table's columns, each by party and replication."""
        width = len(COLUMNS[table]) - 2
        cells = (np.nan if x is None else x for row in self.rows(table) for x in row[2:])
        values = np.fromiter(cells, dtype=float)
        if len(values) != replications * parties * width:
            raise damaged(self._folder, f"{table}.csv does not hold {replications} replications")
        columns = np.ascontiguousarray(values.reshape(replications, parties, width).T)
        return dict(zip(kept_as(table), columns, strict=True))


def _number(cell: str) -> float | None:
    return float(cell) if cell else None
