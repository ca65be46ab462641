"""The least score on a grid too large to try in full. It knows nothing of supply chains.

Scores are only compared, so they need be neither smooth nor on one scale.
"""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import combinations, product

import numpy as np

from chainsim.core.arithmetic import Array

Point = tuple[int, ...]
Score = tuple[float, ...]

REFUSED: Score = (math.inf, math.inf)
_SAMPLE = 10  # points for each key, and for two more
_SAMPLES = 5  # tried before giving up, where every point is refused
_FIRST_SPREAD = 0.25  # of each range
_LAST_SPREAD = 0.002
_PATIENCE = 10  # generations without a better point, and one more for each key
_EVOLVING = 0.75  # of the trials that are left; the rest are kept for the descent
_MOST_PAIRED = 6  # keys, for moves along two at once


class _Spent(Exception):
    """No trials are left."""


class Search:
    """A spread of points, then CMA-ES, then a descent to a point that no neighbour beats.

    The last two start again elsewhere, until that finds nothing better. Of points with equal
    scores the one nearest to `home` wins, so that a key which makes no difference stays put.
    """

    def __init__(
        self,
        lasts: Sequence[int],
        home: Point,
        score: Callable[[list[Point]], Iterable[Score]],
        trials: int,
        seed: int,
    ) -> None:
        self._lasts, self._home, self._score, self._trials = np.array(lasts), home, score, trials
        self._dice, self._size = np.random.default_rng(seed), math.prod(x + 1 for x in lasts)
        self.scores: dict[Point, Score] = {}
        self._settled: Score | None = None  # the best score that no neighbour beats

    @property
    def is_settled(self) -> bool:
        return len(self.scores) == self._size or self._settled == min(self.scores.values())

    def run(self) -> Point:
        if self._size <= self._trials:
            self._try(product(*(range(last + 1) for last in self._lasts)))
        else:
            with suppress(_Spent):
                self._explore()
        return self._best(self.scores)

    def _explore(self) -> None:
        self._try([self._home])
        count = max(min(_SAMPLE * (len(self._home) + 2), self._trials // 5), 1)
        for _ in range(_SAMPLES):
            strata = self._dice.permuted(np.tile(np.arange(count), (len(self._home), 1)), axis=1).T
            self._try(map(self._nearest, (strata + self._dice.random(strata.shape)) / count))
            if self.scores[self._best(self.scores)] != REFUSED:
                break
        for start in sorted((x for x, y in self.scores.items() if y != REFUSED), key=self._rank):
            began = len(self.scores)
            if len(start) > 1:
                self._descend(*self._evolve(start))
            else:  # a line is well covered by the spread
                self._descend(start, self._lasts / count)
            self._descend(self._best(self.scores), np.ones(len(start)))
            record, self._settled = self._settled, min(self.scores.values())
            if record == self._settled or len(self.scores) - began > self._trials - len(
                self.scores
            ):
                break
        self._go_home()

    def _go_home(self) -> None:
        """Take each key as near to `home` as it goes at no loss."""
        for place, axis in enumerate(np.eye(len(self._home), dtype=int)):
            best = self._best(self.scores)
            if self.scores[best] != REFUSED and (way := self._home[place] - best[place]):
                self._try([self._moved(best, way * axis)])
                list(self._off_plateaus(best, [np.sign(way) * axis]))

    def _evolve(self, start: Point) -> tuple[Point, Array]:
        """The best point of one run of CMA-ES, and the spread that was left, in steps."""
        options = {
            "bounds": [0, 1],
            "seed": math.nan,  # or it would seed NumPy's global generator
            "randn": lambda *shape: self._dice.standard_normal(shape),
            "CMA_mirrors": 0,
            "verbose": -9,
            "signals_filename": "",
        }
        with _quietly():
            from cma import CMAEvolutionStrategy

            middle = (np.array(start) + 0.5) / (self._lasts + 1)
            strategy = CMAEvolutionStrategy(middle, _FIRST_SPREAD, options)
        stop = len(self.scores) + _EVOLVING * (self._trials - len(self.scores))
        best, idle, spread = start, 0, _FIRST_SPREAD * self._lasts
        finest = np.maximum(_LAST_SPREAD * self._lasts, 1)
        while len(self.scores) < stop and idle < _PATIENCE + len(start) and (spread > finest).any():
            with _quietly():
                shares = strategy.ask()
            points = self._try(map(self._nearest, shares))
            ranked = sorted(self.scores[point] for point in points)
            with _quietly():
                strategy.tell(shares, [ranked.index(self.scores[point]) for point in points])
            idle = 0 if ranked[0] < self.scores[best] else idle + 1
            best, spread = self._best([best, *points]), strategy.stds * self._lasts
        return best, spread

    def _descend(self, point: Point, spread: Array) -> None:
        """A compass search, whose strides shrink to one step."""
        strides = np.ceil(np.clip(spread, 1, self._lasts)).astype(int)
        while True:
            moves = np.concatenate([np.diag(strides), -np.diag(strides)])
            better = self._better(point, moves)
            if len(better) > 1:  # with many keys, one move at a time would be slow
                better += self._better(point, [np.subtract(better, point).sum(axis=0)])
            if not better and strides.max() == 1 and len(point) <= _MOST_PAIRED:
                better = self._better(point, [x + y for x, y in combinations(moves, 2)])
            if not better and strides.max() == 1:
                better = self._better(point, self._off_plateaus(point, moves))
            if better:
                before, point = point, self._best(better)
                strides = np.maximum(strides, 2 * np.abs(np.subtract(point, before)))
            elif strides.max() == 1:
                return
            else:
                strides = np.maximum(strides // 4, 1)

    def _off_plateaus(self, point: Point, steps: Iterable[Array]) -> Iterator[Array]:
        """Where a step changes nothing, the shortest move that way which does, by bisection.

        A cap that never binds is such a key, though a lower one may be better.
        """

        def is_level(move: Array) -> bool:
            (moved,) = self._try([self._moved(point, move)])
            return self.scores[moved] == self.scores[point]

        for step in filter(is_level, steps):
            near, far = 1, int(np.where(step > 0, self._lasts - point, point)[step != 0][0])
            if not is_level(far * step):
                while far - near > 1:
                    middle = (near + far) // 2
                    near, far = (middle, far) if is_level(middle * step) else (near, middle)
                yield far * step

    def _moved(self, point: Point, move: Array) -> Point:
        return tuple(np.clip(point + move, 0, self._lasts).tolist())

    def _better(self, point: Point, moves: Iterable[Array]) -> list[Point]:
        moved = (self._moved(point, move) for move in moves)
        return [x for x in self._try(moved) if self.scores[x] < self.scores[point]]

    def _nearest(self, shares: Array) -> Point:
        return tuple(np.minimum(shares * (self._lasts + 1), self._lasts).astype(int).tolist())

    def _try(self, points: Iterable[Point]) -> list[Point]:
        every = list(points)
        new = [point for point in dict.fromkeys(every) if point not in self.scores]
        afforded = new[: self._trials - len(self.scores)]
        self.scores.update(zip(afforded, self._score(afforded), strict=True))
        if len(afforded) < len(new):
            raise _Spent
        return every

    def _rank(self, point: Point) -> tuple[Score, float]:
        distance = np.abs(np.subtract(point, self._home)) / self._lasts
        return self.scores[point], float(distance.sum())

    def _best(self, points: Iterable[Point]) -> Point:
        return min(points, key=self._rank)


@contextmanager
def _quietly() -> Iterator[None]:
    """cma warns of its own state, which a user can do nothing about."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield
