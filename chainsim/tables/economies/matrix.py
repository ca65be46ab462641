"""A square of figures with a row and a column for each sector, among whatever else a file has."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum
from pathlib import Path

from chainsim.core.errors import listing
from chainsim.core.numerals import counted
from chainsim.tables.cells import figure, fold, quoted
from chainsim.tables.column_formats import Numbers
from chainsim.tables.keys import TableFile
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import NOT_MATCHING
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.table import Row, Table
from chainsim.tables.totals import total_label


@dataclass(frozen=True)
class Matrix(Outcome):
    cells: tuple[tuple[float, ...], ...]
    """By row and column, both in the order of the sectors that were asked for."""


def read_matrix(source: TableFile, folder: Path, sectors: Sequence[str], origin: str) -> Matrix:
    """`origin` is the file that names the sectors."""
    return _READER(source, folder, tuple(sectors), origin)


def _header(table: Table, rows: list[Row], names: set[str]) -> tuple[Sequence[str], list[Row]]:
    """The header and the rows below it. Codes such as 01 make it look like a row of figures."""
    headers = [table.headings, *(row.cells for row in rows)]
    at = max(range(len(headers)), key=lambda x: len(names.intersection(map(fold, headers[x]))))
    table.skipped["title"] += max(at - 1, 0)
    return headers[at], rows[at:]


def _places(
    table: Table, cells: Sequence[str], sectors: Sequence[str], kind: str, origin: str
) -> list[int]:
    """Where each sector stands among the names of the rows, or of the columns."""
    places: dict[str, list[int]] = {}
    for at, cell in enumerate(cells):
        places.setdefault(fold(cell), []).append(at)
    if lacking := [repr(x) for x in sectors if fold(x) not in places]:
        raise table.error(
            f"there is no {kind} for {listing(lacking)} of {origin}; each sector needs a row and "
            "a column, under the same name in every file"
        )
    for sector in (x for x in sectors if len(places[fold(x)]) > 1):
        raise table.error(f"more than one {kind} is named {sector!r}")
    return [places[fold(x)][0] for x in sectors]


def _read(table: Table, sectors: tuple[str, ...], origin: str) -> Matrix:
    names = set(map(fold, sectors))
    rows = table.take(table.columns, among=table.kept())
    table.skipped[NOT_MATCHING] = len(table.body.rows) - len(rows)
    header, rows = _header(table, rows, names)
    if header is table.headings:
        header = [header[at] for at in table.columns]
    side = max(range(len(header)), key=lambda at: len(names & {fold(x.cells[at]) for x in rows}))
    labels = [row.cells[side] for row in rows]
    header = ["" if at == side else cell for at, cell in enumerate(header)]
    across = _places(table, header, sectors, "column", origin)
    down = _places(table, labels, sectors, "row", origin)
    others = set(map(fold, header)) - names - {""}
    if strays := [quoted(x) for x in labels if fold(x) in others and not total_label([x])]:
        raise table.error(f"{origin} has no figure for {listing(strays)}, which this table has")
    for at in across:
        table.use("sector", table.columns[at])
    table.used.clear()  # to name every one would drown the report
    _account_for_rest(table, header, rows, {side, *across}, set(down))
    numbers = Numbers(table, (table.columns[at] for at in across))

    def number(row: Row, at: int) -> float:
        if (value := numbers.read(row.cells[at], row.line, header[at])) is None:
            table.remark("cells with no figure count as 0")
            return 0.0
        if value < 0:
            place = f"{quoted(row.cells[at])} under {quoted(header[at])}"
            raise table.error(f"{place} is negative", row.line)
        return value

    cells = tuple(tuple(number(rows[x], at) for at in across) for x in down)
    total = fsum(map(fsum, cells))
    found = f"{counted(len(sectors), 'sector')}, whose cells add up to {figure(total)}"
    return Matrix(cells, reading=table.reading(len(down), found, total, ()))


def _account_for_rest(
    table: Table, header: Sequence[str], rows: list[Row], across: set[int], down: set[int]
) -> None:
    """Published tables go on with final uses, value added and totals."""
    table.skipped["of no sector"] += len(rows) - len(down)
    spare = (at for at in range(len(header)) if at not in across)
    if left := [quoted(header[x]) for x in spare if any(is_number(y.cells[x]) for y in rows)]:
        table.remark(f"columns of no sector were left out: {listing(left)}")


def _fits(table: Table) -> bool:
    """Whether a sheet has a row that is named like one of its columns."""
    top = {fold(x) for x in table.headings}
    return any(fold(cell) in top for row in table.body.rows for cell in row[:2])


_READER = Reader((), _fits, _read)
