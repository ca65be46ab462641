"""A lead time or a lateness, in whole periods."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from chainsim.core.arithmetic import Array, Indices

_CELLS = 1024  # a power of two, so that no rounding puts a draw in the wrong one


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
        return self._reached[bisect_right(self.values, periods)]

    @cached_property
    def _reached(self) -> tuple[float, ...]:
        """The chance of the shortest 0, 1, 2, ... values."""
        return tuple(accumulate(self.chances, initial=0.0))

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
        values, edges = np.array(self.values, dtype=np.intp), np.array(self._reached[1:-1])
        chances = generator.random(shape)
        # Most equal cells of (0, 1) lie within one value. Only draws in the others need a search.
        firsts = edges.searchsorted(np.arange(_CELLS + 1) / _CELLS)
        cells = (chances * _CELLS).astype(np.intp)
        drawn: Indices = values[firsts].take(cells)
        unsure = np.flatnonzero((firsts[:-1] != firsts[1:]).take(cells))
        drawn.reshape(-1)[unsure] = values[edges.searchsorted(chances.take(unsure))]
        return drawn

    def at_least(self, lowest: Indices, chance: Array) -> Indices:
        """The values at some quantiles, given that each is `lowest` or more.

        Where no value is that long, the answer is `lowest` itself.
        """
        values, reached = np.array(self.values), np.array(self._reached)
        first = np.searchsorted(values, lowest)
        picks = np.searchsorted(
            reached[1:-1], reached[first] + chance * (1 - reached[first]), "right"
        )
        return np.asarray(np.maximum(values[picks], lowest), dtype=np.intp)
