"""Which columns of an invoice list or an ageing report hold what."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from chainsim.tables.dates import readings
from chainsim.tables.invoices.buckets import find_buckets
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.numbers import is_number
from chainsim.tables.table import Table, open_table

# The usual names, the most telling first.
_PARTIES = "customer client vendor supplier debtor creditor party counterparty contact"
_PARTY = " ".join(
    f"{party}{ending}"
    for ending in ("", "name", "fullname", "displayname", "id", "no", "code", "number")
    for party in _PARTIES.split()
)
_NAMES = {
    "party": f"{_PARTY} name company accountname account kunde lieferant cliente proveedor "
    "fornecedor fournisseur",
    "balance": "openbalance openamount amountdue balancedue outstanding amountoutstanding "
    "outstandingamount outstandingbalance invoiceamountdue remainingamount amountremaining "
    "remaining unpaid owed amountowed open balance due offen saldo solde",
    "amount": "invoiceamount amount invoicetotal totalamount total grossamount gross billamount "
    "originalamount invoicevalue value netamount betrag importe valor montant",
    "due": "duedate datedue dueon dueby due paymentdue paymentduedate netduedate maturitydate "
    "fallig falligam falligkeit falligkeitsdatum vencimiento vencimento echeance",
    "issued": "invoicedate billdate issuedate issued dateissued issuedon invoiced documentdate "
    "transactiondate date postingdate rechnungsdatum datum fecha data",
    "settled": "settleddate settlementdate datesettled settledon settled paiddate datepaid paidon "
    "paymentdate fullypaidondate cleareddate clearingdate cleared closeddate paid bezahltam",
    "paid": "amountpaid paidamount invoiceamountpaid paid payments",
    "status": "status paymentstatus invoicestatus state paid settled",
    "type": "transactiontype documenttype type",
    "terms": "terms paymentterms termsdays creditterms",
    "currency": "currency currencycode ccy",
}
KNOWN = {name for names in _NAMES.values() for name in names.split()} | {"current"}


class Columns(NamedTuple):
    party: int | None
    balance: int | None
    amount: int | None
    due: int | None
    issued: int | None
    settled: int | None
    paid: int | None
    status: int | None
    type: int | None
    terms: int | None
    currency: int | None
    margin: int | None
    """The first filled column, where reports put headings and footers."""


def open_invoice_table(source: InvoiceFile, folder: Path) -> tuple[Table, Columns]:
    table = open_table(folder / source.file, source, KNOWN, _fits)
    return table, _find_columns(table, source)


def _fits(table: Table) -> bool:
    return len(KNOWN.intersection(table.keys)) > 1 or bool(find_buckets(table.headings))


def _find_columns(table: Table, source: InvoiceFile) -> Columns:
    def find(role: str, key: str | None = None, unless: Iterable[int | None] = ()) -> int | None:
        if key and (given := getattr(source, key)) is not None:
            return table.column(given, key)
        taken = {table.keys[at] for at in unless if at is not None}
        return table.usual_column((n for n in _NAMES[role].split() if n not in taken), key)

    # Columns called Due or Paid may hold dates, amounts or a yes and a no.
    vague = [at for at, key in enumerate(table.keys) if key in ("due", "paid", "settled", "open")]
    numeric = [at for at in vague if _holds_amounts(table, at)]
    undated = [at for at in vague if table.sample(at) and not _all_dates(table, at)]
    not_numeric = [at for at in vague if at not in numeric]
    due, settled = find("due", "due_column", undated), find("settled", "settled_column", undated)
    chosen = source.amount_column is not None
    return Columns(
        party=find("party", "party_column"),
        balance=None if chosen else find("balance", unless=not_numeric),
        amount=find("amount", "amount_column"),
        due=due,
        issued=find("issued", "date_column"),
        settled=settled,
        paid=None if chosen else find("paid", unless=not_numeric),
        status=find("status", unless=[settled, *numeric]),
        type=find("type"),
        terms=find("terms"),
        currency=find("currency"),
        margin=next((at for at in range(len(table.headings)) if table.sample(at)), None),
    )


def _holds_amounts(table: Table, column: int) -> bool:
    are_flags = {cell.strip() for cell in table.sample(column)} == {"0", "1"}
    return table.mostly(column, is_number) and not are_flags and not _all_dates(table, column)


def _all_dates(table: Table, column: int) -> bool:
    days = [cell for cell in table.sample(column) if _is_day(cell)]
    figures = [cell for cell in table.sample(column) if is_number(cell) and not _is_day(cell)]
    return bool(days) and not figures


def _is_day(cell: str) -> bool:
    return any(when.grain == "day" for when in readings(cell).values())
