"""Distributions given by mean and variance, one for each period: draws, quantiles and losses."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from chainsim.core.arithmetic import DUST, Array, Flags, Number
from chainsim.core.errors import InputError

_NEGLIGIBLE = 1e-100  # a mean or a deviation whose square would be lost, or overflow a ratio
_MOST_SCORE = 7.0  # a little further, and a chance rounds to 1


@dataclass(frozen=True, eq=False)
class Distribution:
    """A family's shape at each mean and variance. Where the variance is 0, the mean is certain."""

    mean: Array
    variance: Array

    @staticmethod
    def of(kind: str, mean: Array, sd: Array) -> "Distribution":
        """The distribution that a scenario file names."""
        variance = mean if kind == "poisson" else sd**2
        if kind == "negative-binomial" and (bad := (variance <= mean) & (mean > 0)).any():
            first = int(bad.argmax())
            raise InputError(
                f"a negative binomial needs sd x sd above the mean, but sd is {sd[first]:g} where "
                f"the mean is {mean[first]:g}; raise `sd`, or use poisson"
            )
        variance = np.where(variance > _NEGLIGIBLE**2, variance, 0.0)
        if FAMILIES[kind] is not Normal:
            variance = np.where(mean > _NEGLIGIBLE, variance, 0.0)
        return FAMILIES[kind](mean, variance)

    @cached_property
    def _uncertain(self) -> tuple[Flags, Array, Array]:
        """Where there is any spread, and moments that are safe to compute with everywhere."""
        spread = self.variance > 0
        return spread, np.where(spread, self.mean, 1.0), np.where(spread, self.variance, 2.0)

    def cdf(self, x: Number) -> Array:
        spread, mean, variance = self._uncertain
        return np.asarray(np.where(spread, self._cdf(x, mean, variance), x >= self.mean - DUST))

    def quantile(self, chance: Number) -> Array:
        """The least x whose cdf reaches `chance`: infinite for a chance outside (0, 1)."""
        spread, mean, variance = self._uncertain
        inside = np.where((chance > 0) & (chance < 1), chance, 0.5)
        level = np.where(spread, self._quantile(inside, mean, variance), self.mean)
        return np.where(chance <= 0, -np.inf, np.where(chance >= 1, np.inf, level))

    def loss(self, x: Number) -> Array:
        """E[max(D - x, 0)]."""
        spread, mean, variance = self._uncertain
        certain = np.maximum(self.mean - x, 0)
        return np.asarray(np.where(spread, self._loss(x, mean, variance), certain))

    def draw(self, generator: np.random.Generator, count: int) -> Array:
        """A row for each of `count` replications. Earlier rows do not depend on `count`."""
        spread, mean, variance = self._uncertain
        drawn = self._draw(generator, mean, variance, (count, len(mean)))
        return drawn if spread.all() else np.where(spread, drawn, self.mean)

    def at_scores(self, scores: Array) -> Array:
        """The draws that rank where these standard normal ones do."""
        return self.quantile(special().ndtr(scores.clip(-_MOST_SCORE, _MOST_SCORE)))

    def _cdf(self, x: Number, mean: Array, variance: Array) -> Number:
        raise NotImplementedError

    def _quantile(self, chance: Array, mean: Array, variance: Array) -> Number:
        raise NotImplementedError

    def _loss(self, x: Number, mean: Array, variance: Array) -> Number:
        raise NotImplementedError

    def _draw(
        self, generator: np.random.Generator, mean: Array, variance: Array, shape: tuple[int, int]
    ) -> Array:
        raise NotImplementedError


def special() -> Any:
    import scipy.special  # slow to import, and many runs never need it

    return scipy.special


