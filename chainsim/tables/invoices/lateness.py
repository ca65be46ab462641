"""How late invoices were paid, from a list with settled dates."""

from collections import Counter
from dataclasses import dataclass
from math import fsum
from pathlib import Path

from chainsim.tables.cells import figure
from chainsim.tables.invoices.columns import open_invoice_table
from chainsim.tables.invoices.listing import InvoiceList
from chainsim.tables.keys import InvoiceFile
from chainsim.words import counted


@dataclass(frozen=True)
class Lateness:
    days: tuple[int, ...]
    """Days from the due date to payment for each settled invoice, and 0 if it was on time."""
    amounts: tuple[float, ...]
    usual_terms_days: int | None
    """The commonest number of days from an invoice to its due date."""
    report: str


def read_lateness(source: InvoiceFile, folder: Path) -> Lateness:
    """Read the settled invoices: all of them, or those paid by the source's `as_of`."""
    table, columns = open_invoice_table(source, folder)
    if columns.settled is None:
        raise table.error(
            f"found no dates of payment among {table.named()}; name them with `settled_column`"
        )
    paid = []
    for invoice in InvoiceList(table, source, columns).invoices:
        if invoice.amount <= 0:
            table.skipped["credit"] += 1
        elif invoice.settled is None or invoice.settled > (source.as_of or invoice.settled):
            table.skipped["still open"] += 1
        else:
            paid.append((invoice, invoice.settled))
    if not paid:
        raise table.error(f"no invoice has been settled, going by {table.named([columns.settled])}")
    days = tuple(max(0, (settled - invoice.due).days) for invoice, settled in paid)
    amounts = tuple(invoice.amount for invoice, _ in paid)
    terms = Counter((invoice.due - invoice.issued).days for invoice, _ in paid if invoice.issued)
    usual = max(0, terms.most_common(1)[0][0]) if terms else None
    late = [each for each in days if each]
    dates = [settled for _, settled in paid]
    found = (
        f"{counted(len(paid), 'invoice')} settled from {min(dates)} to {max(dates)}, "
        f"total {figure(fsum(amounts))}, {len(late):,} of them late"
    )
    found += f" by {sum(late) / len(late):.1f} days on average" if late else ""
    return Lateness(days, amounts, usual, table.report(len(paid), found))
