"""What the variants change and what the shocks do, in words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from chainsim.core.errors import listing
from chainsim.core.numerals import number
from chainsim.network.shocks import TimedShock
from chainsim.reports.content import Block, Bullets, Table
from chainsim.reports.figures import text_of
from chainsim.reports.timescale import Timescale
from chainsim.reports.wording import cut_note, in_words
from chainsim.scenario.changes import as_paths
from chainsim.scenario.scenario import Scenario

_MOST_CHANGES, _MOST_SHOCKS, _MOST_ITEMS = 6, 10, 6
_TABLES = ("firms", "suppliers", "customers", "links", "debts", "scheduled", "shocks")
_TITLES = {"max_terms": "legal cap on terms"}


def variant_blocks(scenario: Scenario) -> list[Block]:
    rows = [
        (name, listing((_change(scenario, *x) for x in as_paths(y).items()), _MOST_CHANGES))
        for name, y in scenario.variants.items()
    ]
    header = "Variant", "What it changes"
    note = "Each variant starts from the same open invoices, which keep their due dates."
    return [Table("The variants", header, rows, note, text_columns=2)] if rows else []


def _change(scenario: Scenario, path: str, value: Any) -> str:
    table, _, rest = path.partition(".")
    if table not in _TABLES or not rest:
        return f"{_key(path)}: {_value(value)}"
    # Names may hold dots, so take the longest one that fits.
    names = (*scenario.firms, *scenario.suppliers, *scenario.customers)
    links = (f"{x.seller}:{x.buyer}" for x in scenario.links)
    fitting = (x for x in (*names, *links) if rest.startswith(f"{x}."))
    name = max(fitting, key=len, default=rest.partition(".")[0])
    whose = f"all {table}" if name == "*" else name
    if table == "links" and name != "*":
        whose = f"sales by {name.replace(':', ' to ', 1)}" if ":" in name else f"link {name}"
    elif table in ("debts", "scheduled", "shocks") and name != "*":
        whose = f"{table} {name}"
    return f"{_key(rest[len(name) + 1 :])} of {whose}: {_value(value)}"


def _key(key: str) -> str:
    return _TITLES.get(key, key.replace("_", " ").replace(".", " "))


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"({', '.join(f'{_key(x)} {_value(y)}' for x, y in value.items())})"
    if isinstance(value, list | tuple):
        return listing(map(_value, value), _MOST_ITEMS) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.10g}"
    return text_of(value) if isinstance(value, date | str) else "none" if value is None else "other"


def shock_blocks(time: Timescale) -> list[Block]:
    every = list(shocks_in_words(time))
    items = [*every[:_MOST_SHOCKS], cut_note(_MOST_SHOCKS, len(every), "first shocks")]
    title = "Shocks: setbacks that no firm sees coming"
    return [Bullets(title, list(filter(None, items)))] if every else []


def shocks_in_words(time: Timescale) -> Iterator[str]:
    alike = defaultdict(list)
    for shock in time.network.timetable:
        alike[shock.kind, shock.start, shock.end, shock.factor].append(shock)
    for shocks in alike.values():
        names = [x.party for x in shocks]
        yield _told(
            shocks, in_words(names) if len(names) == 1 else f"each of {in_words(names)}", time
        )
    for drawn in time.network.random_shocks:
        who = f"each of {drawn.count:,} firms" if drawn.count > 1 else "one firm"
        among = f"{who}, drawn anew in each future from {len(drawn.candidates):,},"
        yield _told(list(drawn.candidates), among, time)


def _told(shocks: list[TimedShock], who: str, time: Timescale) -> str:
    shock, amounts = shocks[0], {x.amount or 0.0 for x in shocks}
    amount = number(*amounts) if len(amounts) == 1 else None
    what = {
        "payment-stop": "pays nothing",
        "cash-loss": f"loses {amount} of cash" if amount else "loses cash",
        "bankruptcy": "goes bankrupt",
        "demand": f"orders {shock.factor or 0:.0%} of what it otherwise would",
        "outage": "ships nothing"
        if amounts == {0}
        else "can ship only part of what it usually does",
    }[shock.kind]
    last = min(shock.end, time.network.periods)
    if shock.kind in ("cash-loss", "bankruptcy") or last == shock.start:
        when = time.during(shock.start)
    else:
        when = (
            f"from {text_of(time.label(shock.start)) if time.is_dated else time.name(shock.start)}"
        )
        when += f" to {time.end_of(last)}"
    return f"{when[0].upper()}{when[1:]}, {who} {what}."
