"""Means with 95% intervals."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, Flags, Indices, Number, difference, dust, ratio, times
from chainsim.results.measures import CYCLE, PROBABILITIES, RATIOS, SIGNED, Outcome
from chainsim.system.garbage import collector_paused

_TAIL = 0.025
_LONG_ROW = 4096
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
        mean, low, high = self
        return {"mean": None if math.isnan(mean) else mean, "low": low, "high": high}


class Unsettled(Estimate):
    """An estimate that rests on too few replications for its interval to mean anything."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Estimates:
    """One estimate for each row of some values, whose columns are replications."""

    mean: Array
    low: Array  # NaN where there is no interval
    high: Array
    is_unsettled: Flags

    def __getitem__(self, row: int) -> Estimate:
        return _made(*(x[row].item() for x in (self.mean, self.low, self.high, self.is_unsettled)))

    def __iter__(self) -> Iterator[Estimate]:
        return map(
            _made, *(x.tolist() for x in (self.mean, self.low, self.high, self.is_unsettled))
        )

    def doubting(self, rows: Flags) -> "Estimates":
        return replace(self, is_unsettled=self.is_unsettled | rows)


def _made(mean: float, low: float, high: float, is_unsettled: bool) -> Estimate:
    kind = Unsettled if is_unsettled else Estimate
    # One NaN for all, so that equal tables compare as equal.
    return kind(mean if mean == mean else math.nan) if low != low else kind(mean, low, high)


def by_party(
    parties: Iterable[str], columns: Mapping[str, Estimates]
) -> dict[str, dict[str, Estimate]]:
    """For each party, the estimate of each measure."""
    with collector_paused():
        rows = zip(parties, *columns.values(), strict=True)
        return {party: dict(zip(columns, found, strict=True)) for party, *found in rows}


def mean_of(values: Array, least: float = -math.inf, most: float = math.inf) -> Estimate:
    return means_of(values[None], least, most)[0]


def means_of(values: Array, least: float = -math.inf, most: float = math.inf) -> Estimates:
    """Student's interval, kept within what the measure can be. NaN does not apply."""
    count = _applying(values)
    is_thin = _is_seldom(count, values.shape[1]) | _has_odd_few(values, count)
    return _student(values, count, least, most).doubting(is_thin)


def _applying(values: Array) -> Indices:
    """How many of each row are not NaN."""
    return _count_in_rows(~np.isnan(values))


def _count_in_rows(flags: Flags) -> Indices:
    """NumPy counts a whole array many times as quickly as it counts along an axis."""
    if flags.shape[1] < _LONG_ROW:
        return np.asarray(np.count_nonzero(flags, axis=1))
    return np.fromiter(map(np.count_nonzero, flags), np.intp)


def _student(values: Array, count: Indices, least: float, most: float) -> Estimates:
    lowest, highest = (x.reduce(values, axis=1, initial=np.nan) for x in (np.fmin, np.fmax))
    varies = lowest < highest
    mean, reach = lowest, np.where(count > 1, 0.0, np.nan)
    if varies.any():
        from scipy.special import stdtrit

        applies = None if (count == values.shape[1]).all() else ~np.isnan(values)
        known = values if applies is None else np.where(applies, values, 0.0)
        mean = np.where(varies, ratio(known.sum(axis=1), count), lowest)
        scale = np.where(varies, np.maximum(np.abs(lowest), np.abs(highest)), 1.0)
        spread = known - mean[:, None]
        spread /= scale[:, None]
        spread *= spread
        squares = (spread if applies is None else np.where(applies, spread, 0.0)).sum(axis=1)
        error = scale * np.sqrt(ratio(squares, count * (count - 1.0)))
        counts, place = np.unique(np.maximum(count, 2), return_inverse=True)
        reach = np.where(varies, stdtrit(counts - 1, 1 - _TAIL)[place] * error, reach)
    low = np.where(varies, np.maximum(mean - reach, least), mean - reach)
    high = np.where(varies, np.minimum(mean + reach, most), mean + reach)
    return Estimates(mean, low, high, np.zeros(len(mean), bool))


def _is_seldom(events: Number, replications: Number) -> Flags:
    return np.asarray((events > 0) & (events < np.minimum(FEWEST_EVENTS, replications / 2)))


