"""A sales export as one quantity a period."""

from dataclasses import dataclass
from datetime import date, timedelta
from math import fsum, isclose
from pathlib import Path

from chainsim.core.errors import InputError, listing
from chainsim.core.numerals import counted
from chainsim.tables import limits
from chainsim.tables.cells import figure, quoted, words
from chainsim.tables.dates import is_nominal
from chainsim.tables.keys import SalesFile
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import FIRST_ROWS, Answer
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.sales import columns
from chainsim.tables.sales.across import read_across
from chainsim.tables.sales.calendars import DAILY, Calendar, calendar_for, calendar_of, regroup
from chainsim.tables.sales.down import read_down
from chainsim.tables.sales.entries import Entries, of_one_grain, up_to, within_figures
from chainsim.tables.sales.gaps import interpolated, without_negatives
from chainsim.tables.sales.lines import find_layout
from chainsim.tables.sales.quantity import CODE_NAMES, QUANTITY_WORDS, SALES_WORDS
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import PRODUCT

_LONGEST_PERIOD_DAYS = 36_500
_MOST_NAMED = 4
_MISSING = (
    Answer("nothing was sold then", {"missing": "zero"}),
    Answer("the figure is between its neighbours", {"missing": "interpolate"}),
)


@dataclass(frozen=True)
class Sales(Outcome):
    values: tuple[float, ...]
    """A quantity for each period, oldest first. None is negative."""
    period_days: float | None
    first: date | None
    """The first day of the first period, where the file has dates."""
    next_start: date | None
    """The day after the last period."""
    coverage: tuple[float, float] = (1.0, 1.0)
    """The shares of the first and of the last period that the file's dates cover."""


def read_sales(
    source: SalesFile, folder: Path, period_days: float | None, *, or_longer: bool = False
) -> Sales:
    """Read past sales, summed into periods of `period_days`, or else into the file's own.

    With `or_longer`, rows that are longer than `period_days` stay as they are.
    """
    return _READER(source, folder, period_days, or_longer)


def _read(table: Table, period_days: float | None, or_longer: bool) -> Sales:
    source = table.source
    assert isinstance(source, SalesFile)
    named = source.column is not None or source.date_column is not None or source.count_rows
    if not named and (periods := columns.period_columns(table)):
        series, subject = _Series(table, source, read_across(table, periods), []), ""
    else:
        layout = table.once(find_layout)
        series = _Series(table, source, read_down(table, layout), layout.dates)
        what = "rows counted" if layout.quantity is None else table.named([layout.quantity])
        subject = f" of {what}" * (table.has_header or layout.quantity is None)
    is_longer = series.grain != "period" and series.calendar.days > (period_days or 0)
    return series.summed(None if or_longer and is_longer else period_days, subject)


def _holds_figures(table: Table) -> bool:
    every = range(len(table.headings))
    return sum(is_number(cell) for at in every for cell in table.sample(at)) > 1


_KNOWN = {*columns.KNOWN, *QUANTITY_WORDS, *SALES_WORDS, *CODE_NAMES}
_READER = Reader(_KNOWN, _holds_figures, _read)


