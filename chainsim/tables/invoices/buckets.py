"""The columns of an ageing summary, such as `Current`, `1 - 30` and `91 and over`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from chainsim.tables.cells import fold

_CURRENT = re.compile(
    r"current|not (?:yet )?due|not overdue|future|within terms|<=? ?0|undue|nicht fallig"
    r"|non echue?s?|a echoir|(?:a|por) vencer|no vencido|corriente|a scadere|non scaduto"
    r"|niet vervallen"
)
_FILLER = re.compile(
    r"\b(?:past due|overdue|late|old|aged?|amount|balance|due|de|da|von|van|vencidos?|echus?)\b"
    r"|days?|tagen?|dias|jours|giorni|dagen|[()]"
)
_RANGE = re.compile(r"(\d{1,4})[ -]+(?:(?:to|a|bis|tot) )?(\d{1,4})")
_FROM = re.compile(
    r"(\d{1,4}) ?(?:\+|plus|(?:and|or|&|-) ?(?:over|more|above|older)|[yoe] ma[si]s?|et plus)"
    r"|>= ?(\d{1,4})"
)
_OVER = re.compile(
    r"(?:>|\+|over|more than|older than|above|uber|plus|mas|mais|acima|oltre|meer dan) ?(\d{1,4})"
)
_UP_TO = re.compile(r"(?:<=?|up to|under|bis|hasta|ate|fino a|tot) ?(\d{1,4})")
_MONTHS = re.compile(r"(<)? ?(\d{1,2}) ?(\+)? months?(\+)?")
_NOT_DUE = re.compile(r"(?:amount |balance )?not (?:yet )?due\b")


class Bucket(NamedTuple):
    column: int
    days_overdue: int | None
    """The middle of a range, the start of an open one, or None for what is not yet due."""


def find_buckets(headings: Sequence[str]) -> list[Bucket]:
    """The buckets among these headings, or none if the table is no ageing summary."""
    buckets, oldest = [], 0
    for column, heading in enumerate(headings):
        text = fold(heading.replace("_", " "))
        if any(map(_CURRENT.fullmatch, (text, _bare(text)))) or _NOT_DUE.match(text):
            buckets.append(Bucket(column, None))
        elif span := _span(_bare(text)):
            buckets.append(Bucket(column, sum(span) // 2))
            oldest = max(oldest, span[1])
    for column, heading in enumerate(headings):
        if fold(heading) == "older":
            buckets.append(Bucket(column, oldest + 1))
    return buckets if len(buckets) > 1 else []


def _bare(text: str) -> str:
    return " ".join(_FILLER.sub(" ", text).split())


def _span(text: str) -> tuple[int, int] | None:
    if found := _RANGE.fullmatch(text):
        return int(found[1]), int(found[2])
    if found := _FROM.fullmatch(text):
        return (int(found[1] or found[2]),) * 2
    if found := _OVER.fullmatch(text):
        return (int(found[1]) + 1,) * 2
    if found := _UP_TO.fullmatch(text):
        return 1, int(found[1])
    if found := re.fullmatch(r"period (\d)", text):  # Sage's months
        return 30 * int(found[1]) - 29, 30 * int(found[1])
    if found := _MONTHS.fullmatch(text):
        days = 30 * int(found[2])
        return (1, days) if found[1] else (days + 1, days + (1 if found[3] or found[4] else 30))
    return None
