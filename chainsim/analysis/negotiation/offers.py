"""Offers as people write them: terms, and a price."""

import math
import re
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from chainsim.core import limits
from chainsim.core.errors import InputError
from chainsim.core.section import describe
from chainsim.network.terms import Terms
from chainsim.network.values import Reader
from chainsim.scenario.fields import WrittenTerms
from chainsim.scenario.units import NUMBER, Calendar

_CHANGE = re.compile(r"([+-]\d*\.?\d+)\s*%")
_MOST_SUGGESTED = 7


class Offer(NamedTuple):
    terms: Terms
    price: float


def read_terms(written: Any, reader: Reader, key: str) -> Terms:
    try:
        return reader.terms(key, TypeAdapter(WrittenTerms).validate_python(written))
    except ValidationError as error:
        raise InputError(f"{key}: {describe(error)}") from None


def read_offer(written: Any, present: Offer, reader: Reader) -> Offer:
    """From "net 60@1.015", "net 60@+1.5%", "net 60", or a pair of terms and price."""
    if isinstance(written, tuple | list) and len(written) == 2:
        terms, price = written[0], str(written[1])
    else:
        terms, _, price = str(written).partition("@")
    try:
        change = _CHANGE.fullmatch(price.strip() or "+0%")
        amount = present.price * (1 + float(change[1]) / 100) if change else float(price)
    except ValueError:
        amount = math.nan
    if not 0 < amount <= limits.AMOUNT:
        raise InputError(
            f"offer: {written!r} needs a price above 0; write it like "
            '"net 60@1.015", or "net 60@+1.5%" for a change from the present price'
        )
    return Offer(read_terms(terms, reader, "offer"), amount)


def terms_around(present: Terms, cap: int | None) -> list[Terms]:
    """From none to twice the present terms, where the user names none."""
    longest = min(max(2 * present.net, 4), limits.DURATION if cap is None else cap)
    steps = _MOST_SUGGESTED - 1
    return [
        Terms.of_periods(net)
        for net in sorted({round(longest * step / steps) for step in range(steps + 1)})
    ]


def terms_label(terms: Terms, calendar: Calendar) -> str:
    """Terms as they were asked for. A number of periods is in days, where a period has a length."""
    if terms.uncapped:
        cap = terms_label(Terms.of_periods(terms.longest), calendar)
        is_plain = terms.is_duration and not terms.discounted
        return cap if is_plain else f"{terms_label(terms.uncapped, calendar)}, capped at {cap}"
    if isinstance(terms.written, str) and not re.fullmatch(NUMBER, terms.written.strip()):
        return " ".join(terms.written.split())
    if calendar.period_days is None:
        return f"{terms.net} period{'' if terms.net == 1 else 's'}"
    return f"net {terms.net * calendar.period_days:.0f}"
