"""Scheduled sums as written, turned into the periods in which they fall."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import count, takewhile

from chainsim.core import limits
from chainsim.core.errors import InputError, at
from chainsim.network.parties import Schedule, ScheduledSum
from chainsim.network.values import Reader
from chainsim.scenario.fields import is_month_end
from chainsim.scenario.parts import Scheduled
from chainsim.scenario.units import MONTH, Calendar, parse_span


def schedules(rows: Sequence[Scheduled], horizon: int, reader: Reader) -> dict[str, Schedule]:
    """By firm. They reach a little past the run, as far as a policy may look."""
    sums: dict[str, dict[int, dict[tuple[str, str, int], list[float]]]] = defaultdict(dict)
    left = limits.SCHEDULED
    for number, row in enumerate(rows, 1):
        key, first = f"scheduled[{number}]", math.inf
        for period in takewhile(lambda x: x <= horizon, _periods(row, key, reader)):
            if (left := left - 1) < 0:
                raise InputError(f"{key}: sums fall more than {limits.SCHEDULED:,} times in all")
            if period >= 1:
                first = min(first, period)
                today = sums[row.firm].setdefault(period, {})
                today.setdefault((row.kind, row.name, row.pay_priority), []).append(row.amount)
        if first > reader.periods:
            reader.note(key, "never falls within the run.")
    return defaultdict(Schedule, {firm: _schedule(theirs) for firm, theirs in sums.items()})


def _schedule(sums: dict[int, dict[tuple[str, str, int], list[float]]]) -> Schedule:
    return Schedule(
        {
            period: tuple(ScheduledSum(*x, math.fsum(y)) for x, y in sorted(today.items()))
            for period, today in sums.items()
        }
    )


def _periods(row: Scheduled, key: str, reader: Reader) -> Iterator[int]:
    """Ascending, and perhaps without end. One that is before the start is 0 or less."""
    calendar = reader.calendar
    first = reader.period(f"{key}.first", row.first)
    last = math.inf if row.last is None else reader.period(f"{key}.last", row.last)
    has_dates = isinstance(row.first, date) and isinstance(row.last, date)
    if last < first or (has_dates and str(row.last) < str(row.first)):
        raise InputError(f"{key}: `last` is before `first`")
    if row.every is None:
        yield first
        return
    with at(f"{key}.every"):
        is_in_days = is_month_end(row.every) or parse_span(row.every).in_days
        if is_in_days and calendar.is_dated and (calendar.period_days or 0) >= 1:
            start = row.first if isinstance(row.first, date) else calendar.date_of(first)
            end = row.last if isinstance(row.last, date) else date.max
            days = takewhile(lambda day: day <= end, _days(start, row.every))
            falls = (calendar.period_of(x) if x >= calendar.start else 0 for x in days)
        else:
            step = _step(row.every, calendar)
            falls = (first + math.floor(turn * step + 1e-9) for turn in count())
        yield from takewhile(lambda period: period <= last, falls)


def _step(every: float | str, calendar: Calendar) -> float:
    if is_month_end(every):
        raise InputError('"end of month" needs a `start`, and a `period` of a day or more')
    return calendar.periods(parse_span(every))


def _days(first: date, every: str) -> Iterator[date]:
    """Months keep the first's day, or take their last where they have none."""
    from dateutil.relativedelta import relativedelta

    days = MONTH if is_month_end(every) else parse_span(every).count
    months = round(days / MONTH)
    is_monthly = re.search("month|quarter|year", every.casefold()) and math.isclose(
        months * MONTH, days
    )
    day = 31 if is_month_end(every) else first.day
    try:
        for turn in count():
            if is_monthly:
                yield first + relativedelta(months=turn * months, day=day)
            else:
                yield first + timedelta(days=math.floor(turn * days + 1e-9))
    except (OverflowError, ValueError):  # past the year 9999
        return
