"""A supply network as two tables: its stages, and the arcs between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import fsum
from pathlib import Path

from pydantic import ValidationError

from chainsim.errors import InputError, suggest
from chainsim.schema import describe
from chainsim.tables import totals
from chainsim.tables.cells import figure, fold, is_empty, quoted, tidy, words
from chainsim.tables.column_formats import Numbers
from chainsim.tables.keys import TableFile
from chainsim.tables.numbers import is_number
from chainsim.tables.table import Row, open_table
from chainsim.words import counted

# The usual names of each column, the most telling first.
_STAGE_NAMES = {
    "name": "stagename stage name node nodename firm stageid id",
    "cost": "stagecost cost addedcost costadded unitcost",
    "time": "stagetime time leadtime leadtimedays timedays processingtime days",
    "demand": "avgdemand demand demandmean meandemand averagedemand dailydemand mean",
    "sd": "stddevdemand sd demandsd sddemand demandstddev stddev stdev std standarddeviation",
    "service level": "servicelevel service",
}
_ARC_NAMES = {
    "source": "sourcestage source from fromstage seller supplier origin",
    "target": "destinationstage targetstage target to tostage buyer customer destination",
    "units": "units unitsper quantity qty usage",
}
_DAYS_IN = {"hours": 1 / 24, "weeks": 7.0, "months": 365 / 12}


@dataclass(frozen=True)
class Stage:
    name: str
    cost: float
    """What the stage adds to the cost of a unit."""
    time: float
    """In days."""
    demand_mean: float | None = None
    demand_sd: float | None = None
    service_level: float | None = None


@dataclass(frozen=True)
class Arc:
    source: str
    target: str
    units: float = 1.0
    """Units from the source in each unit that the target makes."""


@dataclass(frozen=True)
class NetworkTables:
    stages: tuple[Stage, ...]
    arcs: tuple[Arc, ...]
    report: str


def read_network(
    stages: Path, arcs: Path, *, encoding: str | None = None, decimal: str | None = None
) -> NetworkTables:
    """Read a table of stages and a table of arcs, which may be sheets of one workbook."""
    try:
        options = TableFile.model_validate({"file": "", "encoding": encoding, "decimal": decimal})
    except ValidationError as error:
        raise InputError(describe(error)) from None
    stage_table = _Sheet(stages, options, _STAGE_NAMES, required=["name"])
    found = _read_stages(stage_table)
    arc_table = _Sheet(arcs, options, _ARC_NAMES, required=["source", "target"])
    links = _read_arcs(arc_table, [stage.name for stage in found], stages)
    demand = fsum(stage.demand_mean or 0.0 for stage in found)
    reports = (
        stage_table.table.report(
            len(found), f"{counted(len(found), 'stage')} with a total demand of {figure(demand)}"
        ),
        arc_table.table.report(len(links), counted(len(links), "arc")),
    )
    return NetworkTables(tuple(found), tuple(links), " ".join(reports))


class _Sheet:
    """A table whose columns are known by their roles."""

    def __init__(
        self, path: Path, options: TableFile, names: Mapping[str, str], required: Sequence[str]
    ) -> None:
        usual = {role: listed.split() for role, listed in names.items()}
        self.table = table = open_table(
            path,
            options,
            {name for listed in usual.values() for name in listed},
            lambda sheet: all(set(usual[role]) & set(sheet.keys) for role in required),
        )
        self.columns = {role: table.usual_column(listed) for role, listed in usual.items()}
        for role in required:
            if self.columns[role] is None:
                raise table.error(
                    f"found no column for each row's {role} among {table.named()}; call it {role!r}"
                )
        self._at = {role: at for at, role in enumerate(usual)}
        self.rows = table.take(list(self.columns.values()))
        figures = (cell for row in self.rows for cell in row.cells[len(required) :])
        self._numbers = Numbers(table, figures)

    def heading(self, role: str) -> str:
        column = self.columns[role]
        return role if column is None else self.table.headings[column]

    def number(self, row: Row, role: str) -> float | None:
        cell = row.cells[self._at[role]]
        value = self._numbers.read(cell, row.line, self.heading(role))
        if value is not None and value < 0:
            raise self.fault(row, role, "is negative")
        return value

    def fault(self, row: Row, role: str, cause: str) -> InputError:
        cell = quoted(row.cells[self._at[role]])
        return self.table.error(f"{cell} under {quoted(self.heading(role))} {cause}", row.line)


def _read_stages(sheet: _Sheet) -> list[Stage]:
    table, stages = sheet.table, []
    lines: dict[str, int] = {}
    last = max((row.line for row in sheet.rows if any(map(is_number, row.cells[1:]))), default=0)
    for row in sheet.rows:
        name, has_figures = tidy(row.cells[0]), any(map(is_number, row.cells[1:]))
        if totals.is_plain_total(row.label):
            table.skipped["total"] += 1
        elif not has_figures and (not name or (0 < last < row.line and _is_footer(name))):
            table.skipped["note"] += 1
        elif not name:
            raise table.error(
                f"the stage has no name under {quoted(sheet.heading('name'))}", row.line
            )
        elif lines.setdefault(name, row.line) != row.line:
            raise sheet.fault(row, "name", f"is in row {lines[name]} too; give each stage one row")
        else:
            stages.append(_stage(sheet, row, name))
    if not stages:
        raise table.error("there are no stages below the header")
    return stages


def _is_footer(text: str) -> bool:
    return len(text.split()) > 3 or ":" in text or not words(text) or totals.is_statistic(text)


def _stage(sheet: _Sheet, row: Row, name: str) -> Stage:
    cost, time = (_or_zero(sheet, row, role) for role in ("cost", "time"))
    unit = next((word for word in words(sheet.heading("time")) if word in _DAYS_IN), None)
    if unit:
        time *= _DAYS_IN[unit]
        sheet.table.remark(f"times were converted from {unit} to days")
    mean, sd = sheet.number(row, "demand"), sheet.number(row, "sd")
    if mean is None and sd:
        raise sheet.fault(row, "sd", "is the spread of a demand, but the row has no demand")
    return Stage(name, cost, time, mean, sd, _service_level(sheet, row))


def _or_zero(sheet: _Sheet, row: Row, role: str) -> float:
    value = sheet.number(row, role)
    if value is None:
        absent = sheet.columns[role] is None
        where = f"no column is called {role!r}" if absent else f"a {role} is blank"
        sheet.table.remark(f"where {where}, it counts as 0")
    return value or 0.0


def _service_level(sheet: _Sheet, row: Row) -> float | None:
    level = sheet.number(row, "service level")
    if level is not None and (level > 1 or "%" in row.cells[-1]):
        level /= 100
        if level > 1 or (level < 0.5 and "%" not in row.cells[-1]):
            raise sheet.fault(row, "service level", "is no share; write it like 0.95 or 95%")
    return level


def _read_arcs(sheet: _Sheet, names: Sequence[str], stages: Path) -> list[Arc]:
    # A name in another case is the same stage, unless the stages themselves differ only so.
    known = {fold(name): name for name in names} | {name: name for name in names}
    arcs = []
    lines: dict[tuple[str, str], int] = {}
    for row in sheet.rows:
        source, target = (known.get(tidy(cell)) or known.get(fold(cell)) for cell in row.cells[:2])
        has_both_ends = not any(map(is_empty, row.cells[:2]))
        if not source and not target and (row.label or not has_both_ends):
            sheet.table.skipped["total" if row.label else "note"] += 1
            continue
        if not source or not target:
            role, cell = ("target", row.cells[1]) if source else ("source", row.cells[0])
            raise sheet.fault(row, role, f"is no stage in {stages}; {suggest(tidy(cell), names)}")
        if source == target:
            raise sheet.fault(row, "target", "is the source too; a stage cannot supply itself")
        if lines.setdefault((source, target), row.line) != row.line:
            raise sheet.table.error(
                f"the arc from {source!r} to {target!r} is in row {lines[source, target]} too; "
                "keep one, and give the quantity under 'units'",
                row.line,
            )
        units = sheet.number(row, "units")
        if units is None and sheet.columns["units"] is not None:
            sheet.table.remark("blank units count as 1")
        if units == 0:
            raise sheet.fault(row, "units", "must be above 0")
        arcs.append(Arc(source, target, units or 1.0))
    return arcs
