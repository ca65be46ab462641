"""Credit terms in periods: what is billed when, and when it falls due."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from chainsim.core import limits
from chainsim.core.errors import InputError
from chainsim.scenario.terms import WrittenShare, parse_terms
from chainsim.scenario.units import Calendar
from chainsim.tables.calendar_terms import CalendarTerms

_ROUNDING = 1e-9


@dataclass(frozen=True)
class DueDates:
    """Terms on the calendar. An invoice is dated the last day of the period that raises it."""

    steps: CalendarTerms
    calendar: Calendar
    most: int | None = None  # the legal cap
    _waits: dict[int, int] = field(default_factory=dict, compare=False, repr=False)

    def wait(self, period: int) -> int:
        if period not in self._waits:
            try:
                due = self.steps.due(self.calendar.last_day_of(period))
            except OverflowError:
                raise InputError(f"an invoice of period {period:,} is due after 9999") from None
            wait = max(self.calendar.period_of(due) - period, 0)
            self._waits[period] = wait if self.most is None else min(wait, self.most)
        return self._waits[period]


@dataclass(frozen=True)
class Instalment:
    """A share of the price, with an invoice of its own.

    It is due `longest` periods later, or by its `dates` and at most that long. Paying after
    `early` periods saves `discount` of it.
    """

    longest: int
    mean: float
    share: float = 1.0
    on_order: bool = False
    discount: float = 0.0
    early: int = 0
    dates: DueDates | None = None

    def wait(self, period: int) -> int:
        """The periods from an invoice raised in a period to its due date."""
        return self.longest if self.dates is None else self.dates.wait(period)

    def within(self, most: int, periods: int) -> "Instalment":
        """Due after `most` periods at the latest. A discount that then buys no time lapses."""
        if self.longest <= most:
            return self
        if self.dates:
            return _on_dates(
                DueDates(self.dates.steps, self.dates.calendar, most), self.share, periods
            )
        if self.early >= most:
            return Instalment(most, most, self.share)
        return replace(self, longest=most, mean=most)

    @property
    def forgone(self) -> int:
        """The periods of credit that taking the discount gives up."""
        return self.longest - self.early

    @property
    def implied_rate(self) -> float:
        """What passing up the discount costs, a period, compounded."""
        return float((1 - self.discount) ** (-1 / self.forgone) - 1)


@dataclass(frozen=True)
class Terms:
    parts: tuple[Instalment, ...]
    written: float | str = field(compare=False)
    uncapped: "Terms | None" = field(default=None, compare=False)  # if a legal cap cut them

    @classmethod
    def of_periods(cls, net: int) -> "Terms":
        return cls((Instalment(net, net),), net)

    @cached_property
    def mean(self) -> float:
        return sum(part.share * part.mean for part in self.parts)

    @cached_property
    def net(self) -> int:
        """The mean periods to payment, rounded down."""
        return rounded_down(self.mean)

    @cached_property
    def longest(self) -> int:
        return max(part.longest for part in self.parts)

    @cached_property
    def discounted(self) -> Instalment | None:
        return next((part for part in self.parts if part.discount), None)

    @cached_property
    def deposits(self) -> tuple[Instalment, ...]:
        return tuple(part for part in self.parts if part.on_order)

    @cached_property
    def balances(self) -> tuple[Instalment, ...]:
        return tuple(part for part in self.parts if not part.on_order)

    @cached_property
    def is_on_calendar(self) -> bool:
        return any(part.dates for part in self.parts)

    @cached_property
    def is_duration(self) -> bool:
        """Whether the whole price is due a fixed time after the invoice."""
        return len(self.parts) == 1 and not self.deposits and not self.is_on_calendar

    def steady(self, amount: float) -> tuple[tuple[int, float], ...]:
        """What is open at the start, by due period, if each period before it billed `amount`."""
        amounts = {part.share: amount * part.share for part in self.parts}
        return tuple([(due, amounts[share]) for due, share in self._open]) if amount > 0 else ()

    @cached_property
    def _open(self) -> list[tuple[int, float]]:
        """A legal cap starts with the run, so it leaves these invoices as they were agreed."""
        opened = []
        for part in (self.uncapped or self).parts:
            raised = 0
            while (due := raised + part.wait(raised)) >= 1:
                opened.append((due, part.share))
                raised -= 1
        return sorted(opened)


def rounded_down(periods: float) -> int:
    return math.floor(periods + _ROUNDING)


@lru_cache(maxsize=256, typed=True)
def terms_of(written: float | str, calendar: Calendar, periods: int) -> Terms:
    """Terms on the calendar take their mean over the `periods` of the run."""
    return Terms(
        tuple(_instalment(x, written, calendar, periods) for x in parse_terms(written)), written
    )


def capped(terms: Terms, most: int, periods: int) -> Terms:
    """The terms under a legal cap of `most` periods."""
    if terms.longest <= most:
        return terms
    return Terms(tuple(x.within(most, periods) for x in terms.parts), terms.written, terms)


def _on_dates(dates: DueDates, share: float, periods: int) -> Instalment:
    waits = [dates.wait(period) for period in range(1, periods + 1)]
    if max(waits) > limits.DURATION:
        raise InputError(f"{max(waits):,} periods is past the limit of {limits.DURATION:,}")
    return Instalment(max(waits), sum(waits) / periods, share, dates=dates)


def _instalment(
    part: WrittenShare, written: object, calendar: Calendar, periods: int
) -> Instalment:
    if part.steps:
        if not calendar.is_dated or calendar.period_days is None:
            raise InputError(
                f"{written!r} follows the calendar, so the scenario needs a `start` and a `period`"
            )
        return _on_dates(DueDates(part.steps, calendar), part.share, periods)
    net = calendar.whole_periods(part.net)
    if not part.discount:
        return Instalment(net, net, part.share, part.on_order)
    early = calendar.whole_periods(part.early)
    if calendar.periods(part.early) >= calendar.periods(part.net):
        raise InputError(f"in {written!r} the discount must end before the bill is due")
    if early == net:
        raise InputError(
            f"with periods of {calendar.period_days:.4g} days, both dates of {written!r} fall "
            f"{net} period(s) after the invoice; use a shorter `period`"
        )
    return Instalment(net, net, part.share, discount=part.discount, early=early)
