"""Calendars of equal periods: the one that a file's rows follow, and the scenario's."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from math import gcd, isclose

from chainsim.tables.dates import GRAIN_MONTHS, Grain, month_number, month_start

MONTH_DAYS = 365 / 12
_NAMES = {
    (False, 1): "day",
    (False, 7): "week",
    (True, 1): "month",
    (True, 3): "quarter",
    (True, 12): "year",
}


@dataclass(frozen=True)
class Calendar:
    """Periods of `length` days or months. `origin` is the day or month on which one starts."""

    length: int
    origin: int = 0
    in_months: bool = False

    @property
    def days(self) -> float:
        return self.length * 365 / 12 if self.in_months else float(self.length)

    @property
    def name(self) -> str:
        unit = "month" if self.in_months else "day"
        return _NAMES.get((self.in_months, self.length), f"{self.length}-{unit} period")

    def index(self, day: date) -> int:
        position = month_number(day) if self.in_months else day.toordinal()
        return (position - self.origin) // self.length

    def start(self, index: int) -> date:
        position = self.origin + index * self.length
        return month_start(position) if self.in_months else date.fromordinal(position)


DAILY = Calendar(1)


def calendar_of(days: Sequence[date], grain: Grain, *, dated_by_end: bool) -> Calendar:
    """The calendar that these distinct, sorted dates follow. Irregular ones are days."""
    first = days[0]
    if grain in GRAIN_MONTHS:
        spacing = _month_spacing(days) if grain == "month" and len(days) > 3 else 1
        length = max(GRAIN_MONTHS[grain], spacing if spacing == 3 else 1)
        return _months_from(first, length, dated_by_end or first.month % 3 == 0)
    if grain == "week":
        return Calendar(7, first.toordinal())
    if grain == "period":
        return DAILY
    if _are_monthly(days):
        return _months_from(first, _month_spacing(days), dated_by_end or first.day > 24)
    gaps = [(later - earlier).days for earlier, later in pairwise(days)]
    step = gcd(*gaps)
    if step in (7, 14, 28) and 2 * gaps.count(step) > len(gaps):
        return Calendar(step, first.toordinal() + dated_by_end)
    return DAILY


def _months_from(first: date, length: int, dated_by_end: bool) -> Calendar:
    return Calendar(length, month_number(first) + dated_by_end, in_months=True)


def _month_spacing(days: Sequence[date]) -> int:
    step = gcd(*(month_number(later) - month_number(earlier) for earlier, later in pairwise(days)))
    return step if step in (3, 6, 12) else 1


def _are_monthly(days: Sequence[date]) -> bool:
    """One date a month: the same day of each, or its first or last working day."""
    if len(days) < 2 or len({month_number(day) for day in days}) < len(days):
        return False
    if all(day.day == 1 for day in days) or all((day + timedelta(1)).day == 1 for day in days):
        return True
    of_month = {day.day for day in days}
    four_weekly = {(later - earlier).days for earlier, later in pairwise(days)} == {28}
    alike = len(of_month) == 1 or max(of_month) <= 4 or min(of_month) >= 26
    return len(days) > 2 and alike and not four_weekly


def calendar_for(period_days: float, first: date, *, from_monday: bool) -> Calendar | None:
    """The scenario's periods, or None where they are no whole number of days or months."""
    months = round(period_days / MONTH_DAYS)
    if months and isclose(period_days, months * MONTH_DAYS, rel_tol=1e-4):
        return Calendar(months, 0 if 12 % months == 0 else month_number(first), in_months=True)
    days = round(period_days)
    if not days or not isclose(period_days, days):
        return None
    back = first.weekday() if from_monday and days % 7 == 0 else 0
    return Calendar(days, first.toordinal() - back)


def regroup(
    values: Sequence[float], first: int, source: Calendar, target: Calendar
) -> tuple[list[float], bool]:
    """Sum consecutive periods into longer ones, and say whether any had to be shared by days."""
    offset = target.index(source.start(first))
    last_day = source.start(first + len(values)) - timedelta(1)
    sums = [0.0] * (target.index(last_day) - offset + 1)
    shared = False
    for index, value in enumerate(values, first):
        start, end = source.start(index), source.start(index + 1)
        into = target.index(start)
        inside = min(1.0, (target.start(into + 1) - start) / (end - start))
        sums[into - offset] += value * inside
        if inside < 1:
            sums[into - offset + 1] += value * (1 - inside)
            shared = True
    return sums, shared
