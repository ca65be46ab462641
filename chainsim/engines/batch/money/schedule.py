"""The firms' scheduled sums, as arrays."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, Indices, Number
from chainsim.engines.batch.arrays import column, indices
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.bills import Channels


class Sums(NamedTuple):
    """Some rows, and a column of amounts for them."""

    rows: Indices
    amounts: Array


class Scheduled:
    """By period: money in and out by firm, and money out with a priority by channel."""

    def __init__(self, layout: Layout) -> None:
        channel_row, channels = layout.once(Channels, True).row, layout.network.sums_channels
        tables: list[dict[int, dict[int, float]]] = [
            defaultdict(lambda: defaultdict(float)) for _ in range(3)
        ]
        for row, firm in enumerate(layout.firms):
            for period, sums in firm.schedule.sums.items():
                for each in sums:
                    if each.comes_in or not each.priority:
                        tables[not each.comes_in][period][row] += each.amount
                    else:
                        tables[2][period][channel_row[channels[firm.name, each.priority]]] += (
                            each.amount
                        )
        self.money_in, self.money_out, self.ranked = (
            {t: Sums(indices(x), np.array([*x.values()])[:, None]) for t, x in table.items()}
            for table in tables
        )


def net_scheduled(layout: Layout, period: int) -> Number:
    """(F, 1), or one number for all: what comes in, less what goes out."""
    return column(x.schedule.net(period) for x in layout.firms) if layout.once(_has_sums) else 0.0


def _has_sums(layout: Layout) -> bool:
    return any(firm.schedule.sums for firm in layout.firms)
