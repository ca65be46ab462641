"""Start from files: the uploads, how each is read, and the draft that they make."""

import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import chainsim
from chainsim.core.errors import InputError
from chainsim.drafting.facts import flag
from chainsim.scenario.typed import parse_value
from chainsim.tables import Question, Unsettled
from chainsim.tables.cells import figure
from chainsim.tables.key_text import Keys, as_flags, as_toml
from chainsim.workbench import examples
from chainsim.workbench.case import Case, Origin
from chainsim.workbench.facts import FACTS, FIRST, flags_of, keywords_of
from chainsim.workbench.fields import field_of
from chainsim.workbench.jobs import Found, Job, serial

# By the keyword of `init`: a title, what the file holds, and the kind that `inspect` reads it as.
ROLES = {
    "sales": ("Sales", "Units sold, by day, week or month, or as order lines.", "sales"),
    "receivables": (
        "Invoices to customers",
        "What you are owed. Settled invoices in it show how late each customer pays.",
        "invoices",
    ),
    "payables": ("Bills from suppliers", "What you owe.", "invoices"),
    "settled": ("Settled invoices", "Only if they are in a file of their own.", "settled"),
    "scheduled": ("Other sums", "Rent, tax or loans, with name, amount, first and every.", "sums"),
}
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_LONGEST_NAME = 50  # characters, of up to four bytes each


@dataclass(frozen=True, eq=False)
class Upload:
    path: Path
    keys: Keys = field(default_factory=dict)
    readings: dict[str, Found] = field(default_factory=dict)  # by the day of the books
    number: int = field(default_factory=serial, init=False)


@dataclass(frozen=True, eq=False)
class Intake:
    folder: Path
    uploads: Mapping[str, Upload] = field(default_factory=dict)
    facts: Mapping[str, str] = field(default_factory=dict)
    number: int = field(default_factory=serial, init=False)

    def with_facts(self, texts: Mapping[str, str]) -> Self:
        facts = {x: y for x, y in {**self.facts, **texts}.items() if x in FACTS and y}
        return self if facts == self.facts else replace(self, facts=facts)

    def with_samples(self) -> Self:
        intake = replace(self, facts=examples.SAMPLE_FACTS).without(*self.uploads)
        for role, file in examples.SAMPLE_FILES.items():
            intake = intake.with_file(role, file.name, file.read_bytes())
        return intake

    def with_file(self, role: str, name: str, content: bytes) -> Self:
        """The name is only a label: no part of it can choose a folder."""
        _check_role(role)
        stem, dot, suffix = re.split(r"[/\\]", name)[-1].rpartition(".")
        if not dot or f".{suffix.lower()}" not in _SUFFIXES:
            raise InputError(f"save it as CSV or xlsx; {name!r:.80} is neither")
        stem = re.sub(r"[^\w ()-]", "_", stem).strip(" -")[:_LONGEST_NAME] or role
        others = {x.path.stem.casefold() for key, x in self.uploads.items() if key != role}
        while stem.casefold() in others:
            stem = f"{role}-{stem}"
        path = Path(tempfile.mkdtemp(dir=self.folder), f"{stem}.{suffix}")
        path.write_bytes(content)
        return replace(self, uploads={**self.without(role).uploads, role: Upload(path)})

    def without(self, *roles: str) -> Self:
        for role in self.uploads.keys() & roles:
            shutil.rmtree(self.uploads[role].path.parent, ignore_errors=True)
        return replace(self, uploads={x: y for x, y in self.uploads.items() if x not in roles})

    def with_keys(self, role: str, text: str, *, adding: bool) -> Self:
        """`text` is as in a scenario, such as: decimal = ",", column = "Units"."""
        if role not in self.uploads:
            raise InputError("that file is gone; reload the page")
        upload, keys = self.uploads[role], parse_value(f"{{ {text} }}")
        if any("file" in key.split(".") for key in keys):
            raise InputError("`file` is no key here: the workbench reads only what you upload")
        keys = upload.keys | keys if adding else keys
        return replace(self, uploads={**self.uploads, role: Upload(upload.path, keys)})

    def shown(self) -> Found:
        fields = [field_of(x, y, self.facts.get(x)) for x, y in FACTS.items()]
        return {
            "number": self.number,
            # What the readings rest on, so that they stay on the page while other facts change.
            "read_from": [self.facts.get("as_of"), *(x.number for x in self.uploads.values())],
            "roles": [
                {"role": role, "title": title, "about": about}
                | (
                    {"name": x.path.name, "keys": as_toml(x.keys)}
                    if (x := self.uploads.get(role))
                    else {}
                )
                for role, (title, about, _) in ROLES.items()
            ],
            "first": [x for x in fields if x["key"] in FIRST],
            "more": [x for x in fields if x["key"] not in FIRST],
        }


