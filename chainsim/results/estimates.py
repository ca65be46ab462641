"""Means with 95% intervals."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, Flags, difference, dust
from chainsim.results.measures import CYCLE, PROBABILITIES, RATIOS, SIGNED, Outcome

_TAIL = 0.025
FEWEST_EVENTS = 20  # with fewer, an interval that claims 95% holds the truth far less often


class Estimate(NamedTuple):
    """A mean and its 95% interval.

    Attributes:
        mean: NaN where the measure applied to no replication.
        low, high: The interval's ends, which are None for one replication.
    """

    mean: float
    low: float | None = None
    high: float | None = None

    @property
    def half_width(self) -> float:
        """Half the interval's width, or infinity if there is no interval."""
        return math.inf if self.low is None or self.high is None else (self.high - self.low) / 2

    @property
    def excludes_zero(self) -> bool:
        """Whether the whole interval lies on one side of 0."""
        return self.low is not None and self.high is not None and (self.low > 0 or self.high < 0)

    def to_dict(self) -> dict[str, float | None]:
        """The three numbers by name, with None for a mean of NaN."""
        return self._asdict() | {"mean": None if math.isnan(self.mean) else self.mean}


class Unsettled(Estimate):
    """An estimate that rests on too few replications for its interval to mean anything."""

    __slots__ = ()


def mean_of(values: Array, least: float = -math.inf, most: float = math.inf) -> Estimate:
    """Student's interval, kept within what the measure can be. NaN does not apply."""
    applies = ~np.isnan(values)
    found = _student(values := values[applies], least, most)
    return Unsettled(*found) if _is_seldom(applies) or _has_odd_few(values) else found


def _student(values: Array, least: float, most: float) -> Estimate:
    if len(values) < 2:
        return Estimate(float(values[0]) if len(values) else math.nan)
    lowest, highest = float(values.min()), float(values.max())
    if lowest == highest:
        return Estimate(lowest, lowest, lowest)
    from scipy.special import stdtrit

    mean, scale = float(values.mean()), max(abs(lowest), abs(highest))
    error = scale * float((values / scale).std(ddof=1)) / math.sqrt(len(values))
    reach = float(stdtrit(len(values) - 1, 1 - _TAIL)) * error
    return Estimate(mean, max(mean - reach, least), min(mean + reach, most))


def _is_seldom(happened: Flags) -> bool:
    return 0 < int(np.count_nonzero(happened)) < min(FEWEST_EVENTS, len(happened) / 2)


def _has_odd_few(values: Array) -> bool:
    """Whether a few replications differ from all the rest, which are alike."""
    first = np.sort(values[: 2 * FEWEST_EVENTS + 1])
    if len(first) < 3:
        return False
    usual = float(first[len(first) // 2])
    reach = dust(abs(usual))
    # The first few nearly always settle it, and spare a pass over the rest.
    if np.count_nonzero(np.abs(first - usual) > reach) >= FEWEST_EVENTS:
        return False
    return _is_seldom(np.abs(values - usual) > reach)


def ratio_of(
    parts: Iterable[tuple[Array, Array]], least: float = -math.inf, most: float = math.inf
) -> Estimate:
    """The sum of some ratios, each of one total over another across all replications.

    The interval is the delta method's: Student's, on each replication's pull on the sum.
    """
    total, pulls = 0.0, np.zeros(1)
    for tops, bottoms in parts:
        if not (bottom := float(bottoms.mean())):
            return Estimate(math.nan)
        quotient = float(tops.mean()) / bottom
        total, pulls = total + quotient, pulls + (tops - quotient * bottoms) / bottom
    return _student(total + pulls, least, most)._replace(mean=total)


def chance_of(happened: Array | Flags) -> Estimate:
    """The Clopper-Pearson interval, which keeps its coverage near 0 and 1."""
    count, hits = len(happened), int(np.count_nonzero(happened))
    if count < 2:
        return Estimate(float(hits))
    from scipy.special import betaincinv

    low = betaincinv(hits, count - hits + 1, _TAIL) if hits else 0.0
    high = betaincinv(hits + 1, count - hits, 1 - _TAIL) if hits < count else 1.0
    return Estimate(hits / count, float(low), float(high))


def estimate(outcome: Outcome, measure: str, row: int) -> Estimate:
    """One measure of one firm, or for "customer_fill_rate" of one customer."""
    is_share = measure.endswith("fill_rate")
    bounds = () if measure in SIGNED else (0.0, 1.0 if is_share else math.inf)
    if measure in PROBABILITIES:
        return chance_of(outcome[measure][row])
    if measure in outcome:
        return mean_of(outcome[measure][row], *bounds)
    parts = _ratios_in(outcome, measure, row)
    found = ratio_of(parts, *bounds)
    events = [bottoms > 0 for _, bottoms in parts]
    if is_share:
        ((filled, demand),) = parts
        events += [filled < demand, filled > 0]
    return Unsettled(*found) if any(map(_is_seldom, events)) else found


def _ratios_in(outcome: Outcome, measure: str, row: int) -> list[tuple[Array, Array]]:
    signs = {measure: 1} if measure in RATIOS else CYCLE
    return [(y * outcome[RATIOS[x][0]][row], outcome[RATIOS[x][1]][row]) for x, y in signs.items()]


def paired_difference(
    one: tuple[Outcome, int], other: tuple[Outcome, int], measure: str
) -> Estimate:
    """A measure in one outcome's row less that in another's, on the same draws."""
    if measure in one[0]:
        return mean_of(difference(*(outcome[measure][row] for outcome, row in (one, other))))
    ours, theirs = (_ratios_in(outcome, measure, row) for outcome, row in (one, other))
    # Each ratio is followed by its counterpart, so that equal ones cancel exactly.
    pairs = zip(ours, theirs, strict=True)
    return ratio_of(part for x, (top, bottom) in pairs for part in (x, (-top, bottom)))


def plain(value: Any) -> Any:
    """Estimates, and the named tuples, tables and lists that hold them, as JSON holds them."""
    if isinstance(value, Estimate):
        return value.to_dict()
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value
