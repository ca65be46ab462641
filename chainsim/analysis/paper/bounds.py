"""The paper's lower bounds, section 6.1.

They count the cash cost of every order placed in the horizon, which falls in periods m + 1 to
m + T. They are proved bounds on the exact model's cost, so counted, where r = 0 or m = 0.
Otherwise they leave out the interest that cash earns during the payment period, and can lie above
the cost of a policy.

Each function takes paths of demand, a row for each period of the horizon and a column for each
path. It returns a number for each path, and their mean estimates the bound. Paths, not a grid,
because for m < n the receivables not yet in view are n - m more states.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from chainsim.analysis.paper.capital import capital_change, opening_capital, period_in_view
from chainsim.analysis.paper.firm import SingleFirm
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import order_up_to


def lower_bound(firm: SingleFirm, demands: Array) -> Array:
    """Bound the cost of any policy from below, for demand that does not fall.

    This is (33) where m <= n, and (34) where m > n: V_t(x, w) = min over y >= x of G_t(y) +
    nu(cy, w) + E V_(t+1)(y - D_t, (1 + r) w + ...), which the (d, S) policy attains. It is proved
    where r = 0 or m = 0, and otherwise can lie above the cost of a policy.

    Args:
        firm: A `SingleFirm`.
        demands: An array with a row for each period and a column for each path.

    Returns:
        A cost for each path. Their mean estimates the bound.

    Example:
        >>> import chainsim
        >>> import numpy as np
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> paper.lower_bound(firm, np.full((4, 2), 10.0)).round(2).tolist()
        [0.14, 0.14]
    """
    levels = [_two_levels(firm, period) for period in range(1, firm.periods + 1)]
    if any(np.less(later, earlier).any() for earlier, later in pairwise(levels)):
        raise InputError(
            "d or S falls between periods, so the (d, S) policy does not solve (33) or (34); "
            "use `lower_bound_with_returns`"
        )
    stock, total = np.array(firm.opening_stock), np.zeros(demands.shape[1:])
    for period, capital in _capitals(firm, demands):
        target = order_up_to(capital, firm.setup.unit_price, levels[period - 1])
        level = np.maximum(stock, target)
        total += _cost(firm, period, level, capital)
        stock = level - demands[period - 1]
    return total


def lower_bound_with_returns(firm: SingleFirm, demands: Array) -> Array:
    """Bound the cost from below for any demand, as if stock could be returned at cost.

    This is C_L: (33) or (34) without y >= x. It is proved where `lower_bound` is.

    Args:
        firm, demands: As for `lower_bound`.

    Returns:
        A cost for each path. Their mean estimates the bound.

    Example:
        >>> import chainsim
        >>> import numpy as np
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> paper.lower_bound_with_returns(firm, np.full((4, 2), 10.0)).round(2).tolist()
        [0.14, 0.14]
    """
    total = np.zeros(demands.shape[1:])
    for period, capital in _capitals(firm, demands):
        level = order_up_to(capital, firm.setup.unit_price, _two_levels(firm, period))
        total += _cost(firm, period, level, capital)
    return total


def _two_levels(firm: SingleFirm, period: int) -> Thresholds:
    """(d, S) for demand as it is drawn: a bound needs the true least cost of each period."""
    setup = firm.setup
    money_costs = np.array([setup.default_penalty, setup.interest_rate])
    floor, top = firm.level(period, setup.unit_price * money_costs)
    if top == -np.inf:
        raise InputError("the bounds need a `backorder_cost` above the interest on a unit")
    return Thresholds(floor, floor, 0.0, 0.0, top)


def _cost(firm: SingleFirm, period: int, level: Array, capital: Array) -> Array:
    shortfall = firm.setup.unit_price * level - capital
    return firm.expected_inventory_cost(period, level) + firm.cash_cost(shortfall)


def _capitals(firm: SingleFirm, demands: Array) -> Iterator[tuple[int, Array]]:
    if demands.ndim != 2 or len(demands) != firm.periods:
        raise InputError(f"`demands` should have a row for each of the {firm.periods:,} periods")
    capital = np.full(demands.shape[1], opening_capital(firm))
    for period, demand in enumerate(demands, 1):
        yield period, capital
        earlier = demands[period_in_view(firm, period) - 1]
        change = capital_change(firm, period, demand, earlier)
        capital = (1 + firm.setup.interest_rate) * capital + change
