"""What leaves the workbench: the scenario with its variants, and the report."""

import io
import re
import tomllib
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import tomli_w

import chainsim
from chainsim.core import limits
from chainsim.core.errors import InputError
from chainsim.network.input_files import data_as_read
from chainsim.scenario import storage
from chainsim.scenario.scenario import keeps_tables
from chainsim.system.files import replacing
from chainsim.tables.key_text import as_toml, inline
from chainsim.tables.text import read_bytes
from chainsim.workbench.case import Case, Changes
from chainsim.workbench.commands import command
from chainsim.workbench.jobs import File, Found, Job


def unsaved(case: Case) -> dict[str, Changes]:
    return {x: y for x, y in case.every_variant.items() if x not in case.saved}


def as_toml_text(variants: Mapping[str, Changes]) -> str:
    return "\n".join(
        tomli_w.dumps({"variants": {name: {}}})
        + "".join(f"{as_toml({path: value})}\n" for path, value in changes.items())
        for name, changes in variants.items()
    )


def _appended(text: str, variants: Mapping[str, Changes], frame: Changes) -> str | None:
    """A file's text, comments and all, with more variants. None unless it is then valid,
    and has the keys of `frame`.
    """
    more = "\n" * (1 if text.endswith("\n") else 2) + as_toml_text(variants) if variants else ""
    whole = text + (more.replace("\n", "\r\n") if "\r\n" in text else more)
    try:
        keys = tomllib.loads(whole.removeprefix("\ufeff"))
    except tomllib.TOMLDecodeError:
        return None
    return whole if frame.items() <= keys.items() else None


def saved(case: Case) -> Case:
    """Add the kept variants to the user's file as it now is, and touch nothing else in it."""
    path = case.origin.path
    if not case.origin.is_writable:
        raise InputError("this scenario has no file of yours to write to; download it")
    variants = {x: y for x, y in case.variants.items() if x not in case.saved}
    try:
        text = _appended(read_bytes(path, limits.SCENARIO_BYTES).decode(), variants, {})
    except UnicodeDecodeError:
        raise InputError(f"{path} is not in UTF-8; download the scenario instead") from None
    if text is None:
        raise InputError(
            f"the variants cannot be added to {path}: it has since been given one of their names, "
            "is no longer valid, or writes its own on one line; download the scenario instead"
        )
    with replacing(path) as draft:
        draft.write_bytes(text.encode())
    return replace(case, saved=frozenset(case.variants))


def _with_variants(case: Case) -> "chainsim.Scenario":
    return case.base.replace({"variants": {x: dict(y) for x, y in case.every_variant.items()}})


def _is_beside(name: str) -> bool:
    return ":" not in name and "\\" not in name and not {"/", ".."} & {*PurePosixPath(name).parts}


def _as_written(case: Case) -> str | None:
    """The file's own text, with its comments, if a few lines can bring it up to date."""
    if case.origin.settings or keeps_tables(case.base):
        return None
    text = case.origin.text
    for key, value in case.frame.items():
        line = f"{key} = {inline(value)}"
        old = re.search(rf"(?m)^{key} *=[^#\r\n]*[^#\s]", text)
        text = f"{text[: old.start()]}{line}{text[old.end() :]}" if old else f"{line}\n{text}"
    added = {x: y for x, y in case.every_variant.items() if x not in case.opened.variants}
    return _appended(text, added, case.frame)


def scenario_file(case: Case) -> File:
    """The scenario's text, or an archive if it has data files."""
    origin, data = case.origin, data_as_read(case.base)
    text = _as_written(case) if all(map(_is_beside, data)) else None
    if text is None:
        names = {x: f"{number}-{Path(x).name}" for number, x in enumerate(data, 1)}
        data = {names[x]: content for x, content in data.items()}
        text = storage.to_toml(
            storage.with_files(_with_variants(case).to_dict(), names.__getitem__)
        )
    if not data:
        return File(origin.path.name, text.encode())
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {origin.path.name: text.encode(), **data}.items():
            archive.writestr(name, content)
    return File(f"{origin.path.stem}.zip", packed.getvalue())


def download(job: Job, case: Case, what: str, replications: int, scratch: Path) -> Iterator[Found]:
    """`what` is "scenario", or the suffix of a report."""
    found: dict[str, Any] = {"commands": []}
    if what == "scenario":
        job.file = scenario_file(case)
    else:
        path, progress = scratch / f"report.{what}", job.doing("Writing the report")
        chainsim.report(_with_variants(case), path, replications, progress=progress)
        job.file = File(f"{case.origin.path.stem}-report.{what}", path.read_bytes())
        variants = case.every_variant if unsaved(case) else {}
        flags = "--out", job.file.name, "--replications", replications
        found["commands"] = [command("report", case, *flags, variants=variants)]
    yield found | {"name": job.file.name}
