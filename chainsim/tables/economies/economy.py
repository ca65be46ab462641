"""An economy from its tables, which must agree with each other."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError, listing
from chainsim.tables.asking import Ask, settle
from chainsim.tables.cells import fold
from chainsim.tables.economies.figures import Figures, read_figures
from chainsim.tables.economies.matrix import Matrix, read_matrix
from chainsim.tables.key_text import by_role
from chainsim.tables.keys import SectorFile, TableFile, key_names
from chainsim.tables.reading import Reading

_KINDS = {"flows": TableFile, "output": SectorFile, "critical": TableFile, "stock": SectorFile}
_HERE = Path()
_ROUNDING = 1e-4  # published cells are rounded, so their sum may pass the total by a little


@dataclass(frozen=True, eq=False)
class Economy:
    """The sectors that make anything."""

    sectors: tuple[str, ...]
    output: Array
    flows: Array
    """Sellers in rows, and buyers in columns."""
    criticality: Array | None
    """From 0 to 1: how much the sector in a column needs the input in a row."""
    stock_days: Array | None
    readings: tuple[Reading, ...]


def read_economy(
    files: Mapping[str, Path], keys: Mapping[str, Any] | None = None, ask: Ask | None = None
) -> Economy:
    """`files` are "flows" and "output", and maybe "critical" and "stock". Keys are by those."""
    given = by_role(keys or {}, {role: key_names(_KINDS[role]) for role in files})
    sources = {role: {"file": str(file)} | given[role] for role, file in files.items()}

    def figures(role: str, meaning: str) -> Figures:
        return settle(
            SectorFile, sources[role], role, lambda x: read_figures(x, _HERE, meaning), ask
        )

    listed = figures("output", "output")
    sectors, origin = list(listed.values), listed.reading.file

    def matrix(role: str) -> Matrix:
        return settle(
            TableFile, sources[role], role, lambda x: read_matrix(x, _HERE, sectors, origin), ask
        )

    table = matrix("flows")
    flows = np.array(table.cells)
    output = _checked_output(np.array(list(listed.values.values())), flows, sectors, table, origin)
    kept = np.flatnonzero(output)
    names = tuple(sectors[at] for at in kept)
    readings, criticality, days = [table.reading, listed.reading], None, None
    if "critical" in files:
        readings.append((rated := matrix("critical")).reading)
        criticality = _ratings(rated, sectors)[np.ix_(kept, kept)]
    if "stock" in files:
        readings.append((stock := figures("stock", "stock days")).reading)
        days = _in_order(stock, names)
    return Economy(
        names, output[kept], flows[np.ix_(kept, kept)], criticality, days, tuple(readings)
    )


def _checked_output(
    output: Array, flows: Array, sectors: list[str], table: Matrix, origin: str
) -> Array:
    if not output.any():
        raise InputError(f"{origin}: every sector's output is 0")
    sold, bought = flows.sum(axis=1), flows.sum(axis=0)
    for totals, deed, advice in (
        (sold, "sells other sectors", "that output counts the imports that the flows do"),
        (bought, "buys", "merge a sector that lives on subsidies with another"),
    ):
        for at in np.flatnonzero(totals > output * (1 + _ROUNDING)):
            raise InputError(
                f"{table.reading.file}: {sectors[at]!r} {deed} {totals[at]:,.6g}, which is more "
                f"than its output of {output[at]:,.6g} in {origin}; check that sellers are in "
                f"rows and both files in one unit, and {advice}"
            )
    return np.asarray(np.max([output, sold, bought], axis=0))


def _ratings(rated: Matrix, sectors: list[str]) -> Array:
    cells = np.array(rated.cells)
    for row, column in np.argwhere(cells > 1):
        raise InputError(
            f"{rated.reading.file}: {sectors[row]!r} is rated {cells[row, column]:g} for "
            f"{sectors[column]!r}; a rating is from 0 to 1, where 1 is critical"
        )
    return cells


def _in_order(found: Figures, sectors: tuple[str, ...]) -> Array:
    values = {fold(name): value for name, value in found.values.items()}
    if lacking := [repr(x) for x in sectors if fold(x) not in values]:
        raise InputError(f"{found.reading.file}: there is no figure for {listing(lacking)}")
    return np.array([values[fold(x)] for x in sectors])
