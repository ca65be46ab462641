"""How late invoices were paid, from a list with settled dates."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from math import fsum
from pathlib import Path

from chainsim.core.numerals import counted
from chainsim.tables.cells import figure
from chainsim.tables.currencies import check_one_currency
from chainsim.tables.invoices import names
from chainsim.tables.invoices.choice import whole
from chainsim.tables.invoices.credits import OpenInvoice
from chainsim.tables.invoices.listing import list_invoices
from chainsim.tables.invoices.open_items import holds_invoices
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.reading import FIRST_ROWS
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.table import Table


@dataclass(frozen=True)
class Lateness(Outcome):
    signed_days: tuple[int, ...]
    """Days from the due date to payment for each settled invoice, negative if it was early."""
    amounts: tuple[float, ...]
    usual_terms_days: int | None
    """The commonest number of days from an invoice to its due date."""
    invoices: tuple[OpenInvoice, ...] = field(compare=False)
    """All that were issued by `until`, with the day of payment of those settled by then."""
    until: date = field(compare=False)
    """The source's `as_of`, or else the last day on which anything was issued or paid."""

    @property
    def days(self) -> tuple[int, ...]:
        """The days late, and 0 for an invoice that was on time."""
        return tuple(max(days, 0) for days in self.signed_days)


def read_lateness(source: InvoiceFile, folder: Path) -> Lateness:
    """Read the settled invoices: all of them, or those paid by the source's `as_of`.

    It is the same reading whatever `party` chooses, since a party's lateness leans on all.
    """
    return _READER(whole(source), folder)


def _read(table: Table) -> Lateness:
    source = table.source
    assert isinstance(source, InvoiceFile)
    listed = list_invoices(table)
    columns = listed.found.columns
    if columns.settled is None:
        cause = f"found no dates of payment among {table.named()}"
        if columns.other_dates:
            raise table.question(cause, table.each_as("settled_column", columns.other_dates))
        raise table.error(f"{cause}; name them with `settled_column`")
    paid, owed = [], []
    for invoice in listed.invoices:
        if invoice.part_paid:  # what was paid of it counts, on that day
            owed.append((invoice, invoice.balance))
            invoice = invoice._replace(
                settled=invoice.part_paid, amount=invoice.amount - invoice.balance
            )
        if invoice.amount <= 0:
            table.skipped["credit"] += 1
        elif invoice.settled is None or invoice.settled > (source.as_of or invoice.settled):
            table.skipped["still open"] += 1
            owed.append((invoice, invoice.amount if invoice.settled else invoice.balance))
        else:
            paid.append((invoice, invoice.settled))
    if not paid:
        raise table.error(f"no invoice has been settled, going by {table.named([columns.settled])}")
    check_one_currency(table, (invoice.row for invoice, _ in paid), columns.amounts.owed)
    days = tuple((settled - invoice.due).days for invoice, settled in paid)
    amounts = tuple(invoice.amount for invoice, _ in paid)
    terms = Counter((invoice.due - invoice.issued).days for invoice, _ in paid if invoice.issued)
    usual = max(0, terms.most_common(1)[0][0]) if terms else None
    late = [each for each in days if each > 0]
    dates = [settled for _, settled in paid]
    found = (
        f"{counted(len(paid), 'invoice')} settled from {min(dates)} to {max(dates)}, "
        f"total {figure(fsum(amounts))}, {len(late):,} of them late"
    )
    found += f" by {sum(late) / len(late):.1f} days on average" if late else ""
    first = [
        {"party": x.party, "due": x.due.isoformat(), "paid": day.isoformat(), "amount": x.amount}
        for x, day in paid[:FIRST_ROWS]
    ]
    reading = table.reading(len(paid), found, fsum(amounts), first)
    until = source.as_of or max(*dates, *(x.issued or dates[0] for x in listed.invoices))
    invoices = [OpenInvoice(x.party, x.due, x.amount, x.issued, day) for x, day in paid] + [
        OpenInvoice(x.party, x.due, amount, x.issued)
        for x, amount in owed
        if amount > 0 and (x.issued or until) <= until
    ]
    return Lateness(days, amounts, usual, tuple(invoices), until, reading=reading)


_READER = Reader(names.KNOWN, holds_invoices, _read)
