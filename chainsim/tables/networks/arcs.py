"""Who supplies whom: a table of arcs, or a bill of materials, be it by parents or by levels."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from math import fsum
from pathlib import Path

from chainsim.core.numerals import counted
from chainsim.tables.arithmetic import holds_figures
from chainsim.tables.cells import figure, fold, is_empty, tidy
from chainsim.tables.keys import ArcFile
from chainsim.tables.networks import columns
from chainsim.tables.networks.columns import ARC_NAMES, LEVEL, SOURCE, TARGET, Sheet
from chainsim.tables.reading import FIRST_ROWS, Answer
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.table import Row, Table
from chainsim.tables.vocabulary import CODE, PRODUCT, QUANTITY, Words

_PART = Words("pn part* item* product* material* sku component*")
_MOST_OFFERED = 4


@dataclass(frozen=True)
class Arc:
    source: str
    target: str
    units: float = 1.0
    """Units from the source in each unit that the target makes."""


@dataclass(frozen=True)
class Arcs(Outcome):
    arcs: tuple[Arc, ...]
    """With the stages named as this table spells them."""
    places: tuple[tuple[int, str, str], ...]
    """Each one's row, and the columns of its source and its target."""


def read_arcs(source: ArcFile, folder: Path) -> Arcs:
    return _READER(source, folder)


def holds_arcs(table: Table) -> bool:
    ends = (("source", SOURCE), ("target", TARGET))
    has_ends = all(
        set(ARC_NAMES[role].split()) & set(table.keys) or any(x in usual for x in table.headings)
        for role, usual in ends
    )
    return has_ends or (
        _level_column(table) is not None and any(x in QUANTITY for x in table.headings)
    )


def _level_column(table: Table) -> int | None:
    named = (
        x for x in table.columns if table.headings[x] in LEVEL and table.keys[x] != "servicelevel"
    )
    return next(named, None)


def _by_words(table: Table, usual: Words, taken: int | None) -> int | None:
    """Of `Parent` and `Parent name`, the first: a code, or else what comes first."""
    called = [x for x in table.columns if x != taken and table.headings[x] in usual]
    called = [x for x in called if table.headings[x] not in QUANTITY]
    return min(called, key=lambda at: table.headings[at] not in CODE, default=None)


def _ends(table: Table) -> dict[str, int | None]:
    source, target = (columns.named(table, ARC_NAMES, role) for role in ("source", "target"))
    level = table.given("level_column")
    if target is None and level is None:
        target = _by_words(table, TARGET, source)
        if target is not None and table.given("source_column") is None:
            source = None  # in a bill of materials, `Supplier` is who sells the component
        level = _level_column(table) if target is None else None
    if source is None or (level is not None and table.given("source_column") is None):
        source = _by_words(table, SOURCE, target)
    if source is not None and target is None and level is None:
        target = _by_words(table, PRODUCT, source)
    if source is None and (target is not None or level is not None):
        source = _by_words(table, _PART, target)
    if source is None or (target is None and level is None):
        raise _which_ends(table, source, target)
    return {"source": source, "target": None if level is not None else target, "level": level}


def _which_ends(table: Table, source: int | None, target: int | None) -> Exception:
    filled = [at for at in table.columns if table.body.values(at)]
    texts = sorted(filled, key=lambda at: holds_figures(table, at))[:_MOST_OFFERED]
    answers = [
        Answer(
            f"{table.named([a])} goes into {table.named([b])}",
            {"source_column": table.title(a), "target_column": table.title(b)},
        )
        for a, b in permutations(texts, 2)
        if source in (None, a) and target in (None, b)
    ]
    cause = f"found no columns for each arc's source and target among {table.named()}"
    if answers:
        return table.question(cause, answers)
    return table.error(f"{cause}; name them with `source_column` and `target_column`")


