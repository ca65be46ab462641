"""What is owed on a given day, from an ageing report or a list of invoices."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from math import fsum
from pathlib import Path

from chainsim.tables.cells import figure, fold, quoted
from chainsim.tables.column_formats import Dates
from chainsim.tables.dates import readings
from chainsim.tables.invoices.ageing import Summary
from chainsim.tables.invoices.buckets import find_buckets
from chainsim.tables.invoices.columns import open_invoice_table
from chainsim.tables.invoices.credits import OpenInvoice, net_credits, owed_sign
from chainsim.tables.invoices.listing import Invoice, InvoiceList
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.table import Table
from chainsim.words import counted

_AS_OF = re.compile(
    r"\b(?:as (?:of|at|on)(?: date)?|(?:report|ag[e]?ing) date|stichtag)\b[: ]*(.*)"
)
_STAMP = re.compile(r"(?:.*\b(?:basis|printed|generated|exported)(?: on)?[: ]+)?(.*)")
_MOST_WORDS = 8


@dataclass(frozen=True)
class OpenInvoices:
    as_of: date
    items: tuple[OpenInvoice, ...]
    """By due date. Every amount is positive."""
    total: float
    report: str


def read_open_invoices(source: InvoiceFile, folder: Path, as_of: date | None) -> OpenInvoices:
    """Read what is open at the end of a day.

    That day is the source's `as_of`, or else the date in the file's title, or else `as_of`, or
    else the date of printing in its footer.
    """
    table, columns = open_invoice_table(source, folder)
    buckets = find_buckets(table.headings)
    if buckets and columns.due is None:
        summary = Summary(table, columns, buckets)
        day = _day(table, source, as_of, summary.footers, None)
        items, rows = summary.items(_aged_on(table, day), source.terms_days), summary.rows
        if owed_sign(table, [item.amount for item in items]) < 0:
            items = [replace(item, amount=-item.amount) for item in items]
    else:
        listed = InvoiceList(table, source, columns)
        day = _day(table, source, as_of, listed.footers, listed.dates)
        items = _open_on(table, listed.invoices, day)
        rows = len(items)
    if not rows and set(+table.skipped) <= {"title", "blank"}:
        raise table.error("there are no rows below the header")
    return _result(table, day, net_credits(table, items), rows)


def _result(table: Table, day: date, items: list[OpenInvoice], rows: int) -> OpenInvoices:
    total = round(fsum(item.amount for item in items), 9)
    found = f"{counted(len(items), 'amount')} open as of {day}, total {figure(total)}"
    if items:
        overdue = fsum(item.amount for item in items if item.due < day)
        found += f" ({figure(overdue)} overdue), due from {items[0].due} to {items[-1].due}"
    return OpenInvoices(day, tuple(items), total, table.report(rows, found))


def _open_on(table: Table, invoices: Sequence[Invoice], day: date) -> list[OpenInvoice]:
    items = []
    for invoice in invoices:
        amount = invoice.amount if invoice.settled else invoice.balance
        if invoice.issued and invoice.issued > day:
            table.skipped["issued later"] += 1
        elif not amount or (invoice.settled and invoice.settled <= day):
            table.skipped["settled"] += 1
        else:
            items.append(OpenInvoice(invoice.party, invoice.due, amount))
    return items


def _aged_on(table: Table, day: date) -> date:
    """Buckets count back from the report's own date, whatever day the scenario asks about."""
    stated = _title_cell(table)
    meanings = {when.start for when in readings(stated).values()}
    if len(meanings) != 1 or day in meanings:
        return day
    table.remark(f"the report shows what was open on {min(meanings)}, not on {day}")
    return min(meanings)


def _title_cell(table: Table) -> str:
    return _first_day(found[1] for title in table.titles if (found := _AS_OF.search(fold(title))))


def _day(
    table: Table,
    source: InvoiceFile,
    fallback: date | None,
    footers: Sequence[str],
    dates: Dates | None,
) -> date:
    if source.as_of:
        return source.as_of
    if titled := _title_cell(table):
        return _read_day(table, titled, dates, "the title")
    printed = _first_day(found[1] for text in footers if (found := _STAMP.match(fold(text))))
    if fallback:
        if printed and fallback not in (when.start for when in readings(printed).values()):
            table.remark(f"the footer says {quoted(printed)}; set `as_of` if that is the day")
        return fallback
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
