"""What each row of a sales table adds: nothing if it is cancelled, and less if it is a return."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from chainsim.core.numerals import counted
from chainsim.tables.column_formats import Numbers
from chainsim.tables.currencies import check_one_currency, check_one_unit, currency_columns
from chainsim.tables.hidden_totals import review_subtotals
from chainsim.tables.numbers import worth
from chainsim.tables.reading import Answer
from chainsim.tables.sales.columns import DOCUMENTS, date_columns
from chainsim.tables.sales.entries import Entry
from chainsim.tables.sales.quantity import is_money, names_units, quantity_column
from chainsim.tables.statuses import Statuses, find_statuses, reason
from chainsim.tables.table import Row, Table, mostly
from chainsim.tables.traces import review_cancellations
from chainsim.tables.vocabulary import CODE, DOCUMENT, PARTY, PRODUCT, QUANTITY, Words

_UNIT = Words("unit uom unit_of_measure* usage_unit einheit unidad unidade unite unita eenheid")


@dataclass(frozen=True)
class Layout:
    """The roles of the columns, which hold whatever `where` keeps."""

    dates: list[int]
    quantity: int | None
    returns: int | None
    statuses: Statuses
    repeats: frozenset[int] = frozenset()
    """The later lines of orders whose lines all show the same amount."""
    days: Mapping[int, str] = field(default_factory=dict)
    """For the later lines of orders that are dated on their first line only, that date."""


def find_layout(table: Table) -> Layout:
    dates = date_columns(table)
    quantity, returns = quantity_column(table, dates), table.given("returns_column")
    for at in dates:
        table.use("date", at)
    table.use("quantity", quantity)
    table.use("returns", returns)
    order = _order_column(table, [*dates, quantity])
    statuses = statuses_beside(table, (*dates, quantity, returns), order)
    review_cancellations(table, statuses)
    days = _days_of_orders(table, dates[0], order) if order is not None and len(dates) == 1 else {}
    if quantity is None:
        return Layout(dates, quantity, returns, statuses, days=days)
    _keep_reversals(table, statuses, quantity)
    if dates:
        review_subtotals(table, dates, quantity)
    return Layout(dates, quantity, returns, statuses, _repeats(table, quantity, order), days)


def statuses_beside(
    table: Table, taken: Collection[int | None], order: int | None = None
) -> Statuses:
    names = table.headings
    subjects = [at for at in table.columns if names[at] in PRODUCT or names[at] in PARTY]
    prices = [at for at, why in table.unused.items() if why.startswith("the price")]
    skipped = {at for at in (*taken, *prices, *currency_columns(table)) if at is not None}
    return find_statuses(table, "sales", skipped, subjects, order)


def _order_column(table: Table, taken: Collection[int | None]) -> int | None:
    """The column of order numbers. Shopify's is called `Name`, and comes first."""
    for at in table.columns:
        heading = table.headings[at]
        is_called_so = DOCUMENTS.fullmatch(table.keys[at]) or (
            heading in DOCUMENT and heading in CODE
        )
        is_shopify = at == 0 and table.keys[at] == "name" and "lineitemquantity" in table.keys
        has_digits = mostly(table.body.values(at), re.compile(r"\d").search)
        if at not in taken and (is_called_so or is_shopify) and has_digits:
            return at
    return None


def _days_of_orders(table: Table, dated: int, order: int) -> dict[int, str]:
    """A line names a product, which an order's subtotal does not."""
    body, found = table.body, dict[int, str]()
    goods = [at for at in table.columns if table.headings[at] in PRODUCT and at not in table.used]
    goods = [at for at in goods if not is_money(table, at)]
    days = body.days(dated)
    for at in (at for at in range(1, len(days)) if not days[at].strip()):
        row, above = body.rows[at], found.get(at - 1, days[at - 1])
        is_line = at not in body.labels and any(row[x].strip() for x in goods)
        if is_line and above.strip() and row[order] and row[order] == body.rows[at - 1][order]:
            found[at] = above
    if found:
        table.remark("a line without a date has that of its order")
    return found