def _read(table: Table) -> Arcs:
    ends = _ends(table)
    sheet = Sheet(table, ends, columns.figure_columns(table, ARC_NAMES, ["units"], ends.values()))
    is_indented = ends["level"] is not None
    found: dict[tuple[str, str], tuple[Row, float]] = {}
    for row, source, target in _by_level(sheet) if is_indented else _by_parent(sheet):
        if source == target:
            raise sheet.fault(row, "source", "is the target too; a stage cannot supply itself")
        units = _units(sheet, row)
        first, earlier = found.setdefault((source, target), (row, units))
        if first is row:
            continue
        if table.source.repeats == "each":
            found[source, target] = first, earlier + units
        elif table.source.repeats is None:
            raise table.question(
                f"the arc from {source!r} to {target!r} is in row {first.line} too",
                [
                    Answer("the units add up", {"repeats": "each"}),
                    Answer("the first row counts", {"repeats": "once"}),
                ],
                row.line,
            )
        else:
            table.skipped["repeating an arc"] += 1
    arcs = tuple(Arc(*pair, units) for pair, (_, units) in found.items())
    names = sheet.heading("source"), sheet.heading("source" if is_indented else "target")
    places = tuple((row.line, *names) for row, _ in found.values())
    total = fsum(arc.units for arc in arcs)
    said = counted(len(arcs), "arc") + f" with {figure(total)} units in all" * (total != len(arcs))
    first_rows = [vars(arc) for arc in arcs[:FIRST_ROWS]]
    return Arcs(arcs, places, reading=table.reading(len(arcs), said, total, first_rows))


_READER = Reader(columns.known(ARC_NAMES) | {"parent", "component", "level"}, holds_arcs, _read)


def _units(sheet: Sheet, row: Row) -> float:
    units = sheet.number(row, "units")
    if units is None and sheet.columns["units"] is not None:
        sheet.table.remark("blank units count as 1")
    if units == 0:
        raise sheet.fault(row, "units", "must be above 0")
    return units or 1.0


def _by_parent(sheet: Sheet) -> Iterator[tuple[Row, str, str]]:
    """A bill of materials may name a parent on the first of its lines only."""
    table, parent = sheet.table, ""
    is_bill = sheet.heading("source") in _PART or sheet.heading("target") in _PART_OF
    for row in sheet.rows:
        source, target = ("" if is_empty(x) else tidy(x) for x in row.cells[:2])
        has_units = not is_empty(sheet.cell(row, "units"))
        if is_bill and source and not target and has_units and not row.label:
            target = parent
        parent = target or parent
        if row.label and not (source and target):
            table.skipped["total"] += 1
        elif not (source.lstrip("`") or target) or (is_bill and not (source and target)):
            table.skipped["note"] += 1
        else:
            yield row, source, target


_PART_OF = Words("parent assembly")


def _by_level(sheet: Sheet) -> Iterator[tuple[Row, str, str]]:
    """Each part goes into the nearest one above it that is a level higher."""
    above: list[tuple[int, str, bool]] = []  # level, part, and whether its parts are known already
    listed: set[str] = set()
    for row in sheet.rows:
        part, written = tidy(sheet.cell(row, "source")), fold(sheet.cell(row, "level"))
        if not part or not re.fullmatch(r"[.* ]*[0-9]{1,3}(?:\.[0-9]+)*", written):
            if part and written:
                raise sheet.fault(row, "level", "is no level; write it like 2 or 1.3.1")
            sheet.table.skipped["total" if row.label else "note"] += 1
            continue
        steps = written.lstrip(".* ").removesuffix(".0").split(".")
        level = len(steps) if _is_outline(sheet) else int(steps[0])
        while above and above[-1][0] >= level:
            listed.add(above.pop()[1])
        if above and above[-1][2]:
            sheet.table.skipped["repeating an assembly"] += 1
        elif above:
            yield row, part, above[-1][1]
        above.append((level, part, part in listed))


def _is_outline(sheet: Sheet) -> bool:
    values = sheet.table.body.values(sheet.columns["level"] or 0)
    return any(re.search(r"[0-9]\.[1-9]", cell) for cell in values)
