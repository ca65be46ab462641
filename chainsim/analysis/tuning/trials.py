"""Scoring sets of values, all on the same draws and from the same opening books."""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from chainsim.analysis.tuning.goal import Objective, Requirement
from chainsim.analysis.tuning.ranges import Range
from chainsim.analysis.tuning.search import REFUSED, Point, Score
from chainsim.core.errors import InputError
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network.variants import from_same_books
from chainsim.scenario.scenario import Scenario

_DIGITS = 11  # scores that agree to so many are equal but for rounding


class Trials:
    """`objective` is a measure, or the key whose values are to be least."""

    def __init__(
        self,
        scenario: Scenario,
        ranges: list[Range],
        objective: Objective | str,
        requirements: list[Requirement],
        runner: Runner,
    ) -> None:
        self.ranges, self._objective, self._requirements = ranges, objective, requirements
        self._given, self._fixed, self._runner = scenario, from_same_books(scenario, {}), runner
        self.refusals: list[InputError] = []

    def values(self, point: Point) -> dict[str, Any]:
        return {x.key: x.value(index) for x, index in zip(self.ranges, point, strict=True)}

    def model(self, point: Point) -> Model:
        return Model.of(self._fixed.replace(self.values(point)))

    def scenario(self, point: Point) -> tuple[Scenario, bool]:
        """The scenario of a point, and whether it must list what was "steady"."""
        fixed = self._fixed.replace(values := self.values(point))
        with suppress(InputError):
            if from_same_books(plain := self._given.replace(values), {}) == fixed:
                return plain, False
        return fixed.replace({"variants": self._given.variants or None}), True

    def amount(self, point: Point) -> float:
        """The sum of the values of the key that is the objective."""
        pairs = zip(self.ranges, point, strict=True)
        return float(sum(x.amount(y) for x, y in pairs if self._objective in (x.asked, x.key)))

    def score(self, points: list[Point]) -> list[Score]:
        """Meeting the requirements comes first. Values that the scenario refuses come last."""
        scores = dict.fromkeys(points, REFUSED)
        started: deque[tuple[Point, Model]] = deque()
        for outcome, _ in self._runner.run(self._models(points, started)):
            point, model = started.popleft()
            miss = sum(x.miss(x.of(outcome, model.network)) for x in self._requirements)
            aim = self._objective
            value = self.amount(point) if isinstance(aim, str) else aim.sign * aim.of(outcome).mean
            value = math.inf if math.isnan(value) else value
            scores[point] = tuple(float(f"{x:.{_DIGITS}g}") for x in (miss, value))
        return list(scores.values())

    def _models(self, points: list[Point], started: deque[tuple[Point, Model]]) -> Iterator[Model]:
        for point in points:
            try:
                model = self.model(point)
            except InputError as error:
                self.refusals.append(error.with_traceback(None))
                self._runner.advance(self._runner.replications)
            else:
                started.append((point, model))
                yield model