def _keep_reversals(table: Table, statuses: Statuses, quantity: int) -> None:
    """A cancellation with a negative quantity undoes a line that still counts."""
    for status in statuses.telling:
        if "void" in status.meanings.values() and status.column in table.inferred:
            pairs = set(zip(status.cells, table.body.cells(quantity), strict=True))
            signs = [(cell, worth(figure)) for cell, figure in pairs]
            for cell in {x for x, y in signs if y < 0} - {x for x, y in signs if y > 0}:
                status.meanings.pop(cell, None)


def _repeats(table: Table, quantity: int, order: int | None) -> frozenset[int]:
    if order is None or (table.headings[quantity] in QUANTITY and not table.source.repeats):
        return frozenset()
    first: dict[str, str] = {}
    later = set()
    for at, row in enumerate(table.body.rows):
        if row[order] not in first or not row[order].strip():
            first[row[order]] = row[quantity]
        elif first[row[order]] == row[quantity]:
            later.add(at)
        elif not table.source.repeats:
            return frozenset()
    return frozenset(later)


def as_sold(
    table: Table, layout: Layout, rows: Sequence[Row], entries: list[Entry]
) -> tuple[list[Entry], int]:
    """The entries of these rows by their statuses, and how many rows were left out.

    A row that is left out becomes a zero, as it still shows that its period was one of trade.
    """
    statuses, before = layout.statuses, table.skipped.total()
    places = [row.at for row in rows]
    if layout.returns is not None:
        entries = _less_returns(table, layout.returns, rows, entries)
    if statuses.telling or layout.repeats:
        entries = _by_status(table, layout, places, entries)
    if statuses.telling:
        places = [at for at, entry in zip(places, entries, strict=True) if entry.quantity]
    statuses.review(table, places)
    if layout.quantity is not None and not names_units(table.headings[layout.quantity]):
        check_one_currency(table, places, layout.quantity)
    if layout.quantity is not None and not is_money(table, layout.quantity):
        for at in (at for at in table.columns if _UNIT.include(table.headings[at])):
            check_one_unit(table, at, places, "unit")
    return entries, table.skipped.total() - before


def _less_returns(
    table: Table, column: int, rows: Sequence[Row], entries: list[Entry]
) -> list[Entry]:
    numbers, cells, heading = Numbers(table, [column]), table.body.rows, table.headings[column]
    back = (numbers.read(cells[row.at][column], row.line, heading) for row in rows)
    return [
        entry._replace(quantity=(entry.quantity or 0.0) - abs(units)) if units else entry
        for entry, units in zip(entries, back, strict=True)
    ]


def _by_status(
    table: Table, layout: Layout, places: list[int], entries: list[Entry]
) -> list[Entry]:
    statuses, changed, returns = layout.statuses, list(entries), 0
    marked = {at for x in statuses.telling for at in places if x.cells[at] in x.meanings}
    repeats = layout.repeats if table.source.repeats == "once" else frozenset()
    reasons = {}
    for index, at in enumerate(places):
        if at not in marked and at not in repeats:
            continue
        entry, mark = entries[index], statuses.of(at).get("void")
        if mark and mark not in reasons:
            reasons[mark] = reason(table, mark)
        if mark or at in repeats:
            table.skipped[reasons[mark] if mark else "repeating an order"] += 1
            changed[index] = entry._replace(quantity=0.0)
        elif entry.quantity and entry.quantity > 0:
            changed[index], returns = entry._replace(quantity=-entry.quantity), returns + 1
    if returns:
        table.remark(f"the type or status makes a return of {counted(returns, 'row')}")
    if table.source.repeats is None and not layout.repeats.isdisjoint(places):
        table.doubt(
            f"{table.named([layout.quantity or 0])} is the same on all lines of an order, and may "
            "be its total",
            Answer("each line counts", {"repeats": "each"}),
            Answer("each order counts once", {"repeats": "once"}),
        )
    return changed
