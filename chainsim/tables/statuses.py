"""Columns of few values, any of which may say that a row is paid, cancelled or a credit."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from chainsim.core.errors import listing
from chainsim.tables import status_words as usual
from chainsim.tables.cells import fold, is_empty, quoted, tidy
from chainsim.tables.dates import is_date
from chainsim.tables.filters import as_values, comparable
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import Answer
from chainsim.tables.status_words import Meaning, Trade
from chainsim.tables.table import Table, mostly
from chainsim.tables.vocabulary import DESCRIBES, DOCUMENT, MONEY, PRODUCT, QUANTITY, TAX, Words

_FEW = 12
_FEW_IF_NAMED = 60
_FEW_CODES = 5
_WIDE = 30
_ROWS_TO_SHOW_A_PATTERN = 20
_KEYS: dict[str, Meaning] = {"include": "counts", "exclude": "void", "subtract": "credit"}
_DOC_STATUS: dict[str, Meaning] = {"0": "void", "1": "counts", "2": "void"}  # ERPNext's
_OF_FIGURES = (MONEY, QUANTITY, TAX, DOCUMENT, Words("sales balance paid payment* credits due"))
_NO_MEASURE = re.compile(r"\d|(?:\S+\s+){3}")  # as in the names of products
_PLACE = Words("city country zip postal postcode region address")


class Mark(NamedTuple):
    """A value in a column of statuses."""

    column: int
    cell: str


@dataclass
class StatusColumn:
    column: int
    cells: Sequence[str]
    """One for each row. The later lines of an order have its first line's, if they have none."""
    is_named: bool
    """Its name says that it is a status or a type."""
    meanings: dict[str, Meaning] = field(default_factory=dict)
    """The values that do more than count."""
    unsure: set[str] = field(default_factory=set)
    """The values that are taken as `meanings` has them, or else to count, for want of better."""


class Statuses:
    def __init__(self, columns: Sequence[StatusColumn]) -> None:
        self.columns = columns
        self.telling = [each for each in columns if each.meanings]

    def of(self, row: int) -> dict[Meaning, Mark]:
        """All that the statuses of a row say."""
        said: dict[Meaning, Mark] = {}
        for each in self.telling:
            if meaning := each.meanings.get(cell := each.cells[row]):
                said.setdefault(meaning, Mark(each.column, cell))
        return said

    def has_any(self, row: int, usual: Words) -> bool:
        return any(usual.include(each.cells[row]) for each in self.columns if each.unsure)

    def review(self, table: Table, rows: Collection[int]) -> None:
        """Put in doubt each column that has unknown values in the rows that make the total."""
        for each in self.columns:
            met = dict.fromkeys(map(each.cells.__getitem__, rows)) if each.unsure else {}
            if cells := [cell for cell in met if cell in each.unsure]:
                _doubt(table, each, cells)


def reason(table: Table, mark: Mark) -> str:
    """Why a row is skipped, for the report."""
    if is_date(mark.cell):
        return f"with a date under {table.named([mark.column])}"
    return f"with {quoted(mark.cell)} under {table.named([mark.column])}"


def rule(table: Table, key: str, column: int, *cells: str) -> Answer:
    """The answer that includes, excludes or subtracts the rows with these values."""
    values = list(dict.fromkeys(map(tidy, cells)))
    fate = {"include": "count", "exclude": "are left out", "subtract": "come off the total"}[key]
    keys = {key: {table.title(column): values if len(values) > 1 else values[0]}}
    return Answer(f"rows with {listing(map(quoted, values))} {fate}", keys)


def _doubt(table: Table, status: StatusColumn, cells: list[str]) -> None:
    at = status.column
    if dropped := [cell for cell in cells if cell in status.meanings]:
        cells = dropped[:1]
        answers = [rule(table, key, at, *cells) for key in ("exclude", "include")]
    else:
        is_plain = not status.is_named and not status.meanings
        answers = [table.ignoring([at]) if is_plain else rule(table, "include", at, *cells)]
        for key in ("exclude", "subtract"):
            answers += [rule(table, key, at, cell) for cell in dict.fromkeys(map(tidy, cells))]
    values = listing(dict.fromkeys(map(quoted, cells)))
    table.doubt(f"{values} under {table.named([at])} may mark rows to leave out", *answers)


def find_statuses(
    table: Table, trade: Trade, taken: Collection[int], subjects: Sequence[int], order: int | None
) -> Statuses:
    """Look at every column that is not `taken`.

    `subjects` name parties or products, and `order` holds the numbers of invoices or orders.
    """
    ruled = _rules(table)
    found = []
    for at in dict.fromkeys([*ruled, *table.columns]):
        status = None if at in taken else _examine(table, at, trade, subjects)
        if at in ruled:
            status = status or StatusColumn(at, (), is_named=False)
            _apply(table, status, ruled[at], trade)
        if status and at in table.filtered_columns():  # the user has looked at these values
            status.unsure.clear()
            if trade == "sales" and at not in ruled:
                status.meanings = {x: y for x, y in status.meanings.items() if y == "credit"}
        if status and (status.meanings or status.is_named):
            table.use("status", at)
        if status and (status.meanings or status.unsure):
            status.cells = _carried_down(table, at, order)
            found.append(status)
            if status.meanings and at not in ruled and trade == "sales":
                table.inferred.add(at)
        elif status:
            table.unused[at] = "all of its values count"
    return Statuses(found)


