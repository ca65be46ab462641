"""What a firm has already agreed to: sums such as payroll, and goods on order."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from chainsim.core import limits
from chainsim.core.errors import InputError, at, suggest
from chainsim.drafting.draft_text import Setting, Table
from chainsim.drafting.facts import Facts, day
from chainsim.scenario.fields import is_month_end
from chainsim.scenario.parts import Scheduled
from chainsim.scenario.units import MONTH, parse_span
from chainsim.scenario.usage import choices_of
from chainsim.tables.calendar_terms import Step
from chainsim.tables.sums import KnownSum

# Tax and loans move cash, and are no cost of trading.
_KINDS = {"payroll": "expense", "rent": "expense", "tax": "outflow", "loan": "outflow"}
_ALL_KINDS = choices_of(Scheduled.model_fields["kind"].annotation)
GOODS = ("in_transit", "on_order")
_FIGURE = r"(?P<size>(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]{1,15})(?:\.[0-9]+)?)"
_SUM = re.compile(
    rf"{_FIGURE}(?: on (?P<once>\S+)|(?: ?/ ?| every )(?P<every>.+?)"
    r"(?: from (?P<first>\S+))?(?: until (?P<last>\S+))?)",
    re.IGNORECASE,
)
_DELIVERY = re.compile(rf"{_FIGURE} on (?P<day>\S+)(?: from (?P<supplier>.+))?", re.IGNORECASE)
_MONTH_END = Step("day of month", (31,))


class Delivery(NamedTuple):
    units: float
    day: date
    supplier: str | None


def _entries(facts: Facts, name: str, form: re.Pattern[str], like: str) -> Iterator[re.Match[str]]:
    given = facts.get(name, ())
    is_several = isinstance(given, Sequence) and not isinstance(given, str)
    for text in given if is_several else [given]:
        if not (found := form.fullmatch(" ".join(str(text).split()))):
            raise InputError(f"{name}: write {text!r:.80} like {like}")
        yield found


def _size(found: re.Match[str]) -> float:
    return float(found["size"].replace(",", ""))


def flagged_sums(facts: Facts, start: date) -> list[KnownSum]:
    like = '"9000/month", "9000/quarter from 2025-09-29" or "9000 on 2025-08-07"'
    sums = []
    for name, kind in _KINDS.items():
        for found in _entries(facts, name, _SUM, like):
            with at(name):
                first, every = _timing(found, start)
                last = day(found["last"]) if found["last"] else None
            sums.append(KnownSum(name, _size(found), first, every, last, kind))
    return sums


def _timing(found: re.Match[str], start: date) -> tuple[date, str]:
    if found["once"]:
        return day(found["once"]), ""
    every = found["every"].lower()
    every = f"1 {every}" if every.isalpha() else every
    if found["first"]:
        return day(found["first"]), every
    if is_month_end(every) or parse_span(every).count == MONTH:
        return _MONTH_END.move(start), "end of month"
    raise InputError(f'say when it is next paid, as in "{found[0]} from {start}"')


def scheduled_table(firm: str, known: KnownSum) -> Table:
    is_counted = known.every and not is_month_end(known.every)
    with at(f"{known.name}: every"):
        if is_counted and not parse_span(known.every).in_days:
            raise InputError(f'{known.every} needs a unit, as in "2 weeks"')
    if known.kind and known.kind not in _ALL_KINDS:
        hint = suggest(known.kind, _ALL_KINDS)
        raise InputError(f"{known.name}: kind: {known.kind!r} is unknown; {hint}")
    meaning = "moves cash, and is no loss or profit" * (known.kind in ("outflow", "inflow"))
    settings = [
        Setting("firm", firm),
        Setting("name", known.name),
        Setting("amount", known.amount),
        Setting("first", known.first),
        Setting("every", known.every),
        Setting("last", known.last),
        Setting("kind", "" if known.kind == "expense" else known.kind, meaning),
    ]
    return "[[scheduled]]", [x for x in settings if x.value not in ("", None)]


def deliveries(facts: Facts, name: str, start: date) -> list[Delivery]:
    goods = []
    like = '"400 on 2025-07-03", or "400 on 2025-07-03 from SUPPLIER"'
    for found in _entries(facts, name, _DELIVERY, like):
        with at(name):
            arrival = day(found["day"])
            if arrival < start:
                raise InputError(
                    f"{arrival} is before the start, {start}; count goods that have come in "
                    "--stock, and give late ones the day on which you now expect them"
                )
            if (arrival - start).days >= limits.DURATION:
                raise InputError(f"{arrival} is {limits.DURATION:,} days or more after the start")
        goods.append(Delivery(_size(found), arrival, found["supplier"]))
    return goods
