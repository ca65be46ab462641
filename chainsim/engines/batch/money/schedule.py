"""The firms' scheduled sums, as arrays."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, Indices, Number
from chainsim.engines.batch.layout import Layout


class Sums(NamedTuple):
    """Of one period: the firms that have any, and columns of what comes in and goes out."""

    rows: Indices
    money_in: Array
    money_out: Array


def scheduled_sums(layout: Layout) -> dict[int, Sums]:
    by_period = defaultdict(list)
    for row, firm in enumerate(layout.firms):
        for period, sums in firm.schedule.sums.items():
            sides = (sum(x.amount for x in sums if x.comes_in == side) for side in (True, False))
            by_period[period].append((row, *sides))
    tables = {period: np.array(rows, dtype=float) for period, rows in by_period.items()}
    return {t: Sums(x[:, 0].astype(np.intp), x[:, 1:2], x[:, 2:]) for t, x in tables.items()}


def net_scheduled(layout: Layout, period: int) -> Number:
    """(F, 1), or 0: what comes in, less what goes out."""
    if not (sums := layout.once(scheduled_sums).get(period)):
        return 0.0
    net = np.zeros((layout.count, 1))
    net[sums.rows] = sums.money_in - sums.money_out
    return net
