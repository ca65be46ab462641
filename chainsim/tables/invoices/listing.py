"""A row for each invoice: an invoice list, or the detail of an ageing report."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from chainsim.tables import totals
from chainsim.tables.cells import figure, fold, is_empty, quoted, tidy
from chainsim.tables.column_formats import Dates, Numbers
from chainsim.tables.invoices.columns import Columns
from chainsim.tables.invoices.credits import owed_sign
from chainsim.tables.invoices.stated_total import StatedTotal
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.numbers import is_number
from chainsim.tables.table import Row, Table

UNNAMED = "unnamed"
_PAID = {"paid", "paid in full", "fully paid", "settled", "closed", "cleared", "yes", "y", "true"}
_PAID |= {"1", "x"}
_VOID = {"void", "voided", "cancelled", "canceled", "deleted", "draft", "written off"}
_NOT_YET = {"open", "unpaid", "not paid", "outstanding", "pending", "no", "0", "0000-00-00"}
_CREDIT = re.compile(r"credit ?(?:note|memo)|(?:vendor|supplier) credit|^credit$")
_TERMS = re.compile(r"(?:.*\bnet ?|n/?)?([0-9]{1,3})(?: ?days?)?(?: net)?")
_AT_ONCE = {"due on receipt", "on receipt", "immediate", "cash", "cod"}
_AT = {role: at for at, role in enumerate(Columns._fields)}


class Invoice(NamedTuple):
    party: str
    issued: date | None
    due: date
    settled: date | None
    amount: float
    """What was invoiced, where the file says, and else the balance."""
    balance: float
    """What was owed when the file was made, for an invoice with no settled date."""


class InvoiceList:
    def __init__(self, table: Table, source: InvoiceFile, columns: Columns) -> None:
        self._table, self._source, self._columns = table, source, columns
        self._owed = "amount" if columns.balance is None else "balance"
        self._require_columns()
        dates = (columns.due, columns.issued, columns.settled)
        rows = table.take(columns, [at for at in dates if at is not None])
        self._numbers = Numbers(table, _cells(rows, "balance", "amount", "paid"))
        self.dates = Dates(table, _cells(rows, "due", "issued", "settled"))
        self.footers = [row.cells[-1] for row in rows[-3:] if not row.cells[_AT[self._owed]]]
        invoices = self._invoices(rows)
        if owed_sign(table, [invoice.amount for invoice in invoices]) < 0:
            invoices = [i._replace(amount=-i.amount, balance=-i.balance) for i in invoices]
        self.invoices = invoices

    def _require_columns(self) -> None:
        table, columns = self._table, self._columns
        if columns.amount is None and columns.balance is None:
            raise table.error(
                f"found neither ageing buckets nor a column of amounts among {table.named()}; "
                "name it with `amount_column`"
            )
        has_terms = columns.terms is not None or self._source.terms_days is not None
        if columns.due is None and (columns.issued is None or not has_terms):
            raise table.error(
                f"found no due dates among {table.named()}; name them with `due_column`, "
                "or give `terms_days` and a column of invoice dates (`date_column`)"
            )

    def _invoices(self, rows: Sequence[Row]) -> list[Invoice]:
        table, invoices = self._table, []
        currencies: dict[str, int] = {}
        for row, heading in self._invoice_rows(rows):
            if not row.kept:
                table.skipped["not matching `where`"] += 1
            elif fold(row.cells[_AT["status"]]) in _VOID:
                table.skipped["void or draft"] += 1
            else:
                invoices.append(self._invoice(row, heading))
                currencies.setdefault(row.cells[_AT["currency"]], row.line)
        check_one_currency(table, ((line, cell) for cell, line in currencies.items()))
        return invoices

    def _invoice_rows(self, rows: Sequence[Row]) -> Iterator[tuple[Row, str]]:
        """The rows that are no totals or notes, each with the heading that it stands under."""
        stated_total, heading = StatedTotal(self._table), ""
        for row in rows:
            dated = any(self.dates.is_date(row.cells[_AT[role]]) for role in ("due", "issued"))
            if self._is_note(row, dated):
                self._table.skipped["total" if row.label else "note"] += 1
                heading = heading if row.label else tidy(row.cells[-1])
                stated_total.groups.add(fold(heading))
                continue
            has_amount = dated or is_number(row.cells[_AT[self._owed]])
            amount = self._number(row, self._owed) if has_amount else None
            if not dated and (
                stated_total.names_a_total(row.label)
                or stated_total.is_unlabelled_sum(amount or 0.0)
            ):
                stated_total.meet(row.line, row.label, amount)
                continue
            stated_total.add(amount or 0.0)
            stated_total.groups.add(fold(row.cells[_AT["party"]]))
            yield row, heading
        stated_total.check()

    def _is_note(self, row: Row, dated: bool) -> bool:
        if not any(is_number(row.cells[_AT[role]]) for role in ("amount", "balance")):
            return not dated or len(set(row.cells) - {""}) < 2  # a lone date is that of printing
        return not dated and totals.is_statistic(row.cells[-1])

    def _invoice(self, row: Row, heading: str) -> Invoice:
        amount, balance = self._number(row, "amount"), self._number(row, "balance")
        settled = self._day(row, "settled")
        is_paid = fold(row.cells[_AT["status"]]) in _PAID
        if amount is None and balance is None:
            raise self._table.error(f"there is no amount under {self._name(self._owed)}", row.line)
        if balance is None:
            balance = self._balance(row, amount or 0.0, is_paid or settled is not None)
        amount = balance if amount is None else amount
        if abs(balance) > abs(amount) + 0.01 and self._heading("balance").lower() == "balance":
            raise self._table.error(
                f"{figure(balance)} under {self._name('balance')} is more than the invoice, like "
                "a running balance; choose the column of amounts owed with `amount_column`",
                row.line,
            )
        if _CREDIT.search(fold(row.cells[_AT["type"]])):
            amount, balance = -abs(amount), -abs(balance)
        if self._columns.balance is not None and balance and abs(balance) < abs(amount):
            settled = None  # the date is that of a part payment
        issued = self._day(row, "issued")
        party = tidy(row.cells[_AT["party"]]) if self._columns.party is not None else ""
        party = party or heading or UNNAMED
        return Invoice(party, issued, self._due(row, issued, amount), settled, amount, balance)

    def _balance(self, row: Row, amount: float, is_paid: bool) -> float:
        if is_paid:
            return 0.0
        if self._columns.balance is not None:
            raise self._table.error(
                f"there is no amount under {self._name('balance')}; write 0 if nothing is owed, "
                "or choose another column with `amount_column`",
                row.line,
            )
        if self._columns.paid is None and "part" in fold(row.cells[_AT["status"]]):
            self._table.remark("partly paid invoices count in full, as no column says what is left")
        return round(amount - (self._number(row, "paid") or 0.0), 9)

    def _due(self, row: Row, issued: date | None, amount: float) -> date:
        if due := self._day(row, "due"):
            return due
        terms = fold(row.cells[_AT["terms"]])
        stated = _TERMS.fullmatch(terms)
        days = int(stated[1]) if stated else 0 if terms in _AT_ONCE else self._source.terms_days
        if issued and (days is not None or amount <= 0):  # credits and payments never fall due
            return issued + timedelta(days or 0)
        unclear = f", and the terms {quoted(terms)} are no number of days" if terms else ""
        remedy = "fill it in, or set `terms_days`" if issued else "fill it in"
        raise self._table.error(f"the invoice has no due date{unclear}; {remedy}", row.line)

    def _number(self, row: Row, role: str) -> float | None:
        cell = row.cells[_AT[role]]
        if cell.strip() == "-":  # an accountant's zero
            return 0.0
        return self._numbers.read(cell, row.line, self._heading(role)) if cell else None

    def _day(self, row: Row, role: str) -> date | None:
        cell = row.cells[_AT[role]]
        if not self.dates.is_date(cell) and (
            is_empty(cell) or (role == "settled" and fold(cell) in _NOT_YET)
        ):
            return None
        when = self.dates.read(cell, row.line, self._heading(role))
        if when.grain != "day":
            raise self._table.error(
                f"{quoted(cell)} under {self._name(role)} names no day; write it like 2024-01-31",
                row.line,
            )
        return when.start

    def _heading(self, role: str) -> str:
        return self._table.headings[self._columns[_AT[role]] or 0]

    def _name(self, role: str) -> str:
        return quoted(self._heading(role))


def _cells(rows: Sequence[Row], *roles: str) -> Iterable[str]:
    return (row.cells[_AT[role]] for role in roles for row in rows)


def check_one_currency(table: Table, cells: Iterable[tuple[int, str]]) -> None:
    first = ""
    for line, cell in cells:
        first = first or tidy(cell)
        if tidy(cell) and fold(cell) != fold(first):
            raise table.error(
                f"amounts in {quoted(cell)} cannot be added to those in {quoted(first)}; "
                "keep one currency with `where`",
                line,
            )
