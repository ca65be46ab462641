"""Means with 95% intervals."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from chainsim.arithmetic import Array, Flags
from chainsim.results.measures import MEASURES, PROBABILITIES, SIGNED, Outcome

_TAIL = 0.025


class Estimate(NamedTuple):
    """A mean and its 95% interval, whose ends are None for one replication.

    The mean is NaN where the measure applied to no replication.
    """

    mean: float
    low: float | None = None
    high: float | None = None

    @property
    def half_width(self) -> float:
        return math.inf if self.low is None or self.high is None else (self.high - self.low) / 2

    @property
    def excludes_zero(self) -> bool:
        return self.low is not None and self.high is not None and (self.low > 0 or self.high < 0)

    def to_dict(self) -> dict[str, float | None]:
        return self._asdict() | {"mean": None if math.isnan(self.mean) else self.mean}


def mean_of(values: Array, least: float = -math.inf, most: float = math.inf) -> Estimate:
    """Student's interval, kept within what the measure can be."""
    values = values[~np.isnan(values)]
    if len(values) < 2:
        return Estimate(float(values[0]) if len(values) else math.nan)
    if values.min() == values.max():
        return Estimate(*[float(values[0])] * 3)
    from scipy.special import stdtrit

    mean, scale = float(values.mean()), float(np.abs(values).max())
    error = scale * float((values / scale).std(ddof=1)) / math.sqrt(len(values))
    reach = float(stdtrit(len(values) - 1, 1 - _TAIL)) * error
    return Estimate(mean, max(mean - reach, least), min(mean + reach, most))


def chance_of(happened: Array | Flags) -> Estimate:
    """The Clopper-Pearson interval, which keeps its coverage near 0 and 1."""
    count, hits = len(happened), int(np.count_nonzero(happened))
    if count < 2:
        return Estimate(float(hits))
    from scipy.special import betaincinv

    low = betaincinv(hits, count - hits + 1, _TAIL) if hits else 0.0
    high = betaincinv(hits + 1, count - hits, 1 - _TAIL) if hits < count else 1.0
    return Estimate(hits / count, float(low), float(high))


def estimate(measure: str, values: Array) -> Estimate:
    if measure in PROBABILITIES:
        return chance_of(values)
    if measure in SIGNED:
        return mean_of(values)
    return mean_of(values, 0.0, 1.0 if measure == "fill_rate" else math.inf)


def estimates_by_firm(outcome: Outcome, firms: Iterable[str]) -> dict[str, dict[str, Estimate]]:
    return {
        firm: {name: estimate(name, outcome[name][row]) for name in MEASURES}
        for row, firm in enumerate(firms)
    }


def plain(value: Any) -> Any:
    """Estimates, and the named tuples, tables and lists that hold them, as JSON holds them."""
    if isinstance(value, Estimate):
        return value.to_dict()
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value
