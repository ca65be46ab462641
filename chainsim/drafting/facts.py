"""What an analyst tells `init`, checked before any file is read."""

import math
from datetime import date, datetime
from numbers import Real
from typing import Any

from chainsim.core.errors import InputError, at
from chainsim.scenario.terms import parse_terms
from chainsim.scenario.units import parse_rate, parse_span

Facts = dict[str, Any]  # by the keywords of `init`; only those that were given

_EXAMPLES = {
    "period": "1 week",
    "customer_terms": "net 30",
    "supplier_terms": "net 30",
    "lead_time": "10 days",
    "fixed_cost": "2000/month",
    "overdraft_rate": "9%/year",
}


def check(facts: Facts) -> None:
    for name in ("cash", "stock", "price", "cost", "overdraft", "drawn"):
        value = facts.get(name, 1)
        if not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"{name}: should be a finite number, not {value!r}")
        if name in facts:
            facts[name] = float(value)
        if name in ("price", "cost") and value <= 0:
            raise InputError(f"{name}: should be above 0, not {value:g}")
        if name in ("overdraft", "drawn") and value < 0:
            raise InputError(f"{name}: cannot be negative; leave out the sign")
    if facts.get("cash", 0) < 0:
        raise InputError("cash: cannot be negative; give 0, with --overdraft and --drawn")
    if facts.get("drawn") and "overdraft" not in facts:
        raise InputError("drawn: give the limit too, with --overdraft")
    for name in filter(facts.__contains__, _EXAMPLES):
        with at(name):
            _check_unit(name, str(facts[name]))
    if "as_of" in facts:
        with at("as_of"):
            facts["as_of"] = day(facts["as_of"])


def _check_unit(name: str, value: str) -> None:
    """A bare number would count periods, whose length `init` may be the one to choose."""
    if name in ("fixed_cost", "overdraft_rate"):
        rate = parse_rate(value)
        is_clear = (rate.per.in_days and (rate.is_percent or name == "fixed_cost")) or not rate.size
    elif name == "period":
        is_clear = parse_span(value).in_days and parse_span(value).count > 0
    elif name == "lead_time":
        is_clear = parse_span(value).in_days or not parse_span(value).count
    else:
        is_clear = all(x.net.in_days or not x.net.count for x in parse_terms(value))
    if not is_clear:
        raise InputError(f'{value} needs a size and a unit, as in "{_EXAMPLES[name]}"')


def day(given: date | str) -> date:
    try:
        found = given.date() if isinstance(given, datetime) else date.fromisoformat(str(given))
    except ValueError:
        raise InputError(f"{given!r} is no date; write it like 2025-06-30") from None
    if not 1800 <= found.year < 2200:
        raise InputError(f"{found} is outside the years 1800 to 2199")
    return found


def has_own_clock(facts: Facts) -> bool:
    """A season counts periods, so it fixes their length as `period` does."""
    return "period" in facts or "season" in facts


def flag(fact: str) -> str:
    return f"--{fact.replace('_', '-')}"
