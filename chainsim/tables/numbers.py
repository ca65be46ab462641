"""Numbers as people write them: decimal commas, thousands marks, currencies, brackets."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from chainsim.tables.cells import CURRENCY_CODES, Stored, fold
from chainsim.tables.formulas import NoResult
from chainsim.tables.keys import DecimalMark
from chainsim.tables.limits import LARGEST_NUMBER

_LONGEST = 60
UNIT = (
    rf"(?:[a-z]{{0,2}}\$|[€£¥₹₩₽₺₪₫฿₱₦]|{CURRENCY_CODES}|kr\.?|zł|kc|rs\.?"
    r"|pcs?\.?|pieces?|units?|ea|each|stk\.?|cases?|boxes|box|kg|g|lbs?|t|l|m3|days?|d|%)"
)
_DRESSED = re.compile(
    rf"(?P<before>[-+( ]*)(?P<prefix>{UNIT})?(?P<between>[-+( ]*)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(?P<exponent>e[-+]?[0-9]{1,3})?"
    rf"(?P<after>[-) ]*)(?P<suffix>{UNIT})?(?P<end>[-) ]*)"
)
_SURELY_SMALL = 16  # digits
_SIGNS = {"": 1.0, "+": 1.0, "-": -1.0, "()": -1.0, "(-)": -1.0}
# The last group has three digits; those before it have two in India.
_GROUPED = r"[1-9][0-9]{{0,2}}(?:(?:[{0} '][0-9]{{3}})+|(?:[{0}][0-9]{{2}})+[{0}][0-9]{{3}})"
_WITH_POINT = re.compile(rf"(?:[0-9]*|{_GROUPED.format(',')})(?:\.[0-9]*)?")
_WITH_COMMA = re.compile(rf"(?:[0-9]*|{_GROUPED.format('.')})(?:,[0-9]*)?")
_ACCOUNTING_ZERO = re.compile(rf"{UNIT} ?-|- ?{UNIT}")
_DEBIT_OR_CREDIT = re.compile(r"(.{0,60}[0-9]) ?(dr|cr)\.?")


class Written(NamedTuple):
    """What a cell is worth under each decimal mark, or None where that mark cannot apply."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""

    def value(self, mark: DecimalMark) -> float | None:
        return self.with_point if mark == "." else self.with_comma


def written(cell: str) -> Written | None:
    """The readings of a cell, or None if it is no number."""
    if isinstance(cell, Stored):
        value = float(cell)
        return Written(value, value) if abs(value) < LARGEST_NUMBER else None
    if len(cell) < _SURELY_SMALL and cell.isascii() and cell.isdigit():  # the usual cell, quickly
        return Written(float(cell), float(cell))
    return _written(cell)


@lru_cache(maxsize=20_000)
def _written(cell: str) -> Written | None:
    text = fold(cell)
    if (side := _DEBIT_OR_CREDIT.fullmatch(text)) and (bare := _written(side[1])):
        return _negated(bare) if side[2] == "cr" else bare
    if _ACCOUNTING_ZERO.fullmatch(text):
        return Written(0.0, 0.0)
    parts = _DRESSED.fullmatch(text) if len(text) <= _LONGEST else None
    if parts is None:
        return None
    sign = _SIGNS.get("".join(parts.group("before", "between", "after", "end")).replace(" ", ""))
    if sign is None:
        return None
    digits, exponent = parts["digits"], parts["exponent"] or ""
    point = _worth(sign, digits, exponent, ".") if _WITH_POINT.fullmatch(digits) else None
    comma = _worth(sign, digits, exponent, ",") if _WITH_COMMA.fullmatch(digits) else None
    if point is None and comma is None:
        return None
    return Written(point, comma, parts["prefix"] or parts["suffix"] or "")


def _negated(number: Written) -> Written:
    point, comma = (value and -value for value in (number.with_point, number.with_comma))
    return Written(point, comma, number.unit)


def _worth(sign: float, digits: str, exponent: str, mark: str) -> float | None:
    whole, _, fraction = digits.partition(mark)
    plain = re.sub(r"\D", "", whole)
    if exponent and plain != whole:
        return None
    value = float(f"{plain}.{fraction}{exponent}")
    return sign * value + 0.0 if value < LARGEST_NUMBER else None


def is_number(cell: str) -> bool:
    return written(cell) is not None


def worth(cell: str) -> float:
    """A cell's likeliest value, or 0, for comparing columns before their format is settled."""
    number = written(cell)
    return (number.with_point or number.with_comma or 0.0) if number else 0.0


def is_figure(cell: str) -> bool:
    """Whether a cell is a number, or a formula that should have given one."""
    return isinstance(cell, NoResult) or is_number(cell)


def marks_shown(cells: Iterable[str]) -> dict[DecimalMark, str]:
    """Each decimal mark that some cell can only be read with, and the first such cell."""
    shown: dict[DecimalMark, str] = {}
    for cell in cells:
        number = written(cell)
        if number and number.with_comma is None:
            shown.setdefault(".", cell)
        elif number and number.with_point is None:
            shown.setdefault(",", cell)
    return shown
