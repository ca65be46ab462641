"""The demand of several periods together, which a clipped normal leaves in no known family."""

from collections.abc import Sequence

import numpy as np

from chainsim.analysis.paper.demand import Demand
from chainsim.core.arithmetic import DUST, Array, Number
from chainsim.demand.distributions import Counted

_POINTS = 4096  # across the widest period's demand
_TAIL = 1e-11


class Summed:
    """On a grid, with each mean kept. Counts are exact, and other costs right to about 1e-6."""

    def __init__(self, demands: Sequence[Demand]) -> None:
        ends = np.array([x.quantile(np.array([_TAIL, 1 - _TAIL])) for x in demands])
        step = float(np.ptp(ends, axis=1).max()) / _POINTS or 1.0
        if isinstance(demands[0].unclipped, Counted):
            step = float(np.ceil(step))
        chances = np.ones(1)
        for demand, (low, high) in zip(demands, ends, strict=True):
            losses = demand.loss(low + step * np.arange(np.ceil((high - low) / step) + 1))
            own = np.diff(np.diff(losses) / step, prepend=-1.0, append=0.0)
            size = len(chances) + len(own) - 1
            chances = np.fft.irfft(np.fft.rfft(chances, size) * np.fft.rfft(own, size), size)
        self._values = ends[:, 0].sum() + step * np.arange(len(chances))
        self._reached = np.maximum.accumulate(np.append(0.0, chances.cumsum())).clip(0.0, 1.0)
        self._reached[-1] = 1.0
        self._losses = np.append(step * (1 - self._reached[-2:0:-1]).cumsum()[::-1], 0.0)
        self.mean = float(self._values[0] + self._losses[0])

    def cdf(self, x: Number) -> Array:
        return np.asarray(self._reached[np.searchsorted(self._values, x + DUST, "right")])

    def quantile(self, chance: Number) -> Array:
        level = self._values.take(np.searchsorted(self._reached[1:], chance), mode="clip")
        return np.where(chance <= 0, -np.inf, np.where(chance >= 1, np.inf, level))

    def loss(self, x: Number) -> Array:
        """E[max(D - x, 0)]."""
        below = np.maximum(self._values[0] - x, 0.0)
        return np.asarray(np.interp(x, self._values, self._losses) + below)
