"""What a run holds: its estimates and its tables. `Result` adds saving and display."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from chainsim.books.ledger import Entry
from chainsim.core import limits
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError, suggest
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.results import cash_bridge, cash_forecast, cash_weeks, details, paths, pooling
from chainsim.results.clock_notes import clock_notes
from chainsim.results.details import Details, Row
from chainsim.results.estimates import Estimate, Estimates, by_party, estimates, plain
from chainsim.results.manifest import FORMAT
from chainsim.results.measures import MEASURES, TOTALS, Outcome, check_measure, values_of
from chainsim.results.rare_events import of_each_firm, rare_notes, unsettled_among
from chainsim.results.stuck_loops import stuck_notes
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario
from chainsim.system.garbage import collector_paused
from chainsim.version import __version__

COLUMNS = {
    "replications": ("replication", "firm", *MEASURES, *TOTALS),
    "fill_rates": ("replication", "customer", "fill_rate", "filled", "demand"),
    "cash_forecast": cash_forecast.COLUMNS,
    "cash_weeks": cash_weeks.COLUMNS,
    "tightest": cash_bridge.COLUMNS,
    "paths": paths.KEYS,  # and then the columns that were asked for
    **details.COLUMNS,
}
_DATED = ("periods", "journal", "events", "paths")
_FORECASTS = ("cash_forecast", "cash_weeks", "tightest")
BOOKS = ("journal", "events", "ageing")


@dataclass(frozen=True, eq=False, repr=False)
class RunData:
    scenario: Scenario
    replications: int
    seed: int
    engine: str
    _notes: tuple[str, ...]
    _outcome: Outcome
    _details: Details
    version: str = __version__
    _stored: tuple[str, ...] | None = None  # the tables of the run folder that this came from
    _paths: tuple[str, ...] = ()

    @cached_property
    def firms(self) -> dict[str, dict[str, Estimate]]:
        """For each firm, an estimate of each measure."""
        return by_party(network_of(self.scenario).firms, self._by_measure)

    @cached_property
    def _by_measure(self) -> dict[str, Estimates]:
        """The same in arrays, which are quick however many firms there are."""
        return {x: of_each_firm(self._outcome, network_of(self.scenario), x) for x in MEASURES}

    @cached_property
    def network(self) -> dict[str, Estimate]:
        """For all firms together, an estimate of `defaults`, `bankruptcies` and some totals."""
        return pooling.of_network(self._outcome, network_of(self.scenario))

    @cached_property
    def groups(self) -> dict[str, dict[str, Estimate]]:
        """The same for the firms of each `group`."""
        return pooling.of_groups(self._outcome, network_of(self.scenario))

    @cached_property
    def customers(self) -> dict[str, dict[str, Estimate]]:
        """For each customer, an estimate of its `fill_rate`."""
        rates = estimates(self._outcome, "customer_fill_rate")
        return by_party(sorted(self.scenario.customers), {"fill_rate": rates})

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was rounded or read from files, and what to mind in the estimates."""
        if self._stored is not None:
            return self._notes
        network, outcome = network_of(self.scenario), self._outcome
        notes = [*stuck_notes(network, outcome, self._details), *self._notes]
        notes += clock_notes(network, outcome)
        if self.replications > 1:
            unsettled = unsettled_among(list(network.firms), self._by_measure)
            notes += rare_notes(unsettled, self.customers)
        return tuple(notes)

    def values(self, firm: str, measure: str) -> Array:
        """An array of one firm's measure in each replication.

        Args:
            firm: Its name.
            measure: Such as "total_cost" or "fill_rate".
        """
        names = sorted(self.scenario.firms)
        check_firm(self.scenario, firm)
        check_measure(measure)
        return values_of(self._outcome, measure, names.index(firm)).copy()

    def paths(self, firm: str, column: str) -> Array:
        """An array of replications by periods.

        Args:
            firm: Its name.
            column: One of those that `simulate` was given as `paths`.
        """
        check_firm(self.scenario, firm)
        if column not in self._paths:
            raise InputError(f"this run did not keep {column!r}; simulate with paths=[{column!r}]")
        row = sorted(self.scenario.firms).index(firm)
        return self._outcome["paths"][self._paths.index(column), :, row].T.copy()

    def summary(self) -> dict[str, Any]:
        """The estimates as plain data: what `run --json` prints."""
        summary = {
            "format": FORMAT,
            "version": self.version,
            "periods": network_of(self.scenario).periods,
            "replications": self.replications,
            "seed": self.seed,
            "engine": self.engine,
            "notes": list(self.notes),
            "network": plain(self.network),
            "groups": plain(self.groups),
        }
        with collector_paused():
            summary |= {"firms": plain(self.firms), "customers": plain(self.customers)}
        for name in _FORECASTS:
            if has_table(self, name):
                by_firm = cash_bridge.by_firm if name == "tightest" else cash_forecast.by_firm
                summary[name] = by_firm(self.table(name))
        return summary

    def table(self, name: str) -> list[dict[str, Any]]:
        """The rows of one of a run folder's tables, each as a dict.

        Args:
            name: "replications", "fill_rates", "cash_forecast", "cash_weeks", "tightest" or
                "paths"; or, of the first replication, "periods", "journal", "events" or "ageing".
        """
        columns, rows = table_of(self, name)
        return [dict(zip(columns, row, strict=True)) for row in rows]


