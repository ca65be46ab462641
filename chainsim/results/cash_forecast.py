"""Cash by date, and the chance that a payment run leaves something unpaid."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.results.details import Row
from chainsim.results.estimates import Estimate, chance_of
from chainsim.results.records import Close
from chainsim.scenario.scenario import Scenario

MOST_ROWS = 100_000
_CHANCES = ("shortfall", "shortfall_by_then")
_ENDS = ("", "_low", "_high")
CHANCE_COLUMNS = tuple(chance + end for chance in _CHANCES for end in _ENDS)
COLUMNS = (
    *("period", "start", "end", "firm", "sample"),
    *("cash", "net_cash", "net_cash_p05", "net_cash_p95", "overdue"),
    *CHANCE_COLUMNS,
    *("credit_line", "headroom", "headroom_p05"),
)


def applies_to(scenario: Scenario) -> bool:
    return obstacle(scenario) is None


def has_dates(scenario: Scenario) -> bool:
    """Whether every period of the run has a date."""
    network = network_of(scenario)
    with suppress(InputError):
        return network.calendar.is_dated and bool(network.calendar.date_of(network.periods + 1))
    return False


def obstacle(scenario: Scenario) -> str | None:
    """Why a scenario has no cash forecast, if it has none."""
    if scenario.start is None:
        return "a cash forecast needs the scenario's `start` date"
    network = network_of(scenario)
    if len(network.firms) * network.periods > MOST_ROWS:
        return f"a cash forecast is made only up to {MOST_ROWS:,} firms x periods"
    try:
        network.calendar.date_of(network.periods + 1)
    except InputError as error:
        return f"a cash forecast needs dates, and {error}"
    return None


def checked(scenario: Scenario, trace: Array | None) -> Array:
    """The trace, if a forecast can be made of it."""
    if cause := obstacle(scenario):
        raise InputError(cause)
    if trace is None:
        raise InputError("a cash forecast needs every period: simulate with bands=True")
    return trace


def headroom_of(network: Network, net_cash: Array) -> Array:
    limits: Array = np.array([firm.line_limit for firm in network.firms.values()])
    return net_cash + limits[:, None]


class Shortfalls:
    """The chances of a shortfall, from what is past grace by span, firm and replication."""

    def __init__(self, network: Network, past_grace: Array, first_overdue: Array) -> None:
        self._replications, traced = first_overdue.shape[-1], past_grace.shape[-1]
        # Where nothing is random, one replication was traced and stands for all.
        weight = self._replications if traced == 1 and not network.is_random else 1
        self.sample = traced * weight
        self._now = np.count_nonzero(past_grace > 0, axis=-1) * weight
        self._yet = np.cumsum([_first_shortfalls(x, network.periods) for x in first_overdue], 1)

    def cells(self, span: int, firm: int, last_period: int) -> Row:
        return (
            *_chance(int(self._now[span, firm]), self.sample),
            *_chance(int(self._yet[firm, last_period]), self._replications),
        )


def rows(network: Network, trace: Array, first_overdue: Array) -> Iterator[Row]:
    """A row for each firm in each period after the warm-up."""
    cash, net_cash, overdue, past_grace, drawn = (
        trace[Close._fields.index(name)]
        for name in ("cash", "net_cash", "overdue", "past_grace", "credit_line")
    )
    headroom = headroom_of(network, net_cash)
    line = np.stack([drawn.mean(-1), headroom.mean(-1), np.quantile(headroom, 0.05, -1)], -1) + 0.0
    ends = np.quantile(net_cash, (0.05, 0.95), axis=-1)
    amounts = np.stack([cash.mean(-1), net_cash.mean(-1), *ends, overdue.mean(-1)], axis=-1) + 0.0
    shortfalls = Shortfalls(network, past_grace, first_overdue)
    for period in range(network.warm_up + 1, network.periods + 1):
        days = network.calendar.date_of(period), network.calendar.last_day_of(period)
        for row, firm in enumerate(network.firms):
            yield (
                *(period, *days, firm, shortfalls.sample),
                *amounts[period - 1, row].tolist(),
                *shortfalls.cells(period - 1, row, period),
                *line[period - 1, row].tolist(),
            )


def _first_shortfalls(first_overdue: Array, periods: int) -> Any:
    """How many replications first fall short in each period, counted from 0."""
    return np.bincount(first_overdue[~np.isnan(first_overdue)].astype(int), minlength=periods + 1)


@lru_cache(maxsize=4096)
def _chance(hits: int, count: int) -> Estimate:
    return chance_of((np.arange(count) < hits).astype(float))


def by_firm(table: list[dict[str, Any]]) -> dict[str, list[dict[str, Any]]]:
    """The table as JSON holds it, where each chance is an estimate."""
    firms: dict[str, list[dict[str, Any]]] = {}
    for row in map(dict, table):
        chances = {x: Estimate(*(row.pop(x + end) for end in _ENDS)).to_dict() for x in _CHANCES}
        days = {name: row[name].isoformat() for name in ("start", "end")}
        firms.setdefault(row.pop("firm"), []).append(row | days | chances)
    return firms
