"""A lead time or a lateness, in whole periods."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from chainsim.core.arithmetic import Array, Indices


@dataclass(frozen=True)
class Delay:
    """Whole numbers of periods, ascending, and the chance of each."""

    values: tuple[int, ...]
    chances: tuple[float, ...] = (1.0,)

    @classmethod
    def weighted(cls, pairs: Iterable[tuple[int, float]]) -> "Delay":
        weights: dict[int, float] = defaultdict(float)
        for value, weight in pairs:
            if weight > 0:
                weights[value] += weight
        values, total = sorted(weights), sum(weights.values())
        return cls(tuple(values), tuple(weights[value] / total for value in values))

    @classmethod
    def slowest_of(cls, delays: Iterable["Delay"]) -> "Delay":
        """The longest of independent delays."""
        every = list(delays)
        values = sorted({value for delay in every for value in delay.values})
        done = [np.prod([delay.chance_within(value) for delay in every]) for value in values]
        return cls.weighted(zip(values, np.diff(done, prepend=0).tolist(), strict=True))

    def chance_within(self, periods: int) -> float:
        return sum(
            p for value, p in zip(self.values, self.chances, strict=True) if value <= periods
        )

    @property
    def is_random(self) -> bool:
        return len(self.values) > 1

    @property
    def mean(self) -> float:
        return float(np.dot(self.values, self.chances))

    @property
    def longest(self) -> int:
        return self.values[-1]

    def draw(self, generator: np.random.Generator, shape: tuple[int, int]) -> Indices:
        picks = np.searchsorted(np.cumsum(self.chances[:-1]), generator.random(shape))
        return np.array(self.values, dtype=np.intp)[picks]

    def at_least(self, lowest: Indices, chance: Array) -> Indices:
        """The values at some quantiles, given that each is `lowest` or more.

        Where no value is that long, the answer is `lowest` itself.
        """
        values, reached = np.array(self.values), np.cumsum((0.0, *self.chances))
        first = np.searchsorted(values, lowest)
        picks = np.searchsorted(
            reached[1:-1], reached[first] + chance * (1 - reached[first]), "right"
        )
        return np.asarray(np.maximum(values[picks], lowest), dtype=np.intp)
