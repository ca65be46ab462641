"""The two tables of a network, and which of their columns hold what."""

from collections.abc import Collection, Mapping, Sequence

from chainsim.core.errors import InputError
from chainsim.tables.arithmetic import holds_figures
from chainsim.tables.cells import quoted
from chainsim.tables.column_formats import Numbers
from chainsim.tables.reading import NOT_MATCHING, Answer
from chainsim.tables.table import Row, Table
from chainsim.tables.vocabulary import DESCRIBES, PRICE, QUANTITY, Words

# Whole names, the most telling first.
STAGE_NAMES = {
    "name": "stagename stage name node nodename firm stageid id",
    "cost": "stagecost cost addedcost costadded unitcost",
    "time": "stagetime time leadtime leadtimedays timedays processingtime days",
    "demand": "avgdemand demand demandmean meandemand averagedemand dailydemand mean",
    "sd": "stddevdemand sd demandsd sddemand demandstddev stddev stdev std standarddeviation",
    "service level": "servicelevel service",
}
ARC_NAMES = {
    "source": "sourcestage source from fromstage seller supplier origin",
    "target": "destinationstage targetstage target to tostage buyer customer destination",
    "units": "units unitsper quantity qty usage",
}
# Words anywhere in a name.
SOURCE = Words("source from component* child input ingredient komponente* composant onderdeel")
TARGET = Words("target destination to parent assembly finished output baugruppe padre pai")
LEVEL = Words("level lvl depth stufe ebene niveau nivel livello")
_FIGURES = {
    "cost": Words("cost *kosten costo coste custo cout kostprijs"),
    "time": Words("lead_time processing_time duration lieferzeit plazo prazo delai levertijd"),
    "demand": Words("demand nachfrage bedarf demanda demande domanda vraag"),
    "units": QUANTITY,
}
_ASIDE = Words(
    "x y position lat* lon* depth level max min sd std dev deviation variance holding stock "
    "capacity weight percent scrap total extended annual yearly monthly weekly"
)


def known(names: Mapping[str, str]) -> set[str]:
    return {name for listed in names.values() for name in listed.split()}


def named(table: Table, names: Mapping[str, str], role: str) -> int | None:
    key = f"{role.replace(' ', '_')}_column"
    given = table.given(key)
    return table.usual_column(names[role].split(), key) if given is None else given


def figure_columns(
    table: Table, names: Mapping[str, str], roles: Sequence[str], taken: Collection[int | None]
) -> dict[str, int | None]:
    """The column for each role. One that has none puts other columns of figures in doubt."""
    found = {role: named(table, names, role) for role in roles}
    spoken_for = {*taken, *found.values()}
    free = [at for at in table.columns if at not in spoken_for and holds_figures(table, at)]
    for role, usual in _FIGURES.items():
        called = [x for x in free if table.headings[x] in usual and table.headings[x] not in _ASIDE]
        if role in roles and found[role] is None and len(called) == 1:
            found[role] = called[0]
            free.remove(called[0])
    lacking = [role for role in _FIGURES if role in roles and found[role] is None]
    for at in free:
        heading = table.headings[at]
        suited = [role for role in _FIGURES if heading in _FIGURES[role]]
        suited += ["cost"] * (heading in PRICE) + ["time"] * (heading in _TIME)
        is_aside = heading in _ASIDE or heading in DESCRIBES
        choices = [role for role in lacking if role in suited or not (suited or is_aside)]
        table.unused[at] = "has no place in the model"
        if choices:
            rivals = (Answer(f"it is the {x}", {f"{x}_column": table.title(at)}) for x in choices)
            text = f"it is not known what {table.named([at])} holds"
            table.doubt(text, table.ignoring([at]), *rivals)
    return found


_TIME = Words("time days weeks hours")


class Sheet:
    """The rows that `where` keeps, with their cells by role."""

    def __init__(
        self, table: Table, texts: Mapping[str, int | None], figures: Mapping[str, int | None]
    ) -> None:
        self.table, self.columns = table, {**texts, **figures}
        for role, column in self.columns.items():
            table.use(role, column)
        self._at = {role: at for at, role in enumerate(self.columns)}
        self.rows = table.take(list(self.columns.values()), among=table.kept())
        table.skipped[NOT_MATCHING] = len(table.body.rows) - len(self.rows)
        self._numbers = Numbers(table, figures.values())

    def heading(self, role: str) -> str:
        column = self.columns[role]
        return role if column is None else self.table.headings[column]

    def cell(self, row: Row, role: str) -> str:
        return row.cells[self._at[role]]

    def number(self, row: Row, role: str) -> float | None:
        value = self._numbers.read(self.cell(row, role), row.line, self.heading(role))
        if value is not None and value < 0:
            raise self.fault(row, role, "is negative")
        return value

    def fault(self, row: Row, role: str, cause: str) -> InputError:
        place = f"{quoted(self.cell(row, role))} under {quoted(self.heading(role))}"
        return self.table.error(f"{place} {cause}", row.line)
