"""A run's notes on its data files: one for each file, however many parties it serves."""

from collections.abc import Iterator
from typing import NamedTuple

from chainsim.tables import Reading, TableFile
from chainsim.tables.parties import together

_MOST_FORECASTS = 3


class _Use(NamedTuple):
    keys: list[str]
    reading: Reading
    more: str


class FileNotes:
    def __init__(self) -> None:
        # By file and kind of reading, and then by the party whose rows `where` keeps.
        self._uses: dict[tuple[str, str, str], dict[tuple[str, str], _Use]] = {}

    def add(self, key: str, source: TableFile, reading: Reading, more: str) -> None:
        party = "/".join(
            " + ".join(map(str, x)) if isinstance(x, tuple) else str(x)
            for x in source.where.values()
        )
        alone = "" if party else reading.report + more
        uses = self._uses.setdefault((reading.file, type(source).__name__, alone), {})
        uses.setdefault((party, reading.report + more), _Use([], reading, more)).keys.append(key)

    def notes(self) -> Iterator[tuple[list[str], str]]:
        """Each note, and the keys that it is about."""
        for uses in self._uses.values():
            parties = {party: use.reading for (party, _), use in uses.items()}
            if len(parties) < len(uses) or len(uses) == 1:
                for use in uses.values():
                    yield from _about(use.keys, use.reading, use.more)
                continue
            yield from _about([key for use in uses.values() for key in use.keys], together(parties))
            largest = sorted(uses.values(), key=lambda use: -use.reading.total)[:_MOST_FORECASTS]
            yield from ((use.keys, use.more.strip()) for use in largest if use.more)


def _about(keys: list[str], reading: Reading, more: str = "") -> Iterator[tuple[list[str], str]]:
    yield keys, reading.report + more
    yield from ((keys, question.warning()) for question in reading.questions)
