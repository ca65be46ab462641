"""Which rows of a list are invoices, among its headings, notes and totals."""

import re
from dataclasses import dataclass

from chainsim.core.errors import InputError
from chainsim.tables import totals
from chainsim.tables.cells import fold, is_empty, tidy
from chainsim.tables.column_formats import Dates, Numbers
from chainsim.tables.currencies import currency_columns
from chainsim.tables.hidden_totals import ends_in_total
from chainsim.tables.invoices import names
from chainsim.tables.invoices.columns import Columns, find_columns
from chainsim.tables.invoices.credit_numbers import review_credit_numbers
from chainsim.tables.invoices.repeats import Groups, find_repeats
from chainsim.tables.invoices.snapshots import review_snapshots
from chainsim.tables.invoices.stated_total import StatedTotal
from chainsim.tables.numbers import is_number, written
from chainsim.tables.status_words import PAID, TYPE
from chainsim.tables.statuses import Statuses, find_statuses
from chainsim.tables.table import Table
from chainsim.tables.traces import doubt_filled_rows, review_cancellations, unexplained

_GROUP = re.compile(r".*[^\W\d].* \([0-9]+\)\s*")  # Odoo heads each group so, with its total


@dataclass(frozen=True)
class InvoiceRows:
    """All that is known of a list before `where` chooses among its rows."""

    columns: Columns
    statuses: Statuses
    dates: Dates
    counts_days: bool
    """The column of payments has the days that each took, not dates."""
    headings: dict[int, str]
    """For each row that is an invoice, the heading that it stands under."""
    repeats: Groups
    repeats_are_proven: bool
    footers: list[str]


def find_invoice_rows(table: Table) -> InvoiceRows:
    body, columns = table.body, find_columns(table)
    paid_on = [] if columns.settled is None else body.values(columns.settled)
    counts_days = bool(paid_on) and all(is_number(x) and len(x.strip()) < 6 for x in paid_on)
    counts_days &= any(len(x.strip().partition(".")[0]) < 4 and x.strip() != "0" for x in paid_on)
    dated = (columns.due, columns.issued, None if counts_days else columns.settled)
    dates = Dates(table, (cell for at in dated if at is not None for cell in body.days(at)))
    taken = {*columns.taken, *currency_columns(table)}
    subjects = [] if columns.party is None else [columns.party]
    statuses = find_statuses(table, "invoices", taken, subjects, columns.number)
    margin = next((at for at in range(len(table.headings)) if table.sample(at)), 0)
    headings, amounts, stated = _sort_rows(table, columns, dates, margin)
    last = max(headings, default=0)
    if amounts and ends_in_total(table, list(amounts.values()), body.lines[last], fewest=3):
        del headings[last], amounts[last]
    _review_signs_of_payment(table, columns, statuses)
    if columns.amounts.balance is None:
        review_cancellations(table, statuses)
    review_snapshots(table, headings, (columns.number, columns.party, columns.due))
    if amounts and columns.number is not None:
        review_credit_numbers(table, columns.number, amounts, statuses)
    repeats, proven = find_repeats(table, columns, list(headings))
    if amounts is not None:
        stated.check(_net(amounts, statuses, repeats))
    footers = [row[margin] for row in body.rows[-3:] if not row[columns.amounts.owed]]
    return InvoiceRows(columns, statuses, dates, counts_days, headings, repeats, proven, footers)


def _sort_rows(
    table: Table, columns: Columns, dates: Dates, margin: int
) -> tuple[dict[int, str], dict[int, float] | None, StatedTotal]:
    """The invoices' headings, and their amounts if all can be read."""
    owed, numbers = columns.amounts.owed, Numbers(table, columns.amounts.columns)
    days = [table.body.days(at) for at in (columns.due, columns.issued) if at is not None]
    stated, heading, are_readable = StatedTotal(table), "", True
    headings: dict[int, str] = {}
    amounts: dict[int, float] = {}
    for at, (line, cells) in enumerate(zip(table.body.lines, table.body.rows, strict=True)):
        label = table.body.labels.get(at, "")
        is_dated = any(dates.is_date(each[at]) for each in days)
        if _is_note(cells, columns, margin, is_dated):
            table.skipped["total" if label else "note"] += 1
            heading = heading if label else tidy(cells[margin])
            stated.groups.add(fold(heading))
            continue
        try:
            has_amount = is_number(cells[owed])
            amount = numbers.read(cells[owed], line, table.headings[owed]) if has_amount else None
        except InputError:  # raised again if `where` keeps the row
            amount, are_readable = None, False
        is_sum = stated.is_unlabelled_sum(amount or 0)
        if (label and amount and is_sum) if is_dated else (stated.names_a_total(label) or is_sum):
            stated.meet(line, label, amount)
            continue
        stated.add(amount or 0.0)
        stated.groups.add("" if columns.party is None else fold(cells[columns.party]))
        headings[at], amounts[at] = heading, amount or 0.0
    return headings, amounts if are_readable else None, stated


def _is_note(cells: tuple[str, ...], columns: Columns, margin: int, is_dated: bool) -> bool:
    owing = [at for at in columns.amounts.columns if is_dated or at not in columns.amounts.paid]
    if figures := [x for at in owing if (x := written(cells[at]))]:
        is_group = any(map(_GROUP.fullmatch, cells[:2]))
        is_nothing = not any(x.with_point or x.with_comma for x in figures)
        return not is_dated and (is_group or is_nothing or totals.is_statistic(cells[margin]))
    filled = {cells[at] for at in (*columns.taken, margin) if not is_empty(cells[at])}
    return not is_dated or len(filled) < 2  # a lone date is that of printing


def _review_signs_of_payment(table: Table, columns: Columns, statuses: Statuses) -> None:
    """Where nothing says what is paid, a column such as `Payment method` may show it."""
    roles = columns.amounts
    if roles.paid or roles.balance is not None or columns.settled is not None:
        return
    if any(x == "status" and table.headings[at] not in TYPE for at, x in table.used.items()):
        return
    for at in unexplained(table, statuses, names.TRACE_OF_PAYMENT):
        if not doubt_filled_rows(table, at, "paid") and table.headings[at] in PAID:
            text = "is about payments, but holds neither amounts nor dates of payment"
            table.doubt(f"{table.named([at])} {text}", table.ignoring([at]))


def _net(amounts: dict[int, float], statuses: Statuses, repeats: Groups) -> float:
    """The total as a ledger would give it: less credits, and without void or repeated rows."""
    again = {row for group in repeats.values() for row in group[1:]}
    net = 0.0
    for row, amount in amounts.items():
        said = statuses.of(row)
        if row not in again and "void" not in said:
            net += -abs(amount) if said.keys() & {"credit", "negative"} else amount
    return net
