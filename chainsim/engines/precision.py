"""How many replications it takes to make intervals as narrow as asked."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from chainsim.core.errors import InputError
from chainsim.results.estimates import Estimate, Unsettled

FEWEST = 100  # before an interval's width is believed
_SEARCH_FOR_RARE = 10_000  # the replications in which a rare event is waited for


@dataclass(frozen=True)
class Precision:
    """The most that an interval may reach on either side of its mean."""

    reach: float
    is_relative: bool

    @classmethod
    def parse(cls, written: float | str) -> "Precision":
        text = str(written).strip()
        try:
            reach = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        except ValueError:
            reach = math.nan
        if not 0 < reach < math.inf:
            raise InputError(f"precision: should be above 0, like 0.01 or 1%, not {written!r}")
        return cls(reach, text.endswith("%"))

    def excess(self, estimates: Iterable[Estimate], count: int) -> float:
        """How many times too wide the widest interval is."""
        worst = 0.0
        for estimate in estimates:
            if isinstance(estimate, Unsettled) and count < _SEARCH_FOR_RARE:
                return math.inf
            allowed = self.reach * (abs(estimate.mean) if self.is_relative else 1)
            if not math.isnan(estimate.mean) and estimate.half_width > max(allowed, 1e-12):
                worst = max(worst, estimate.half_width / allowed if allowed else math.inf)
        return worst

    def __str__(self) -> str:
        return f"±{self.reach * 100:g}%" if self.is_relative else f"±{self.reach:g}"


def next_count(count: int, excess: float, cap: int) -> int:
    """Width falls with the square root of the count. Steps stay small enough to correct."""
    return min(math.ceil(count * max(1.1 * min(excess, 3) ** 2, 1.25)), cap)
