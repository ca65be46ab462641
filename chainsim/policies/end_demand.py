"""The end demand that a firm plans on, summed over the periods that matter to it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from chainsim.core.arithmetic import Array, Number
from chainsim.core.errors import InputError
from chainsim.demand import correlated
from chainsim.demand.distributions import (
    Counted,
    Distribution,
    Gamma,
    NegativeBinomial,
    Normal,
    Poisson,
)
from chainsim.demand.models import StatedDemand
from chainsim.network.flows import around_loop
from chainsim.network.links import LinkSetup
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup

# How much of each source's demand counts. The sources are the customers, by number, and after them
# the firms that order in lots, which add nothing to the mean but do add to the spread.
Weights = dict[int, float]
Stretch = tuple[Weights, int]  # and for how many periods from today

_CACHED_NUMBERS = 10_000_000
_LARGEST_LOOP = 4_000_000
_HARMONICS = 200


def scaled(weights: Weights, factor: float) -> Weights:
    return {source: factor * weight for source, weight in weights.items()} if factor else {}


def _summed(parts: Iterable[Weights]) -> Weights:
    total: Weights = {}
    for weights in parts:
        for source, weight in weights.items():
            total[source] = total.get(source, 0.0) + weight
    return total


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
    """One of several totals, by chance: demand over a drawn lead time, or at each review."""

    parts: Sequence[Total]
    chances: Sequence[Number]

    @property
    def mean(self) -> Array:
        return np.asarray(sum(p * x.mean for p, x in zip(self.chances, self.parts, strict=True)))

    def quantile(self, chance: Number) -> Array:
        first = low = high = self.parts[0].quantile(chance)
        if len(self.parts) == 1:
            return first
        for end in (part.quantile(chance) for part in self.parts[1:]):
            low, high = np.minimum(low, end), np.maximum(high, end)
        finite = np.isfinite(first)
        low, high = np.where(finite, low, 0.0), np.where(finite, high, 0.0)
        for _ in range(50):
            middle = (low + high) / 2
            below = sum(p * x.cdf(middle) for p, x in zip(self.chances, self.parts, strict=True))
            reached = below >= chance
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return np.where(finite, high, first)


class EndDemand:
    """How much of each customer's demand reaches each link, and when.

    `lots` gives, for each firm that orders in lots, their size. Totals have a value for each of the
    first `periods`: all of them, or with `briefly` only until nothing changes any more.
    """

    def __init__(
        self, network: Network, lots: Mapping[str, float] | None = None, briefly: bool = False
    ) -> None:
        self._network = network
        models = [customer.demand for customer in network.customers.values()]
        self.periods = (
            max((x.settles_in for x in models), default=1) if briefly else network.periods
        )
        self._models = [model.until(self.periods) for model in models]
        self.is_steady = all(isinstance(x, StatedDemand) and x.is_steady for x in models)
        self._lots = list((lots or {}).items())
        self._sources = {x: n for n, x in enumerate([*network.customers, *(lots or ())])}
        self._window = lru_cache(max(_CACHED_NUMBERS // self.periods, 1))(self._work_out_window)
        self._orders: dict[tuple[str, int, int], list[Stretch]] = {}

    @cached_property
    def _buyers_first(self) -> list[list[FirmSetup]]:
        """In groups: the firms of a loop, or one firm."""
        return [[self._network.firms[x] for x in group] for group in reversed(self._network.groups)]

    @cached_property
    def _reach(self) -> dict[str, Weights]:
        reach = {name: {self._sources[name]: 1.0} for name in self._network.customers}
        for group in self._buyers_first:
            for firm in group:
                outputs = (link for link in firm.outputs if not link.in_loop)
                flows = (scaled(reach[link.buyer], link.share * link.units) for link in outputs)
                reach[firm.name] = _summed(flows) | self._own_lots(firm.name)
            if len(group) > 1:
                reach |= _spread_around(group, reach)
        return reach

    def _own_lots(self, firm: str) -> Weights:
        return {self._sources[firm]: 1.0} if firm in self._sources else {}

    def through(self, link: LinkSetup) -> Weights:
        """Units on the link for one unit of each source's demand."""
        return scaled(self._reach[link.buyer], link.share * link.units)

    def sold_through(self, link: LinkSetup) -> Weights:
        """The revenue on the link for one unit of each customer's demand."""
        revenue = scaled(self.through(link), link.price)
        return {source: x for source, x in revenue.items() if source < len(self._models)}

    @cached_property
    def cycles(self) -> dict[str, int]:
        """For each party, the periods after which its reviews and all those below it repeat."""
        cycles = dict.fromkeys(self._network.customers, 1)
        for firm in (firm for group in self._buyers_first for firm in group):
            below = (cycles[x.buyer] for x in firm.outputs if x.share and not x.in_loop)
            cycles[firm.name] = math.lcm(firm.review_every, *below)
        return cycles

    def ordered_on(self, link: LinkSetup, seen: int, last: int) -> list[Stretch]:
        """The demand behind a link's orders after period `seen`, up to and in period `last`.

        A firm orders what it was asked for between two of its reviews. Periods count from 0, and a
        customer's demand belongs to the next period, when its seller first sees it.
        """
        if link.in_loop or self.cycles[link.buyer] == 1:  # around a loop, orders count as even
            return [(self.through(link), last - seen)]
        buyer = self._network.firms[link.buyer]
        seen, last = (x - x % buyer.review_every for x in (seen, last))
        if (key := (buyer.name, seen, last)) not in self._orders:
            by_length = defaultdict(list, {last - seen: [self._own_lots(buyer.name)]})
            for weights, periods in (
                x for y in buyer.outputs for x in self.ordered_on(y, seen, last)
            ):
                by_length[periods].append(weights)
            self._orders[key] = [(_summed(x), periods) for periods, x in by_length.items()]
        return [(scaled(x, link.share * link.units), periods) for x, periods in self._orders[key]]

    @cached_property
    def _varies(self) -> list[bool]:
        return [bool(model.each_period.variance.any()) for model in self._models]

    def total(self, stretches: Iterable[Stretch]) -> Total:
        """The sum's exact mean and variance, in the family that fits it best."""
        ending = defaultdict(list)
        for weights, periods in stretches:
            if periods > 0:
                ending[periods].append(weights)
        mean, variance = np.zeros((2, self.periods))
        families, sizes = set(), set()
        active: Weights = {}
        has_lots = False
        profiles: dict[int, Array] = defaultdict(lambda: np.zeros(max(ending)))
        for first, last in reversed(list(pairwise([0, *sorted(ending)]))):
            ended = _summed(ending[last])
            active = _summed([active, ended])
            for source, weight in ended.items():
                if source >= len(self._models):
                    variance += weight**2 * self._lumpiness(source, last)
                    has_lots = True
            for customer, weight in active.items():
                if customer >= len(self._models):
                    continue
                means, variances = self._window(customer, first, last)
                mean += weight * means
                if self._models[customer].is_correlated:
                    profiles[customer][first:last] = weight
                else:
                    variance += weight**2 * variances
                if self._varies[customer]:
                    families.add(self._models[customer].family)
                    sizes.add(float(f"{weight:.12g}"))
                elif means.any():
                    sizes.add(0.0)  # a certain amount shifts a count off the whole numbers
        if profiles:
            variance += self._correlated_variance(profiles)
        if has_lots:
            return Total(Gamma(mean, np.where(mean > 0, variance, 0.0)))
        if profiles and Poisson in families:  # whose variance is tied to its mean
            families.add(NegativeBinomial)
        return _fitted(mean, variance, families, sizes)

    def _correlated_variance(self, profiles: Mapping[int, Array]) -> Array:
        terms = [(self._models[customer], weights) for customer, weights in profiles.items()]
        return correlated.variance(terms, self.periods)

    def _work_out_window(self, customer: int, first: int, last: int) -> tuple[Array, Array]:
        return self._models[customer].window(first, last)

    def _lumpiness(self, source: int, periods: int) -> Array:
        """What whole lots add to the variance of a firm's orders over some periods.

        With a lot Q and f the fraction of a lot in the demand, that is Q² E[f (1 - f)]. This is its
        Fourier series, for normal demand.
        """
        firm, lot = self._lots[source - len(self._models)]
        mean, variance = np.zeros((2, self.periods))
        profiles = {}
        for customer, weight in self._reach[firm].items():
            if customer < len(self._models):
                means, variances = self._window(customer, 0, periods)
                mean += weight * means / lot
                if self._models[customer].is_correlated:
                    profiles[customer] = np.full(periods, weight / lot)
                else:
                    variance += weight**2 * variances / lot**2
        variance += self._correlated_variance(profiles)
        series = np.zeros(self.periods)
        for turns in np.pi * np.arange(1, _HARMONICS + 1):
            series += (1 - np.cos(2 * turns * mean) * np.exp(-2 * turns**2 * variance)) / turns**2
        return lot**2 * series