def _rules(table: Table) -> dict[int, dict[str, tuple[Meaning, str]]]:
    ruled: dict[int, dict[str, tuple[Meaning, str]]] = {}
    for key, meaning in _KEYS.items():
        for name, wanted in getattr(table.source, key).items():
            values = ruled.setdefault(table.column(name, key), {})
            for spelling, value in as_values(wanted).items():
                if values.setdefault(spelling, (meaning, value))[0] != meaning:
                    raise table.error(f"{value!r} is under `{key}` and another key; keep one")
    return ruled


def _apply(
    table: Table, status: StatusColumn, rules: dict[str, tuple[Meaning, str]], trade: Trade
) -> None:
    unmet = dict(rules)
    for cell in table.body.counts(status.column):
        if ruling := rules.get(comparable(cell)):
            unmet.pop(comparable(cell), None)
            is_payment = status.meanings.pop(cell, None) == "paid" or cell in status.unsure
            status.unsure.discard(cell)
            if ruling[0] == "void" and is_payment and trade == "invoices":
                status.meanings[cell] = "closed"  # a date of payment still says when
            elif ruling[0] != "counts":
                status.meanings[cell] = ruling[0]
    for _, value in unmet.values():
        table.remark(f"no row has {quoted(value)} under {table.named([status.column])}")


def _examine(table: Table, at: int, trade: Trade, subjects: Sequence[int]) -> StatusColumn | None:
    heading, values = table.headings[at], table.body.values(at)
    if not values:
        return None
    if usual.is_cancellation(heading) and mostly(values, is_date):
        dated = (cell for cell in table.body.counts(at) if is_date(cell))
        return StatusColumn(at, (), True, dict.fromkeys(dated, "void"))
    if len(values) > _FEW_IF_NAMED:
        return _telling_remarks(table, at, trade, [])
    if coded := _coded(table, at, trade):
        return StatusColumn(at, (), True, {x: y for x, y in coded.items() if y != "counts"})
    is_type = usual.TYPE.include(heading) or (
        heading in usual.TYPE and heading in usual.OF_THE_ROW and heading not in PRODUCT
    )
    meanings = {cell: usual.meaning_of(cell, trade, is_type) for cell in values}
    status = StatusColumn(at, (), is_type or _is_called_status(table, at, meanings.values()))
    is_aside = heading in DESCRIBES or heading in usual.NOT_OF_THE_ROW
    if trade == "sales" and _names_measures(values):
        status.unsure = set(values)
        return status
    if not status.is_named and (is_aside or table.keys[at] == "paymenttype"):
        odd = [x for x, meaning in meanings.items() if meaning in ("void", "paid", "credit")]
        return _telling_remarks(table, at, trade, odd)
    if not status.is_named and not _may_be_status(table, at, subjects, any(meanings.values())):
        return None
    status.meanings = {x: y for x, y in meanings.items() if y and y != "counts"}
    status.unsure = {cell for cell, meaning in meanings.items() if meaning is None}
    sides = [set(filter(side.include, values)) for side in (usual.RECEIVABLE, usual.PAYABLE)]
    if trade == "invoices" and sides[1] and (sides[0] or "invoice" in map(fold, values)):
        status.unsure |= sides[0] | sides[1] | {x for x in values if fold(x) == "invoice"}
    if trade == "invoices" and table.keys[at] in ("status", "paymentstatus", "invoicestatus"):
        status.meanings |= dict.fromkeys(filter(usual.YES.include, values), "paid")
        if table.keys[at] == "paymentstatus":
            status.unsure -= {x for x in values if usual.YES.include(x) or usual.NO.include(x)}
    if trade == "sales" and len(table.body.counts(at)) == 1:
        status.unsure.clear()  # no one exports sales of which none count
    return status


def _names_measures(values: Sequence[str]) -> bool:
    """Whether some rows are units and others money, as in a table that was unpivoted."""
    has_money = any(x in MONEY and x not in QUANTITY and not _NO_MEASURE.search(x) for x in values)
    return has_money and any(x in QUANTITY and not _NO_MEASURE.search(x) for x in values)


