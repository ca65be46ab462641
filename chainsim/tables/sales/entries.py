"""Dated quantities, as they come out of a sales table of any layout."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from math import isclose
from typing import NamedTuple

from chainsim.core.numerals import counted
from chainsim.tables.dates import GRAIN_MONTHS, When, is_nominal, month_number
from chainsim.tables.table import Table


class Entry(NamedTuple):
    line: int
    when: When
    quantity: float | None


@dataclass(frozen=True)
class Entries:
    entries: list[Entry]
    rows: int
    """How many rows of the file they come from."""
    file_end: date | None = None
    """The last date in the file, be it on a row that `where` leaves out."""


def up_to(table: Table, found: Entries, day: date | None) -> Entries:
    if day is None:
        return found
    if any(is_nominal(entry.when.start) for entry in found.entries):
        raise table.error("`until` is a date, and the rows have none")
    kept = [entry for entry in found.entries if entry.when.start <= day]
    if not kept:
        raise table.error(f"every row is dated after `until`, {day}")
    rows = min(len({entry.line for entry in kept}), found.rows)
    table.skipped["dated after `until`"] += found.rows - rows
    return Entries(kept, rows, found.file_end and min(found.file_end, day))


def of_one_grain(table: Table, entries: list[Entry]) -> list[Entry]:
    """Drop a quarter or year that sums the months around it, and refuse any other mixture."""
    whens = Counter(entry.when for entry in entries)
    kinds = Counter(_kind(when) for when in whens)
    if len(kinds) < 2:
        return entries
    usual = kinds.most_common(1)[0][0]
    kept = [entry for entry in entries if _kind(entry.when) == usual]
    by_month: defaultdict[int, float] = defaultdict(float)
    for entry in kept:
        by_month[month_number(entry.when.start)] += entry.quantity or 0.0
    for line, when, quantity in entries:
        if _kind(when) == usual:
            continue
        months = range(GRAIN_MONTHS.get(when.grain, 0))
        inside = sum(by_month[month_number(when.start) + month] for month in months)
        if not months or not isclose(quantity or 0.0, inside, rel_tol=1e-3):
            raise table.error(
                f"a figure is dated by the {when.grain}, unlike one in row {kept[0].line}, and is "
                "no sum of the others; write all dates one way",
                line,
            )
    table.remark(f"left out {counted(len(entries) - len(kept), 'subtotal')}")
    return kept


def _kind(when: When) -> tuple[str, bool]:
    return when.grain, is_nominal(when.start)


def within_figures(table: Table, entries: list[Entry]) -> list[Entry]:
    """Blanks before the first figure and after the last are where a series starts and ends."""
    days = [entry.when.start for entry in entries if entry.quantity is not None]
    if not days:
        raise table.error("there are no rows with a quantity")
    first, last = min(days), max(days)
    inner = [entry for entry in entries if first <= entry.when.start <= last]
    if outside := len(entries) - len(inner):
        table.remark(f"left out {counted(outside, 'empty period')} at the start or end")
    return inner
