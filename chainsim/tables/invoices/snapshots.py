"""Reports of several days in one file, which would count each debt once for every day."""

from collections.abc import Collection, Sequence

from chainsim.tables.cells import tidy
from chainsim.tables.column_formats import Dates
from chainsim.tables.dates import is_date
from chainsim.tables.reading import Answer
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import Words

_DAY_OF_REPORT = Words(
    "as_of as_at report* snapshot* extract* export* run ag*ing_date month period stichtag "
    "peildatum corte arrete"
)
_MOST_OFFERED = 3


def review_snapshots(table: Table, rows: Collection[int], debt: Sequence[int | None]) -> None:
    """`debt` has the columns that tell one debt from another."""
    ruled = {*table.used, *table.filtered_columns()}
    for at in table.columns:
        if at in ruled or table.headings[at] not in _DAY_OF_REPORT or not table.mostly(at, is_date):
            continue
        cells = [table.body.rows[row] for row in rows]
        seen = {(tuple(row[x] for x in debt if x is not None), row[at]) for row in cells}
        if len({each for each, _ in seen}) < len(seen):
            days = {tidy(day) for _, day in seen if is_date(day)}
            table.doubt(
                f"the same debts recur on several dates under {table.named([at])}, as if in "
                "several reports",
                table.ignoring([at]),
                *(
                    Answer(f"only the report of {day} counts", {"where": {table.title(at): day}})
                    for day in _latest(table, days)
                ),
            )


def _latest(table: Table, days: Collection[str]) -> list[str]:
    day_of = Dates(table, days).day
    return sorted(days, key=lambda x: (str(day_of(x)), x), reverse=True)[:_MOST_OFFERED]
