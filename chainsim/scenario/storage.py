"""Scenario files on disk."""

import inspect
import json
import os
import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import tomli_w

from chainsim.core import limits
from chainsim.core.errors import InputError
from chainsim.scenario import side_tables
from chainsim.scenario.nesting import check_toml
from chainsim.system.files import check_unused, replacing, together
from chainsim.tables import TableFile, read_text

_FILE_HOLDERS = ("demand", "lateness", "lead_time", "open_invoices")


def read(path: Path) -> dict[str, Any]:
    text = read_text(path, limits.SCENARIO_BYTES)
    try:
        check_toml(text)
        return tomllib.loads(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except RecursionError:
        raise InputError(f"{path}: not valid TOML: its brackets nest too deeply") from None
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML: {_explain(str(error), text)}") from None


def _explain(message: str, text: str) -> str:
    lines = text.rstrip("\n").split("\n")
    message = message.replace("at end of document", f"at line {len(lines)}, the last")
    if place := re.search(r"at line (\d+)", message):
        line = lines[min(int(place[1]), len(lines)) - 1].strip()
        message += f": {line[:80]}"
        if re.search("[“”‘’]", line):
            message += ' (write straight quotes, ")'
        elif re.search("[\xa0\u2000-\u200b\u202f\u3000]", line):
            message += " (the line holds a no-break or other special space; type a plain one)"
    return message


def write(
    keys: dict[str, Any], path: Path, data_folder: Path, in_tables: bool, comments: str = ""
) -> None:
    """Write a scenario's file, which starts with any `comments`, and perhaps its tables."""
    keys = with_files(keys, lambda file: as_seen_from(path, file, data_folder))
    own = _tables_of(path)

    def add_table(table: str, content: bytes) -> str:
        target = path.with_name(f"{path.stem}-{table}.csv")
        if target.name not in own:
            check_unused(target)
        with replacing(target) as draft:
            draft.write_bytes(content)
        return target.name

    with together(), replacing(path) as draft:
        draft.write_text(
            comments + to_toml(keys, add_table if in_tables else None), encoding="utf-8"
        )


def _tables_of(path: Path) -> list[str]:
    """The tables that an earlier scenario in a file's place has, and which go with it."""
    try:
        return list(side_tables.files_in(read(path)).values()) if path.is_file() else []
    except InputError:
        return []


def as_seen_from(scenario: Path, file: str, data_folder: Path) -> str:
    """How a scenario file names a data file. An absolute path outside its folder stays so."""
    data, home = data_folder / file, scenario.resolve().parent
    if Path(file).is_absolute() and not data.is_relative_to(home):
        return file
    try:
        return Path(os.path.relpath(data, home)).as_posix()
    except ValueError:  # on another drive
        return str(data)


def to_toml(keys: dict[str, Any], add_table: Callable[[str, bytes], str] | None = None) -> str:
    """If given, `add_table` stores the parties and links as CSV, and returns each file's name."""
    firms = {
        name: {**firm, "policy": _written_policy(firm["policy"])} if "policy" in firm else firm
        for name, firm in keys["firms"].items()
    }
    try:
        keys = {**keys, "firms": firms}
        if add_table and side_tables.fits(keys):
            tables = {
                x: side_tables.as_csv(x, keys.pop(x)) for x in side_tables.TABLES if keys.get(x)
            }
            keys["tables"] = {table: add_table(table, content) for table, content in tables.items()}
        return tomli_w.dumps(keys)
    except TypeError as error:
        raise InputError(f"a policy's settings cannot be saved: {error}") from None


def _written_policy(policy: Any) -> Any:
    """A policy object as a file names it. Attributes named like its arguments are kept."""
    if isinstance(policy, str | dict):
        return policy
    name = policy_name(policy)
    if isinstance(policy, type):
        return name
    settings = getattr(policy, "__dict__", {})
    taken = inspect.signature(type(policy)).parameters
    given = {key: value for key, value in settings.items() if key in taken and value is not None}
    return {"kind": name, **given} if given else name


def policy_name(policy: Any) -> str:
    if isinstance(policy, str | dict):
        return policy if isinstance(policy, str) else str(policy["kind"])
    kind = policy if isinstance(policy, type) else type(policy)
    return getattr(policy, "name", "") or kind.__name__


def with_files(keys: dict[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """Change, in place, the path of each data file that a scenario's keys name."""
    for table in (keys.get("customers"), keys.get("links"), keys.get("variants")):
        for holder, key in _file_keys(table):
            holder[key] = change(holder[key])
    return keys


def _file_keys(value: Any, parent: str = "") -> Iterator[tuple[dict[str, Any], str]]:
    """Each table that names a data file, and its key for it. A variant's keys are whole paths."""
    if isinstance(value, list):
        for item in value:
            yield from _file_keys(item, parent)
    elif isinstance(value, dict):
        for key, item in value.items():
            *_, holder, last = f"{parent}.{key}".split(".")
            if last == "file" and holder in _FILE_HOLDERS and isinstance(item, str):
                yield value, key
            elif isinstance(item, dict | list) and last != "observed":
                yield from _file_keys(item, last)


def named_files(scenario: Any) -> list[str]:
    """The data files that a scenario names, each once."""
    tables = (*scenario.customers.values(), *scenario.links)
    holders = (keys.get(holder) for keys in map(vars, tables) for holder in _FILE_HOLDERS)
    files = [x.file for x in holders if x and TableFile in type(x).__mro__]
    return list(dict.fromkeys(files + files_of_variants(scenario)))


def files_of_variants(scenario: Any) -> list[str]:
    return [holder[key] for holder, key in _file_keys(scenario.variants)]


def is_in_run_folder(path: Path) -> bool:
    """Whether a scenario file is the copy that a run stored."""
    try:
        return bool(path.name in json.loads(path.with_name("run.json").read_bytes())["files"])
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return False


def as_plain(value: Any) -> Any:
    """The same value with tuples as lists, and NumPy's arrays and numbers as Python's."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, dict):
        return {key: as_plain(item) for key, item in value.items()}
    return [as_plain(item) for item in value] if isinstance(value, list | tuple) else value
