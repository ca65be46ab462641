"""One field of a form, from its key's schema: what it shows, and what its text means."""

import re
from functools import cache
from typing import Any

from chainsim.core.errors import InputError
from chainsim.scenario.json_schema import json_schema
from chainsim.scenario.typed import parse_value
from chainsim.tables.key_text import inline

Schema = dict[str, Any]
Field = dict[str, Any]

_LABELS = {"sd": "Standard deviation", "inventory": "Stock", "sum": "Sum", "first": "First on"}
_SEPARATED = re.compile(r"-?\d+([, ']\d+)+(\.\d+)?")


@cache
def _schema() -> Schema:
    return json_schema()


def keys_of(table: str | None) -> dict[str, Schema]:
    """The schema of each key of a table such as "Firm", or else of the scenario itself."""
    keys: dict[str, Schema] = (_schema()["$defs"][table] if table else _schema())["properties"]
    return keys


def label_of(key: str) -> str:
    return _LABELS.get(key, key.replace("_", " ").capitalize())


def text_of(value: Any) -> str:
    """What `value_of` reads back."""
    if value is None:
        return ""
    return value if isinstance(value, str) else inline(value)


def value_of(text: str, schema: Schema) -> Any:
    """None for an empty field."""
    if not (text := text.strip()):
        return None
    if schema.get("type") == "string":
        return text
    if _SEPARATED.fullmatch(text):
        raise InputError(f"write {text} with no separators and with a point, like 60000 or 1.5")
    return parse_value(text)


def field_of(key: str, schema: Schema, value: Any) -> Field:
    choices = ["true", "false"] if schema.get("type") == "boolean" else schema.get("enum")
    default = text_of(schema.get("default"))
    return {
        "key": key,
        "label": schema.get("title", label_of(key)),
        "help": schema.get("description", "").replace("`", ""),
        "unit": schema.get("x-unit", ""),
        "choices": choices,
        "default": "" if default == "[]" else default,
        "text": text_of(value),
    }
