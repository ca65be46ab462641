"""The single-period problems (16) and (29), and the policies that solve them.

`capital` is the effective working capital: (14) where m <= n, and w + p mu^(m') where m > n.
"""

from collections.abc import Callable

import numpy as np

from chainsim.analysis.paper.cash import (
    awaited_sales,
    expected_cash_cost,
    three_piece_cash_cost,
    two_piece_cash_cost,
)
from chainsim.analysis.paper.firm import SingleFirm
from chainsim.core.arithmetic import Array, Number
from chainsim.core.errors import InputError
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import WorkingCapital, order_up_to

_CASH_COSTS: dict[int | None, Callable[[SingleFirm, int, Number], Array]] = {
    None: expected_cash_cost,
    2: two_piece_cash_cost,
    3: three_piece_cash_cost,
}


def period_cost(
    firm: SingleFirm, period: int, level: Number, capital: Number, pieces: int | None = None
) -> Array:
    """G_t(y) + M_t(cy - w), the cost of ordering up to y in (15) and (23).

    With 2 or 3 `pieces`, that approximation stands for M, as in (27).
    """
    if pieces not in _CASH_COSTS:
        raise InputError(f"`pieces` should be 2, 3 or None, not {pieces!r}")
    u = firm.setup.unit_price * level - capital + awaited_sales(firm, period).mean
    return firm.expected_inventory_cost(period, level) + _CASH_COSTS[pieces](firm, period, u)


def thresholds(firm: SingleFirm, period: int, pieces: int = 3) -> Thresholds:
    """d and S of (18), d-bar of (31), and a' and a'' of Proposition 6."""
    by_period = WorkingCapital(pieces).plan(firm.planner)
    return Thresholds(*(np.broadcast_to(x, firm.periods)[firm.place_of(period)] for x in by_period))


def myopic_level(firm: SingleFirm, period: int, capital: Number, pieces: int = 3) -> Array:
    """y*: (20) and (26) with two pieces, and (28) with three."""
    levels = thresholds(firm, period, pieces)
    return np.asarray(order_up_to(capital, firm.setup.unit_price, levels))


def myopic_cost(firm: SingleFirm, period: int, capital: Number, pieces: int = 3) -> Array:
    """v_t, the least of `period_cost` over y: (19), and what (35) should read."""
    return period_cost(firm, period, myopic_level(firm, period, capital, pieces), capital, pieces)
