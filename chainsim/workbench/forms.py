"""The forms for a scenario's parts, made from its schema, and what filling one in changes.

An address leads through a scenario's keys, as in ["firms", "acme", "cash"] or ["shocks", 0].
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from chainsim.core.errors import InputError, at
from chainsim.scenario.changes import row_name
from chainsim.scenario.checks import BETWEEN_FIRMS, SHOCK_ROLES, roles_in
from chainsim.scenario.demand import WITHOUT_SD
from chainsim.scenario.parts import SHOCK_KEYS
from chainsim.scenario.scenario import Scenario
from chainsim.workbench.case import Case
from chainsim.workbench.fields import Field, Schema, field_of, keys_of, label_of, text_of, value_of
from chainsim.workbench.policy_keys import policy_keys

Address = Sequence[str | int]
Typed = str | Mapping[str, str] | None

_TABLES = {"firms": "Firm", "suppliers": "Supplier", "customers": "Customer", "links": "Link"}
_ROWS = {"shocks": "Shock", "scheduled": "Scheduled", "debts": "Debt"}
_NOT_OFFERED = {*_TABLES, *_ROWS, "format", "variants", "tables", "seller", "buyer"}
# Where the schema's words are about how a file writes the key.
_PLAINER = {"policy": "The rule by which it decides how much to order."}
_FIRST = {
    "firms": ("cash", "inventory", "credit_line", "policy"),
    "suppliers": ("interest_rate",),
    "customers": ("demand", "lateness", "shortage"),
    "links": ("terms", "price", "lead_time", "credit_limit"),
    None: ("periods", "grace", "max_terms", "seed"),
}


def _at(keys: Any, address: Address) -> Any:
    """What is there, or None."""
    for step in address:
        if isinstance(keys, list):
            keys = keys[step] if isinstance(step, int) and 0 <= step < len(keys) else None
        else:
            keys = keys.get(step) if isinstance(keys, dict) else None
    return keys


def _own_keys(owner: Address, keys: dict[str, Any]) -> dict[str, Schema]:
    """Those of a party or a link, or of the scenario itself if the address is empty."""
    if owner and (len(owner) != 2 or owner[0] not in _TABLES or _at(keys, owner) is None):
        raise InputError("the scenario has no such part; reload the page")
    every = keys_of(_TABLES[str(owner[0])] if owner else None)
    to_customer = _at(keys, [*owner, "buyer"]) in keys.get("customers", {})
    hidden = _NOT_OFFERED | set(BETWEEN_FIRMS if to_customer else ())
    return {key: schema for key, schema in every.items() if key not in hidden}


def _inner_keys(key: str, schema: Schema, value: Any) -> dict[str, Schema] | None:
    """The keys of a table that has a field for each. Any other value is typed whole."""
    if key == "policy":
        return policy_keys()
    if key == "demand" and "file" not in (value or {}):
        inner = keys_of("DrawnDemand")
        kinds = [x for x in inner["kind"]["enum"] if x not in WITHOUT_SD]
        return inner | {"sd": inner["sd"] | {"x-kinds": kinds}}
    return keys_of(schema["$ref"].rpartition("/")[2]) if "$ref" in schema else None


def _row_keys(table: str, scenario: Scenario) -> dict[str, Schema]:
    roles, keys = roles_in(scenario), dict(keys_of(_ROWS[table]))
    if table == "shocks":
        keys |= {key: keys[key] | {"x-kinds": kinds} for key, kinds in SHOCK_KEYS.items()}
        struck = {k: [x for x in roles if roles[x] in y] for k, y in SHOCK_ROLES.items()}
        keys["party"] = keys["party"] | {"enum": list(roles), "x-enum-by-kind": struck}
    for key, names in ("firm", scenario.firms), ("debtor", roles), ("creditor", roles):
        if key in keys:
            keys[key] = keys[key] | {"enum": list(names)}
    return keys


def _group(address: Address, keys: dict[str, Schema], value: Any, was: Any) -> Field:
    table = {"kind": value} if isinstance(value, str) else value or {}
    fields = [
        field_of(key, schema, table.get(key))
        | {x: schema.get(f"x-{x}") for x in ("kinds", "about", "enum-by-kind")}
        for key, schema in keys.items()
    ]
    return {"address": address, "fields": fields, "is_changed": value != was}


def form_of(case: Case, owner: Address) -> dict[str, Any]:
    keys, base = case.written.to_dict(), case.opened.to_dict()
    if len(owner) == 1 and owner[0] in _ROWS:
        return _rows_form(case, str(owner[0]), keys, base)
    own, first = _own_keys(owner, keys), _FIRST[str(owner[0]) if owner else None]
    entries = {}
    for key, schema in own.items():
        address = [*owner, key]
        value, was = _at(keys, address), _at(base, address)
        if key == "policy" and value is None:  # it buys nothing
            continue
        entry = field_of(key, schema, value) | {"address": address, "is_changed": value != was}
        inner = _inner_keys(key, schema, value)
        entries[key] = entry | (_group(address, inner, value, was) if inner else {})
        entries[key]["help"] = _PLAINER.get(key, entry["help"])
        entries[key]["was"] = text_of(was) or entry["default"]
    return {
        "first": [entries[key] for key in first if key in entries],
        "more": [entry for key, entry in entries.items() if key not in first],
    }


def _rows_form(case: Case, table: str, keys: Any, base: Any) -> dict[str, Any]:
    schemas, rows = _row_keys(table, case.written), keys.get(table, [])

    def groups() -> Iterator[Field]:
        for place, row in enumerate(rows):
            was = row if row in base.get(table, ()) else None
            names = (row.get(key) for key in ("name", "kind", "party", "debtor", "creditor"))
            title = ", ".join(filter(None, names)) or label_of(table)
            yield _group([table, place], schemas, row, was) | {"label": title}

    return {"rows": list(groups()), "new": _group([table, len(rows)], schemas, None, None)}


def _table_of(texts: Mapping[str, str], schemas: dict[str, Schema]) -> dict[str, Any]:
    table = {}
    for key in (x for x in schemas if x in texts):
        with at(key):
            table[key] = value_of(texts[key], schemas[key])
    return {key: value for key, value in table.items() if value is not None}


def filled_in(case: Case, address: Address, typed: Typed) -> Case:
    """With a field's text, or a table's texts. For a row, None takes it out."""
    try:
        return _filled_in(case, address, typed)
    except InputError as error:
        raise InputError(_at_field(str(error), case, address, typed)) from None


def _at_field(message: str, case: Case, address: Address, typed: Typed) -> str:
    """Without the path to the field. In a table, it starts with the key that is at fault."""
    paths = ["".join(f"[{x + 1}]" if isinstance(x, int) else f".{x}" for x in address)[1:]]
    if address[0] == "links" and (link := _at(case.written.to_dict(), address[:2])):
        paths.append(f"links.{row_name('links', link)}.{address[-1]}")
    lead = f"{re.escape(str(case.origin.path))}: |({'|'.join(map(re.escape, paths))})(: |\\.)"
    cause = re.sub(f"^({lead})+", "", message.partition("\n")[0])
    keys = typed if isinstance(typed, Mapping) else ()
    named = next((x for x in re.findall(r"`(\w+)`", cause) if x in keys), None)
    is_placed = cause.partition(": ")[0] in keys
    return (f"{named}: {cause}" if named and not is_placed else cause).replace("`", "")


def _filled_in(case: Case, address: Address, typed: Typed) -> Case:
    keys = case.written.to_dict()
    if len(address) == 2 and address[0] in _ROWS and not isinstance(typed, str):
        table, place = str(address[0]), address[1]
        rows = keys.setdefault(table, [])
        if place not in range(len(rows) + 1):
            raise InputError("the scenario has no such row; reload the page")
        made = [] if typed is None else [_table_of(typed, _row_keys(table, case.written))]
        rows[int(place) : int(place) + 1] = made
        return case.as_in(keys)
    owner, key = address[:-1], str(address[-1])
    if (schema := _own_keys(owner, keys).get(key)) is None:
        raise InputError("the workbench has no such field; reload the page")
    value: Any
    if isinstance(typed, Mapping):
        value = _table_of(typed, _inner_keys(key, schema, _at(keys, address)) or {}) or None
        if key == "policy" and value and value.keys() == {"kind"}:
            value = value["kind"]
    else:
        value = value_of(typed or "", schema)
    _put(_at(keys, owner), key, value, schema.get("default"), _at(case.opened.to_dict(), address))
    return case.as_in(keys)


def _put(table: dict[str, Any], key: str, value: Any, default: Any, was: Any) -> None:
    if was is None and value in (None, default):
        table.pop(key, None)
    elif value is None and default is None:
        raise InputError(
            "the scenario sets this, and a change cannot take it out; "
            "give a value that has no effect, or edit the file"
        )
    else:
        table[key] = default if value is None else value
