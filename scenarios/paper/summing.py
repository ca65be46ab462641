"""Combining estimates, and writing them down."""

import math
from collections.abc import Iterable, Sequence

from measuring import AgainstBound

from chainsim.results.estimates import Estimate

_NEAR_ZERO = 0.5  # of the inventory cost


def _around(mean: float, reach: float) -> Estimate:
    return Estimate(mean, mean - reach, mean + reach)


def average(estimates: Sequence[Estimate]) -> Estimate:
    """The mean of these very instances, whose sampling errors are independent."""
    count = len(estimates)
    reach = math.hypot(*(x.half_width for x in estimates))
    return _around(sum(x.mean for x in estimates) / count, reach / count)


def difference(first: Estimate, second: Estimate) -> Estimate:
    """The widths are added, which is safe however the two are correlated."""
    return _around(first.mean - second.mean, first.half_width + second.half_width)


def is_near_zero(row: AgainstBound) -> bool:
    """Whether interest takes the bound so low that a percentage of it says little."""
    return row.bound_share < _NEAR_ZERO


def percent(estimate: Estimate) -> str:
    """With as many digits as the interval's first needs."""
    reach = 100 * estimate.half_width
    if not estimate.mean and not reach:
        return "0"
    digits = next((x for x in (1, 2, 3) if reach >= 10**-x), 4)
    return f"{estimate.mean:z.{digits}%} ± {reach:.{digits}f}"


def span(lead: float, solver_gap: float) -> str:
    """Where an excess over the optimum lies. Only sampling error makes a gap negative."""
    return f"{lead:z.2%} to {lead + max(solver_gap, 0):z.2%}"


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
