"""Scenario files on disk."""

import inspect
import os
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import tomli_w

from chainsim import limits
from chainsim.errors import InputError
from chainsim.files import replacing
from chainsim.tables import read_text

_FILE_HOLDERS = ("demand", "lateness", "lead_time", "open_invoices")


def read(path: Path) -> dict[str, Any]:
    text = read_text(path, limits.SCENARIO_BYTES)
    try:
        return tomllib.loads(text)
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
    return message


def write(keys: dict[str, Any], path: Path, data_folder: Path) -> None:
    def moved(file: str) -> str:
        if Path(file).is_absolute():
            return file
        try:
            return Path(os.path.relpath(data_folder / file, path.resolve().parent)).as_posix()
        except ValueError:  # on another drive
            return str(data_folder / file)

    text = to_toml(with_files(keys, moved))
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def to_toml(keys: dict[str, Any]) -> str:
    firms = {
        name: {**firm, "policy": _written_policy(firm["policy"])} if "policy" in firm else firm
        for name, firm in keys["firms"].items()
    }
    try:
        return tomli_w.dumps({**keys, "firms": firms})
    except TypeError as error:
        raise InputError(f"a policy's settings cannot be saved: {error}") from None


def _written_policy(policy: Any) -> Any:
    """A policy object as a file names it. Attributes named like its arguments are kept."""
    if isinstance(policy, str | dict):
        return policy
    kind = policy if isinstance(policy, type) else type(policy)
    name = getattr(policy, "name", "") or kind.__name__
    if policy is kind:
        return name
    settings = getattr(policy, "__dict__", {})
    taken = inspect.signature(kind).parameters
    given = {key: value for key, value in settings.items() if key in taken and value is not None}
    return {"kind": name, **given} if given else name


def with_files(keys: dict[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """Change, in place, the path of each data file that a scenario's keys name."""
    for table in [*keys.get("customers", {}).values(), *keys.get("links", [])]:
        for holder in _FILE_HOLDERS:
            if isinstance(table.get(holder), dict) and "file" in table[holder]:
                table[holder]["file"] = change(table[holder]["file"])
    return keys


def with_lists(value: Any) -> Any:
    """The same keys with every tuple as a list, so that they can be edited."""
    if isinstance(value, dict):
        return {key: with_lists(item) for key, item in value.items()}
    return [with_lists(item) for item in value] if isinstance(value, list | tuple) else value
