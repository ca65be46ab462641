"""Formulas in a workbook that no spreadsheet ever calculated, which must not pass for zeros."""

import operator
import re
from bisect import bisect_left

from chainsim.tables.cells import Stored
from chainsim.tables.grid import Body

_CELL = r"\$?([A-Z]{1,3})\$?([0-9]{1,7})"
_OPERAND = r"\$?[A-Z]{1,3}\$?[0-9]{1,7}|[0-9]{1,15}(?:\.[0-9]+)?"
_SIMPLE = re.compile(rf"=\+?({_OPERAND})(?:([-+*/])({_OPERAND}))?")
# A quotient is 0 only if the product is.
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.mul}
_SUM_DOWN = re.compile(r"=(?:SUM\(|SUBTOTAL\([0-9]+, ?)\$?([A-Z]+)\$?[0-9]+:\$?\1\$?[0-9]+\)")


class NoResult(str):
    """The text of a formula that has no stored result."""

    __slots__ = ()


class Result(Stored):
    """The number that is stored for a formula."""

    formula: str
    is_provisional: bool
    """The workbook asks to be calculated when it is opened, as its writer could not."""


def first_uncalculated(body: Body, column: int) -> tuple[int, str] | None:
    """The row and the formula, leaving aside the totals, which no reading needs."""
    return body.recall(("uncalculated", column), lambda: _search(body, column))


def _search(body: Body, column: int) -> tuple[int, str] | None:
    results = []
    for at, cell in enumerate(body.cells(column)):
        if isinstance(cell, NoResult | Result):
            formula = cell.formula if isinstance(cell, Result) else cell
            if at in body.labels or _SUM_DOWN.fullmatch(formula.upper()):
                continue
            if not isinstance(cell, Result):
                return body.lines[at], formula
            results.append((body.lines[at], cell))
    all_zero = not any(float(cell) for _, cell in results)
    for line, cell in results:
        if not float(cell) and ((all_zero and cell.is_provisional) or _is_not_zero(body, cell)):
            return line, cell.formula
    return None


def _is_not_zero(body: Body, cell: Result) -> bool:
    """Whether a formula like =B2*2 belies its stored 0, which can outlast being saved again."""
    parts = _SIMPLE.fullmatch(cell.formula.upper().replace(" ", ""))
    if parts is None:
        return False
    left, right = _value(body, parts[1]), _value(body, parts[3] or "0")
    if left is None or right is None:
        return False
    return bool(abs(_OPERATORS[parts[2] or "+"](left, right)) > 0.005)


def _value(body: Body, operand: str) -> float | None:
    from openpyxl.utils import column_index_from_string

    place = re.fullmatch(_CELL, operand)
    if place is None:
        return float(operand)
    line, column = int(place[2]), column_index_from_string(place[1]) - 1
    at = bisect_left(body.lines, line)
    if at == len(body.lines) or body.lines[at] != line or column >= len(body.rows[at]):
        return None
    cell = body.rows[at][column]
    return float(cell) if isinstance(cell, Stored) or re.fullmatch("-?[0-9]+", cell) else None
