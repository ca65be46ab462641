"""The stages of a network, or the parts of a bill of materials."""

from dataclasses import dataclass
from math import fsum
from pathlib import Path

from chainsim.core.errors import InputError
from chainsim.core.numerals import counted
from chainsim.tables import totals
from chainsim.tables.cells import figure, fold, quoted, tidy, words
from chainsim.tables.keys import StageFile
from chainsim.tables.networks import columns
from chainsim.tables.networks.columns import LEVEL, STAGE_NAMES, Sheet
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import FIRST_ROWS
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.table import Row, Table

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
class Stages(Outcome):
    stages: tuple[Stage, ...]


def read_stages(source: StageFile, folder: Path, used: frozenset[str] = frozenset()) -> Stages:
    """`used` has the folded names that the arcs use, which show the column that they are from."""
    return _READER(source, folder, used)


def holds_stages(table: Table) -> bool:
    roles = ("name", "cost", "time")
    return any(set(STAGE_NAMES[role].split()) & set(table.keys) for role in roles)


def _name_column(table: Table, used: frozenset[str]) -> int:
    named = columns.named(table, STAGE_NAMES, "name")
    if table.given("name_column") is None and used:
        met = {at: len(used.intersection(map(fold, table.body.counts(at)))) for at in table.columns}
        best = max(met, key=lambda at: (met[at], at == named), default=None)
        if best is not None and best != named and 2 * met[best] > len(used):
            table.remark(f"the arcs name each stage by {table.named([best])}")
            return best
    if named is not None:
        return named
    cause = f"found no column for each row's name among {table.named()}"
    if texts := [at for at in table.columns if not table.mostly(at, is_number)]:
        raise table.question(cause, table.each_as("name_column", texts))
    raise table.error(f"{cause}; call it 'name', or name it with `name_column`")


def _read(table: Table, used: frozenset[str]) -> Stages:
    name = _name_column(table, used)
    figures = columns.figure_columns(table, STAGE_NAMES, list(STAGE_NAMES)[1:], [name])
    stages = _stages(Sheet(table, {"name": name}, figures))
    demand = fsum(stage.demand_mean or 0.0 for stage in stages)
    cost, days = (fsum(getattr(stage, x) for stage in stages) for x in ("cost", "time"))
    said = (
        f"{counted(len(stages), 'stage')} with a total demand of {figure(demand)}, costs of "
        f"{figure(cost)} and times of {figure(days)} days"
    )
    first_rows = [vars(stage) for stage in stages[:FIRST_ROWS]]
    return Stages(tuple(stages), reading=table.reading(len(stages), said, cost, first_rows))


_READER = Reader(columns.known(STAGE_NAMES), holds_stages, _read)


def _stages(sheet: Sheet) -> list[Stage]:
    table = sheet.table
    found: dict[str, tuple[Row, Stage]] = {}
    last = max((row.line for row in sheet.rows if any(map(is_number, row.cells[1:]))), default=0)
    # An indented bill of materials has a part once for each of its uses.
    may_repeat = table.source.repeats == "once" or any(map(LEVEL.include, table.headings))
    for row in sheet.rows:
        name, has_figures = tidy(row.cells[0]), any(map(is_number, row.cells[1:]))
        if totals.is_plain_total(row.label):
            table.skipped["total"] += 1
        elif not has_figures and (not name or (0 < last < row.line and _is_footer(name))):
            table.skipped["note"] += 1
        elif not name:
            cause = f"the stage has no name under {quoted(sheet.heading('name'))}"
            raise table.error(cause, row.line)
        elif name not in found:
            found[name] = row, _stage(sheet, row, name)
        elif may_repeat and found[name][1] == _stage(sheet, row, name):
            table.skipped["repeating a stage"] += 1
        else:
            raise _named_twice(sheet, row, found[name][0].line)
    if not found:
        raise table.error("there are no stages below the header")
    return [stage for _, stage in found.values()]


def _named_twice(sheet: Sheet, row: Row, line: int) -> InputError:
    table = sheet.table
    others = [at for at in table.columns if at not in table.used]
    if keys := [at for at in others if len(table.body.counts(at)) == len(table.body.rows)]:
        place = f"{quoted(row.cells[0])} under {quoted(sheet.heading('name'))}"
        text = f"{place} is in row {line} too, so another column may name the stages"
        return table.question(text, table.each_as("name_column", keys), row.line)
    return sheet.fault(row, "name", f"is in row {line} too; give each stage one row")


def _is_footer(text: str) -> bool:
    return len(text.split()) > 3 or ":" in text or not words(text) or totals.is_statistic(text)


def _stage(sheet: Sheet, row: Row, name: str) -> Stage:
    cost, time = (_or_zero(sheet, row, role) for role in ("cost", "time"))
    unit = next((word for word in words(sheet.heading("time")) if word in _DAYS_IN), None)
    if unit:
        time *= _DAYS_IN[unit]
        sheet.table.remark(f"times were converted from {unit} to days")
    mean, sd = sheet.number(row, "demand"), sheet.number(row, "sd")
    if mean is None and sd:
        raise sheet.fault(row, "sd", "is the spread of a demand, but the row has no demand")
    return Stage(name, cost, time, mean, sd, _service_level(sheet, row))


def _or_zero(sheet: Sheet, row: Row, role: str) -> float:
    value = sheet.number(row, role)
    if value is None:
        absent = sheet.columns[role] is None
        where = f"no column is called {role!r}" if absent else f"a {role} is blank"
        sheet.table.remark(f"where {where}, it counts as 0")
    return value or 0.0


def _service_level(sheet: Sheet, row: Row) -> float | None:
    level = sheet.number(row, "service level")
    if level is not None and (level > 1 or "%" in row.cells[-1]):
        level /= 100
        if level > 1 or (level < 0.5 and "%" not in row.cells[-1]):
            raise sheet.fault(row, "service level", "is no share; write it like 0.95 or 95%")
    return level
