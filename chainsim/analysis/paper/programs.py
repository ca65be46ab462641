"""The simplified dynamic programs, solved on a grid of stock and effective working capital."""

from dataclasses import dataclass

import numpy as np

from chainsim.analysis.paper.capital import capital_change, period_in_view
from chainsim.analysis.paper.firm import SingleFirm
from chainsim.analysis.paper.myopic import period_cost
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError

_CELLS = 40


@dataclass(frozen=True, eq=False)
class Surfaces:
    """A solved program. The axes are period (from 0), stock and capital.

    Attributes:
        values: V_t(x, w), the least expected cost from there on.
        levels: The best y >= x, which is max(x, s_t(x, w)).
    """

    values: Array
    levels: Array


def solve_simplified(
    firm: SingleFirm,
    stocks: Array,
    capitals: Array,
    *,
    pieces: int | None = None,
    compounding: bool = False,
) -> Surfaces:
    """Solve the paper's simplified dynamic program on a grid of stock and working capital.

    V_t(x, w) = min over y >= x of G_t(y) + M_t(cy - w) + E V_(t+1)(y - D_t, w_(t+1)). This is
    (15) where m <= n, and (23) where m > n. V is linear between the grid's points, and beyond it.

    Where m < n, (15) takes the receivables that come into view as known numbers. Here they are
    the opening invoices, and after those the mean sales, so only a horizon of up to n - m + 1
    periods has no approximation in them.

    Args:
        firm: A `SingleFirm`.
        stocks: A rising array of x. y is chosen among them too.
        capitals: A rising array of w, the effective working capital.
        pieces: With 2 or 3, solve that approximate model, such as (27).
        compounding: Multiply w by 1 + r each period, which gives (33), and with 2 pieces (34).

    Returns:
        The `Surfaces` of least cost and best level.

    Example:
        >>> import chainsim
        >>> import numpy as np
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> paper.solve_simplified(firm, np.arange(21.0), np.arange(31.0)).levels.shape
        (4, 21, 31)
    """
    for name, grid in (("stocks", stocks), ("capitals", capitals)):
        if np.ndim(grid) != 1 or len(grid) < 2 or not (np.diff(grid) > 0).all():
            raise InputError(f"`{name}` should be two or more numbers, rising")
    carried = capitals * (1 + firm.setup.interest_rate * compounding)
    values = np.zeros((firm.periods + 1, len(stocks), len(capitals)))
    levels = np.empty_like(values[1:])
    for period in range(firm.periods, 0, -1):
        costs = period_cost(firm, period, stocks[:, None], capitals, pieces)
        demands, chances = firm.demands[period - 1].cells(_CELLS)
        earlier = np.array(firm.demands[period_in_view(firm, period) - 1].mean)
        changes = capital_change(firm, period, demands, earlier)
        for demand, change, chance in zip(demands, changes, chances, strict=True):
            later = _interpolated(values[period], stocks, stocks - demand)
            costs += chance * _interpolated(later.T, capitals, carried + change).T
        values[period - 1], levels[period - 1] = _best_at_or_above(costs, stocks)
    return Surfaces(values[:-1], levels)


def _interpolated(rows: Array, grid: Array, points: Array) -> Array:
    below = (np.searchsorted(grid, points) - 1).clip(0, len(grid) - 2)
    share = (points - grid[below]) / (grid[below + 1] - grid[below])
    return np.asarray(rows[below] + share[:, None] * (rows[below + 1] - rows[below]))


def _best_at_or_above(costs: Array, stocks: Array) -> tuple[Array, Array]:
    """For each x, the least cost over y >= x, and the lowest y that has it. Assumes no shape."""
    least = np.minimum.accumulate(costs[::-1])[::-1]
    stops = np.where(costs == least, stocks[:, None], np.inf)
    return least, np.minimum.accumulate(stops[::-1])[::-1]
