"""The figures of a sales table whose periods run across the columns."""

from collections import Counter
from collections.abc import Sequence

from chainsim.core.errors import InputError
from chainsim.tables import totals
from chainsim.tables.cells import quoted, tidy
from chainsim.tables.column_formats import Dates, Numbers
from chainsim.tables.dates import Grain
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import NOT_MATCHING, Answer
from chainsim.tables.sales.columns import grain_of, is_counted
from chainsim.tables.sales.entries import Entries, Entry
from chainsim.tables.sales.lines import Layout, as_sold, statuses_beside
from chainsim.tables.sales.undated_periods import are_counted, count_off, join_parts
from chainsim.tables.table import Row, Table

_MOST_OFFERED = 5


def read_across(table: Table, periods: Sequence[int]) -> Entries:
    """A table with a column for each period: one row of it, or a grid of years and months."""
    others = [at for at in range(len(table.headings)) if at not in periods]
    names = [table.headings[at] for at in periods]
    side = _grid_side(table, names, others)
    for at in periods:
        table.use("period", at)
    table.use("date", side)
    numbers, rows = Numbers(table, periods), _series_rows(table, [side, *periods])
    if side is None and len(rows) > 1 and not table.source.where:
        raise _which_series(table, rows, others)
    side_grain = None if side is None else grain_of(table, side)
    cells = [
        (row.line, name, _label_across(name, side_grain, row.cells[0]), cell)
        for row in rows
        for name, cell in zip(names, row.cells[1:], strict=True)
    ]
    labels = [label for _, _, label, _ in cells]
    if are_counted(labels):
        whens = count_off(table, labels, None)
    else:
        reader = Dates(table, labels, series=True)
        whens = [reader.read(label, table.header_line, "the header") for label in labels]
    entries = [
        Entry(line, when, numbers.read(cell, line, name))
        for (line, name, _, cell), when in zip(cells, whens, strict=True)
    ]
    if len(rows) == 1:
        return Entries(entries, 1)
    layout = Layout([], None, None, table.once(statuses_beside, (side, *periods)))
    before = table.skipped.copy()
    entries, _ = as_sold(table, layout, [row for row in rows for _ in periods], entries)
    left_out = {why: count // len(periods) for why, count in (table.skipped - before).items()}
    table.skipped = before + Counter(left_out)
    return Entries(entries, len(rows) - sum(left_out.values()))


def _grid_side(table: Table, names: Sequence[str], columns: Sequence[int]) -> int | None:
    """The column of years beside months across the top, or of months beside years."""
    if not all(map(is_counted, names)):
        return None
    years_across = all(name.isdecimal() for name in names)
    wanted = ("month", "quarter", "week") if years_across else ("year",)
    return next((at for at in columns if grain_of(table, at) in wanted), None)


def _series_rows(table: Table, columns: Sequence[int | None]) -> list[Row]:
    kept = table.take(columns, among=table.kept())
    series = [row for row in kept if any(map(is_number, row.cells[1:]))]
    parts = [row for row in series if not totals.is_plain_total(row.label)] or series
    table.skipped[NOT_MATCHING] = len(table.body.rows) - len(kept)
    table.skipped["note"] = len(kept) - len(series)
    table.skipped["total"] = len(series) - len(parts)
    return parts


def _label_across(heading: str, side: Grain | None, beside: str) -> str:
    if side is None:
        return heading
    return join_parts((beside, heading), (side, "month" if side == "year" else "year"))


def _which_series(table: Table, rows: Sequence[Row], columns: Sequence[int]) -> InputError:
    text = f"{len(rows):,} rows each hold a series"
    for at in columns:
        names = list(dict.fromkeys(tidy(table.body.rows[row.at][at]) for row in rows))
        if len(names) > 1:
            chosen = [{"where": {table.title(at): name}} for name in names[:_MOST_OFFERED]]
            answers = [
                Answer(f"it is {quoted(x)}", keys) for x, keys in zip(names, chosen, strict=False)
            ]
            return table.question(text + ", such as these" * (len(names) > len(chosen)), answers)
    return table.error(f"{text}; choose one with `where`")
