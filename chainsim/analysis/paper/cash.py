"""The expected cash cost of an order, and its approximations: section 5.1.

Each function takes u = cy - w. The sales collected before the order is due, p D^(m'), are those
of the m - n periods from this one. Where m <= n there are none, and all three are nu itself.
"""

import numpy as np

from chainsim.analysis.paper.firm import SingleFirm
from chainsim.core.arithmetic import Array, Number
from chainsim.policies.end_demand import Total
from chainsim.policies.planning import kinks


def awaited_sales(firm: SingleFirm, period: int) -> Total:
    """p D^(m'), as the policies plan on it: normal demand is not clipped here."""
    sales, today = firm.planner.sales, [firm.place_of(period)]
    shape = type(sales.shape)(sales.shape.mean[today], sales.shape.variance[today])
    return Total(shape, sales.unit)


def expected_cash_cost(firm: SingleFirm, period: int, u: Number) -> Array:
    """The penalty that an order is expected to bring, less the interest on the cash left.

    Args:
        firm: A `SingleFirm`.
        period: t, from 1.
        u: cy - w, the cost of the stock less working capital. A number or an array.

    Returns:
        M(u) = E[e (u - p D^(m'))+ - r (u - p D^(m'))-], (24).

    Example:
        >>> import chainsim
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> paper.expected_cash_cost(firm, 1, 5.0).round(3).tolist()
        [0.05]
    """
    sales, setup = awaited_sales(firm, period), firm.setup
    spread = setup.default_penalty - setup.interest_rate
    return np.asarray(setup.default_penalty * (u - sales.mean) + spread * sales.loss(u))


def two_piece_cash_cost(firm: SingleFirm, period: int, u: Number) -> Array:
    """Approximate `expected_cash_cost` by two straight lines.

    Args:
        firm, period, u: As for `expected_cash_cost`.

    Returns:
        M-(u) = e (u - p mu^(m'))+ - r (u - p mu^(m'))-: M with the sales at their mean.

    Example:
        >>> import chainsim
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> paper.two_piece_cash_cost(firm, 1, 5.0).round(3).tolist()
        [0.05]
    """
    return firm.cash_cost(u - awaited_sales(firm, period).mean)


def three_piece_cash_cost(firm: SingleFirm, period: int, u: Number) -> Array:
    """Approximate `expected_cash_cost` by three straight lines.

    Args:
        firm, period, u: As for `expected_cash_cost`.

    Returns:
        M-bar(u) = max(M-(u), Gamma(u)), (25), where Gamma is M's tangent at p mu^(m').

    Example:
        >>> import chainsim
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> paper.three_piece_cash_cost(firm, 1, 5.0).round(3).tolist()
        [0.05]
    """
    sales, setup = awaited_sales(firm, period), firm.setup
    below, _, _ = kinks(sales)
    slope = (setup.default_penalty - setup.interest_rate) * below + setup.interest_rate
    tangent = expected_cash_cost(firm, period, sales.mean) + slope * (u - sales.mean)
    return np.asarray(np.maximum(two_piece_cash_cost(firm, period, u), tangent))
