"""A file's keys as text: in a scenario, and on the command line."""

import re
import shlex
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

import tomli_w

from chainsim.core.errors import InputError, suggest

Keys = dict[str, Any]

_BY_COLUMN = ("where", "include", "exclude", "subtract", "buckets")
_ADDING_UP = ("include", "exclude", "subtract")


def inline(value: Any) -> str:
    """A value as TOML, on one line."""
    if isinstance(value, Mapping):
        return f"{{ {as_toml(value)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**63:
        return str(int(value))
    return tomli_w.dumps({"x": value}).removeprefix("x = ").rstrip("\n")


def as_toml(keys: Mapping[str, Any]) -> str:
    """Keys as they stand beside `file` in a scenario."""
    return ", ".join(tomli_w.dumps({key: 0})[:-2] + inline(value) for key, value in keys.items())


def as_flags(keys: Mapping[str, Any], role: str = "") -> str:
    """Keys as a shell takes them after a command."""
    prefix = f"{role}." if role else ""
    typed = (pair for key, value in keys.items() for pair in _pairs(key, value))
    return " ".join(f"--key {shlex.quote(prefix + pair)}" for pair in typed)


def _pairs(key: str, value: Any) -> Iterator[str]:
    if not isinstance(value, Mapping):
        is_bare = isinstance(value, str) and typed_keys(f"x={value}") == [("x", value)]
        yield f"{key}={value if is_bare else inline(value)}"
    elif any("=" in column for column in value):
        yield f"{key}={inline(value)}"
    else:
        for column, wanted in value.items():
            yield from _pairs(f"{key}.{column}", wanted)


def typed_keys(text: str) -> list[tuple[str, Any]]:
    """The keys in `column=Units sold`, or in what a scenario would have: `column = "Units"`."""
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise InputError(f"--key: write {text!r} as NAME=VALUE")
    if name.endswith(" ") or re.match(r'\s*["\[{]', value):
        with suppress(ValueError, RecursionError):
            (_, first), *others = tomllib.loads(f"keys = {{ _ = {value} }}")["keys"].items()
            role = _parts(name.strip())[0]
            return [(name.strip(), first), *((f"{role}.{x}".lstrip("."), y) for x, y in others)]
    return [(name.strip(), value)]


def merged(keys: Mapping[str, Any], more: Mapping[str, Any]) -> Keys:
    """The keys with more of them. Lists of columns and of statuses grow; other keys give way."""
    both = dict(keys)
    for key, value in more.items():
        old = both.get(key)
        if key == "ignore" and old:
            value = _union(old, value)
        elif key in _BY_COLUMN and isinstance(old, Mapping) and isinstance(value, Mapping):
            shared = value.keys() & old.keys() if key in _ADDING_UP else ()
            value = {**old, **value, **{x: _union(old[x], value[x]) for x in shared}}
        both[key] = value
    return both


def _union(*given: Any) -> list[Any]:
    every = [x for each in given for x in (each if isinstance(each, list | tuple) else [each])]
    return [x for at, x in enumerate(every) if x not in every[:at]]


def by_role(given: Mapping[str, Any], known: Mapping[str, Collection[str]]) -> dict[str, Keys]:
    """Sort keys such as "sales.decimal" by file. A bare "decimal" goes to all that take it."""
    files: dict[str, Keys] = {role: {} for role in known}
    parsed = [(written, *_parts(written), value) for written, value in given.items()]
    for written, role, key, column, value in sorted(parsed, key=lambda parts: bool(parts[1])):
        if role and role not in known:
            raise InputError(f"key {written}: no {role!r} file was given; {suggest(role, known)}")
        roles = [role] if role else list(known)
        takers = [each for each in roles if key in known[each]]
        if not takers:
            choices = {name for each in roles for name in known[each]}
            raise InputError(f"unknown key {written!r}; {suggest(key, choices)}")
        is_several = isinstance(value, list) and value and isinstance(value[0], Mapping)
        for each in value if is_several else [value]:
            for taker in takers:
                files[taker] = merged(files[taker], {key: {column: each} if column else each})
    return files


def _parts(written: str) -> tuple[str, str, str]:
    """The file, the key and the column in `payables.where.Currency`."""
    first, dot, rest = written.partition(".")
    role, key = (first, rest) if dot and first not in _BY_COLUMN else ("", written)
    name, _, column = key.partition(".")
    return (role, name, column) if name in _BY_COLUMN else (role, key, "")
