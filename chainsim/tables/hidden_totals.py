"""Rows that have no label to say so, and yet are the sum of others."""

from collections import defaultdict
from collections.abc import Sequence
from math import fsum, isclose

from chainsim.tables.cells import figure, quoted
from chainsim.tables.numbers import worth
from chainsim.tables.reading import Answer
from chainsim.tables.statuses import rule
from chainsim.tables.table import Table

_CENT = 0.011
_ROWS_COMPARED = 1_000
_MOST_VALUES = 100


def ends_in_total(table: Table, figures: Sequence[float], line: int, fewest: int) -> bool:
    """Whether the last figure is to be left out. It may be the sum of at least `fewest` others."""
    given = getattr(table.source, "last_row", None)
    if given == "total":
        table.skipped["total"] += 1
    others = [each for each in figures[:-1] if each]
    if not given and len(others) >= fewest and isclose(figures[-1], fsum(others), abs_tol=_CENT):
        table.doubt(
            f"{figure(figures[-1])} in row {line} is the sum of the rows above it",
            Answer("it counts like the others", {"last_row": "counts"}),
            Answer("it is their total", {"last_row": "total"}),
        )
    return given == "total"


def review_subtotals(table: Table, dates: Sequence[int], quantity: int) -> None:
    """Ask about a region or a product, such as `All`, that sums the rest in every period."""
    body = table.body
    rows = [row for at, row in enumerate(body.rows[:_ROWS_COMPARED]) if at not in body.labels]
    ruled = {*table.filtered_columns(), *table.used}
    for at in table.columns:
        if at in ruled or not 2 < len(body.values(at)) <= _MOST_VALUES:
            continue
        periods: defaultdict[tuple[str, ...], defaultdict[str, float]]
        periods = defaultdict(lambda: defaultdict(float))
        for row in rows:
            periods[tuple(row[x] for x in dates)][row[at]] += worth(row[quantity])
        whole = list(periods.values())[: -1 if len(body.rows) > _ROWS_COMPARED else None]
        if len(whole) < 2 or any(len(sums) < 3 for sums in whole):
            continue
        for value in whole[0]:
            if all(
                x[value] and isclose(2 * x[value], fsum(x.values()), rel_tol=1e-3) for x in whole
            ):
                text = f"{quoted(value)} under {table.named([at])} is the sum of the other rows"
                table.doubt(text, table.ignoring([at]), rule(table, "exclude", at, value))
