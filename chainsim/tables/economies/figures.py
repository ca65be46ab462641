"""One figure for each sector, such as its output."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import fsum
from pathlib import Path

from chainsim.core.numerals import counted
from chainsim.tables.cells import figure, fold, is_empty, tidy
from chainsim.tables.keys import SectorFile
from chainsim.tables.networks.columns import Sheet
from chainsim.tables.numbers import is_figure
from chainsim.tables.reading import FIRST_ROWS
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.table import Table
from chainsim.tables.totals import is_plain_total
from chainsim.tables.vocabulary import Words

_NAMES = ("sector", "code", "industry", "activity", "economicactivity", "branch", "product")
_CALLED = {
    "output": Words("output production produktion* produccion produzione producao productie"),
    "stock days": Words("days tage jours dias giorni dagen"),
}


@dataclass(frozen=True)
class Figures(Outcome):
    values: Mapping[str, float]
    """By sector, in the file's order."""


def read_figures(source: SectorFile, folder: Path, role: str) -> Figures:
    """`role` is "output" or "stock days"."""
    return _READER(source, folder, role)


def _name_column(table: Table) -> int:
    given = table.given("name_column")
    if given is not None:
        return given
    if not (filled := [at for at in table.columns if table.body.values(at)]):
        raise table.error("there are no rows below the header")
    # Codes may be numbers too, so a column of figures comes last.
    return min(filled, key=lambda at: table.keys[at] not in _NAMES and table.mostly(at, is_figure))


def _figure_column(table: Table, role: str, names: int) -> int:
    if (given := table.given("column")) is not None:
        return given
    numeric = [at for at in table.columns if at != names and table.mostly(at, is_figure)]
    called = [at for at in numeric if table.headings[at] in _CALLED[role]] or numeric
    if not called:
        raise table.error(f"found no column of figures for the {role} among {table.named()}")
    if len(called) > 1:
        text = f"it is not known which column holds each sector's {role}"
        raise table.question(text, table.each_as("column", called))
    return called[0]


def _read(table: Table, role: str) -> Figures:
    names = _name_column(table)
    sheet = Sheet(table, {"sector": names}, {role: _figure_column(table, role, names)})
    values: dict[str, float] = {}
    lines: dict[str, int] = {}
    for row in sheet.rows:
        name = tidy(sheet.cell(row, "sector"))
        if is_plain_total(row.label):
            table.skipped["total"] += 1
        elif is_empty(sheet.cell(row, role)):
            table.skipped["with no figure"] += 1
        elif not name:
            raise sheet.fault(row, role, "has no sector beside it")
        elif lines.setdefault(fold(name), row.line) != row.line:
            raise sheet.fault(row, "sector", f"is in row {lines[fold(name)]} too")
        else:
            values[name] = sheet.number(row, role) or 0.0
    if not values:
        raise table.error(f"no sector has a figure for its {role}")
    total = fsum(values.values())
    found = counted(len(values), "sector") + f", with output {figure(total)}" * (role == "output")
    first = [{"sector": name, role: values[name]} for name in list(values)[:FIRST_ROWS]]
    return Figures(values, reading=table.reading(len(values), found, total, first))


_READER = Reader({*_NAMES, "output", "days"}, lambda table: len(table.headings) > 1, _read)
