"""Setting any key of a scenario by its dotted path, such as `links.mill:acme.terms`."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

from chainsim.core.errors import InputError, suggest
from chainsim.core.section import Section
from chainsim.scenario.nesting import check_nesting

NAMED = ("firms", "suppliers", "customers")
LISTED = {
    "links": ("seller", "buyer"),
    "debts": ("debtor", "creditor"),
    "shocks": ("party",),
    "scheduled": ("firm", "name"),
}


def assign(keys: dict[str, Any], path: str, value: Any) -> None:
    table, _, rest = path.partition(".")
    if not rest or table not in (*NAMED, *LISTED):
        _set(keys, path, value, path)
        return
    try:
        rows = _rows(keys, table)
    except (TypeError, KeyError, AttributeError):
        raise InputError(
            f"{path}: `{table}` was just set to something that is no such table"
        ) from None
    # Names may hold dots, so take the longest one that fits.
    fitting = [name for name in rows if rest.startswith(f"{name}.")]
    if not fitting:
        name = rest.partition(".")[0]
        if name in rows:
            raise InputError(f"{path}: name a key of it too, as in {path}.KEY")
        hint = suggest(name, rows.keys() - {"*"})
        raise InputError(f"{path:.300}: {table} has no {name!r:.300}; {hint}")
    name = max(fitting, key=len)
    for row in rows[name]:
        _set(row, rest[len(name) + 1 :], value, path)


def _rows(keys: dict[str, Any], table: str) -> dict[str, list[dict[str, Any]]]:
    """The rows of a table under every name that they go by."""
    if table in NAMED:
        named = keys.get(table, {})
        rows = {name: [row] for name, row in named.items()}
        return {"*": list(named.values()), **rows} if rows else {}
    rows = {}
    for number, row in enumerate(keys.get(table, []), 1):
        for name in {"*", str(number), row_name(table, row)}:
            rows.setdefault(name, []).append(row)
    return rows


def row_name(table: str, row: Mapping[str, Any]) -> str:
    return ":".join(row.get(key) or row.get("group", "*") for key in LISTED[table])


def _set(table: dict[str, Any], rest: str, value: Any, path: str) -> None:
    check_nesting(path, value, rest.count(".") + 1)
    *parents, last = rest.split(".")
    for parent in parents:
        if parent == "policy" and isinstance(table.get(parent), str):
            table[parent] = {"kind": table[parent]}
        table = table.setdefault(parent, {})
        if not isinstance(table, dict):
            raise InputError(f"{path}: `{parent}` is not a table, so it has no keys")
    if value is None:
        table.pop(last, None)
    else:
        table[last] = copy.deepcopy(value) if isinstance(value, dict | list) else value


def texts_in(value: Any) -> Iterator[str]:
    """Every text among new values, at any depth: those that can name a data file."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(item)
    elif isinstance(value, Section):
        yield from texts_in(vars(value))


def as_paths(values: Mapping[str, Any]) -> dict[str, Any]:
    """Changes by path. TOML reads `firms.acme.cash = 5`, without quotes, as tables in tables."""
    paths: dict[str, Any] = {}
    for key, value in values.items():
        is_nested = key in (*NAMED, *LISTED) and isinstance(value, Mapping)
        paths |= dict(_leaves(key, value)) if is_nested else {key: value}
    return paths


def _leaves(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    if not isinstance(value, Mapping) or not value or "kind" in value:
        yield path, value
    else:
        for key, item in value.items():
            yield from _leaves(f"{path}.{key}", item)
