"""When the length of a period, and not the business, may decide whether a firm runs short."""

from collections.abc import Iterator

import numpy as np

from chainsim.core.errors import listing
from chainsim.network.network import Network
from chainsim.results.measures import Outcome

_OFTEN = 0.05  # of the replications


def clock_notes(network: Network, outcome: Outcome) -> Iterator[str]:
    """A run moves a whole period's payments ahead of its receipts, or behind them.

    That matters where a firm's cash comes within one period's trade of running out.
    """
    days = network.calendar.period_days
    if days is None or days <= 1:
        return
    firms, measured = network.firms.values(), network.periods - network.warm_up
    trade = np.minimum(outcome["sales"], outcome["purchases"] + _overhead(network)) / measured
    room = outcome["lowest_net_cash"] + np.array([firm.line_limit for firm in firms])[:, None]
    # Net cash is read after the receipts, so it flatters a run that pays before them.
    spare = room - (0.0 if network.receipts_first else trade)
    margin = np.where(outcome["peak_overdue"] > 0, outcome["peak_overdue"], spare)
    is_close = ((margin < trade) & (trade > 0)).mean(axis=1) >= _OFTEN
    if names := [firm.name for firm, close in zip(firms, is_close, strict=True) if close]:
        order = "after all" if network.receipts_first else "before any"
        change = "" if network.receipts_first else " and receipts_first = true"
        yield (
            f"The length of a period may decide whether {listing(names)} can pay on time. The run "
            f"moves {days:.4g} days at a time, and pays those days' bills {order} of their "
            "receipts. That matters here, where the cash to spare, or the sum overdue, can be less "
            f'than one period\'s trade. To check, run it with period = "1 day"{change}, and with '
            "demand, rates and durations restated for that length."
        )


def _overhead(network: Network) -> np.ndarray:
    periods = range(network.warm_up + 1, network.periods + 1)
    return np.array(
        [
            firm.fixed_cost * len(periods)
            + sum(
                x.amount
                for t, sums in firm.schedule.sums.items()
                if t in periods
                for x in sums
                if not x.comes_in
            )
            for firm in network.firms.values()
        ]
    )[:, None]
