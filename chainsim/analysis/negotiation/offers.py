"""Offers as people write them: terms, and a price."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from chainsim.core import limits
from chainsim.core.errors import InputError, at
from chainsim.core.section import describe
from chainsim.network.links import Factor, LinkSetup
from chainsim.network.network import Network
from chainsim.network.terms import Terms
from chainsim.network.values import Reader
from chainsim.scenario.fields import Rate, WrittenTerms
from chainsim.scenario.scenario import Scenario, folder_of
from chainsim.scenario.units import NUMBER, Calendar

_CHANGE = re.compile(r"([+-]\d*\.?\d+)\s*%")
_FINANCE = re.compile(r"(?is)(?P<terms>.*\S)\s+(?:with finance\b(?P<rate>.*)|without finance\s*)")
_MOST_SUGGESTED = 7


@dataclass(frozen=True)
class Financed(Terms):
    """Terms that also say at what rate the seller sells every invoice, or that it does not."""

    rate: float | None = None
    phrase: str = field(default="", compare=False)


class Offer(NamedTuple):
    terms: Terms
    price: float


Offers = Mapping[LinkSetup, Offer]


def present_of(link: LinkSetup) -> Offer:
    return Offer(link.terms, link.price)


def factor_under(terms: Terms, link: LinkSetup) -> Factor | None:
    """Without finance, a seller keeps only a factor that it turns to when short."""
    if not isinstance(terms, Financed):
        return link.factor
    if terms.rate is not None:
        return Factor(terms.rate, always=True)
    return None if link.factor and link.factor.always else link.factor


def reader_for(scenario: Scenario, network: Network) -> Reader:
    """Reads terms as the scenario's own were read, and so within its legal cap."""
    reader = Reader(network.calendar, folder_of(scenario), network.periods)
    reader.cap_terms(scenario.max_terms)
    return reader


def listed(written: Any) -> list[Any]:
    return [written] if isinstance(written, str | int) else list(written)


def check_count(written: Sequence[Any]) -> None:
    if len(written) > limits.OFFERS:
        raise InputError(f"{len(written):,} terms and offers is past the limit of {limits.OFFERS}")


def check_power(power: float) -> None:
    if not 0 <= power <= 1:
        raise InputError(f"power: should be from 0 to 1, not {power}")


def read_terms(written: Any, reader: Reader, key: str) -> Terms:
    """As in a scenario, and then perhaps "with finance at 4%/year" or "without finance"."""
    found = _FINANCE.fullmatch(written) if isinstance(written, str) else None
    terms = reader.terms(key, _checked(WrittenTerms, found["terms"] if found else written, key))
    if not found:
        return terms
    if found["rate"] is None:
        return Financed(terms.parts, terms.written, terms.uncapped, None, "without finance")
    text = found["rate"].strip().removeprefix("at").strip()
    # People quote such rates by the year, and a scenario's bare percentage is for one period.
    if not text or (text.endswith("%") and reader.calendar.period_days is not None):
        example = f"{found['terms']} with finance at {text or '4%'}/year"
        raise InputError(f'{key}: give the rate of finance with its unit, like "{example}"')
    with at(key):
        rate = reader.calendar.rate(_checked(Rate, text, "the rate of finance"))
    return Financed(terms.parts, terms.written, terms.uncapped, rate, f"with finance at {text}")


def _checked(kind: Any, written: Any, key: str) -> Any:
    try:
        return TypeAdapter(kind).validate_python(written)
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
    if isinstance(terms, Financed):
        plain = Terms(terms.parts, terms.written, terms.uncapped)
        return f"{terms_label(plain, calendar)} {terms.phrase}"
    if terms.uncapped:
        cap = terms_label(Terms.of_periods(terms.longest), calendar)
        is_plain = terms.is_duration and not terms.discounted
        return cap if is_plain else f"{terms_label(terms.uncapped, calendar)}, capped at {cap}"
    if isinstance(terms.written, str) and not re.fullmatch(NUMBER, terms.written.strip()):
        return " ".join(terms.written.split())
    if calendar.period_days is None:
        return f"{terms.net} period{'' if terms.net == 1 else 's'}"
    return f"net {terms.net * calendar.period_days:.0f}"
