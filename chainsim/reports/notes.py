"""A run's notes, parted into what a reader must know first and what can wait."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from chainsim.core.errors import listing
from chainsim.core.numerals import counted
from chainsim.drafting.draft_text import unfilled_notes
from chainsim.network.loading import network_of
from chainsim.reports.content import Block, Bullets
from chainsim.reports.running import is_left_to_chance
from chainsim.reports.wording import cut_note
from chainsim.results.result import Result

_FEW_FUTURES = 100
_MOST_WARNINGS, _MOST_NOTES = 4, 30
# The report marks such intervals itself, and the engine changes no figure.
_NOT_FOR_READERS = ("Too few replications met the event", "The slower event engine")
_GRAVE = re.compile(
    "WARNING: |has no `price`|no link takes the open|more is drawn than the limit|"
    "the file is as of|has no party |has no effect|no cash is lost"
)
_KEY = r"(?:links|customers|firms|suppliers)\.(.+?)\.(\w+)"
_KEYS = re.compile(rf"({_KEY}(?: and ([\d,]+) more)?): ")


class Notes(NamedTuple):
    warnings: list[str]
    others: list[str]

    def first(self) -> list[Block]:
        """For the first page."""
        items = self.warnings[:_MOST_WARNINGS]
        if more := len(self.warnings) - len(items):
            items.append(f'See "Notes on the inputs" for {counted(more, "more warning")}.')
        return [Bullets("Read this first", items, is_warning=True)] if items else []

    def rest(self) -> list[Block]:
        every = [*self.warnings[_MOST_WARNINGS:], *self.others]
        items = every[:_MOST_NOTES]
        if cut := cut_note(len(items), len(every), "first notes"):
            items.append(f"{cut} chainsim run prints them all.")
        return [Bullets("Notes on the inputs", items)] if items else []


def notes_of(base: Result, more: Iterable[str]) -> Notes:
    """`more` is what the variants and any study add."""
    of_inputs = network_of(base.scenario).notes
    warnings, others = [*unfilled_notes(base.scenario), *_on_futures(base)], []
    for note in dict.fromkeys((*base.notes, *more)):
        if not note.startswith(_NOT_FOR_READERS):
            is_routine = note in of_inputs or note.startswith("In ")
            is_grave = _GRAVE.search(note) or not is_routine
            (warnings if is_grave else others).append(_plain(note))
    return Notes([x[0].upper() + x[1:] for x in warnings], others)


def _on_futures(result: Result) -> Iterator[str]:
    if not is_left_to_chance(result):
        return
    if result.replications == 1:
        yield (
            "This is one possible future, not a forecast. Another could differ widely. For "
            "chances and ranges, ask for a report with 1,000 replications."
        )
    elif result.replications < _FEW_FUTURES:
        yield (
            f"Only {result.replications} futures were simulated, so the chances and the figures "
            "for a bad future are rough. Use 1,000 replications before you rely on them."
        )


def _plain(note: str) -> str:
    """A note starts with the keys that it is about. A reader knows only the parties."""
    note = note.replace("`", "")
    if not (found := _KEYS.match(note)):
        return note
    keys = re.findall(rf"{_KEY}(?=, (?:links|customers|firms|suppliers)\.| and |$)", found[1])
    subjects = listing(dict.fromkeys(key.replace("_", " ") for _, key in keys)).capitalize()
    parties = list(dict.fromkeys(party.replace(":", " to ") for party, _ in keys))
    whose = "several parties" if len(parties) > 2 or found[4] else "; ".join(parties)
    return f"{subjects} ({whose}): {note[found.end() :]}"
