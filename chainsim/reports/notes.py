"""A run's notes, parted into what a reader must know first and what can wait."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from chainsim.core.errors import listing
from chainsim.core.numerals import counted
from chainsim.drafting.draft_text import unfilled_notes
from chainsim.network.loading import network_of
from chainsim.reports.content import Block, Bullets
from chainsim.reports.running import is_left_to_chance
from chainsim.reports.wording import capitalised, cut_note
from chainsim.results.result import Result
from chainsim.scenario.scenario import Scenario, folder_of
from chainsim.scenario.storage import named_files

_FEW_FUTURES = 100
_MOST_WARNINGS, _MOST_NOTES = 4, 30
# The report marks such intervals itself, and the engine changes no figure.
_NOT_FOR_READERS = ("Too few replications met the event", "The slower event engine")
_GRAVE = re.compile(
    "WARNING: |no `price`|no link takes the open|more is drawn than the limit|"
    "the file is as of|has no party |has no effect|no cash is lost"
)
_IN_VARIANT = re.compile(r"""In (?:'.*?'|".*?"), """)
_FREE = re.compile(r"links\.(.+): has (no `price`.*)")
_TABLE = "(?:links|customers|firms|suppliers)"
_KEY = rf"{_TABLE}\.(.+?)\.(\w+)"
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
        return [Bullets("Notes on the inputs", items, is_aside=True)] if items else []


def notes_of(base: Result, of_variants: Iterable[str], of_study: Sequence[str] = ()) -> Notes:
    scenario = base.scenario
    routine = {*network_of(scenario).notes, *(x for x in of_study if x not in base.notes)}
    warnings = [*map(capitalised, unfilled_notes(scenario)), *_on_futures(base)]
    others: list[str] = []
    said = set()
    for note in dict.fromkeys((*base.notes, *of_variants, *of_study)):
        variant = found[0] if (found := _IN_VARIANT.match(note)) else ""
        subject, text = _parted(note.removeprefix(variant))
        if note.startswith(_NOT_FOR_READERS) or (variant and text in said):
            continue
        said.add(text)
        is_grave = _GRAVE.search(text) or not (variant or note in routine)
        text = _without_folders(text.replace("`", "").removeprefix("WARNING: "), scenario)
        (warnings if is_grave else others).append(capitalised(variant + subject) + text)
    return Notes(warnings, others)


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


def _parted(note: str) -> tuple[str, str]:
    """A note starts with the keys that it is about. A reader knows only the parties."""
    if free := _FREE.fullmatch(note):
        return f"sales by {free[1].replace(', links.', '; ').replace(':', ' to ')}: ", free[2]
    if not (found := _KEYS.match(note)):
        return "", note
    keys = re.findall(rf"{_KEY}(?=, {_TABLE}\.| and [\d,]+ more$|$)", found[1])
    subjects = listing(dict.fromkeys(key.replace("_", " ") for _, key in keys))
    parties = list(dict.fromkeys(party.replace(":", " to ") for party, _ in keys))
    whose = "several parties" if len(parties) > 2 or found[4] else "; ".join(parties)
    return f"{subjects} ({whose}): ", note[found.end() :]


def _without_folders(text: str, scenario: Scenario) -> str:
    """A report is handed on, and its reader has no use for where the writer keeps files."""
    for file in sorted(named_files(scenario), key=len, reverse=True):
        text = text.replace(str(folder_of(scenario) / file), file).replace(file, Path(file).name)
    return text
