"""The end demand that a firm plans on, summed over the periods that matter to it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from chainsim.arithmetic import Array, Number
from chainsim.scenario.distributions import (
    Counted,
    Distribution,
    Gamma,
    NegativeBinomial,
    Normal,
    Poisson,
)
from chainsim.scenario.network import LinkSetup, Network

# A weight on each customer's demand, and for how many periods from today it counts.
Stretch = tuple[Array, int]


@dataclass(frozen=True)
class Total:
    """A weighted sum of demands, as seen in each period: `unit` times `shape`."""

    shape: Distribution
    unit: float = 1.0

    @property
    def mean(self) -> Array:
        return self.unit * self.shape.mean

    def cdf(self, x: Number) -> Array:
        return self.shape.cdf(x / self.unit)

    def quantile(self, chance: Number) -> Array:
        return self.unit * self.shape.quantile(chance)

    def loss(self, x: Number) -> Array:
        return self.unit * self.shape.loss(x / self.unit)


@dataclass(frozen=True)
class Mixture:
    """One of several totals, by chance: demand over a drawn lead time."""

    parts: Sequence[Total]
    chances: Sequence[float]

    def quantile(self, chance: Number) -> Array:
        ends = np.array([part.quantile(chance) for part in self.parts])
        if len(self.parts) == 1:
            return np.asarray(ends[0])
        finite = np.isfinite(ends[0])
        low, high = np.where(finite, ends.min(0), 0.0), np.where(finite, ends.max(0), 0.0)
        for _ in range(50):
            middle = (low + high) / 2
            below = sum(p * x.cdf(middle) for p, x in zip(self.chances, self.parts, strict=True))
            reached = below >= chance
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return np.where(finite, high, ends[0])


class EndDemand:
    """How much of each customer's demand reaches each link."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._outlooks = [customer.outlook for customer in network.customers.values()]
        self._windows: dict[tuple[int, int, int], tuple[Array, Array]] = {}

    @cached_property
    def _reach(self) -> dict[str, Array]:
        names = list(self._network.customers)
        reach = dict(zip(names, np.eye(len(names)), strict=True))
        for firm in sorted(self._network.firms.values(), key=lambda firm: -firm.tier):
            flows = (link.share * link.units * reach[link.buyer] for link in firm.outputs)
            reach[firm.name] = sum(flows, np.zeros(len(names)))
        return reach

    def through(self, link: LinkSetup) -> Array:
        """Units on the link for one unit of each customer's demand."""
        return link.share * link.units * self._reach[link.buyer]

    def mean_flow(self, link: LinkSetup) -> float:
        return float(self.through(link) @ self._opening_means)

    @cached_property
    def _opening_means(self) -> Array:
        return np.array([outlook.opening_mean for outlook in self._outlooks])

    @cached_property
    def _varies(self) -> list[bool]:
        return [bool(outlook.each_period.variance.any()) for outlook in self._outlooks]

    def total(self, stretches: Sequence[Stretch]) -> Total:
        """The sum's exact mean and variance, in the family that fits it best."""
        ending: dict[int, Array] = defaultdict(lambda: np.zeros(len(self._outlooks)))
        for weights, periods in stretches:
            if periods > 0:
                ending[periods] += weights
        mean, variance = np.zeros((2, self._network.periods))
        families, sizes = set(), set()
        active = np.zeros(len(self._outlooks))
        for first, last in reversed(list(pairwise([0, *sorted(ending)]))):
            active = active + ending[last]
            for customer in np.flatnonzero(active).tolist():
                means, variances = self._window(customer, first, last)
                mean += active[customer] * means
                variance += active[customer] ** 2 * variances
                if self._varies[customer]:
                    families.add(self._outlooks[customer].family)
                    sizes.add(float(f"{active[customer]:.12g}"))
                elif means.any():
                    sizes.add(0.0)  # a certain amount shifts a count off the whole numbers
        return _fitted(mean, variance, families, sizes)

    def _window(self, customer: int, first: int, last: int) -> tuple[Array, Array]:
        key = customer, first, last
        if key not in self._windows:
            self._windows[key] = self._outlooks[customer].window(first, last)
        return self._windows[key]


def _fitted(
    mean: Array, variance: Array, families: set[type[Distribution]], sizes: set[float]
) -> Total:
    if not families or Normal in families:
        return Total(Normal(mean, variance))
    if len(sizes) > 1 or not all(issubclass(family, Counted) for family in families):
        return Total(Gamma(mean, variance))
    (unit,) = sizes
    mean, variance = mean / unit, variance / unit**2
    if families == {Poisson}:
        return Total(Poisson(mean, variance), unit)
    # A period in which only Poisson customers buy is the negative binomial's limit.
    return Total(NegativeBinomial(mean, np.maximum(variance, mean * (1 + 1e-7))), unit)