def _check_role(role: str) -> None:
    if role not in ROLES:
        raise InputError(f"a file is one of {', '.join(ROLES)}")


def _asked(question: Question) -> Found:
    return {
        "text": question.text + (f" (row {question.line})" if question.line else ""),
        "answers": [
            {"text": x.meaning + question.outcome(x), "keys": as_toml(x.keys)}
            for x in question.answers
        ],
    }


def _cell(value: Any) -> str:
    return "-" if value is None else figure(value) if isinstance(value, float) else str(value)


def _reading(upload: Upload, kind: str, as_of: str) -> Found:
    keys = ({"as_of": as_of} if as_of and kind in ("invoices", "settled") else {}) | upload.keys
    command = shlex.join(["chainsim", "inspect", upload.path.name, "--kind", kind])
    found: Found = {"commands": [f"{command} {as_flags(keys)}".strip()]}
    try:
        reading = chainsim.inspect(upload.path, kind, keys=keys)
    except Unsettled as stop:
        return found | {"question": _asked(stop.questions[0])}
    except InputError as error:
        return found | {"error": str(error).partition("\nOn the command line")[0]}
    return found | {
        "report": reading.report,
        "unused": [f"{name} ({why})" for name, why in reading.unused.items()],
        "header": list(reading.first_rows[0]) if reading.first_rows else [],
        "rows": [[_cell(x) for x in row.values()] for row in reading.first_rows],
    }


def readings(job: Job, intake: Intake) -> Iterator[Found]:
    found: Found = {}
    as_of = intake.facts.get("as_of", "").strip()
    for role, upload in intake.uploads.items():
        job.doing(f"Reading {upload.path.name}")
        if as_of not in upload.readings:
            upload.readings[as_of] = _reading(upload, ROLES[role][2], as_of)
        found[role] = upload.readings[as_of]
        yield {"readings": dict(found)}


def _at_its_field(line: str) -> str:
    """`init` names a stand-in by its key and its flag, where the page has a field or a box."""
    titles = {x: y["title"] for x, y in FACTS.items()} | {x: y[0] for x, y in ROLES.items()}
    meaning, _, flags = line.partition(": ")[2].rpartition(" (")
    named = (
        title for name, title in titles.items() if flag(name) in re.findall(r"--[\w-]+", flags)
    )
    return f"{' or '.join(named) or 'In the scenario'}: {meaning}"


def drafted(intake: Intake, name: str) -> tuple[Case, Found]:
    """The draft has its own copies of the files, which later uploads leave alone."""
    keywords = keywords_of(intake.facts)
    if not intake.uploads:
        raise InputError("add at least one file: your sales, or your invoices")
    folder = Path(tempfile.mkdtemp(dir=intake.folder))
    try:
        files = {x: Path(shutil.copy(y.path, folder)) for x, y in intake.uploads.items()}
        keys = {f"{role}.{x}": y for role, z in intake.uploads.items() for x, y in z.keys.items()}
        given: dict[str, Any] = files | keywords
        draft = chainsim.init(folder / f"{name}.toml", **given, keys=keys or None)
        text = draft.path.read_text(encoding="utf-8").replace(f"{folder}{os.sep}", "")
        draft.path.write_text(text, encoding="utf-8")
        case = Case.of(chainsim.load(draft), Origin.of(draft.path))
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    flags = flags_of({role: file.name for role, file in files.items()} | keywords)
    answers = (as_flags(x.keys, role) for role, x in intake.uploads.items() if x.keys)
    command = " ".join([shlex.join(["chainsim", "init", draft.path.name, *flags]), *answers])
    return case, {
        "notes": draft.notes,
        "to_fill_in": [_at_its_field(x) for x in draft.to_fill_in],
        "commands": [command],
    }


def draft(
    job: Job, intake: Intake, name: str, take: Callable[[Case], list[str]]
) -> Iterator[Found]:
    """`take` opens the draft, and says what of an earlier one it could not carry over."""
    progress = job.doing("Drafting your firm")
    try:
        case, found = drafted(intake, name)
    except Unsettled as stop:  # the files together can raise a doubt that none does alone
        question = stop.questions[0]
        role = next(x for x, y in intake.uploads.items() if y.path.name == Path(question.file).name)
        yield {"role": role, "question": _asked(question)}
        return
    progress(1, 1)
    yield found | {"warnings": take(case)}