class Normal(Distribution):
    """Drawn clipped at zero, while its levels use the plain normal formulas."""

    def at_scores(self, scores: Array) -> Array:
        return np.maximum(self.mean + np.sqrt(self.variance) * scores, 0.0)

    def _cdf(self, x: Number, mean: Array, variance: Array) -> Number:
        return special().ndtr((x - mean) / np.sqrt(variance))

    def _quantile(self, chance: Array, mean: Array, variance: Array) -> Number:
        return mean + np.sqrt(variance) * special().ndtri(chance)

    def _loss(self, x: Number, mean: Array, variance: Array) -> Number:
        z = (x - mean) / np.sqrt(variance)
        density = np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
        return np.sqrt(variance) * (density - z * special().ndtr(-z))

    def _draw(
        self, generator: np.random.Generator, mean: Array, variance: Array, shape: tuple[int, int]
    ) -> Array:
        # Stored period by period, which is quicker here and is how the batch engine reads it.
        scores = generator.standard_normal(shape).T
        drawn: Array = np.multiply(scores, np.sqrt(variance)[:, None], order="C")
        drawn += mean[:, None]
        return drawn.clip(0.0, np.inf, out=drawn).T


class Gamma(Distribution):
    def _cdf(self, x: Number, mean: Array, variance: Array) -> Number:
        return special().gammainc(mean**2 / variance, np.maximum(x, 0) * mean / variance)

    def _quantile(self, chance: Array, mean: Array, variance: Array) -> Number:
        return special().gammaincinv(mean**2 / variance, chance) * variance / mean

    def _loss(self, x: Number, mean: Array, variance: Array) -> Number:
        shape, scaled = mean**2 / variance, np.maximum(x, 0) * mean / variance
        above = special().gammaincc
        return mean * above(shape + 1, scaled) - x * above(shape, scaled)

    def _draw(
        self, generator: np.random.Generator, mean: Array, variance: Array, shape: tuple[int, int]
    ) -> Array:
        return generator.gamma(mean**2 / variance, variance / mean, shape)


class Counted(Distribution):
    """A distribution of whole numbers."""

    def _at_most(self, count: Array, mean: Array, variance: Array, extra: int) -> Number:
        """P(D <= count); with `extra` = 1, the same for the size-biased D less 1."""
        raise NotImplementedError

    def _cdf(self, x: Number, mean: Array, variance: Array, extra: int = 0) -> Number:
        count = np.floor(x + DUST)
        return np.where(count < 0, 0.0, self._at_most(np.maximum(count, 0), mean, variance, extra))

    def _quantile(self, chance: Array, mean: Array, variance: Array) -> Number:
        # Cantelli's inequality bounds the answer from above.
        high = np.ceil(mean + np.sqrt(variance * chance / (1 - chance)))
        low = np.full(high.shape, -1.0)
        for _ in range(int(np.log2(high.max() + 1)) + 1):
            middle = np.ceil((low + high) / 2)
            reached = self._cdf(middle, mean, variance) >= chance
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return high

    def _loss(self, x: Number, mean: Array, variance: Array) -> Number:
        beyond = 1 - self._cdf(x, mean, variance)
        return mean * (1 - self._cdf(x - 1, mean, variance, extra=1)) - x * beyond


class Poisson(Counted):
    def _at_most(self, count: Array, mean: Array, variance: Array, extra: int) -> Number:
        return special().pdtr(count, mean)

    def _draw(
        self, generator: np.random.Generator, mean: Array, variance: Array, shape: tuple[int, int]
    ) -> Array:
        return generator.poisson(mean, shape).astype(float)


class NegativeBinomial(Counted):
    def _at_most(self, count: Array, mean: Array, variance: Array, extra: int) -> Number:
        return special().betainc(mean**2 / (variance - mean) + extra, count + 1, mean / variance)

    def _draw(
        self, generator: np.random.Generator, mean: Array, variance: Array, shape: tuple[int, int]
    ) -> Array:
        successes = mean**2 / (variance - mean)
        return generator.negative_binomial(successes, mean / variance, shape).astype(float)


FAMILIES: dict[str, type[Distribution]] = {
    "constant": Normal,
    "normal": Normal,
    "gamma": Gamma,
    "poisson": Poisson,
    "negative-binomial": NegativeBinomial,
}
