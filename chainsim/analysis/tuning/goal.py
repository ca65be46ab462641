"""What a search aims at, and what it must keep to."""

import math
import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError, at
from chainsim.network.network import Network
from chainsim.results.estimates import Estimate, estimates, paired_difference
from chainsim.results.labels import is_share
from chainsim.results.measures import PROBABILITIES, RATIOS, TOTALS, Outcome, check_measure
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario

MORE_IS_BETTER = ("final_working_capital", "final_net_cash", "lowest_net_cash", "fill_rate")
_WRITTEN = re.compile(r"(?:(.+)\.)?(\w+)\s*([<>]=?)\s*(-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%?)")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_JUST_MISSED = 1e-12  # the miss of a value that lies on a strict limit


def _rows_of(outcome: Outcome, measure: str, rows: list[int]) -> Outcome:
    """What a measure of some firms rests on."""
    return {x: outcome[x][rows] for x in ([measure] if measure in outcome else TOTALS)}


@dataclass(frozen=True)
class Objective:
    """A measure of some firms together."""

    measure: str
    rows: list[int]
    prices: Array  # of each firm's product, by which fill rates are weighted

    @property
    def sign(self) -> int:
        """What makes it something to minimise."""
        return -1 if self.measure in MORE_IS_BETTER else 1

    def of(self, outcome: Outcome) -> Estimate:
        return estimates(self._pooled(outcome), self.measure)[0]

    def gain(self, before: Outcome, after: Outcome) -> Estimate:
        more, less = (before, after) if self.sign > 0 else (after, before)
        return paired_difference((self._pooled(more), 0), (self._pooled(less), 0), self.measure)

    def _pooled(self, outcome: Outcome) -> Outcome:
        """Sums add up, a ratio is of the summed totals, and a chance is that of any of them."""
        pool = "max" if self.measure in PROBABILITIES else "sum"
        each = _rows_of(outcome, self.measure, self.rows)
        if self.measure == "fill_rate" and self.prices[self.rows].all():
            each = {x: each[x] * self.prices[self.rows, None] for x in RATIOS[self.measure]}
        return {x: getattr(y, pool)(axis=0, keepdims=True) for x, y in each.items()}


class Requirement(NamedTuple):
    """A limit on one firm's measure."""

    written: str  # without the firm
    firm: str
    measure: str
    test: str
    limit: float

    def of(self, outcome: Outcome, network: Network) -> Estimate:
        own = _rows_of(outcome, self.measure, [list(network.firms).index(self.firm)])
        found = estimates(own, self.measure)[0]
        return found if network.is_random else Estimate(found.mean)

    def holds_at(self, value: float) -> bool:
        """A measure that does not apply breaks no limit."""
        return math.isnan(value) or bool(_TESTS[self.test](value, self.limit))

    def worst(self, found: Estimate) -> float:
        """The end of an interval that is the likelier to break it."""
        end = found.high if self.test.startswith("<") else found.low
        return found.mean if end is None else end

    def miss(self, found: Estimate) -> float:
        """How far the interval reaches past the limit, relative to that; 0 if it does not."""
        if self.holds_at(worst := self.worst(found)):
            return 0.0
        return abs(worst - self.limit) / (abs(self.limit) or 1.0) + _JUST_MISSED


def requirements_of(
    written: str | Sequence[str], scenario: Scenario, firms: Sequence[str]
) -> list[Requirement]:
    """One that names no firm holds for each of `firms`."""
    found: list[Requirement] = []
    for text in [written] if isinstance(written, str) else written:
        with at(f"require {text!r:.300}"):
            if not isinstance(text, str) or not (parts := _WRITTEN.fullmatch(text.strip()[:400])):
                raise InputError('write it like "default_probability<5%" or "acme.fill_rate>=0.9"')
            firm, measure, test, digits, percent = parts.groups()
            check_measure(measure)
            if firm is not None:
                check_firm(scenario, firm)
            limit = float(digits) / (100 if percent else 1)
            if is_share(measure) and not 0 <= limit <= 1:
                raise InputError(f"`{measure}` is from 0 to 1; write a percentage with its %")
            if percent and not is_share(measure):
                raise InputError(f"`{measure}` is no share, so its limit is no percentage")
        shown = f"{measure} {test} {digits}{percent}"
        found += [Requirement(shown, x, measure, test, limit) for x in ([firm] if firm else firms)]
    return found
