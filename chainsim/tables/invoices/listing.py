"""A row for each invoice: an invoice list, or the detail of an ageing report."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from math import copysign, fsum
from typing import NamedTuple

from chainsim.core.errors import InputError
from chainsim.core.numerals import counted
from chainsim.tables.cells import figure, fold, is_empty, quoted, tidy
from chainsim.tables.column_formats import Numbers
from chainsim.tables.dates import without_time
from chainsim.tables.invoices import names
from chainsim.tables.invoices.credits import owed_sign
from chainsim.tables.invoices.invoice_rows import find_invoice_rows
from chainsim.tables.invoices.repeats import doubt_repeats
from chainsim.tables.invoices.terms import DueDates
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import NOT_MATCHING, Answer
from chainsim.tables.status_words import PAYMENT, Meaning
from chainsim.tables.statuses import Mark, reason, rule
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import Words

UNNAMED = "unnamed"
_NOT_YET = {"open", "unpaid", "not paid", "outstanding", "pending", "no", "0", "0000-00-00"}
_AFTER_DUE = Words("late overdue delay* past_due")
_CENT = 0.01

Said = dict[Meaning, Mark]


class Invoice(NamedTuple):
    row: int
    party: str
    issued: date | None
    due: date
    settled: date | None
    amount: float
    """What was invoiced, where the file says, and else the balance."""
    balance: float
    """What was owed when the file was made, for an invoice with no settled date."""
    part_paid: date | None = None
    """The day before which the whole amount was owed."""
    paid_by: Mark | None = None
    """The status that says that it is paid."""
    is_credit: bool = False


def list_invoices(table: Table) -> "InvoiceList":
    """Once, for both the open invoices of a file and its lateness."""
    return table.once(_listed, repr(table.source.where))


def _listed(table: Table, where: str) -> "InvoiceList":
    assert isinstance(table.source, InvoiceFile)
    return InvoiceList(table, table.source)


class InvoiceList:
    """The invoices that `where` keeps."""

    def __init__(self, table: Table, source: InvoiceFile) -> None:
        self._table, self._source = table, source
        self.found = table.once(find_invoice_rows)
        self._columns, self._amounts = self.found.columns, self.found.columns.amounts
        self._numbers = Numbers(table, self._amounts.columns)
        self._due_dates = DueDates(table, source)
        self._doubted: set[object] = set()
        rows = [at for at in table.kept() if at in self.found.headings]
        table.skipped[NOT_MATCHING] = len(self.found.headings) - len(rows)
        self.invoices = self._signed(list(self._invoices(rows)))

    def _invoices(self, rows: Sequence[int]) -> Iterator[Invoice]:
        table, last = self._table, None
        for group in self._grouped(rows):
            said = self.found.statuses.of(group[0])
            is_dated = self._cell(group[0], self._columns.settled).strip()
            if mark := said.get("void") or (None if is_dated else said.get("closed")):
                table.skipped[reason(table, mark)] += 1
            elif last is not None and self._is_later_line(group[0], last):
                table.skipped["repeating an invoice"] += 1
            else:
                yield self._invoice(group, said)
            last = group[0]

    def _is_later_line(self, row: int, above: int) -> bool:
        number = self._cell(row, self._columns.number)
        is_blank = not any(self._cell(row, at).strip() for at in self._amounts.columns)
        return is_blank and bool(number) and number == self._cell(above, self._columns.number)

    def _grouped(self, rows: Sequence[int]) -> list[list[int]]:
        """The rows of each invoice."""
        table, found, kept = self._table, self.found, set(rows)
        groups = [[x for x in group if x in kept] for group in found.repeats.values()]
        groups = [group for group in groups if len(group) > 1]
        counting = self._source.repeats or ("once" if found.repeats_are_proven else None)
        if groups and counting is None:
            doubt_repeats(table, groups[0], self._columns.number)
        if not groups or counting != "once":
            return [[row] for row in rows]
        by_first, later = {x[0]: x for x in groups}, {row for x in groups for row in x[1:]}
        table.skipped["repeating an invoice"] += len(later)
        table.remark(
            f"{self._name(self._amounts.owed)} repeats on an invoice's rows, and counts once"
        )
        return [by_first.get(row, [row]) for row in rows if row not in later]

    def _signed(self, invoices: list[Invoice]) -> list[Invoice]:
        """What is owed becomes positive, and credits negative."""
        table = self._table
        sign = owed_sign(
            table, [x.amount for x in invoices if not x.is_credit], self._columns.party
        )
        unit = self._cents_in_a_unit()
        if credits := sum(x.is_credit and sign * x.amount > 0 for x in invoices):
            table.remark(f"the type or status makes a credit of {counted(credits, 'row')}")
        return [
            x._replace(amount=-abs(x.amount) / unit, balance=-abs(x.balance) / unit)
            if x.is_credit
            else x._replace(amount=sign * x.amount / unit, balance=sign * x.balance / unit)
            for x in invoices
        ]

    def _cents_in_a_unit(self) -> int:
        table, columns = self._table, self._amounts.columns
        if not all(table.headings[at] in names.CENTS for at in columns):
            return 1
        table.remark(f"the cents under {table.named(columns)} were divided by 100")
        return 100

    def _invoice(self, rows: Sequence[int], said: Said) -> Invoice:
        row, columns = rows[0], self._columns
        issued = self._day(row, columns.issued)
        amount, left, paid = self._figures(rows)
        is_credit = "credit" in said
        is_payment = self.found.statuses.has_any(row, PAYMENT)
        due = self._due(
            row, issued, is_credit or is_payment or (amount or left or 0) - (paid or 0) <= 0
        )
        settled, part_paid = self._settled(row, issued, due), None
        paid_by = said.get("closed") or self._paid_by(said, left)
        is_entry = paid and self._table.keys[self._amounts.paid[0]] not in names.USUAL["paid"]
        if amount is None and left is None and not (paid_by or is_entry):  # as under `Credit`
            raise self._no_amount(row)
        if left is not None and "closed" not in said:
            self._check_balance(row, left, amount)
            balance = left
        elif paid_by or (settled and not paid):
            balance = 0.0
        else:
            balance = self._unpaid(row, amount or 0.0, paid, said)
        whole = balance if amount is None else amount
        if settled and balance and abs(balance) < abs(whole):  # the date is that of a part payment
            settled, part_paid = None, settled if left is None else None
            if left is None:
                self._table.remark("an invoice that is paid in part stays open for the rest")
        elif settled and not paid_by and self._denies_payment(said, amount, left, paid):
            self._doubt_payment_dates(row)
        if "negative" in said:
            whole, balance = -abs(whole), -abs(balance)
        party = tidy(self._cell(row, columns.party)) or self.found.headings[row] or UNNAMED
        return Invoice(
            row, party, issued, due, settled, whole, balance, part_paid, paid_by, is_credit
        )

    def _no_amount(self, row: int) -> InputError:
        """A status that is not understood may say that the row is no invoice."""
        table, line = self._table, self._table.body.lines[row]
        cause = f"there is no amount under {self._name(self._amounts.owed)}"
        odd = [x for x in self.found.statuses.columns if x.is_named and x.cells[row] in x.unsure]
        if not odd:
            return table.error(f"{cause}; fill it in, or write 0", line)
        # One answer only: two that agreed would be taken without asking.
        leaving = rule(table, "exclude", odd[0].column, odd[0].cells[row])
        return table.question(f"{cause}; fill it in, or leave such rows out", [leaving], line)

    def _figures(self, rows: Sequence[int]) -> tuple[float | None, float | None, float | None]:
        """The amount with its tax, the balance and what is paid, where the file gives them."""
        roles = self._amounts

        def total(*columns: int | None) -> float | None:
            given = [x for at in columns if at is not None for x in self._once_each(rows, at)]
            return fsum(given) if given else None

        is_told = any(
            self._cell(rows[0], x).strip() for x in (self._columns.settled, roles.balance)
        )
        paid = [x for x in roles.paid if not is_told or is_number(self._cell(rows[0], x))]
        amount = total(roles.amount, roles.tax)
        if amount and len({self._cell(row, self._columns.settled) for row in rows}) > 1:
            # Payments on different days are different payments, if the invoice has room for them.
            each = fsum(self._number(row, at) or 0.0 for row in rows for at in paid)
            if 0 < abs(each) <= abs(amount) + _CENT:
                return amount, total(roles.balance), each
        return amount, total(roles.balance), total(*paid)

    def _once_each(self, rows: Sequence[int], column: int) -> list[float]:
        """A figure that all the rows of an invoice share is the invoice's, not a line's."""
        figures = [x for row in rows if (x := self._number(row, column)) is not None]
        return figures[:1] if len(set(figures)) == 1 else figures

    def _paid_by(self, said: Said, left: float | None) -> Mark | None:
        """The status that says paid, unless a balance or the main status says otherwise."""
        mark, other = said.get("paid"), said.get("unpaid") or said.get("partly paid")
        if mark is None or not (left or other):
            return mark
        table, rank = self._table, names.USUAL["status"]
        ranks = [
            rank.index(x) if (x := table.keys[m.column]) in rank else 99
            for m in (mark, other or mark)
        ]
        stands = not left and ranks[0] < ranks[1]
        if self._is_new(mark):
            against = self._amounts.owed if left or other is None else other.column
            keys = ("exclude", "include") if stands else ("include", "exclude")
            table.doubt(
                f"rows {reason(table, mark)} are still open by {self._name(against)}",
                *(rule(table, key, *mark) for key in keys),
            )
        return mark if stands else None

    def _check_balance(self, row: int, left: float, amount: float | None) -> None:
        table, roles = self._table, self._amounts
        is_plain = (
            table.headings[roles.owed].lower() == "balance" and not self._source.balance_column
        )
        if is_plain and amount is not None and abs(left) > abs(amount) + _CENT:
            raise table.question(
                f"{figure(left)} under {self._name(roles.owed)} is more than the invoice, like a "
                "running balance, so it is not known which column is owed",
                table.each_as("amount_column", roles.columns[:2]),
                table.body.lines[row],
            )

    def _unpaid(self, row: int, amount: float, paid: float | None, said: Said) -> float:
        table, roles = self._table, self._amounts
        if roles.balance is not None and self._source.balance_column:
            return 0.0
        if roles.balance is not None and paid is None:
            raise table.question(
                f"there is no amount under {self._name(roles.balance)}",
                [
                    Answer(
                        "a blank is nothing owed", {"balance_column": table.title(roles.balance)}
                    ),
                    table.ignoring([roles.balance]),
                ],
                table.body.lines[row],
            )
        if not roles.paid and (mark := said.get("partly paid")) and self._is_new(mark):
            table.doubt(
                f"no column says how much is left of the rows {reason(table, mark)}",
                *(rule(table, key, *mark) for key in ("include", "exclude")),
            )
        paid = paid or 0.0
        return round(amount - (copysign(paid, amount) if amount else paid), 9)

    def _denies_payment(
        self, said: Said, amount: float | None, left: float | None, paid: float | None
    ) -> bool:
        if self._source.settled_column or not (amount or left):
            return False
        is_owed = left and (amount or self._columns.settled in self._table.inferred)
        return bool(said.keys() & {"unpaid", "partly paid"} or is_owed or paid == 0)

    def _doubt_payment_dates(self, row: int) -> None:
        table, column = self._table, self._columns.settled or 0
        text = (
            f"row {table.body.lines[row]} has a date under {self._name(column)}, and yet is unpaid "
            "by another column"
        )
        paid = Answer("such invoices are paid", {"settled_column": table.title(column)})
        if column in table.inferred:
            raise table.question(text, [paid, table.ignoring([column])])
        if self._is_new(column):
            table.doubt(text, paid, table.ignoring([column]))

    def _is_new(self, doubt: object) -> bool:
        is_new = doubt not in self._doubted
        self._doubted.add(doubt)
        return is_new

    def _due(self, row: int, issued: date | None, never_falls_due: bool) -> date:
        table, terms = self._table, self._cell(row, self._columns.terms)
        due = self._day(row, self._columns.due) or (issued and self._due_dates.of(issued, terms))
        if due := due or (issued if never_falls_due else None):  # as credits and payments
            return due
        unclear = f", and the terms {quoted(terms)} are not understood" if terms.strip() else ""
        cause, line = f"the invoice has no due date{unclear}", table.body.lines[row]
        if issued is None:
            raise table.error(f"{cause}; fill it in", line)
        dates = self._columns.other_dates if self._columns.due is None else ()
        usual = Answer("such invoices fall due in 30 days (or as you set)", {"terms_days": 30})
        raise table.question(cause, [*table.each_as("due_column", dates), usual], line)

    def _settled(self, row: int, issued: date | None, due: date) -> date | None:
        column = self._columns.settled
        if column is None or not self.found.counts_days:
            return None if fold(self._cell(row, column)) in _NOT_YET else self._day(row, column)
        start = due if self._table.headings[column] in _AFTER_DUE else issued
        days = self._number(row, column)
        if days is not None and (start is None or abs(days) > 9_999):
            cause = (
                f"{figure(days)} under {self._name(column)} is no number of days from an invoice"
            )
            raise self._table.error(cause, self._table.body.lines[row])
        return None if days is None or start is None else start + timedelta(round(days))

    def _cell(self, row: int, column: int | None) -> str:
        return "" if column is None else self._table.body.rows[row][column]

    def _number(self, row: int, column: int) -> float | None:
        cell, table = self._cell(row, column), self._table
        if cell.strip() == "-" and column != self._columns.settled:  # an accountant's zero
            return 0.0
        return self._numbers.read(cell, table.body.lines[row], table.headings[column])

    def _day(self, row: int, column: int | None) -> date | None:
        cell, dates = without_time(self._cell(row, column)), self.found.dates
        if column is None or (not dates.is_date(cell) and is_empty(cell)):
            return None
        line = self._table.body.lines[row]
        if not any(map(str.isdigit, cell)):
            cause = (
                f"{quoted(cell)} under {self._name(column)} is no date; mend it, or leave it out"
            )
            raise self._table.question(cause, [rule(self._table, "exclude", column, cell)], line)
        when = dates.read(cell, line, self._table.headings[column])
        if when.grain != "day":
            cause = f"{quoted(cell)} under {self._name(column)} names no day"
            raise self._table.error(f"{cause}; write it like 2024-01-31", line)
        return when.start

    def _name(self, column: int) -> str:
        return self._table.named([column])
