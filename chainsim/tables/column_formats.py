"""Reading whole columns, in which one plain cell settles what the doubtful ones mean."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import pairwise

from chainsim.tables.cells import Stored, is_empty, quoted
from chainsim.tables.dates import Readings, When, month_number, readings
from chainsim.tables.keys import DateOrder, DecimalMark
from chainsim.tables.numbers import marks_shown, written
from chainsim.tables.reading import Answer
from chainsim.tables.table import Table

_ORDERS: tuple[DateOrder, ...] = ("day-first", "month-first", "year-first")
_MARKS = tuple(Answer(f'"{mark}" is the decimal mark', {"decimal": mark}) for mark in ".,")
_THOUSANDS = re.compile(r"\s*(-?[1-9][0-9]{0,2})\.([0-9]{1,3})\s*")


class Numbers:
    """Reads the numbers of some columns with the one decimal mark that suits them all."""

    def __init__(self, table: Table, columns: Iterable[int | None]) -> None:
        self._table = table
        self._units: dict[str, str] = {}
        self._values: dict[str, float] = {}
        self._mark = table.once(decimal_mark, *(at for at in columns if at is not None))

    def read(self, cell: str, line: int, column: str) -> float | None:
        """The number in a cell, or None if it is empty."""
        if cell in self._values and not isinstance(cell, Stored):
            return self._values[cell]
        if is_empty(cell):
            return None
        value = self._parse(cell, line, column)
        if not isinstance(cell, Stored):
            self._values[cell] = value
        return value

    def _parse(self, cell: str, line: int, column: str) -> float:
        if self._table.source.thousands and (groups := _THOUSANDS.fullmatch(cell)):
            return float(groups[1] + groups[2].ljust(3, "0"))
        number = written(cell)
        if number is None:
            formula = "; open and save the workbook so that its formulas are calculated"
            cause = f"{_place(cell, column)} is no number{formula * cell.startswith('=')}"
            raise self._table.error(cause, line)
        if number.unit:
            self._check_unit(number.unit, cell, line, column)
        doubtful = number.with_point != number.with_comma
        mark = self._mark or (self._assume(cell, column, line) if doubtful else ".")
        value = number.value(mark)
        if value is None:
            reason = "`decimal` says" if self._table.source.decimal else "other rows have"
            raise self._table.error(
                f"{_place(cell, column)} is no number with the decimal mark {mark!r} that "
                f"{reason}; write all numbers one way, or set `decimal`",
                line,
            )
        return value

    def _check_unit(self, unit: str, cell: str, line: int, column: str) -> None:
        earlier = self._units.setdefault(column, cell)
        first = written(earlier)
        if first and first.unit.rstrip("s.") != unit.rstrip("s."):
            raise self._table.error(
                f"{quoted(cell)} and {quoted(earlier)} under {quoted(column)} are in different "
                "units; convert them, or keep one with `where`",
                line,
            )

    def _assume(self, cell: str, column: str, line: int) -> DecimalMark:
        """Where commas part the cells they are seldom decimal marks too. Otherwise ask."""
        table = self._table
        if table.separator != "," and not (table.separator is None and "." in cell):
            text = f"{_place(cell, column)} may have a decimal mark or a thousands mark"
            raise table.question(text, _MARKS, line)
        table.remark(f'{quoted(cell)} was read with "." as the decimal mark (see `decimal`)')
        self._mark = "."
        return "."


def decimal_mark(table: Table, *columns: int) -> DecimalMark | None:
    """The mark that the keys give, or that some cell of these columns, or of another, shows."""
    source, body = table.source, table.body
    if source.decimal or source.thousands:
        return source.decimal or ","
    cells = [cell for at in columns for cell in body.counts(at)]
    _review_points(table, cells)
    if shown := marks_shown(cells):
        return next(iter(shown))
    numeric = (at for at in range(len(table.headings)) if table.mostly(at, written))
    shown = marks_shown(cell for at in numeric for cell in table.sample(at))
    return next(iter(shown)) if len(shown) == 1 else None


def _review_points(table: Table, cells: Sequence[str]) -> None:
    """A program that takes 22.400 for a decimal saves it as 22.4, which then proves nothing."""
    if table.separator not in (",", "", None):
        return
    pointed = [cell for cell in cells if "." in cell and written(cell)]
    whole = [cell for cell in pointed if re.search(r"\.[0-9]{3}\s*$", cell)]
    if 2 * len(whole) > len(pointed) and all(map(_THOUSANDS.fullmatch, pointed)):
        table.doubt(
            f"the point in {quoted(whole[0])} may mark decimals or thousands",
            _MARKS[0],
            Answer("it marks thousands", {"thousands": "."}),
        )


def _place(cell: str, column: str) -> str:
    return f"{quoted(cell)} under {quoted(column)}"


class Dates:
    """Reads the dates of some columns in the one order that suits them all."""

    def __init__(self, table: Table, cells: Iterable[str], *, series: bool = False) -> None:
        """In a `series`, an order that alone spaces the dates evenly is the right one."""
        self._table = table
        self._readings = {cell: readings(cell) for cell in dict.fromkeys(cells)}
        self._read: dict[str, When] = {}
        self._orders = self._possible_orders(series)

    @property
    def has_order(self) -> bool:
        return len(self._orders) == 1

    def is_date(self, cell: str) -> bool:
        return bool(self._options(cell))

    def read(self, cell: str, line: int, column: str) -> When:
        if cell not in self._read:
            self._read[cell] = self._settle(cell, line, column)
        return self._read[cell]

    def _settle(self, cell: str, line: int, column: str) -> When:
        options = self._options(cell)
        if None in options:
            return options[None]
        place = _place(cell, column)
        meanings = {options[order] for order in self._orders if order in options}
        if len(meanings) == 1:
            return meanings.pop()
        if not options:
            raise self._table.error(f"{place} is no date; write it like 2024-01-31", line)
        if not meanings:
            reason = "`date_order` says" if self._table.source.date_order else "other rows are"
            raise self._table.error(
                f"{place} is no {self._orders[0]} date, as {reason}; "
                "write all dates one way, or set `date_order`",
                line,
            )
        raise self._table.question(
            f"{place} can be read more than one way, and no other date settles it",
            (Answer(f"dates are {order}", {"date_order": order}) for order in self._orders),
            line,
        )

    def day(self, cell: str) -> date | None:
        """The likeliest day in a cell that need not be a date, for comparing columns."""
        when = self._meaning(self._options(cell), self._orders[0])
        return when.start if when else None

    def latest(self, cells: Iterable[str]) -> date | None:
        """The last day among cells that need not all be dates."""
        return max(filter(None, map(self.day, set(cells))), default=None)

    def _options(self, cell: str) -> Readings:
        known = self._readings.get(cell)
        return readings(cell) if known is None else known

    @staticmethod
    def _meaning(options: Readings, order: DateOrder) -> When | None:
        return options.get(None) or options.get(order)

    def _possible_orders(self, series: bool) -> list[DateOrder]:
        if self._table.source.date_order:
            return [self._table.source.date_order]
        doubtful = {
            cell: options
            for cell, options in self._readings.items()
            if options and None not in options
        }
        votes = {order: sum(order in each for each in doubtful.values()) for order in _ORDERS}
        orders = [order for order in _ORDERS if votes[order] == max(votes.values())]
        if not doubtful:
            return orders
        if len(orders) == 1 or votes[orders[0]] < len(doubtful):
            return orders[:1]  # a cell that does not fit is refused when it is read
        even = [order for order in orders if series and self._is_even(order)]
        likely = even if len(even) == 1 else _customary(orders, next(iter(doubtful)))
        if len(likely) == 1:
            self._table.remark(f"dates were read {likely[0]} (see `date_order`)")
        return likely

    def _is_even(self, order: DateOrder) -> bool:
        meanings = (self._meaning(options, order) for options in self._readings.values())
        days = sorted({when.start for when in meanings if when})
        in_days = {(later - earlier).days for earlier, later in pairwise(days)}
        in_months = {month_number(b) - month_number(a) for a, b in pairwise(days)}
        monthly = in_months in ({1}, {3}) and len({day.day for day in days}) == 1
        return len(days) > 2 and (monthly or in_days in ({1}, {7}, {14}, {28}))


def _customary(orders: list[DateOrder], example: str) -> list[DateOrder]:
    """No country writes 01.02.2024 month first, and few write 24/02/01 year first."""
    if "day-first" in orders and re.match(r"\s*\d+\.\s?\d+\.", example):
        return ["day-first"]
    if "/" in example and example.count("/") == 2:
        return [order for order in orders if order != "year-first"]
    return orders
