"""Open items by how long they have been overdue."""

from bisect import bisect_left
from collections.abc import Iterable

from chainsim.books.invoices import OpenItem
from chainsim.scenario.units import Calendar

_DAYS = (0, 30, 60, 90)
_PERIODS = (0, 1, 2, 4)


def bucket_names(calendar: Calendar) -> tuple[str, ...]:
    if calendar.period_days is None:
        return "not yet due", "1 period", "2 periods", "3-4 periods", "over 4 periods"
    return "not yet due", "1-30 days", "31-60 days", "61-90 days", "over 90 days"


def bucket_of(age: int, calendar: Calendar) -> int:
    """The bucket of an item that has missed `age` payment runs."""
    if calendar.period_days is None:
        return bisect_left(_PERIODS, age)
    if calendar.period_days <= 1:
        return bisect_left(_DAYS, age * calendar.period_days - 1e-9)
    # A month counts as 30 days here, as it does on an ageing report.
    return bisect_left(_DAYS, age * calendar.period_days * 360 / 365 - 1e-9)


def ageing(items: Iterable[OpenItem], period: int, calendar: Calendar) -> list[float]:
    """What was open at the close of a period, in each bucket."""
    amounts = [0.0] * len(bucket_names(calendar))
    for item in items:
        if (owed := item.owed_after(period)) > 0:
            amounts[bucket_of(item.age(period), calendar)] += owed
    return amounts
