"""One period's demand as the engines draw it, which for normal demand is clipped at zero."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.special import ndtr, ndtri

from chainsim.core.arithmetic import Array, Number
from chainsim.demand.distributions import Distribution
from chainsim.demand.models import DemandModel

_LEAST_CHANCE = 1e-9  # below this, rounding spoils a cell's mean
_WIDENING = 1.5  # cells of equal chance would be too wide in the tails


class Uncertain(Protocol):
    """The demand of one period, or of several together."""

    @property
    def mean(self) -> float: ...

    def cdf(self, x: Number) -> Array: ...

    def quantile(self, chance: Number) -> Array: ...

    def loss(self, x: Number) -> Array: ...


@dataclass(frozen=True, eq=False)
class Demand:
    """The paper's D_t. Every method takes a number or an array."""

    unclipped: Distribution

    @cached_property
    def mean(self) -> float:
        return float(self.loss(np.zeros(1))[0])

    def cdf(self, x: Number) -> Array:
        return np.where(x < 0, 0.0, self.unclipped.cdf(x))

    def quantile(self, chance: Number) -> Array:
        level = self.unclipped.quantile(chance)
        return np.where(chance > 0, np.maximum(level, 0.0), level)

    def loss(self, x: Number) -> Array:
        """E[max(D - x, 0)]."""
        loss: Array = self.unclipped.loss(np.maximum(x, 0.0)) + np.maximum(-x, 0.0)
        return loss

    def draw(self, generator: np.random.Generator, count: int) -> Array:
        return self.unclipped.draw(generator, count)[:, 0]

    def cells(self, count: int) -> tuple[Array, Array]:
        """The conditional means and the chances of up to `count` intervals of demand.

        By Jensen's inequality, a convex cost averaged over these is never above its true mean.
        """
        edges = np.unique(self.quantile(ndtr(_WIDENING * ndtri(np.arange(1, count) / count))))
        beyond = 1 - self.cdf(edges)
        apart = (-np.diff(beyond, prepend=1.0) > _LEAST_CHANCE) & (beyond > _LEAST_CHANCE)
        edges, beyond = edges[apart], beyond[apart]
        chances = -np.diff(beyond, prepend=1.0, append=0.0)
        masses = -np.diff(self.loss(edges) + edges * beyond, prepend=self.mean, append=0.0)
        return masses / chances, chances


def demands_of(model: DemandModel, beyond: int) -> tuple[Demand, ...]:
    """A demand for each period of the horizon, and for `beyond` periods after it."""
    moments = [np.array(model.window(0, 1))]
    moments += [np.array(model.window(k, k + 1))[:, -1:] for k in range(1, beyond + 1)]
    return tuple(Demand(model.family(*pair[:, None])) for pair in np.hstack(moments).T)
