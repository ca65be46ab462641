"""A supply network from two tables: its stages, and the arcs between them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from chainsim.core.errors import InputError, suggest
from chainsim.core.numerals import counted
from chainsim.tables.asking import Ask, settle
from chainsim.tables.cells import fold, quoted
from chainsim.tables.key_text import by_role
from chainsim.tables.keys import ArcFile, StageFile, key_names
from chainsim.tables.networks.arcs import Arc, Arcs, read_arcs
from chainsim.tables.networks.stages import Stage, Stages, read_stages
from chainsim.tables.reading import Reading
from chainsim.tables.totals import total_label

_HERE = Path()


@dataclass(frozen=True)
class NetworkTables:
    stages: tuple[Stage, ...]
    arcs: tuple[Arc, ...]
    readings: tuple[Reading, Reading] = field(compare=False)

    @property
    def report(self) -> str:
        return " ".join(reading.report for reading in self.readings)


def read_network(
    stages: Path, arcs: Path, keys: Mapping[str, Any] | None = None, ask: Ask | None = None
) -> NetworkTables:
    """Read two tables, which may be sheets of one workbook. Keys are like "arcs.sheet"."""
    given = by_role(keys or {}, {"stages": key_names(StageFile), "arcs": key_names(ArcFile)})
    lines = settle(ArcFile, {"file": str(arcs)} | given["arcs"], "arcs", _arcs, ask)
    used = frozenset(fold(name) for arc in lines.arcs for name in (arc.source, arc.target))
    found = settle(
        StageFile,
        {"file": str(stages)} | given["stages"],
        "stages",
        lambda source: read_stages(source, _HERE, used),
        ask,
    )
    joined = tuple(_joined(lines, found))
    notes = len(lines.arcs) - len(joined)
    reading = lines.reading
    if notes:
        skipped = {**reading.skipped, "note": reading.skipped.get("note", 0) + notes}
        reading = replace(
            reading, rows=len(joined), skipped=skipped, found=counted(len(joined), "arc")
        )
    return NetworkTables(found.stages, joined, (found.reading, reading))


def _arcs(source: ArcFile) -> Arcs:
    return read_arcs(source, _HERE)


def _joined(lines: Arcs, stages: Stages) -> Iterator[Arc]:
    """The arcs between stages, without the rows that turn out to be notes."""
    names = [stage.name for stage in stages.stages]
    # A name in another case is the same stage, unless the stages themselves differ only so.
    known = {fold(name): name for name in names} | {name: name for name in names}
    seen: dict[tuple[str, str], int] = {}
    for arc, (line, *headings) in zip(lines.arcs, lines.places, strict=True):
        place, cells = f"{lines.reading.file}, row {line}", (arc.source, arc.target)
        source, target = (known.get(cell) or known.get(fold(cell)) for cell in cells)
        if not source and not target and (total_label(cells) or not all(cells)):
            continue
        if not source or not target:
            cell, heading = cells[bool(source)], headings[bool(source)]
            raise InputError(
                f"{place}: {quoted(cell)} under {quoted(heading)} is no stage in "
                f"{stages.reading.file}; {suggest(cell, names)}"
            )
        if source == target:
            raise InputError(f"{place}: {source!r} cannot supply itself")
        if seen.setdefault((source, target), line) != line:
            raise InputError(
                f"{place}: the arc from {source!r} to {target!r} is in row {seen[source, target]} "
                "too, spelled another way; keep one"
            )
        yield Arc(source, target, arc.units)
