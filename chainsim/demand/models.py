"""A customer's demand by period: what happens, and what a planner expects to happen."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.demand import forecast
from chainsim.demand.distributions import Distribution, Normal


@dataclass(frozen=True, eq=False)
class DemandModel(ABC):
    periods: int
    replayed: Array | None

    @property
    @abstractmethod
    def family(self) -> type[Distribution]: ...

    @property
    @abstractmethod
    def opening_mean(self) -> float:
        """One period's trade at the start, for "steady" invoices."""

    @abstractmethod
    def window(self, first: int, last: int) -> tuple[Array, Array]:
        """As seen in each period t, the mean and variance of demand in t+first to t+last-1."""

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

    def draw(self, generator: np.random.Generator, count: int) -> Array:
        """A row of demands for each of `count` replications."""
        if self.replayed is not None:
            return np.broadcast_to(self.replayed, (count, self.periods))
        return self.each_period.draw(generator, count)


@dataclass(frozen=True, eq=False)
class StatedDemand(DemandModel):
    """Means and deviations known from the start. Each list repeats its last value."""

    kind: str
    means: Array
    sds: Array
    growth: float = 0.0

    def _through(self, count: int) -> Distribution:
        steps = np.arange(count)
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


@dataclass(frozen=True, eq=False)
class LearnedDemand(DemandModel):
    """A replayed history, forecast each period from the rows before it."""

    beliefs: forecast.Forecast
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
