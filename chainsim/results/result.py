"""What a simulation returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from chainsim.arithmetic import Array
from chainsim.errors import InputError, suggest
from chainsim.files import PathLike
from chainsim.results import folder
from chainsim.results.details import COLUMNS, Details, Row
from chainsim.results.estimates import Estimate, estimate
from chainsim.results.measures import MEASURES, Outcome, check_measure
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario, network_of

TABLES = ("replications", *COLUMNS)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Estimates over all replications, and the first replication in full."""

    scenario: Scenario
    replications: int
    seed: int
    engine: str
    notes: tuple[str, ...]
    _outcome: Outcome
    _details: Details

    @cached_property
    def firms(self) -> dict[str, dict[str, Estimate]]:
        """For each firm, an estimate of each measure."""
        return {
            firm: {name: estimate(name, self._outcome[name][row]) for name in MEASURES}
            for row, firm in enumerate(sorted(self.scenario.firms))
        }

    @cached_property
    def customers(self) -> dict[str, dict[str, Estimate]]:
        """For each customer, an estimate of its `fill_rate`."""
        rates = self._outcome["customer_fill_rate"]
        return {
            customer: {"fill_rate": estimate("fill_rate", rates[row])}
            for row, customer in enumerate(sorted(self.scenario.customers))
        }

    def values(self, firm: str, measure: str) -> Array:
        """One firm's measure in each replication."""
        names = sorted(self.scenario.firms)
        check_firm(self.scenario, firm)
        check_measure(measure)
        values: Array = self._outcome[measure][names.index(firm)].copy()
        return values

    def summary(self) -> dict[str, Any]:
        """The estimates as plain data: what `run --json` prints."""
        return {
            "format": folder.FORMAT,
            "periods": network_of(self.scenario).periods,
            "replications": self.replications,
            "seed": self.seed,
            "engine": self.engine,
            "notes": list(self.notes),
            "firms": _plain(self.firms),
            "customers": _plain(self.customers),
        }

    def table(self, name: str) -> list[dict[str, Any]]:
        """The rows of a run folder's table, such as "replications", "periods" or "journal"."""
        columns, rows = table_of(self, name)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def save(self, path: PathLike, *, books: bool = True) -> None:
        """Write a run folder. Without `books`, the journal, events and ageing are left out."""
        folder.save(self, path, books)

    def __repr__(self) -> str:
        return f"<Result firms: {len(self.scenario.firms)}, replications: {self.replications}>"


def _plain(estimates: dict[str, dict[str, Estimate]]) -> dict[str, Any]:
    return {
        party: {name: value.to_dict() for name, value in measures.items()}
        for party, measures in estimates.items()
    }


def table_of(result: Result, name: str) -> tuple[tuple[str, ...], Iterator[Row]]:
    """A table's columns, and its rows one at a time."""
    if name not in TABLES:
        raise InputError(f"unknown table {name!r}; {suggest(name, TABLES)}")
    if name == "replications":
        return ("replication", "firm", *MEASURES), _replications(result)
    return COLUMNS[name], result._details.rows(name)


def _replications(result: Result) -> Iterator[Row]:
    firms = sorted(result.scenario.firms)
    for number in range(result.replications):
        columns = [(result._outcome[name][:, number] + 0.0).tolist() for name in MEASURES]
        for firm, *values in zip(firms, *columns, strict=True):
            yield number + 1, firm, *(None if value != value else value for value in values)


def trace_in(result: Result) -> Array | None:
    """Every period of the first replications, if kept: column, period, firm, replication."""
    return result._outcome.get("trace")
