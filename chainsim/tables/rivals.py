"""Comparing rival readings, by reading the file again with the keys of each.

So a key is seen to work before it is offered, and nothing is asked on which nothing turns.
"""

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from chainsim.core.errors import InputError
from chainsim.system.garbage import collector_paused
from chainsim.tables.key_text import merged
from chainsim.tables.keys import TableFile, checked
from chainsim.tables.opening import File, open_file
from chainsim.tables.reading import Answer, Question, Reading, Unsettled
from chainsim.tables.table import Table

# Past this many rows read again, a question's further answers are offered without their totals.
_MOST_ROWS_AGAIN = 500_000


@dataclass(frozen=True)
class Outcome:
    """What a reader returns."""

    reading: Reading = field(compare=False, kw_only=True)

    @property
    def report(self) -> str:
        return self.reading.report

    def figures(self) -> object:
        """All that a simulation takes from it. Readings that share these are no rivals."""
        return self


R = TypeVar("R", bound=Outcome)


@dataclass(frozen=True)
class Reader(Generic[R]):
    known: Collection[str]
    """The usual names of columns, which mark the header."""
    fits: Callable[[Table], bool]
    """Whether a sheet may hold this kind of table."""
    read: Callable[..., R]

    def __call__(self, source: TableFile, folder: Path, *arguments: Hashable) -> R:
        """The reading, with its questions. Raises `Unsettled` if there is none without answers."""
        file = open_file(folder / source.file)
        key = (self.read, repr(source), arguments)
        with collector_paused():  # it would rescan the growing rows many times
            return file.recall(key, lambda: _Trial(self, file, arguments).best(source))


class _Trial(Generic[R]):
    def __init__(self, reader: Reader[R], file: File, arguments: tuple[Hashable, ...]) -> None:
        self._reader, self._file, self._arguments = reader, file, arguments

    def best(self, source: TableFile) -> R:
        table = None
        try:
            table = self._open(source)
            found = self._reader.read(table, *self._arguments)
        except Unsettled as stop:
            return self._past_question(source, table, stop.questions[0])
        except InputError as error:
            if plain := self._by_names_alone(source, table, str(error)):
                return plain
            raise
        weighed = (self._weighed(doubt, source, found) for doubt in table.doubts)
        return _with_questions(found, *filter(None, weighed))

    def _open(self, source: TableFile) -> Table:
        return self._file.table(source, self._reader.known, self._reader.fits)

    def _attempt(self, source: TableFile, keys: Mapping[str, Any]) -> R | InputError:
        try:
            return self._reader.read(self._open(_with_keys(source, keys)), *self._arguments)
        except InputError as error:
            return error.with_traceback(None)

    def _weighed(self, doubt: Question, source: TableFile, taken: R) -> Question | None:
        """The doubt with the answers that work and make a difference, if any is left."""
        first, *rivals = doubt.answers
        answers, rows, fault = [_completed(first, source, taken)], 0, ""
        for rival in rivals:
            if len(answers) > 1 and rows > _MOST_ROWS_AGAIN:
                answers.append(_completed(rival, source, None))
                continue
            other, rows = self._attempt(source, rival.keys), rows + taken.reading.rows
            if isinstance(other, Unsettled) or (
                isinstance(other, Outcome) and other.figures() != taken.figures()
            ):
                answers.append(_completed(rival, source, other))
            elif isinstance(other, InputError) and str(other).startswith(f"{doubt.file}, row "):
                fault = str(other).removeprefix(f"{doubt.file}, ")
        if fault and len(answers) == 1:  # a bad cell does not show the rival to be wrong
            return replace(
                doubt, text=f"{doubt.text} (it has a fault in {fault})", answers=tuple(answers)
            )
        return replace(doubt, answers=tuple(answers)) if len(answers) > 1 or not rivals else None

    def _past_question(self, source: TableFile, table: Table | None, question: Question) -> R:
        tried = [(answer, self._attempt(source, answer.keys)) for answer in question.answers]
        outcomes = [other for _, other in tried if isinstance(other, Outcome)]
        if len(outcomes) == len(tried) > 1 and all(
            other.figures() == outcomes[0].figures() for other in outcomes
        ):
            return self.best(_with_keys(source, question.answers[0].keys))
        working = [pair for pair in tried if isinstance(pair[1], Outcome | Unsettled)]
        if not working and len({str(error) for _, error in tried}) == 1:
            return self.best(_with_keys(source, question.answers[0].keys))  # to raise that error
        answers = tuple(_completed(answer, source, other) for answer, other in working or tried)
        if plain := self._by_names_alone(source, table, question.text, answers):
            return plain
        raise Unsettled(questions=[replace(question, answers=answers)])

    def _by_names_alone(
        self, source: TableFile, table: Table | None, fault: str, others: tuple[Answer, ...] = ()
    ) -> R | None:
        """A column whose role was only inferred does not stop a run: it puts the rest in doubt."""
        if table is None or not table.inferred:
            return None
        without = table.ignoring(sorted(table.inferred))
        if not isinstance(self._attempt(source, without.keys), Outcome):
            return None
        found = self.best(_with_keys(source, without.keys))
        text = fault.removeprefix(table.name).lstrip(",: ")
        question = Question(table.name, text, (_completed(without, source, found), *others))
        return _with_questions(found, question, *found.reading.questions)


def _with_keys(source: TableFile, keys: Mapping[str, Any]) -> TableFile:
    return checked(type(source), merged(source.model_dump(exclude_unset=True), keys))


def _completed(answer: Answer, source: TableFile, outcome: object) -> Answer:
    """The answer with its total, and with keys that keep what the file's own already say."""
    whole = merged(source.model_dump(exclude_unset=True), answer.keys)
    answer = replace(answer, keys={key: whole[key] for key in answer.keys})
    if not isinstance(outcome, Outcome):
        return answer
    return replace(answer, total=outcome.reading.total, found=outcome.reading.found)


def _with_questions(found: R, *questions: Question) -> R:
    return replace(found, reading=replace(found.reading, questions=questions))
