"""What is owed on a given day, from an ageing report or a list of invoices."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from math import fsum
from pathlib import Path

from chainsim.core.numerals import counted
from chainsim.tables.cells import figure
from chainsim.tables.currencies import check_one_currency
from chainsim.tables.invoices import names
from chainsim.tables.invoices.ageing import Summary
from chainsim.tables.invoices.ageing_columns import is_summary
from chainsim.tables.invoices.buckets import find_buckets
from chainsim.tables.invoices.choice import chosen, is_choosing, whole
from chainsim.tables.invoices.credits import OpenInvoice, net_credits
from chainsim.tables.invoices.listing import UNNAMED, Invoice, InvoiceList, list_invoices
from chainsim.tables.invoices.report_day import aged_on, report_day
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.reading import FIRST_ROWS
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.status_words import PAYMENT
from chainsim.tables.statuses import reason
from chainsim.tables.table import Table


@dataclass(frozen=True)
class OpenInvoices(Outcome):
    as_of: date
    items: tuple[OpenInvoice, ...]
    """By due date. Every amount is positive."""
    total: float
    parties: frozenset[str] = field(default=frozenset(), compare=False)
    """All that the file names, whether they owe anything or not."""

    def figures(self) -> object:
        by_day: Counter[date] = Counter()
        for item in self.items:
            by_day[item.due] += round(100 * item.amount)
        return by_day


def read_open_invoices(
    source: InvoiceFile, folder: Path, as_of: date | None, *, or_else: date | None = None
) -> OpenInvoices:
    """Read what is open at the end of a day.

    That day is the source's `as_of`, or else the date in the file's title, or else `as_of`, or
    else the date of printing in its footer, or else `or_else`.
    """
    found = _READER(whole(source), folder, as_of, or_else)
    if not is_choosing(source):
        return found
    parties = chosen(source, found.parties)
    items = tuple(item for item in found.items if item.party in parties)
    total = _total(items)
    said = f"{found.reading.found}; of the parties chosen, {_described(items, found.as_of)}"
    reading = replace(found.reading, found=said, total=total)
    return replace(found, items=items, total=total, reading=reading)


def _total(items: Sequence[OpenInvoice]) -> float:
    return round(fsum(item.amount for item in items), 9)


def _described(items: Sequence[OpenInvoice], day: date) -> str:
    said = f"{counted(len(items), 'amount')} open as of {day}, total {figure(_total(items))}"
    if items:
        overdue = fsum(item.amount for item in items if item.due < day)
        said += f" ({figure(overdue)} overdue), due from {items[0].due} to {items[-1].due}"
    return said


def holds_invoices(table: Table) -> bool:
    return len(names.KNOWN.intersection(table.keys)) > 1 or bool(find_buckets(table.headings))


def _read(table: Table, as_of: date | None, or_else: date | None) -> OpenInvoices:
    source = table.source
    assert isinstance(source, InvoiceFile)
    if not table.body.rows:
        raise table.error("there are no rows below the header")
    if table.once(is_summary):
        summary = Summary(table, source)
        day = report_day(table, source.as_of, as_of, or_else, summary.footers, None)
        items, rows = summary.items(aged_on(table, day)), len(summary.amounts)
        parties = frozenset(item.party for item in items)
    else:
        listed = list_invoices(table)
        found = listed.found
        day = report_day(table, source.as_of, as_of, or_else, found.footers, found.dates)
        items = _open_on(table, listed, day)
        rows, parties = len(items), frozenset(invoice.party for invoice in listed.invoices)
    first = [
        {"party": item.party, "due": item.due.isoformat(), "amount": item.amount}
        for item in [item for item in items if item.amount][:FIRST_ROWS]
    ]
    items = net_credits(table, items)
    reading = table.reading(rows, _described(items, day), _total(items), first)
    return OpenInvoices(day, tuple(items), _total(items), parties, reading=reading)


_READER = Reader(names.KNOWN, holds_invoices, _read)


def _open_on(table: Table, listed: InvoiceList, day: date) -> list[OpenInvoice]:
    owed: list[tuple[Invoice, float]] = []
    for invoice in listed.invoices:
        is_whole = invoice.settled or (invoice.part_paid and invoice.part_paid > day)
        amount = invoice.amount if is_whole else invoice.balance
        if invoice.issued and invoice.issued > day:
            table.skipped["issued later"] += 1
        elif not amount or (invoice.settled and invoice.settled <= day):
            table.skipped[reason(table, invoice.paid_by) if invoice.paid_by else "settled"] += 1
        else:
            owed.append((invoice, amount))
    _review(table, listed, owed)
    return [OpenInvoice(x.party, x.due, amount, x.issued) for x, amount in owed]


def _review(table: Table, listed: InvoiceList, owed: list[tuple[Invoice, float]]) -> None:
    """Look at the statuses and currencies of the rows on which the total turns."""
    columns, statuses = listed.found.columns, listed.found.statuses
    check_one_currency(table, (invoice.row for invoice, _ in owed), columns.amounts.owed)
    # A payment that has the sign of one is in no doubt.
    rows = [x.row for x, amount in owed if amount > 0 or not statuses.has_any(x.row, PAYMENT)]
    # A status such as `1` is only taken to mean paid.
    unsure = {(each.column, cell) for each in statuses.columns for cell in each.unsure}
    rows += [x.row for x in listed.invoices if x.settled is None and x.paid_by in unsure]
    statuses.review(table, rows)
    if any(invoice.party == UNNAMED for invoice, _ in owed) and columns.party is None:
        table.remark("no column was found to name the parties (see `party_column`)")
