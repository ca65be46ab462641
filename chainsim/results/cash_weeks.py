"""The cash forecast in the spans that people read: weeks on a daily clock, and else periods."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.network.network import Network
from chainsim.results.cash_forecast import CHANCE_COLUMNS, Shortfalls, headroom_of
from chainsim.results.details import Row
from chainsim.results.records import Close

COLUMNS = (
    *("week", "start", "end", "firm", "sample", "net_cash", "net_cash_p05", "net_cash_p95"),
    *("lowest_net_cash", "lowest_net_cash_p05", "peak_overdue"),
    *CHANCE_COLUMNS,
    *("peak_credit_line", "lowest_headroom", "lowest_headroom_p05"),
)


def is_by_week(network: Network) -> bool:
    days = network.calendar.period_days
    return days is not None and days <= 1


def spans(network: Network) -> list[range]:
    """The periods of each span. Weeks count from the first day after the warm-up."""
    periods, date_of = range(network.warm_up + 1, network.periods + 1), network.calendar.date_of
    if not is_by_week(network):
        return [range(period, period + 1) for period in periods]
    first = date_of(periods.start)
    weeks = (list(x) for _, x in groupby(periods, lambda x: (date_of(x) - first).days // 7))
    return [range(week[0], week[-1] + 1) for week in weeks]


def _extreme(which: np.ufunc, values: Any, within: list[range]) -> Any:
    """Each replication's own extreme in each span: span, firm, replication."""
    return which.reduceat(values, [span.start - 1 for span in within], axis=0)


def rows(network: Network, trace: Array, first_overdue: Array) -> Iterator[Row]:
    closes, weeks, calendar = Close(*trace), spans(network), network.calendar
    closing = np.asarray(closes.net_cash)[[week[-1] - 1 for week in weeks]]
    lowest = _extreme(np.minimum, closes.net_cash, weeks)
    overdue, past_grace, drawn = (
        _extreme(np.maximum, x, weeks)
        for x in (closes.overdue, closes.past_grace, closes.credit_line)
    )
    headroom = headroom_of(network, lowest)
    amounts = np.stack(
        [
            *(closing.mean(-1), *np.quantile(closing, (0.05, 0.95), -1)),
            *(lowest.mean(-1), np.quantile(lowest, 0.05, -1), overdue.mean(-1)),
            *(drawn.mean(-1), headroom.mean(-1), np.quantile(headroom, 0.05, -1)),
        ],
        axis=-1,
    )
    shortfalls = Shortfalls(network, past_grace, first_overdue)
    for place, week in enumerate(weeks):
        days = calendar.date_of(week.start), calendar.last_day_of(week[-1])
        for row, firm in enumerate(network.firms):
            *cash, line, room, least_room = (amounts[place, row] + 0.0).tolist()
            chances = shortfalls.cells(place, row, week[-1])
            yield place + 1, *days, firm, shortfalls.sample, *cash, *chances, line, room, least_room


def tightest(network: Network, trace: Array) -> dict[str, range]:
    """For each firm, the span that leaves most unpaid, or else whose low is worst in a bad run."""
    closes, within = Close(*trace), spans(network)
    unpaid = _extreme(np.maximum, closes.overdue, within).mean(-1)
    lowest = np.quantile(_extreme(np.minimum, closes.net_cash, within), 0.05, -1)
    # Rounding keeps dust from choosing between equal weeks, of which the first is the cause.
    places = np.lexsort((lowest.round(6), -unpaid.round(6)), axis=0)[0]
    return {firm: within[place] for firm, place in zip(network.firms, places, strict=True)}
