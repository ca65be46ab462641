"""Telling totals and other summary rows from the rows that they sum."""

import re
from collections.abc import Iterable

from chainsim.tables.cells import fold

_TOTAL = r"(?:(?:grand|sub|report|overall)[- ]?)?(?:totals?|totale|totaal|totaux)"
_TOTAL += r"|sum|(?:gesamt|zwischen)?summe|gesamt(?:ergebnis)?|suma|soma|total general|total geral"
_STATISTIC = r"average|mean|count|percentage of total|page|printed|generated|exported"
_EXACT = re.compile(rf"(?:{_TOTAL})(?: for .*| ?:.*| ?\(.*\))?")
_LOOSE = re.compile(rf"^(?:{_TOTAL})\b|\b(?:{_TOTAL}):?$")
_OTHER = re.compile(rf"(?:{_STATISTIC})\b")


def may_be_label(text: str) -> bool:
    """A quick test of many cells at once, which spares most a closer look."""
    lower = text.lower()
    return any(hint in lower for hint in ("tota", "sum", "soma", "gesamt"))


def total_label(cells: Iterable[str]) -> str:
    """The folded cell that may call its row a total, such as `total for may`, or else ""."""
    return next((text for text in map(fold, cells) if _LOOSE.search(text)), "")


def is_plain_total(label: str) -> bool:
    """Whether a label can only be a total's, as that of a firm called Total Tools cannot."""
    return bool(_EXACT.fullmatch(label))


def group_of(label: str) -> str:
    """The `north` of `total north` or `north total`."""
    return _LOOSE.sub("", label).strip().removeprefix("for ")


def is_statistic(cell: str) -> bool:
    return bool(_OTHER.match(fold(cell)))


class RunningSum:
    """The sum of the rows so far, and of those since the last total."""

    def __init__(self) -> None:
        self.overall = 0.0
        self._group = 0.0
        self._count = 0

    def add(self, amount: float) -> None:
        self.overall += amount
        self._group += amount
        self._count += 1

    def close_group(self) -> None:
        self._group = 0.0

    def is_overall(self, amount: float) -> bool:
        return self._agrees(amount, self.overall)

    def is_sum(self, amount: float) -> bool:
        return self._agrees(amount, self._group) or self.is_overall(amount)

    def is_unlabelled_sum(self, amount: float) -> bool:
        return self._count > 1 and self.is_sum(amount)

    def _agrees(self, amount: float, total: float) -> bool:
        # Each row may have been rounded to the cent, and such errors grow as a square root.
        return bool(abs(amount - total) <= 0.006 * (1 + self._count**0.5) + 1e-12 * abs(total))
