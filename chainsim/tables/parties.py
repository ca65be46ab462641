"""One report for a file from which several parties each take their own rows."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from math import fsum

from chainsim.core.errors import listing
from chainsim.core.numerals import counted
from chainsim.tables.cells import figure
from chainsim.tables.reading import NOT_MATCHING, Answer, Question, Reading

_OF_THE_FILE = ("title", "blank", "note", "total")
_MOST_NAMED = 5


def together(readings: Mapping[str, Reading]) -> Reading:
    """The sum of the parties' readings, with the rows that none of them takes."""
    every = list(readings.values())
    skipped: Counter[str] = Counter()
    for reading in every:
        own = {why: n for why, n in reading.skipped.items() if why != NOT_MATCHING}
        skipped |= Counter({why: n for why, n in own.items() if why in _OF_THE_FILE})
        skipped += Counter({why: n for why, n in own.items() if why not in _OF_THE_FILE})
    rows = sum(reading.rows for reading in every)
    in_file = every[0].rows + sum(every[0].skipped.values())
    skipped += Counter({"in no party's `where`": in_file - rows - skipped.total()})
    total = fsum(reading.total for reading in every)
    largest = sorted(readings.items(), key=lambda pair: -pair[1].total)
    shares = listing((f"{name} {figure(x.total)}" for name, x in largest), _MOST_NAMED)
    remarks = [text for text, _ in Counter(x for each in every for x in each.remarks).most_common()]
    more = [f"and {counted(len(remarks) - _MOST_NAMED, 'more remark')}"] * (
        len(remarks) > _MOST_NAMED
    )
    return replace(
        every[0],
        rows=rows,
        skipped=dict(skipped),
        found=f"{len(every):,} parties, total {figure(total)} ({shares})",
        total=total,
        remarks=(*remarks[:_MOST_NAMED], *more),
        questions=_questions(every, total),
    )


def _questions(readings: list[Reading], total: float) -> tuple[Question, ...]:
    """Each question once, with the totals of all the parties under each answer."""
    asked: dict[str, list[tuple[Reading, Question]]] = {}
    for reading in readings:
        for question in reading.questions:
            asked.setdefault(question.text, []).append((reading, question))
    questions = []
    for cases in asked.values():
        answers: dict[str, Answer] = {}
        for answer in (x for _, question in cases for x in question.answers):
            answers.setdefault(answer.meaning, answer)
        for meaning, answer in answers.items():
            alike = [(each, x) for each, q in cases for x in q.answers if x.meaning == meaning]
            changes = [x.total - each.total for each, x in alike if x.total is not None]
            whole = total + fsum(changes) if len(changes) == len(alike) else None
            answers[meaning] = replace(answer, total=whole, found=f"total {figure(whole or 0)}")
        questions.append(replace(cases[0][1], answers=tuple(answers.values())))
    return tuple(questions)