def _telling_remarks(table: Table, at: int, trade: Trade, odd: list[str]) -> StatusColumn | None:
    """A note or a category that speaks of a cancellation is worth a question, and no more."""
    if table.headings[at] in usual.REMARKS:
        odd = odd + [cell for cell in table.body.values(at) if cell in usual.IN_A_REMARK[trade]]
    if not odd or _has_own_status(table):
        return None
    return StatusColumn(at, (), False, unsure=set(odd[:_FEW]))


def _coded(table: Table, at: int, trade: Trade) -> dict[str, Meaning] | None:
    """Values such as yes and no, which mean what the name of their column says."""
    heading, values = table.headings[at], table.body.values(at)
    codes = {cell: comparable(cell) for cell in values}
    if table.keys[at] == "docstatus" and set(codes.values()) <= set(_DOC_STATUS):
        return {cell: _DOC_STATUS[code] for cell, code in codes.items()}
    if trade == "invoices" and heading in usual.SIDE and not mostly(values, is_number):
        return dict.fromkeys(filter(usual.CREDIT_SIDE.include, values), "negative")
    flags = usual.flag_meanings(heading, trade)
    yes, no = (
        [x for x, code in codes.items() if each.include(code)] for each in (usual.YES, usual.NO)
    )
    if flags is None or not yes + no or (heading in MONEY and mostly(values, is_number)):
        return None
    others = {x: usual.meaning_of(x, trade, False) for x in values if x not in yes + no}
    known = {cell: meaning for cell, meaning in others.items() if meaning}
    if len(others) - len(known) > (table.keys[at] in ("paid", "settled")) * _FEW:
        return None
    return dict.fromkeys(yes, flags[0]) | dict.fromkeys(no, flags[1]) | known


def _is_called_status(table: Table, at: int, meanings: Iterable[Meaning | None]) -> bool:
    heading = table.headings[at]
    if table.keys[at] in ("state", "estado") and not any(meanings):
        is_place = any(each in _PLACE for each in table.headings)
        return not is_place and len(table.body.values(at)) <= _FEW
    return heading in usual.STATUS and heading not in usual.NOT_OF_THE_ROW


def _has_own_status(table: Table) -> bool:
    return any(x in usual.STATUS and x not in usual.NOT_OF_THE_ROW for x in table.headings)


def _may_be_status(table: Table, at: int, subjects: Sequence[int], has_usual: bool) -> bool:
    """Whether a column with an unknown name is left in question by its cells."""
    heading, values, counts = table.headings[at], table.body.values(at), table.body.counts(at)
    if has_usual:
        return len(values) <= _FEW
    if len(values) > _FEW or heading in usual.STATUS:
        return False
    if len(counts) == 1:
        table.unused[at] = "the same in every row"
        return False
    is_flag = all(usual.YES.include(cell) or usual.NO.include(cell) for cell in values)
    if is_flag and len(table.headings) > _WIDE and _has_own_status(table):
        return False  # one of the many settings in a system's full export
    if mostly(values, is_number):
        return holds_codes(table, at) and not any(heading in words for words in _OF_FIGURES)
    if mostly(values, lambda cell: is_date(cell) or re.match(r"\s*\d+:\d\d", cell)):
        return False
    has_digits = mostly(values, re.compile(r"\d").search)
    if has_digits and heading in DOCUMENT:
        return False
    if all(counts[cell] == 1 for cell in values) and len(values) == len(counts):
        return not has_digits and len(values) <= _FEW // 2
    for subject in subjects:
        if _goes_with(table, at, subject):
            table.unused[at] = f"goes with {table.named([subject])}"
            return False
    return True


def holds_codes(table: Table, at: int) -> bool:
    """Whether a column of numbers has only a few small ones, as statuses do."""
    values = table.body.values(at)
    small = all(re.fullmatch(r"-?[0-9]{1,2}", comparable(cell)) for cell in values)
    filled = sum(table.body.counts(at)[cell] for cell in values) if small else 0
    is_flag = {*map(comparable, values)} <= {"0", "1"}
    return small and 1 < len(values) <= _FEW_CODES and (is_flag or filled > len(values) + 1)


def _goes_with(table: Table, at: int, subject: int) -> bool:
    """Whether each party or product has one value, over too many rows for that to be chance."""
    body = table.body
    if len(body.rows) - len(body.counts(subject)) < _ROWS_TO_SHOW_A_PATTERN:
        return False
    pairs = set(zip(body.cells(subject), body.cells(at), strict=True))
    return len(pairs) == len(body.counts(subject)) and min(body.counts(at).values()) >= _FEW_CODES


def _carried_down(table: Table, at: int, order: int | None) -> list[str]:
    cells = list(table.body.cells(at))
    blanks = {cell for cell in table.body.counts(at) if is_empty(cell)}
    if order is not None and blanks:
        numbers = list(table.body.cells(order))
        for row in range(1, len(cells)):
            if cells[row] in blanks and numbers[row] and numbers[row] == numbers[row - 1]:
                cells[row] = cells[row - 1]
    return cells
