"""A large scenario's parties and links, as CSV tables beside its file.

A column is a key, with dots for one inside a table: `policy.level`. An empty cell leaves it out.
"""

import io
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomli_w

from chainsim.core import limits
from chainsim.core.errors import InputError, suggest
from chainsim.core.spreadsheet import as_typed, write_rows
from chainsim.scenario.nesting import check_toml
from chainsim.tables import TableFile, read_text
from chainsim.tables.delimited import split

NAMED = ("suppliers", "firms", "customers")
TABLES = (*NAMED, "links")
_ALWAYS_TEXT = ("name", "seller", "buyer", "group", "input")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")


def files_in(keys: Mapping[str, Any]) -> dict[str, str]:
    """The file that the key `tables` names for each table."""
    files = keys.get("tables", {})
    if not isinstance(files, dict) or not all(isinstance(x, str) for x in files.values()):
        raise InputError('tables: should name files, like { firms = "firms.csv" }')
    for table in files.keys() - TABLES:
        raise InputError(f"tables: unknown table {table!r}; {suggest(table, TABLES)}")
    return files


def with_rows(keys: dict[str, Any], folder: Path) -> dict[str, Any]:
    """A file's keys, with the rows of its tables added to those that it holds itself."""
    for table, file in files_in(keys).items():
        path, own = folder / file, keys.setdefault(table, {} if table in NAMED else [])
        if not isinstance(own, dict if table in NAMED else list):
            continue  # the scenario says what is wrong with that
        for line, row in _rows(path):
            if isinstance(own, list):
                own.append(row)
            elif (name := row.pop("name", None)) is None or own.setdefault(name, row) is not row:
                cause = "has no `name`" if name is None else f"names {name!r} a second time"
                raise InputError(f"{path}, row {line}: this row {cause}")
    return {key: value for key, value in keys.items() if key != "tables"}


def _rows(path: Path) -> Iterator[tuple[int, dict[str, Any]]]:
    text = read_text(path, limits.TABLE_BYTES)
    separator, lines = split(text, b"", str(path), TableFile(file=str(path)))
    filled = ((line, cells) for line, cells in lines() if any(map(str.strip, cells)))
    _, header = next(filled, (0, []))
    columns = [name.strip().split(".") for name in header]
    if len({".".join(x) for x in columns if x != [""]}) < sum(x != [""] for x in columns):
        raise InputError(f"{path}: two columns have the same name")
    keys = [(parents, key, key in _ALWAYS_TEXT) for *parents, key in columns]
    has_decimal_commas = separator != ","
    for line, cells in filled:
        row: dict[str, Any] = {}
        try:
            if len(cells) > len(keys) and any(map(str.strip, cells[len(keys) :])):
                raise InputError("it has more cells than there are columns")
            for (parents, key, is_text), cell in zip(keys, map(str.strip, cells), strict=False):
                if cell:
                    read = _plain if is_text or cell[0] not in '[{"' else _toml
                    (_holder(row, parents) if parents else row)[key] = read(
                        cell, is_text, has_decimal_commas
                    )
        except InputError as error:
            raise InputError(f"{path}, row {line}: {error}") from None
        yield line, row


def _holder(row: dict[str, Any], parents: list[str]) -> dict[str, Any]:
    for parent in parents[: limits.NESTING]:
        row = row.setdefault(parent, {})
        if not isinstance(row, dict):
            raise InputError(f"`{parent}` has a value of its own, and so can have no keys")
    return row


def _toml(cell: str, *_: bool) -> Any:
    check_toml(cell)
    try:
        return tomllib.loads(f"value = {cell}")["value"]
    except (ValueError, RecursionError):
        raise InputError(f"{cell!r:.60} is no TOML list, table or text") from None


@lru_cache(maxsize=2**18)  # so that equal cells, of which there are many, share one object
def _plain(cell: str, is_text: bool, has_decimal_commas: bool) -> Any:
    if not is_text and _NUMBER.fullmatch(cell) and (has_decimal_commas or "," not in cell):
        is_whole = cell.lstrip("+-").isdigit() and len(cell) < 20
        return int(cell) if is_whole else float(cell.replace(",", "."))
    if not is_text and cell.casefold() in ("true", "false"):
        return cell.casefold() == "true"
    return as_typed(cell)


def fits(keys: Mapping[str, Any]) -> bool:
    """Whether tables would give back every name as it is: a cell loses the spaces at its ends."""
    names = (name for table in NAMED for name in keys.get(table, ()))
    labels = (
        x.get(key, "")
        for x in (*keys["firms"].values(), *keys.get("links", ()))
        for key in ("group", "input")
    )
    return all(text == text.strip() for texts in (names, labels) for text in texts)


def as_csv(table: str, rows: Any) -> bytes:
    named = ({"name": name, **row} for name, row in rows.items()) if table in NAMED else rows
    flat = [dict(_cells(row, "")) for row in named]
    columns = list(dict.fromkeys(key for row in flat for key in row))
    text = io.StringIO(newline="")
    write_rows(text, columns, ([row.get(key) for key in columns] for row in flat))
    return text.getvalue().encode()


def _cells(row: Mapping[str, Any], parent: str) -> Iterable[tuple[str, Any]]:
    for key, value in row.items():
        if isinstance(value, dict) and value and all(x.isidentifier() for x in value):
            yield from _cells(value, f"{parent}{key}.")
        elif type(value) in (int, float) or (isinstance(value, str) and _stays_text(key, value)):
            yield parent + key, value
        else:
            yield parent + key, _inline(value)


def _stays_text(key: str, text: str) -> bool:
    is_plain = bool(text) and text == text.strip() and text[0] not in '[{"'
    return key in _ALWAYS_TEXT or (is_plain and isinstance(_plain(text, False, False), str))


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_inline(x)} = {_inline(y)}" for x, y in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").strip()
