"""Writing run folders, which may share their folder with the user's own files."""

import re
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

from chainsim.core.errors import InputError
from chainsim.core.json_text import json_text
from chainsim.core.spreadsheet import write_csv
from chainsim.network.input_files import check_output, data_as_read, inputs_among
from chainsim.results.manifest import (
    FORMAT,
    MANIFEST,
    SUMMARY,
    Manifest,
    checksum,
    checksum_of,
    read_json,
)
from chainsim.results.run_data import BOOKS, COLUMNS, RunData, has_table, table_of
from chainsim.scenario import storage
from chainsim.scenario.scenario import Scenario, keeps_tables
from chainsim.system.files import PathLike, check_writable, replacing_files

_COPY_PREFIX = "input-"


def check_folder(scenario: Scenario, path: PathLike, books: bool, paths: bool) -> None:
    """Refuse a folder in which a run would take the place of a file that no run wrote."""
    check_output(scenario, path, is_folder=True)
    folder = Path(path)
    tables = [
        f"{name}.csv"
        for name in COLUMNS
        if (books or name not in BOOKS) and (paths or name != "paths")
    ]
    targets = [folder / name for name in (MANIFEST, SUMMARY, *tables)]
    earlier, inputs = _earlier_files(folder), inputs_among(scenario, targets)
    for target in targets:
        if target in inputs:
            raise InputError(f"the scenario reads {target}, so write the run to another folder")
        if target.exists() and target.name not in earlier:
            raise InputError(
                f"{target} is no part of an earlier run, and would be lost; "
                "move it, or write the run to another folder"
            )
    for target in sorted({*targets, *(folder / x for x in _Copies(scenario, folder).replaceable)}):
        check_writable(target)


def _earlier_files(folder: Path) -> dict[str, str]:
    try:
        return read_json(folder, MANIFEST, Manifest).files | {MANIFEST: ""}
    except InputError:
        return {}


def save(result: RunData, path: PathLike, books: bool) -> None:
    check_folder(result.scenario, path, books, has_table(result, "paths"))
    copies = _Copies(result.scenario, Path(path))
    with replacing_files(path, stale=copies.replaceable) as draft:
        scenario_file = copies.write(draft, result.seed)
        for name in _tables(result, books):
            write_csv(draft / f"{name}.csv", *table_of(result, name))
        _write_json(draft / SUMMARY, result.summary())
        manifest = Manifest(
            format=FORMAT,
            version=result.version,
            seed=result.seed,
            scenario=scenario_file,
            files={file.name: checksum_of(file) for file in sorted(draft.iterdir())},
        )
        _write_json(draft / MANIFEST, manifest.model_dump())


def _tables(result: RunData, books: bool) -> list[str]:
    """The books come first, so that a run too large for them is refused before the rest."""
    rest = [name for name in COLUMNS if name not in BOOKS and has_table(result, name)]
    had_none = result._stored is not None and not has_table(result, "journal")
    return [*BOOKS, *rest] if books and not had_none else rest


def _write_json(path: Path, data: dict[str, Any]) -> None:
    path.write_text(json_text(data) + "\n", encoding="utf-8")


class _Copies:
    """The scenario and its data, under names that take no file from the user."""

    def __init__(self, scenario: Scenario, folder: Path) -> None:
        self._scenario, self._folder = scenario, folder
        earlier = _earlier_files(folder)
        self._untouched = {
            name: recorded
            for name, recorded in earlier.items()
            if (folder / name).is_file() and _checksum(folder / name) == recorded
        }
        in_use = inputs_among(scenario, [folder / name for name in self._untouched])
        self.replaceable = tuple(set(self._untouched) - {path.name for path in in_use})

    def write(self, draft: Path, seed: int) -> str:
        """Write the copies, and return the name of the scenario's."""
        names = {
            written: self._add(draft, _copy_name(Path(written)), content)
            for written, content in data_as_read(self._scenario).items()
        }
        keys = storage.with_files(self._scenario.to_dict(), names.__getitem__) | {"seed": seed}

        def add_table(table: str, content: bytes) -> str:
            return self._add(draft, Path(f"scenario-{table}.csv"), content)

        text = _as_toml(keys, add_table if keeps_tables(self._scenario) else None)
        return self._add(draft, Path("scenario.toml"), text.encode())

    def _add(self, draft: Path, wanted: Path, content: bytes) -> str:
        others = (f"{wanted.stem}-{number}{wanted.suffix}" for number in count(2))
        name, made = wanted.name, checksum(content)
        while not self._is_free(name, made, draft):
            name = next(others)
        (draft / name).write_bytes(content)
        return name

    def _is_free(self, name: str, made: str, draft: Path) -> bool:
        if (draft / name).exists():  # a file that the scenario names in two ways is kept once
            return checksum_of(draft / name) == made
        is_same = self._untouched.get(name) == made
        return is_same or name in self.replaceable or not (self._folder / name).exists()


def _copy_name(file: Path) -> Path:
    """A name that every file system takes, and that none confuses with another by its case."""
    plain = re.sub(r"[^a-z0-9._-]+", "-", file.name.lower())
    return Path(_COPY_PREFIX + plain.removeprefix(_COPY_PREFIX)[-100:])


def _checksum(file: Path) -> str:
    try:
        return checksum_of(file)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror or error}") from error


def _as_toml(keys: dict[str, Any], add_table: Callable[[str, bytes], str] | None) -> str:
    try:
        return storage.to_toml(keys, add_table)
    except InputError:  # the results are worth keeping all the same
        for firm in keys["firms"].values():
            if "policy" in firm and not isinstance(firm["policy"], dict):
                firm["policy"] = storage.policy_name(firm["policy"])
        warning = "# Policies made in code are only named: a file cannot hold their settings.\n"
        return warning + storage.to_toml(keys, add_table)