class _Series:
    """The entries of a file on the calendar that they follow."""

    def __init__(self, table: Table, source: SalesFile, found: Entries, dates: list[int]) -> None:
        found = up_to(table, found, source.until)
        self.table, self.missing, self.rows = table, source.missing, found.rows
        self.entries = within_figures(table, of_one_grain(table, found.entries))
        self.grain = self.entries[0].when.grain
        days = sorted({entry.when.start for entry in self.entries})
        said = {word for at in dates for word in words(table.headings[at])}
        by_end = not said.isdisjoint({"end", "ending", "ended"})
        numbered = self.grain == "day" and columns.has_order_numbers(table)
        self.calendar = DAILY if numbered else calendar_of(days, self.grain, dated_by_end=by_end)
        repeats = len(days) < len(self.entries)
        self.order_lines = self.grain == "day" and self.calendar == DAILY and (numbered or repeats)
        last = max(days[-1], found.file_end or days[-1]) if self.order_lines else days[-1]
        self.first = self.calendar.index(days[0])
        self.count = self.calendar.index(last) - self.first + 1
        if self.count > limits.PERIODS:
            raise limits.past_limit(table.name, limits.PERIODS, "periods")
        self.start = self.calendar.start(self.first)
        self.end = self.calendar.start(self.first + self.count)
        if repeats:
            self._review_repeats(dates)

    def _review_repeats(self, dates: list[int]) -> None:
        table = self.table
        others = [at for at in range(len(table.headings)) if at not in dates and table.sample(at)]
        if not self.order_lines and (len(others) == 1 if dates else self.rows == 1):
            seen: dict[date, int] = {}
            for line, when, _ in self.entries:
                if when.start in seen:
                    raise table.error(
                        f"{self._period_name(when.start, self.calendar)} is in row "
                        f"{seen[when.start]} too; keep one figure a period",
                        line,
                    )
                seen[when.start] = line
        texts = [
            x for x in others if table.headings[x] in PRODUCT or not table.mostly(x, is_number)
        ]
        varied = [at for at in texts if at not in table.used and len(set(table.sample(at))) > 1]
        if varied and not table.source.where:
            varied.sort(key=lambda at: table.headings[at] not in PRODUCT)
            names = listing((quoted(table.headings[at]) for at in varied), _MOST_NAMED)
            table.remark(f"rows were summed whatever their {names} (see `where`)")
        elif not self.order_lines:
            table.remark("rows of the same period were summed (see `where`)")

    def summed(self, period_days: float | None, subject: str) -> Sales:
        target = self._target(period_days)
        values = self._non_negative(self._values(target))
        first = target.index(self.start)
        start, end = target.start(first), target.start(first + len(values))
        coverage = self._coverage(target, first, first + len(values) - 1)
        dated = not is_nominal(start)
        unit = "period" if self.grain == "period" else target.name
        span = f" from {start} to {end - timedelta(1)}" if dated else ""
        found = f"{counted(len(values), unit)}{subject}{span}, total {figure(fsum(values))}"
        return Sales(
            values=tuple(values),
            period_days=period_days or (None if self.grain == "period" else target.days),
            first=start if dated else None,
            next_start=end if dated else None,
            reading=self.table.reading(self.rows, found, fsum(values), self._first_rows()),
            coverage=coverage,
        )

    def _first_rows(self) -> list[dict[str, object]]:
        return [
            {"row": line}
            | ({} if is_nominal(when.start) else {"date": when.start.isoformat()})
            | {"quantity": quantity}
            for line, when, quantity in self.entries[:FIRST_ROWS]
        ]

    def _target(self, period_days: float | None) -> Calendar:
        own = self.calendar
        if period_days is None or self.grain == "period" or isclose(period_days, own.days):
            return own
        if own.in_months and isclose(period_days, own.days, rel_tol=0.02):
            self.table.remark(f"each {own.name} counts as one period of {period_days:g} days")
            return own
        if not period_days > own.days:
            raise self.table.error(
                f"each row covers a {own.name}, which is longer than the scenario's period of "
                f'{period_days:.4g} days; set period = "{_as_period(own)}", or export finer rows'
            )
        whole = not self.order_lines and (self.end - self.start).days % period_days == 0
        target = None
        if period_days <= _LONGEST_PERIOD_DAYS:
            target = calendar_for(period_days, self.start, from_monday=own == DAILY and not whole)
        if target is None:
            raise self.table.error(
                f"dated rows cannot be summed into periods of {period_days:g} days; "
                "make `period` a whole number of days or months, of a century at most"
            )
        return target

    def _values(self, target: Calendar) -> list[float]:
        own = self._own_values()
        if self.calendar == DAILY and target != DAILY:
            return self._days_summed(own, target)
        values = self._filled(own, self.calendar)
        if target == self.calendar:
            return values
        sums, shared = regroup(values, self.first, self.calendar, target)
        if shared:
            self.table.remark(
                f"a {self.calendar.name} that spans two periods is shared by its days"
            )
        return sums

    def _own_values(self) -> list[float | None]:
        values: list[float | None] = [None] * self.count
        blanks = 0
        for line, when, quantity in self.entries:
            at = self.calendar.index(when.start) - self.first
            if quantity is not None:
                values[at] = (values[at] or 0.0) + quantity
            elif self.missing is None:
                period = self._period_name(when.start, self.calendar)
                raise self.table.question(f"{period} has no quantity", _MISSING, line)
            else:
                blanks += 1
        if blanks:
            self.table.remark(f"{counted(blanks, 'cell')} gave no quantity")
        return values

    def _days_summed(self, days: list[float | None], target: Calendar) -> list[float]:
        """Most firms close on some days, so only a whole period without rows is missing."""
        if self.missing == "interpolate" and not self.order_lines:
            return regroup(self._filled(days, DAILY), self.first, DAILY, target)[0]
        sums, _ = regroup([day or 0.0 for day in days], self.first, DAILY, target)
        seen, _ = regroup([day is not None for day in days], self.first, DAILY, target)
        if None in days and not self.order_lines:
            self.table.remark(f"the sums leave out {counted(days.count(None), 'day')} with no row")
        return self._filled([a if b else None for a, b in zip(sums, seen, strict=True)], target)

    def _filled(self, values: list[float | None], calendar: Calendar) -> list[float]:
        if gaps := values.count(None):
            day = calendar.start(calendar.index(self.start) + values.index(None))
            first = self._period_name(day, calendar)
            if self.missing is None and not self.order_lines:
                raise self._gap_error(day, first, gaps)
            outcome = "interpolated" if self.missing == "interpolate" else "counted as zero"
            self.table.remark(
                f"{counted(gaps, 'period')} without a figure, starting with {first}, "
                f"{'was' if gaps == 1 else 'were'} {outcome} (see `missing`)"
            )
        if self.missing == "interpolate":
            return interpolated(values)
        return [value or 0.0 for value in values]

    def _gap_error(self, day: date, name: str, gaps: int) -> InputError:
        before = max((e for e in self.entries if e.when.start < day), key=lambda e: e.when.start)
        more = f", as {'is' if gaps == 2 else 'are'} {counted(gaps - 1, 'later period')}" * (
            gaps > 1
        )
        return self.table.question(f"{name} is missing after this row{more}", _MISSING, before.line)

    def _period_name(self, day: date, calendar: Calendar) -> str:
        if is_nominal(day):
            return f"period {calendar.index(day) - calendar.index(self.start) + 1}"
        if calendar.name == "month":
            return f"the month {day:%Y-%m}"
        return f"the day {day}" if calendar == DAILY else f"the {calendar.name} from {day}"

    def _non_negative(self, values: list[float]) -> list[float]:
        negative = sum(value < -1e-9 for value in values)
        if negative and fsum(values) < 0:
            raise self.table.error(
                f"the quantities sum to {figure(fsum(values))}; sales must be positive and "
                "returns negative, so check their signs, `column` and `where`"
            )
        mended, unmatched = without_negatives(values)
        if negative:
            dropped = f", but for {figure(unmatched)} with no sale before it" * (unmatched > 1e-9)
            self.table.remark(
                f"returns exceed sales in {counted(negative, 'period')}, counted as zero with "
                f"the excess taken off the sales before{dropped}"
            )
        return mended

    def _coverage(self, target: Calendar, first: int, last: int) -> tuple[float, float]:
        shares = []
        for name, index in (("first", first), ("last", last)):
            start, end = target.start(index), target.start(index + 1)
            covered, days = (min(end, self.end) - max(start, self.start)).days, (end - start).days
            shares.append(covered / days)
            if covered < days:
                which = "only" if first == last else name
                self.table.remark(
                    f"the {which} period is only partly covered ({covered} of {days} days)"
                )
        return shares[0], shares[1]


def _as_period(calendar: Calendar) -> str:
    if "-" not in calendar.name:
        return f"1 {calendar.name}"
    return f"{calendar.length} {'months' if calendar.in_months else 'days'}"
