"""What a planner learns from a replayed history: Holt-Winters smoothing with a damped trend."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from chainsim.core.arithmetic import DUST, Array

_DAMPING = 0.9
_ERROR_MEMORY = 20
# Smoothing weights for level, trend and season. All run side by side, and each period the
# one with the least error so far speaks.
_WEIGHTS = np.array(list(product((0.05, 0.1, 0.2, 0.4, 0.7), (0.0, 0.15), (0.15, 0.4)))).T


@dataclass(frozen=True, eq=False)
class Beliefs:
    """What is believed after 0, 1, 2, ... rows."""

    level: Array
    trend: Array
    seasonal: Array
    scales: bool  # seasons multiply the level, and do not add to it
    sd: Array

    def ahead(self, steps: int) -> Array:
        """From each origin, the mean of the row `steps` after the next one."""
        origin = np.arange(len(self.level))
        damped = _DAMPING * (1 - _DAMPING ** np.maximum(steps + 1, 0)) / (1 - _DAMPING)
        base = self.level + self.trend * damped
        season = self.seasonal[origin, (origin + steps) % self.seasonal.shape[1]]
        mean: Array = np.maximum(base * (1 + season) if self.scales else base + season, 0.0)
        return mean


def fit(
    rows: Sequence[float], season: int | None, mean: float | None = None, sd: float | None = None
) -> Beliefs:
    """Smooth the rows in order. `mean` and `sd` stand in before the first, and count as a row."""
    alpha, beta, gamma = _WEIGHTS
    cycle = season or 1
    scales = min(rows[:cycle]) > 0
    level, trend = np.full(alpha.shape, mean or 0.0), np.zeros(alpha.shape)
    seasonal, squared_error = np.zeros((len(alpha), cycle)), np.zeros(alpha.shape)
    variance = (sd if sd is not None else (mean or 0.0) / 2) ** 2
    best, beliefs = 0, []
    for seen, row in enumerate(rows):
        beliefs.append((level[best], trend[best], seasonal[best].copy(), variance))
        known = seen + (mean is not None)
        index = seasonal[:, seen % cycle]
        base = level + _DAMPING * trend
        error = row - np.maximum(base * (1 + index) if scales else base + index, 0.0)
        if known:
            squared_error += error**2
            variance += (error[best] ** 2 - variance) / min(known + 1, _ERROR_MEMORY)
        elif sd is None:
            variance = (row / 2) ** 2
        plain = row / np.maximum(1 + index, DUST) if scales else row - index
        step = np.maximum(alpha, 1 / (known + 1)) * (plain - base)
        level, trend = base + step, _DAMPING * trend + beta * step * (known > 0)
        if season and seen + 1 == season:
            level, trend = np.full(alpha.shape, np.mean(rows[:season])), np.zeros(alpha.shape)
            seasonal[:] = _departure(np.array(rows[:season]), level[:1], scales)
            squared_error[:] = 0.0
        elif season and seen >= season:
            index += gamma * (_departure(np.array([row]), level, scales) - index)
        best = int(squared_error.argmin())
    beliefs.append((level[best], trend[best], seasonal[best], variance))
    levels, trends, seasons, variances = map(np.array, zip(*beliefs, strict=True))
    return Beliefs(levels, trends, seasons, scales, np.sqrt(variances))


def _departure(rows: Array, level: Array, scales: bool) -> Array:
    return np.where(level > DUST, rows / level.clip(DUST) - 1, 0.0) if scales else rows - level
