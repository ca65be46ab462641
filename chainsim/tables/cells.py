"""The text of one cell: tidied, compared with other spellings, and quoted in messages."""

import re
import unicodedata

_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\0-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\ufeff]"
)
_NO_VALUE = {
    "",
    "-",
    "--",
    ".",
    "..",
    "?",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "nat",
    "null",
    "none",
}
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
_STRAIGHT = str.maketrans("‘’“”–—−‐", "''\"\"----")
CURRENCY_CODES = (
    "usd|eur|gbp|chf|jpy|cny|rmb|inr|brl|cad|aud|nzd|mxn|zar|sek|nok|dkk|pln|czk|huf|sgd|hkd|aed"
)
_CURRENCY_ENDING = re.compile(f"(?: in)? (?:{CURRENCY_CODES})$")
_LONGEST_SHOWN = 60


class Stored(str):
    """A number that a workbook stores as a number, so that its decimal mark is in no doubt."""

    __slots__ = ()


def tidy(cell: str) -> str:
    """A cell without padding, control codes, split accents or curls."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).translate(_STRAIGHT)
    return " ".join(cell.split())


def fold(cell: str) -> str:
    """A spelling in which case, accents, padding and the width of letters make no difference."""
    if cell.isascii() and cell.isprintable():
        return " ".join(cell.lower().split())
    letters = unicodedata.normalize("NFKD", tidy(cell)).casefold()
    return re.sub("[\u0300-\u036f]", "", letters)


def words(heading: str) -> list[str]:
    """The words of a column's name, be it `Due Date`, `due_date` or `DueDate`."""
    return re.findall(r"[^\W_]+", fold(_WORD_BREAK.sub(" ", heading)))


def name_key(heading: str) -> str:
    """A column's name as it is looked up among the usual ones, without its unit or currency."""
    name = " ".join(words(_BRACKETED.sub("", heading)) or words(heading))
    return _CURRENCY_ENDING.sub("", name).replace(" ", "")


def is_empty(cell: str) -> bool:
    """Whether a cell is blank, or holds one of the usual signs for no value."""
    return fold(cell) in _NO_VALUE


def quoted(cell: str) -> str:
    text = tidy(cell)
    return repr(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "...")


def figure(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00")
