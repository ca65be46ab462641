"""Dates and names of periods as people write them, one cell at a time."""

import re
import sys
from collections.abc import Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from chainsim.tables.cells import fold
from chainsim.tables.keys import DateOrder

Grain = Literal["day", "week", "month", "quarter", "year", "period"]
GRAIN_MONTHS = {"month": 1, "quarter": 3, "year": 12}

# English, Portuguese, Spanish, French, German, Italian and Dutch, without accents.
_MONTH_NAMES = (
    "january janeiro enero janvier januar janner gennaio januari",
    "february fevereiro febrero fevrier februar febbraio februari",
    "march marco marzo mars marz maerz mrz maart mrt",
    "april abril avril aprile",
    "may maio mayo mai maggio mei",
    "june junho junio juin juni giugno",
    "july julho julio juillet juli luglio",
    "august agosto aout augustus",
    "september setembro septiembre septembre settembre",
    "october outubro octubre octobre oktober ottobre",
    "november novembro noviembre novembre",
    "december dezembro diciembre decembre dezember dicembre",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # juin or juillet
}
_TIME = re.compile(
    r"(?:[ ,]+(?:at )?|(?<=[0-9])t)[0-9]{1,2}:[0-9]{2}[0-9:.,]*(?: ?[ap]\.?m\.?)?"
    r"(?: ?[a-z]{1,5})?(?: ?[-+][0-9:]{1,5})?$"
)
_PLAIN_STAMP = re.compile(
    r"([-0-9/.]{6,10})[ T][0-9]{1,2}:[0-9]{2}[0-9:.]*(?:Z| [AP]M| UTC| ?[-+][0-9:]{4,5})?"
)
_FILLER = re.compile(
    r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b"
    r"|(?<=[0-9])(?:st|nd|rd|th)\b|\b(?:of|de)\b|(?<=[0-9])\.0$(?<=^[0-9]{4}\.0)|日$"
)
_TOKEN = re.compile(r"[0-9]+|[^-/.,_' 0-9年月]+")
_LETTERS = {"q": "q", "qtr": "q", "quarter": "q", "w": "w", "wk": "w", "week": "w", "m": "m"}
_LONGEST = 60
_YEARS = range(1800, 2200)
_SERIALS = range(20_000, 80_000)  # 1954 to 2118
_SERIAL_ZERO = date(1899, 12, 30)
# Periods with no real year, such as `1-1` or `Week 3`, are placed in a century of their own.
NOMINAL_YEAR = 400


class When(NamedTuple):
    start: date
    grain: Grain


Readings = Mapping[DateOrder | None, When]
"""What a cell means under each order of its parts; under None where the order is in no doubt."""


def is_nominal(day: date) -> bool:
    return day.year < _YEARS.start


def readings(cell: str) -> Readings:
    """Every date that a cell in a column of dates may stand for. A time of day is dropped."""
    return _readings(_TIME.sub("", fold(cell))) if len(cell) <= 2 * _LONGEST else {}


def without_time(cell: str) -> str:
    """A quick cut of the commonest times of day, so that a day's lines share one spelling."""
    found = _PLAIN_STAMP.fullmatch(cell) if ":" in cell else None
    return sys.intern(found[1]) if found else cell


def is_date(cell: str) -> bool:
    """Whether a cell shows itself to be a date, as a bare 2024 or 45292 does not."""
    return not re.fullmatch(r"[-+ ]*[0-9]*[.,]?[0-9]*-? *", cell) and bool(readings(cell))


@lru_cache(maxsize=20_000)
def _readings(text: str) -> Readings:
    if re.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?", text) and int(text[:5]) in _SERIALS:
        return {None: When(_SERIAL_ZERO + timedelta(int(text[:5])), "day")}
    tokens = _TOKEN.findall(_FILLER.sub("", text))
    shape = "".join(map(_shape, tokens))
    if shape == "Nn" and len(tokens[1]) == 1:
        return {}  # Jan 5 is a day without a year, where Jan-05 is a month of 2005
    numbers = [MONTHS.get(token) or int(token) for token in tokens if _shape(token) in "nYNL"]
    options = _unordered(shape, numbers) or _ordered(shape, numbers, text)
    return {order: when for order, when in options.items() if when}


def _shape(token: str) -> str:
    """n: a short number. Y: four digits. L: six or eight. N: a month's name. q, w, m: a letter."""
    if token.isascii() and token.isdigit():
        return {1: "n", 2: "n", 4: "Y", 6: "L", 8: "L"}.get(len(token), "?")
    return "N" if token in MONTHS else _LETTERS.get(token, "?")


_Options = dict[DateOrder | None, When | None]


def _unordered(shape: str, numbers: list[int]) -> _Options:
    match shape, numbers:
        case (("Ynn" | "YNn"), [year, month, day]) | (("nNY" | "nNn"), [day, month, year]):
            return {None: _day(year, month, day)}
        case (("NnY" | "Nnn"), [month, day, year]):
            return {None: _day(year, month, day)}
        case (("Yn" | "YN" | "Ymn"), [year, month]) | (("nY" | "NY" | "Nn"), [month, year]):
            return {None: _day(year, month, 1, "month")}
        case (("Yqn" | "Ynq"), [year, part]) | (("qnY" | "qnn" | "nqY" | "nqn"), [part, year]):
            return {None: _day(year, 3 * part - 2, 1, "quarter")}
        case ("Ywn", [year, week]) | ("wnY", [week, year]):
            return {None: _week(year, week)}
        case "Y", [year] if year in _YEARS:
            return {None: _day(year, 1, 1, "year")}
        case "L", [packed] if packed // 10_000 in _YEARS:
            return {None: _day(packed // 10_000, packed // 100 % 100, packed % 100)}
        case "L", [packed] if packed // 100 in _YEARS:
            return {None: _day(packed // 100, packed % 100, 1, "month")}
        case "nN", [year, month]:
            return {None: _nominal_month(year, month)}
    return {}


def _ordered(shape: str, numbers: list[int], text: str) -> _Options:
    if shape == "nn" and re.fullmatch("[0-9]+[-/][0-9]+", text):
        first, second = numbers
        with_year = _day(second, first, 1, "month") if text[-2].isdigit() else None
        return {"year-first": _nominal_month(first, second), "month-first": with_year}
    if shape not in ("nnY", "nnn") or "," in text:
        return {}
    first, second, third = numbers
    options: _Options = {
        "day-first": _day(third, second, first),
        "month-first": _day(third, first, second),
    }
    if shape == "nnn":
        options["year-first"] = _day(first, second, third)
    return options


def _day(year: int, month: int, day: int, grain: Grain = "day") -> When | None:
    if year < 100:
        year += 2000 if year < 69 else 1900  # as POSIX reads two digits
    try:
        return When(date(year, month, day), grain) if year in _YEARS else None
    except ValueError:
        return None


def _week(year: int, week: int) -> When | None:
    try:
        return When(date.fromisocalendar(year, week, 1), "week") if year in _YEARS else None
    except ValueError:
        return None


def _nominal_month(year: int, month: int) -> When | None:
    return When(date(NOMINAL_YEAR + year, month, 1), "month") if 1 <= month <= 12 else None


def month_number(day: date) -> int:
    """Months since the year 0, so that months can be counted and subtracted."""
    return 12 * day.year + day.month - 1


def month_start(number: int) -> date:
    return date(number // 12, number % 12 + 1, 1)