def has_table(result: RunData, name: str) -> bool:
    if result._stored is not None:
        return name in result._stored
    network = network_of(result.scenario)
    if name == "paths":
        return bool(result._paths)
    if name in _FORECASTS:
        is_traced = trace_in(result) is not None
        return is_traced and cash_forecast.applies_to(result.scenario) and not _lack(network, name)
    return name not in BOOKS or network.journal_size <= limits.JOURNAL_SIZE


def table_of(result: RunData, name: str) -> tuple[tuple[str, ...], Iterator[Row]]:
    """A table's columns, and its rows one at a time."""
    if name not in COLUMNS:
        raise InputError(f"unknown table {name!r}; {suggest(name, COLUMNS)}")
    scenario, outcome = result.scenario, result._outcome
    if name in ("replications", "fill_rates"):
        parties = scenario.firms if name == "replications" else scenario.customers
        rows = _by_replication(sorted(parties), [values_of(outcome, x) for x in kept_as(name)])
    elif name in _FORECASTS and result._stored is None:
        rows = _forecast(result, name)
    elif name == "paths":
        if not result._paths:
            raise InputError('this run kept no paths; simulate with paths=["net_cash"], say')
        rows = paths.rows(result._paths, sorted(scenario.firms), outcome["paths"])
    else:
        rows = result._details.rows(name)
    columns = (*COLUMNS[name], *(result._paths if name == "paths" else ()))
    if name in _DATED and cash_forecast.has_dates(scenario):
        place, date_of = columns.index("period"), cache(network_of(scenario).calendar.date_of)
        return (*columns, "date"), ((*row, date_of(max(row[place], 1))) for row in rows)
    return columns, rows


def _lack(network: Network, forecast: str) -> str | None:
    if forecast == "cash_weeks" and not cash_weeks.is_by_week(network):
        return "a forecast by week needs a `period` of a day or less"
    if forecast == "tightest" and network.journal_size > cash_bridge.MOST:
        return f"the tightest week is itemised up to {cash_bridge.MOST:,} (firms + links) x periods"
    return None


def _forecast(result: RunData, name: str) -> Iterator[Row]:
    network = network_of(result.scenario)
    trace = cash_forecast.checked(result.scenario, trace_in(result))
    if cause := _lack(network, name):
        raise InputError(cause)
    if name == "tightest":
        return iter(tightest_rows(result, network, trace))
    rows = cash_weeks.rows if name == "cash_weeks" else cash_forecast.rows
    return rows(network, trace, result._outcome["first_overdue"])


def tightest_rows(result: RunData, network: Network, trace: Array) -> list[Row]:
    """For the firms of `network`, which may be some of the run's, and whose `trace` this is."""
    assert isinstance(result._details, details.Replayed)
    return cash_bridge.rows(network, cash_weeks.tightest(network, trace), trace, result._details)


def entries(result: RunData) -> Iterator[Entry]:
    """The journal, in order of period. Its table has a row for each debit, then for its credit."""
    rows = result._details.rows("journal")
    for (_, period, firm, debit, amount, _, party, memo), credit in zip(rows, rows, strict=True):
        yield Entry(period, firm, debit, credit[3], amount, party, memo)


def kept_as(table: str) -> list[str]:
    """What an outcome calls the numbers in a table by replication."""
    return [f"customer_{x}" if table == "fill_rates" else x for x in COLUMNS[table][2:]]


def _by_replication(parties: list[str], measures: list[Array]) -> Iterator[Row]:
    for number in range(measures[0].shape[-1]):
        columns = [(values[:, number] + 0.0).tolist() for values in measures]
        for party, *values in zip(parties, *columns, strict=True):
            yield number + 1, party, *(None if value != value else value for value in values)


def trace_in(result: RunData) -> Array | None:
    """Every period of the first replications, if kept: column, period, firm, replication."""
    return result._outcome.get("trace")
