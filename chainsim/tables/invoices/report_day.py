"""The day on which a report's invoices were open, from its title or its footer."""

import re
from collections.abc import Iterable, Sequence
from datetime import date

from chainsim.tables.cells import fold, quoted
from chainsim.tables.column_formats import Dates
from chainsim.tables.dates import readings
from chainsim.tables.table import Table

_AS_OF = re.compile(
    r"\b(?:as (?:of|at|on)(?: date)?|(?:report|ag[e]?ing) date|stichtag)\b[: ]*(.*)"
)
_STAMP = re.compile(r"(?:.*\b(?:basis|printed|generated|exported)(?: on)?[: ]+)?(.*)")
_RANGE_END = re.compile(r"[0-9] (?:to|-|bis|au|al|a|tot) (.*)")
_MOST_WORDS = 8


def aged_on(table: Table, day: date) -> date:
    """Buckets count back from the report's own date, whatever day the scenario asks about."""
    stated = _title_cell(table)
    meanings = {when.start for when in readings(stated).values()}
    if len(meanings) != 1 or day in meanings:
        return day
    table.remark(f"the report shows what was open on {min(meanings)}, not on {day}")
    return min(meanings)


def _title_cell(table: Table) -> str:
    return _first_day(found[1] for title in table.titles if (found := _AS_OF.search(fold(title))))


def report_day(
    table: Table,
    given: date | None,
    fallback: date | None,
    last_resort: date | None,
    footers: Sequence[str],
    dates: Dates | None,
) -> date:
    if given:
        return given
    if titled := _title_cell(table):
        return _read_day(table, titled, dates, "the title")
    printed = _first_day(found[1] for text in footers if (found := _STAMP.match(fold(text))))
    if fallback:
        if printed and fallback not in (when.start for when in readings(printed).values()):
            table.remark(f"the footer says {quoted(printed)}; set `as_of` if that is the day")
        return fallback
    ranges = (_RANGE_END.search(fold(title)) for title in table.titles)
    if not printed and (end := _first_day(found[1] for found in ranges if found)):
        table.remark("the date is the end of the span in the title (see `as_of`)")
        return _read_day(table, end, dates, "the title")
    if not printed and last_resort:
        table.remark(f"the file names no day, so it was read as of {last_resort} (see `as_of`)")
        return last_resort
    if not printed:
        raise table.error(
            "the file does not say on which day these invoices were open; "
            "set it like this: as_of = 2025-06-30"
        )
    table.remark("the date is that of printing, in the footer (see `as_of`)")
    return _read_day(table, printed, dates, "the footer")


def _read_day(table: Table, cell: str, dates: Dates | None, place: str) -> date:
    if dates is None or not dates.has_order:  # the rows do not settle it
        dates = Dates(table, [cell])
    return dates.read(cell, 0, place).start


def _first_day(texts: Iterable[str]) -> str:
    """The first of these texts to start with a date, cut down to that date."""
    for text in texts:
        parts = text.split()
        for length in range(min(len(parts), _MOST_WORDS), 0, -1):
            start = " ".join(parts[:length]).strip("();")
            if any(when.grain == "day" for when in readings(start).values()):
                return start
    return ""
