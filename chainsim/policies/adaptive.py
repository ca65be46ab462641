"""Ordering from the demand that a firm has seen."""

from collections import deque
from dataclasses import dataclass, field

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Number, larger
from chainsim.core.errors import InputError, check_whole
from chainsim.core.numerals import number
from chainsim.policies.planning import Planner
from chainsim.policies.policy import View
from chainsim.policies.prepared import Figures, Prepared, inside
from chainsim.policies.rules import BuiltIn

_USUAL_SMOOTHING = 0.2


@dataclass
class _Memory:
    period: int = 1  # the last that it learned from; the first turn has no whole interval behind it
    surprise: Number = 0.0  # the demand that it expects in a period, less what it first expected
    recent: deque[Number] = field(default_factory=deque)


@dataclass(frozen=True)
class Adaptive(BuiltIn):
    """Sterman's anchoring and adjustment: the demand that it expects, plus part of what it lacks.

    With full adjustment and the whole supply line, it orders up to `target` plus `cover` periods of
    expected demand.
    """

    name = "adaptive"
    gives_way = reads_demand = keeps_state = True
    window: int | None = None
    smoothing: float | None = None
    expected: float | None = None
    cover: float | None = None
    target: float | None = None
    adjustment: float = 1.0
    supply_line: float = 1.0
    steady_until: int = 0
    _memory: _Memory = field(default_factory=_Memory, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.window is not None:
            check_whole("`window`", self.window, 1, limits.DURATION)
            if self.smoothing is not None:
                raise InputError("give a `window` or a `smoothing`, not both")
        check_whole("`steady_until`", self.steady_until, 0, int(limits.AMOUNT))
        for key in "smoothing", "adjustment", "supply_line":
            if not 0 <= (getattr(self, key) or 0) <= 1:
                raise InputError(f"`{key}` should be from 0 to 1, not {getattr(self, key)!r}")
        for key in "expected", "cover":
            if (getattr(self, key) or 0) < 0:
                raise InputError(f"`{key}` should be 0 or more, not {getattr(self, key)!r}")

    def prepare(self, planner: Planner) -> Prepared:
        firm, target, cover = planner.firm, self.target, self.cover
        flow = sum(link.mean_flow for link in firm.outputs)
        if target is None and cover is None:
            level, mean = planner.base_stock[0], planner.cover.mean[0]
            target, cover = level - mean, planner.periods_covered
        row = [
            flow if self.expected is None else self.expected,
            target or 0.0,
            firm.review_every if cover is None else cover,
            firm.review_every,
        ]
        by_period = np.zeros(planner.network.periods, dtype=np.intp)
        return Prepared(figures=Figures(np.array([row], dtype=float), by_period))

    def _learn(self, view: View) -> None:
        memory, (first, _, _, interval) = self._memory, inside(view).figures
        if view.period <= memory.period:
            return
        memory.period, surprise = view.period, view.demand / interval - first
        if self.window is None:
            weight = _USUAL_SMOOTHING if self.smoothing is None else self.smoothing
            memory.surprise = memory.surprise + weight * (surprise - memory.surprise)
        else:
            memory.recent.append(surprise)
            oldest = memory.recent.popleft() if len(memory.recent) > self.window else 0.0
            memory.surprise = memory.surprise + (surprise - oldest) / self.window

    def _reckoning(self, view: View) -> tuple[Number, Number]:
        """The demand that it expects until its next order, and the stock that it lacks."""
        first, target, cover, interval = inside(view).figures
        rate = first + self._memory.surprise
        wanted = target + self.supply_line * (cover - interval) * rate
        counted = view.inventory_position
        if self.supply_line < 1:
            counted = counted - (1 - self.supply_line) * view.on_order
        return interval * rate, wanted - counted

    def order(self, view: View) -> Number:
        self._learn(view)
        anchor, lacking = self._reckoning(view)
        adjustment = self.adjustment if view.period > self.steady_until else 0.0
        return larger(anchor + adjustment * lacking, 0.0)

    def explain(self, view: View) -> str:
        anchor, lacking = self._reckoning(view)
        expects = f"It expects demand of {number(anchor)} until its next order"
        if view.period <= self.steady_until:
            return f"{expects}, and orders just that through period {self.steady_until}."
        how, side = ("plus", "short of") if lacking >= 0 else ("less", "above")
        return (
            f"{expects}, and is {number(abs(lacking))} {side} its target: order that demand, "
            f"{how} {100 * self.adjustment:.3g}% of the gap."
        )
