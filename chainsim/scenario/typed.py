"""Values typed on the command line or in a form, read as a scenario file would read them."""

import re
import tomllib
from typing import Any

from chainsim.core.errors import InputError
from chainsim.scenario.nesting import check_toml


def parse_value(text: str) -> Any:
    """A TOML value, such as 2, true or {kind = "poisson", mean = 3}; else the text itself."""
    text = text.strip()
    check_toml(text)
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        if text.startswith(("{", "[")):
            raise InputError(
                f'{text:.200} is not valid TOML; put text in quotes, as in {{kind = "poisson"}}'
            ) from None
        return float(text) if re.fullmatch(r"-?(\.\d+|\d+\.)", text) else text


def parse_values(text: str) -> list[Any]:
    """Values between commas. A comma inside brackets or quotes does not count."""
    parts, depth, is_quoted = [""], 0, False
    for letter in text:
        is_quoted ^= letter == '"'
        depth += 0 if is_quoted else (letter in "[{") - (letter in "]}")
        if letter == "," and not depth and not is_quoted:
            parts.append("")
        else:
            parts[-1] += letter
    if not all(part.strip() for part in parts):
        raise InputError(f"{text!r} has an empty value; write values like 1,2,3")
    return [parse_value(part) for part in parts]


def parse_settings(flag: str, written: list[str]) -> dict[str, Any]:
    """Changes to a scenario, each written KEY=VALUE."""
    changes = {}
    for setting in written:
        key, equals, value = setting.partition("=")
        if not (key.strip() and equals and value.strip()):
            raise InputError(f"{flag} {setting}: write KEY=VALUE, such as links.mill:acme.terms=0")
        changes[key.strip()] = parse_value(value)
    return changes
