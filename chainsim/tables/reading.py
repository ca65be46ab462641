"""How a file was read, and what it leaves in doubt, as data that any front end can show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from chainsim.core.errors import InputError
from chainsim.core.numerals import counted
from chainsim.tables.cells import figure, quoted
from chainsim.tables.key_text import as_toml

FIRST_ROWS = 5
NOT_MATCHING = "not matching `where`"


@dataclass(frozen=True)
class Answer:
    meaning: str
    keys: Mapping[str, Any]
    """The keys that give this answer. Each takes the place of the file's own of that name."""
    total: float | None = None
    """What the file then comes to, where reading it again got that far."""
    found: str = ""
    """That reading in words."""


@dataclass(frozen=True)
class Question:
    file: str
    text: str
    answers: tuple[Answer, ...]
    line: int | None = None

    def worded(self, flags: Callable[[Mapping[str, Any]], str] | None = None) -> str:
        """The question and its numbered answers. `flags` spells their keys for a command."""
        place = self.file + (f", row {self.line}" if self.line else "")
        lines = [f"{place}: {self.text}."]
        for number, answer in enumerate(self.answers, 1):
            lines.append(f"  {number}. {answer.meaning}{self.outcome(answer)}")
            lines.append(f"     {as_toml(answer.keys)}")
            if flags:
                lines.append(f"     {flags(answer.keys)}")
        return "\n".join(lines)

    def warning(self) -> str:
        """The same on one line, for a run that goes on with the first answer."""
        first, *others = (
            f"{answer.meaning}{self.outcome(answer)} ({as_toml(answer.keys)})"
            for answer in self.answers
        )
        rivals = "".join(f" Or else {other}." for other in others)
        return (
            f"WARNING: {self.file}: {self.text}. This run takes it that {first}.{rivals} "
            "Add the right key beside `file`."
        )

    def outcome(self, answer: Answer) -> str:
        if answer.total is None:
            return ""
        is_told_apart = sum(other.total == answer.total for other in self.answers) == 1
        return f": total {figure(answer.total)}" if is_told_apart else f": {answer.found}"


class Unsettled(InputError):
    """A file that can be read in several ways, each of which has its keys."""

    def __init__(self, message: str = "", questions: Sequence[Question] = ()) -> None:
        super().__init__(message or "\n".join(question.worded() for question in questions))
        self.questions = tuple(questions)


@dataclass(frozen=True)
class Reading:
    """What was made of one file."""

    file: str
    columns: Mapping[str, str]
    """The role of each column that was used, by its name."""
    unused: Mapping[str, str]
    """Why each other column has no bearing on the total."""
    rows: int
    skipped: Mapping[str, int]
    """How many rows were left out, by reason."""
    found: str
    total: float
    remarks: tuple[str, ...] = ()
    first_rows: tuple[Mapping[str, Any], ...] = ()
    questions: tuple[Question, ...] = ()
    """What is in doubt. The reading takes the first answer to each."""

    @property
    def report(self) -> str:
        """A sentence on what was read, one on the columns, and one on what had to be decided."""
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in self.skipped.items())
        skipped = f"{sum(self.skipped.values()):,} ({reasons})" if reasons else "none"
        text = f"{self.file}: used {counted(self.rows, 'row')} and skipped {skipped}; {self.found}."
        if self.columns:
            roles = ", ".join(f"{role} {quoted(name)}" for name, role in self.columns.items())
            text += f" Columns: {roles}."
        remarks = "; ".join(self.remarks)
        return f"{text} {remarks[0].upper()}{remarks[1:]}." if remarks else text

    def summary(self) -> dict[str, Any]:
        """What `inspect --json` prints."""
        return asdict(self) | {"report": self.report}
