"""What the variants change and what the shocks do, in words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from chainsim.core.errors import listing
from chainsim.network.shocks import TimedShock
from chainsim.reports.content import Block, Bullets, Paragraph, Table
from chainsim.reports.figures import significant, text_of
from chainsim.reports.timescale import Timescale
from chainsim.reports.wording import capitalised, cut_note, in_words, sentences
from chainsim.scenario.changes import as_paths
from chainsim.scenario.scenario import Scenario

_MOST_CHANGES, _MOST_SHOCKS, _MOST_ITEMS = 6, 10, 6
_MOST_NAMED, _MOST_TOLD_FIRST = 3, 2
_TABLES = ("firms", "suppliers", "customers", "links", "debts", "scheduled", "shocks")
_TITLES = {"max_terms": "legal cap on terms"}


def variant_blocks(scenario: Scenario) -> list[Block]:
    rows = [
        (name, "; ".join(_changes(scenario, y)) or "nothing")
        for name, y in scenario.variants.items()
    ]
    header = "Variant", "What it changes"
    note = "Each variant starts from the same open invoices, which keep their due dates."
    return [Table("The variants", header, rows, note)] if rows else []


def _changes(scenario: Scenario, values: Mapping[str, Any]) -> Iterator[str]:
    paths = list(as_paths(values).items())
    yield from (_change(scenario, *x) for x in paths[:_MOST_CHANGES])
    if len(paths) > _MOST_CHANGES:
        yield f"and {len(paths) - _MOST_CHANGES:,} more"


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
        return significant(value, 10)
    return text_of(value) if isinstance(value, date | str) else "none" if value is None else "other"


def shocks_first(time: Timescale) -> list[Block]:
    """For the first page."""
    told = list(shocks_in_words(time))
    more = len(told) - _MOST_TOLD_FIRST
    text = sentences(
        "A shock is a setback that the scenario imposes, unforeseen.",
        *told[:_MOST_TOLD_FIRST],
        f'"What this assumes" has {more:,} more.' * (more > 0),
    )
    return [Paragraph(text, "Shocks.")] if told else []


def shock_blocks(time: Timescale) -> list[Block]:
    every = list(shocks_in_words(time))
    items = [*every[:_MOST_SHOCKS], cut_note(_MOST_SHOCKS, len(every), "first shocks")]
    title = "The shocks"
    return [Bullets(title, list(filter(None, items)))] if every else []


def shocks_in_words(time: Timescale) -> Iterator[str]:
    alike = defaultdict(list)
    for shock in time.network.timetable:
        alike[shock.kind, shock.start, shock.end, shock.factor].append(shock)
    for shocks in alike.values():
        yield _told(shocks, _each_of([x.party for x in shocks], time), time)
    for drawn in time.network.random_shocks:
        who = f"each of {drawn.count:,} firms" if drawn.count > 1 else "one firm"
        among = f"{who}, drawn anew in each future from {len(drawn.candidates):,},"
        yield _told(list(drawn.candidates), among, time)


def _each_of(names: list[str], time: Timescale) -> str:
    if len(names) <= _MOST_NAMED:
        return f"{'each of ' * (len(names) > 1)}{in_words(names)}"
    tables: dict[str, Mapping[str, Any]] = {
        "firms": time.network.firms,
        "customers": time.network.customers,
    }
    kind = next((x for x, y in tables.items() if y.keys() >= set(names)), "parties")
    return f"each of {len(names):,} {kind}"


def _told(shocks: list[TimedShock], who: str, time: Timescale) -> str:
    shock, amounts = shocks[0], {x.amount or 0.0 for x in shocks}
    amount = significant(shock.amount or 0.0, 10) if len(amounts) == 1 else None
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
        when = f"from {time.start_of(shock.start)} to {time.end_of(last)}"
    return f"{capitalised(when)}, {who} {what}."
