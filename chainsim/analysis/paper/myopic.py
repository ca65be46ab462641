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
    """The expected cost, in one period, of ordering up to a level.

    Args:
        firm: A `SingleFirm`.
        period: t, from 1.
        level: y, a number or an array.
        capital: The effective working capital, a number or an array.
        pieces: With 2 or 3, that approximation stands for M, as in (27).

    Returns:
        G_t(y) + M_t(cy - w), as in (15) and (23).

    Example:
        >>> import chainsim
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> paper.period_cost(firm, 1, level=12, capital=20).round(3).tolist()
        [0.062]
    """
    if pieces not in _CASH_COSTS:
        raise InputError(f"`pieces` should be 2, 3 or None, not {pieces!r}")
    u = firm.setup.unit_price * level - capital + awaited_sales(firm, period).mean
    return firm.expected_inventory_cost(period, level) + _CASH_COSTS[pieces](firm, period, u)


def thresholds(firm: SingleFirm, period: int, pieces: int = 3) -> Thresholds:
    """The levels that the paper's policy orders by in a period.

    Args:
        firm: A `SingleFirm`.
        period: t, from 1.
        pieces: 2 or 3, of the approximation of the cash cost.

    Returns:
        The `Thresholds`: d and S of (18), d-bar of (31), and a' and a'' of Proposition 6.

    Example:
        >>> import chainsim
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> round(float(paper.thresholds(firm, 1).base_stock), 1)
        13.8
    """
    by_period = WorkingCapital(pieces).plan(firm.planner)
    return Thresholds(*(np.broadcast_to(x, firm.periods)[firm.place_of(period)] for x in by_period))


def myopic_level(firm: SingleFirm, period: int, capital: Number, pieces: int = 3) -> Array:
    """The level to order up to that is best for one period alone.

    Args:
        firm, period, pieces: As for `thresholds`.
        capital: The effective working capital, a number or an array.

    Returns:
        y*: (20) and (26) with two pieces, and (28) with three.

    Example:
        >>> import chainsim
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> float(paper.myopic_level(firm, 1, capital=13))
        13.0
    """
    levels = thresholds(firm, period, pieces)
    return np.asarray(order_up_to(capital, firm.setup.unit_price, levels))


def myopic_cost(firm: SingleFirm, period: int, capital: Number, pieces: int = 3) -> Array:
    """The expected cost of one period at `myopic_level`.

    Args:
        firm, period, capital, pieces: As for `myopic_level`.

    Returns:
        v_t, the least of `period_cost` over y: (19), and what (35) should read.

    Example:
        >>> import chainsim
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> paper.myopic_cost(firm, 1, capital=13).round(3).tolist()
        [0.057]
    """
    return period_cost(firm, period, myopic_level(firm, period, capital, pieces), capital, pieces)