def _has_odd_few(values: Array, count: Indices) -> Flags:
    """Whether a few replications differ from all the rest, which are alike."""
    found = np.zeros(len(values), bool)
    if values.shape[1] < 3:
        return found
    is_whole = (count == values.shape[1]).all()
    first = np.sort(values[:, : 2 * FEWEST_EVENTS + 1] if is_whole else values, axis=1)
    usual = first[np.arange(len(first)), np.minimum(count, first.shape[1]) // 2, None]
    reach = dust(np.abs(usual))
    # The first few nearly always settle it, and spare a pass over the rest.
    rows = np.count_nonzero(np.abs(first - usual) > reach, axis=1) < FEWEST_EVENTS
    apart = values[rows].astype(float, copy=False)  # a copy, and so free to change
    apart -= usual[rows]
    found[rows] = _is_seldom(_count_in_rows(np.abs(apart, out=apart) > reach[rows]), count[rows])
    return found


def ratio_of(
    parts: Iterable[tuple[Array, Array]], least: float = -math.inf, most: float = math.inf
) -> Estimate:
    return _ratios_of(((x[None], y[None]) for x, y in parts), least, most)[0]


def _ratios_of(parts: Iterable[tuple[Array, Array]], least: float, most: float) -> Estimates:
    """The sum of some ratios, each of one total over another across all replications.

    The interval is the delta method's: Student's, on each replication's pull on the sum.
    """
    total, pulls = np.zeros((1, 1)), np.zeros((1, 1))
    for tops, bottoms in parts:
        bottom = bottoms.mean(axis=1, keepdims=True)
        bottom[bottom == 0] = np.nan
        quotient = tops.mean(axis=1, keepdims=True) / bottom
        pull = quotient * bottoms
        np.subtract(tops, pull, out=pull)
        pull /= bottom
        pull += pulls
        total, pulls = total + quotient, pull
    pulls += total
    return replace(_student(pulls, _applying(pulls), least, most), mean=total[:, 0])


def chance_of(happened: Array | Flags) -> Estimate:
    return _chances_of(happened[None])[0]


def _chances_of(happened: Array | Flags) -> Estimates:
    """The Clopper-Pearson interval, which keeps its coverage near 0 and 1."""
    count = happened.shape[1]
    hits, place = np.unique(_count_in_rows(happened != 0), return_inverse=True)
    low = high = np.full(len(hits), np.nan)
    if count > 1:
        from scipy.special import betaincinv

        low = np.where(hits > 0, betaincinv(hits, count - hits + 1, _TAIL), 0.0)
        high = np.where(hits < count, betaincinv(hits + 1, count - hits, 1 - _TAIL), 1.0)
    mean = hits / max(count, 1)
    return Estimates(mean[place], low[place], high[place], np.zeros(len(place), bool))


def estimates(outcome: Outcome, measure: str) -> Estimates:
    """One measure of each firm, or for "customer_fill_rate" of each customer."""
    is_share = measure.endswith("fill_rate")
    bounds = (-math.inf, math.inf) if measure in SIGNED else (0.0, 1.0 if is_share else math.inf)
    if measure in PROBABILITIES:
        return _chances_of(outcome[measure])
    if measure in outcome:
        return means_of(outcome[measure], *bounds)
    parts = _ratios_in(outcome, measure, slice(None))
    events = [bottoms > 0 for _, bottoms in parts]
    if is_share:
        ((filled, demand),) = parts
        events += [filled < demand, filled > 0]
    seldom = [_is_seldom(_count_in_rows(x), x.shape[1]) for x in events]
    return _ratios_of(parts, *bounds).doubting(np.asarray(np.any(seldom, axis=0)))


def _ratios_in(outcome: Outcome, measure: str, row: int | slice) -> list[tuple[Array, Array]]:
    signs = {measure: 1} if measure in RATIOS else CYCLE
    return [
        (times(outcome[RATIOS[x][0]][row], float(y)), outcome[RATIOS[x][1]][row])
        for x, y in signs.items()
    ]


def paired_difference(
    one: tuple[Outcome, int], other: tuple[Outcome, int], measure: str
) -> Estimate:
    """A measure in one outcome's row less that in another's, on the same draws."""
    if measure in one[0]:
        apart = difference(*(outcome[measure][row] for outcome, row in (one, other)))
        return _change_in_chance(apart) if measure in PROBABILITIES else mean_of(apart)
    ours, theirs = (_ratios_in(outcome, measure, row) for outcome, row in (one, other))
    # Each ratio is followed by its counterpart, so that equal ones cancel exactly.
    pairs = zip(ours, theirs, strict=True)
    return ratio_of(part for x, (top, bottom) in pairs for part in (x, (-top, bottom)))


def _change_in_chance(apart: Array) -> Estimate:
    """The chance of a rise less that of a fall, their exact intervals combined in squares.

    Unlike Student's interval, this holds where few replications differ, or none.
    """
    rise, fall = chance_of(apart > 0), chance_of(apart < 0)
    mean = rise.mean - fall.mean
    if rise.low is None or rise.high is None or fall.low is None or fall.high is None:
        return Estimate(mean)
    below = math.hypot(rise.mean - rise.low, fall.high - fall.mean)
    return Estimate(
        mean, mean - below, mean + math.hypot(rise.high - rise.mean, fall.mean - fall.low)
    )


def plain(value: Any) -> Any:
    """Estimates, and the named tuples, tables and lists that hold them, as JSON holds them."""
    if isinstance(value, Estimate):
        return value.to_dict()
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value
