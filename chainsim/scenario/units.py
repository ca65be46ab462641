"""Durations and rates as people write them, and their value in periods."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from chainsim.core import limits
from chainsim.core.errors import InputError, suggest

YEAR = 365.0
MONTH = YEAR / 12
_DAYS = {
    "hour": 1 / 24,
    "day": 1.0,
    "week": 7.0,
    "fortnight": 14.0,
    "month": MONTH,
    "quarter": YEAR / 4,
    "year": YEAR,
}
NUMBER = r"\d+(?:\.\d*)?|\.\d+"
_SPAN = re.compile(rf"(?P<count>{NUMBER})?\s*(?P<unit>[a-z]+)")
_NET = re.compile(rf"(?:net\s*|n/)(?P<days>{NUMBER})(?:\s*days?)?")
_RATE = re.compile(rf"(?P<size>-?(?:{NUMBER}))\s*(?P<percent>%)?\s*(?:(?:/|per\s)\s*(?P<span>.+))?")


@dataclass(frozen=True)
class Span:
    """A length of time, in days or else in periods."""

    count: float
    in_days: bool


@dataclass(frozen=True)
class WrittenRate:
    size: float
    is_percent: bool
    per: Span


def parse_signed_span(value: float | str) -> Span:
    """A duration that may be negative, as a lateness may."""
    if isinstance(value, str) and value.strip().startswith("-"):
        span = parse_span(value.strip()[1:])
        return Span(-span.count, span.in_days)
    return parse_span(value) if isinstance(value, str) else Span(value, in_days=False)


def parse_span(value: float | str) -> Span:
    if not isinstance(value, str):
        if value < 0:
            raise InputError(f"a duration cannot be negative, and this is {value}")
        return Span(value, in_days=False)
    return _span_in(value)


@lru_cache(maxsize=1024)  # a large scenario says "6 weeks" a great many times
def _span_in(value: str) -> Span:
    text = value.strip().casefold()
    if net := _NET.fullmatch(text):
        return Span(float(net["days"]), in_days=True)
    if re.fullmatch(NUMBER, text):
        return Span(float(text), in_days=False)
    if re.search(r"-\s*\d", text):
        raise InputError(f"a duration cannot be negative, and this is {value!r}")
    span = _SPAN.fullmatch(text)
    if not span:
        raise InputError(f'{value!r} is no duration; write it like 2, "10 days" or "net 30"')
    count, unit = float(span["count"] or 1), span["unit"].removesuffix("s")
    if unit == "period":
        return Span(count, in_days=False)
    if unit not in _DAYS:
        raise InputError(f"unknown unit {span['unit']!r}; {suggest(unit, [*_DAYS, 'period'])}")
    return Span(count * _DAYS[unit], in_days=True)


def parse_rate(value: float | str) -> WrittenRate:
    if not isinstance(value, str):
        return WrittenRate(value, False, Span(1, in_days=False))
    rate = _RATE.fullmatch(value.strip().casefold())
    if not rate:
        raise InputError(f'{value!r} is no rate; write it like 0.01 or "15%/year"')
    per = parse_span(rate["span"] or 1)
    if not per.count:
        raise InputError(f"{value!r} is a rate over no time")
    size = float(rate["size"]) / (100 if rate["percent"] else 1)
    return WrittenRate(size, bool(rate["percent"]), per)


@dataclass(frozen=True)
class Calendar:
    """How long a period is, where the scenario says, and when the first one starts."""

    period_days: float | None = None
    start: date = date(2000, 1, 1)
    is_dated: bool = False  # the scenario gives that `start`

    def periods(self, span: Span) -> float:
        if not span.in_days:
            return span.count
        if self.period_days is None:
            raise InputError(
                'this value has a unit, so the scenario needs a `period`, such as period = "1 week"'
            )
        return span.count / self.period_days

    def whole_periods(self, span: Span) -> int:
        exact = self.periods(span)
        if abs(exact) > limits.DURATION:
            raise InputError(f"{exact:,.0f} periods is past the limit of {limits.DURATION:,}")
        return math.ceil(exact - 1e-9)

    def rate(self, value: float | str) -> float:
        written = parse_rate(value)
        return written.size / self.periods(written.per)

    def yearly(self, rate: float) -> float | None:
        """A rate a period as a simple rate a year."""
        return None if self.period_days is None else rate * YEAR / self.period_days

    def date_of(self, period: int) -> date:
        """The first day of a period. With no stated length, a period counts as a day."""
        from dateutil.relativedelta import relativedelta

        days = self.period_days or 1.0
        months = days / MONTH
        try:
            if math.isclose(months, round(months)):
                return self.start + relativedelta(months=round(months) * (period - 1))
            return self.start + timedelta(days=math.floor(days * (period - 1) + 1e-9))
        except (OverflowError, ValueError):
            raise InputError(f"period {period:,} falls outside the years 1 to 9999") from None

    def named(self, period: int) -> str:
        """A period in a sentence, with its first day where the scenario has dates."""
        with suppress(InputError):
            if self.is_dated:
                return f"period {period} ({self.date_of(period)})"
        return f"period {period}"

    def last_day_of(self, period: int) -> date:
        first, following = self.date_of(period), self.date_of(period + 1)
        return following - timedelta(days=following > first)

    def period_of(self, day: date) -> int:
        """The period that holds a day: 0 or less before the start."""
        period = math.floor(self.periods(Span((day - self.start).days, in_days=True))) + 1
        while self.date_of(period) > day:
            period -= 1
        while self.date_of(period + 1) <= day and self.date_of(period) < day:
            period += 1
        return period
