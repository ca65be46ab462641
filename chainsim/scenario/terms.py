"""Credit terms as people write them: a duration, a discount, steps on the calendar, or shares."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from chainsim.core.errors import InputError
from chainsim.scenario.units import NUMBER, Span, parse_span
from chainsim.tables.calendar_terms import CalendarTerms, parse_calendar_terms

_AT_ONCE = Span(0, in_days=False)
_MOST_INSTALMENTS = 12
_DISCOUNT = re.compile(rf"(?P<percent>{NUMBER})\s*%?\s*/\s*(?P<days>{NUMBER})[\s,]+(?P<net>.+)")
_SHARE = re.compile(rf"(?P<percent>{NUMBER})\s*%\s*(?P<terms>[^/\s].*)")
_NEXT_SHARE = re.compile(rf"\s*\+\s*(?=(?:{NUMBER})\s*%)")
_ON_THE_CALENDAR = re.compile(r"then|eom|end of|day \d|[a-z]day")


@dataclass(frozen=True)
class WrittenShare:
    """A share of the price, due after `net` or after `steps`, less `discount` within `early`."""

    net: Span = _AT_ONCE
    discount: float = 0.0
    early: Span = _AT_ONCE
    steps: CalendarTerms | None = None
    on_order: bool = False
    share: float = 1.0


@lru_cache(maxsize=1024)
def parse_terms(value: float | str) -> tuple[WrittenShare, ...]:
    if not isinstance(value, str):
        return (WrittenShare(parse_span(value)),)
    parts = _NEXT_SHARE.split(" ".join(value.casefold().split()))
    found = [_SHARE.fullmatch(part) for part in parts]
    if found == [None]:
        return (_whole(value),)
    if not all(found) or len(found) > _MOST_INSTALMENTS:
        raise InputError(
            f"in {value!r}, give up to {_MOST_INSTALMENTS} instalments, each with its share and "
            'its terms, like "30% on order + 70% net 30"'
        )
    shares = [replace(_whole(x["terms"]), share=float(x["percent"]) / 100) for x in found if x]
    total = sum(part.share for part in shares)
    if abs(total - 1) > 1e-9:
        raise InputError(f"the instalments in {value!r} add up to {total * 100:g}%, not 100%")
    if sum(part.discount > 0 for part in shares) > 1:
        raise InputError(f"in {value!r}, only one instalment can have a discount")
    return tuple(part for part in shares if part.share)


def _whole(value: str) -> WrittenShare:
    text = " ".join(value.casefold().split())
    if text == "on order":
        return WrittenShare(on_order=True)
    if offer := _DISCOUNT.fullmatch(text):
        discount = float(offer["percent"]) / 100
        if discount >= 1:
            raise InputError(f"the discount in {value!r} must be under 100%")
        if _ON_THE_CALENDAR.search(offer["net"]):
            raise InputError(f'in {value!r}, a discount needs a duration, like "2/10 net 30"')
        return WrittenShare(parse_span(offer["net"]), discount, Span(float(offer["days"]), True))
    try:
        return WrittenShare(parse_span(value))
    except InputError:
        if steps := parse_calendar_terms(text):
            return WrittenShare(steps=steps)
        if not _ON_THE_CALENDAR.search(text):
            raise
    raise InputError(
        f'{value!r} are no terms; join steps such as "30 days", "end of month", "day 20" and '
        '"friday" with "then"'
    )
