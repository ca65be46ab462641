"""The labels of an axis, which are written together so that no two read alike."""

import math
from collections.abc import Sequence
from itertools import pairwise

from matplotlib.ticker import Formatter

SUFFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K"))
_SHORTENED_FROM, _HUGE = 1e4, 1e15
_MOST_SHORT_DECIMALS = 2


class Ticks(Formatter):
    """Numbers with the decimals that their spacing needs. player/numbers.js does likewise."""

    def __init__(self, *, is_brief: bool = False, is_share: bool = False) -> None:
        self._is_brief, self._is_share = is_brief, is_share

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        unit, suffix = self._unit(values)
        scaled = [x / unit for x in values]
        decimals = _decimals(scaled)
        if max(map(abs, scaled), default=0) >= _HUGE:
            return [f"{x:.15g}" for x in scaled]
        texts = [f"{round(x, decimals) + 0.0:,.{decimals}f}" for x in scaled]
        return [x + suffix if self._is_share or x.strip("0.") else "0" for x in texts]

    def _unit(self, values: Sequence[float]) -> tuple[float, str]:
        if self._is_share:
            return 0.01, "%"
        largest = max(map(abs, values), default=0)
        if self._is_brief and _SHORTENED_FROM <= largest < _HUGE:
            unit, suffix = next(x for x in SUFFIXES if largest >= x[0])
            if _decimals([x / unit for x in values]) <= _MOST_SHORT_DECIMALS:
                return unit, suffix
        return 1.0, ""


def _decimals(values: Sequence[float]) -> int:
    """The fewest with which each value is right to within a hundredth of the least step."""
    steps = [b - a for a, b in pairwise(sorted(set(values)))]
    slack = min(steps, default=max(map(abs, values), default=0) * 1e-4) / 100
    most = max(math.ceil(-math.log10(slack)), 0) if slack else 0
    return next((n for n in range(most) if all(abs(round(x, n) - x) < slack for x in values)), most)