def _spread_around(loop: Sequence[FirmSetup], reach: Mapping[str, Weights]) -> dict[str, Weights]:
    """The demand that reaches each firm of a loop, with what they need from each other."""
    names = [firm.name for firm in loop]
    sources = sorted({source for name in names for source in reach[name]})
    if len(names) * len(sources) > _LARGEST_LOOP:
        raise InputError(
            f"planning for a loop of {len(names):,} firms with {len(sources):,} customers is past "
            f"the limit of {_LARGEST_LOOP:,} for the two multiplied; give the policy a `level`"
        )
    outside = np.array([[reach[name].get(x, 0.0) for x in sources] for name in names])
    links = (link for firm in loop for link in firm.outputs if link.in_loop)
    made = around_loop(names, [(x.seller, x.buyer, x.share * x.units) for x in links], outside)
    return {
        name: {source: weight for source, weight in zip(sources, row, strict=True) if weight > 0}
        for name, row in zip(names, made.tolist(), strict=True)
    }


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
    if (variance < mean * (1 - 1e-7)).any():  # steadier than any count here, by `persistence` < 0
        return Total(Gamma(mean, variance), unit)
    # A period in which only Poisson customers buy is the negative binomial's limit.
    return Total(NegativeBinomial(mean, np.maximum(variance, mean * (1 + 1e-7))), unit)
