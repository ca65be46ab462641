"""A customer's demand by period: what happens, and what a planner expects to happen."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import NDArray

from chainsim.core import limits
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.demand.distributions import Distribution, Normal
from chainsim.demand.holt_winters import Beliefs

Sampler = Callable[[int], Array]  # a row of demands for each of the next so many replications
Common = Callable[[tuple[int, int]], Array]  # a group's standard normal draws for those, by shape


@dataclass(frozen=True)
class Group:
    """Customers whose draws have a common part, which makes this much of their variance."""

    name: str
    correlation: float


class Parts(NamedTuple):
    """The spread of a sum of demands, with a row for each period from which it is seen."""

    loadings: Array  # what one deviation of each of the model's shocks adds to it
    noise: Array | float = 0.0  # the variance that is left, which no one shares


def coming(values: NDArray[Any], seen: range, count: int) -> NDArray[Any]:
    """A row for each period of `seen`, with its own value and the next, `count` in all."""
    return sliding_window_view(values[seen.start : seen.stop + count - 1], count)


@dataclass(frozen=True, eq=False)
class DemandModel(ABC):
    periods: int
    replayed: Array | None
    group: Group | None = field(default=None, kw_only=True)

    @property
    @abstractmethod
    def family(self) -> type[Distribution]: ...

    @property
    @abstractmethod
    def opening_mean(self) -> float:
        """One period's trade at the start, for "steady" invoices."""

    @abstractmethod
    def window(self, first: int, last: int) -> tuple[Array, Array]:
        """As seen in each period t, the mean and variance of demand in t+first to t+last-1.

        Periods count here as independent. Where they are not, see `correlated.variance`.
        """

    @property
    def is_correlated(self) -> bool:
        """Whether a period's demand tells of another period's, or of another customer's."""
        return self.group is not None

    def parts(self, weights: Array, seen: range) -> Parts:
        """A weighted sum of the coming periods' demand, as seen in each of some periods."""
        raise NotImplementedError

    @property
    def settles_in(self) -> int:
        """The period from which every later one looks the same, or else the last."""
        return self.periods

    @property
    def is_random(self) -> bool:
        return self.replayed is None and bool(self.each_period.variance.any())

    @cached_property
    def each_period(self) -> Distribution:
        return self.family(*self.window(0, 1))

    def until(self, period: int) -> Self:
        replayed = None if self.replayed is None else self.replayed[:period]
        return replace(self, periods=period, replayed=replayed)

    def draw(self, own: Generator, count: int) -> Array:
        """A row of demands for each of `count` replications."""
        return self.sampler(own)(count)

    def sampler(self, own: Generator, shared: Common | None = None) -> Sampler:
        """Its rows are the same, however many are asked for at a time."""
        if (replayed := self.replayed) is not None:
            return lambda count: np.broadcast_to(replayed, (count, self.periods))
        return partial(self.each_period.draw, own)

    def _shocks(self, own: Generator, shared: Common | None, shape: tuple[int, int]) -> Array:
        """Standard normal draws, independent but for what they share with the group's."""
        if self.group is None or shared is None:
            return own.standard_normal(shape)
        common = self.group.correlation
        shocks: Array = np.sqrt(common) * shared(shape)
        return shocks if common == 1 else shocks + np.sqrt(1 - common) * own.standard_normal(shape)


@dataclass(frozen=True, eq=False)
class StatedDemand(DemandModel):
    """Means and deviations known from the start. Each list repeats its last value."""

    kind: str
    means: Array
    sds: Array
    growth: float = 0.0
    persistence: float = 0.0

    def _through(self, count: int, first: int = 0) -> Distribution:
        steps = np.arange(first, count)
        with np.errstate(over="ignore", invalid="ignore"):
            mean = self.means.take(steps, mode="clip") * (1 + self.growth) ** steps
        if not (mean <= limits.AMOUNT).all():
            raise InputError(f"`growth` takes mean demand past the limit of {limits.AMOUNT:g}")
        return Distribution.of(self.kind, mean, self.sds.take(steps, mode="clip"))

    @cached_property
    def family(self) -> type[Distribution]:
        return type(self._through(self.periods))

    @property
    def opening_mean(self) -> float:
        return float(self.means[0])

    @cached_property
    def is_constant(self) -> bool:
        """Whether it is one number throughout, which spares a large economy much work."""
        is_spread = self.kind in ("poisson", "negative-binomial") or self.sds.any()
        return self.is_steady and not is_spread and self.replayed is None

    @property
    def is_random(self) -> bool:
        return not self.is_constant and super().is_random

    @property
    def is_steady(self) -> bool:
        """Whether its mean never changes."""
        return len(self.means) == 1 and not self.growth

    @property
    def settles_in(self) -> int:
        listed = max(len(self.means), len(self.sds))
        return self.periods if self.growth else min(listed, self.periods)

    def window(self, first: int, last: int) -> tuple[Array, Array]:
        if last <= first:
            return np.zeros(self.periods), np.zeros(self.periods)
        known, ones = self._through(self.periods + last - 1), np.ones(last - first)
        return (
            np.convolve(known.mean[first:], ones, "valid"),
            np.convolve(known.variance[first:], ones, "valid"),
        )

    @property
    def is_correlated(self) -> bool:
        return bool(self.persistence or self.group)

    @property
    def _renewal(self) -> float:
        """The weight of each new shock that keeps the scores' variance at 1."""
        return float(np.sqrt(1 - self.persistence**2))

    def parts(self, weights: Array, seen: range) -> Parts:
        known = self._through(seen.stop + len(weights) - 1, seen.start)
        loadings = coming(np.sqrt(known.variance), range(len(seen)), len(weights)) * weights
        for step in range(len(weights) - 1, 0, -1):
            loadings[:, step - 1] += self.persistence * loadings[:, step]
        loadings[:, 1:] *= self._renewal
        return Parts(loadings)

    def sampler(self, own: Generator, shared: Common | None = None) -> Sampler:
        if self.replayed is not None or not self.is_correlated:
            return super().sampler(own)
        return partial(self._correlated, own, shared)

    def _correlated(self, own: Generator, shared: Common | None, count: int) -> Array:
        scores = self._shocks(own, shared, (count, self.periods))
        if self.persistence:
            scores[:, 1:] *= self._renewal
            for period in range(1, self.periods):
                scores[:, period] += self.persistence * scores[:, period - 1]
        return self.each_period.at_scores(scores)


@dataclass(frozen=True, eq=False)
class LearnedDemand(DemandModel):
    """A replayed history, forecast each period from the rows before it."""

    beliefs: Beliefs
    first_mean: float

    @property
    def family(self) -> type[Distribution]:
        return Normal

    @property
    def opening_mean(self) -> float:
        return self.first_mean

    def window(self, first: int, last: int) -> tuple[Array, Array]:
        mean = np.zeros(self.periods)
        for steps in range(first, last):
            mean += self.beliefs.ahead(steps)[: self.periods]
        return mean, self.beliefs.sd[: self.periods] ** 2 * max(last - first, 0)
