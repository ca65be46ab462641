"""The fewest changes, by path, that turn one scenario's keys into another's."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from chainsim.scenario.changes import LISTED, NAMED, row_name

Keys = dict[str, Any]


class Change(NamedTuple):
    path: str
    owner: str  # the party or row that has the key, for reading
    key: str
    was: Any
    now: Any


def changes_between(base: Keys, other: Keys) -> list[Change]:
    """A change is never a removal, which TOML could not write: its whole table is given."""
    changes: list[Change] = []
    for key, now in other.items():
        was = base.get(key)
        if rows := _paired_rows(key, was, now):
            for name, owner, old, new in rows:
                changes += _within(f"{key}.{name}", owner, "", old, new)
        elif now != was and (was is not None or now != []):
            changes.append(Change(key, "", key, was, now))
    return changes


def _paired_rows(table: str, was: Any, now: Any) -> list[tuple[str, str, Keys, Keys]]:
    """Each row's name in a path and for reading, and its two states. Empty if they do not pair."""
    if table in NAMED and was and was.keys() == now.keys():
        return [(name, name, was[name], now[name]) for name in was]
    if table not in LISTED or len(was or ()) != len(now):
        return []
    names = [row_name(table, row) for row in now]
    pairs = list(zip(names, was or (), now, strict=True))
    if any(name != row_name(table, old) or old.keys() - new.keys() for name, old, new in pairs):
        return []
    is_clear = table != "shocks" and len(set(names)) == len(names)
    return [
        (name if is_clear else str(number), _owner(table, number, new), old, new)
        for number, (name, old, new) in enumerate(pairs, 1)
    ]


def _owner(table: str, number: int, row: Keys) -> str:
    if table == "shocks":
        return f"shock {number}"
    first, second = (row[key] for key in LISTED[table])
    return str(second) if table == "scheduled" else f"{first} → {second}"


def _within(path: str, owner: str, prefix: str, was: Keys, now: Keys) -> Iterator[Change]:
    for key, new in now.items():
        old = was.get(key)
        is_same_table = isinstance(old, dict) and isinstance(new, dict) and old.keys() <= new.keys()
        if is_same_table and was[key].get("kind") == new.get("kind") and key != "where":
            yield from _within(f"{path}.{key}", owner, f"{prefix}{key} ", was[key], new)
        elif new != old:
            yield Change(f"{path}.{key}", owner, prefix + key, old, new)
