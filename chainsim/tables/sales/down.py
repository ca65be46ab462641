"""The figures of a sales table, each with its date, without the notes and totals among them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import isclose

from chainsim.tables import totals
from chainsim.tables.cells import figure, is_empty, quoted
from chainsim.tables.column_formats import Dates, Numbers
from chainsim.tables.dates import When
from chainsim.tables.numbers import is_number
from chainsim.tables.sales.columns import grain_of, is_counted
from chainsim.tables.sales.entries import Entries, Entry
from chainsim.tables.sales.undated_periods import are_counted, count_off, join_parts
from chainsim.tables.table import Row, Table


def read_down(table: Table, dates: Sequence[int], quantity: int) -> Entries:
    """A table with a row for each period, or for each line of an order."""
    rows = table.take([*dates, quantity], dates)
    if len(dates) > 1:
        grains = [grain_of(table, at) for at in dates]
        rows = [
            row._replace(cells=(join_parts(row.cells[:-1], grains), row.cells[-1])) for row in rows
        ]
    numbers = Numbers(table, (row.cells[-1] for row in rows))
    kept = [row for row in rows if row.kept]
    table.skipped["not matching `where`"] = len(rows) - len(kept)
    heading = table.headings[quantity]
    if not dates:
        return _read_undated(table, kept, numbers, heading)
    date_heading = " and ".join(table.headings[at] for at in dates)
    grain = grain_of(table, dates[0])
    figures = [row.cells[0] for row in rows if row.cells[1]]
    if len(dates) == 1 and are_counted(figures):
        kept = _without_notes(table, kept, numbers, heading, date_heading, is_counted)
        whens = count_off(table, [row.cells[0] for row in kept], grain)
        return _entries(table, kept, whens, numbers, heading)
    reader = Dates(table, figures, series=True)
    kept = _without_notes(table, kept, numbers, heading, date_heading, reader.is_date)
    whens = [reader.read(row.cells[0], row.line, date_heading) for row in kept]
    found = _entries(table, kept, whens, numbers, heading)
    return Entries(found.entries, found.rows, reader.latest(figures))


def _entries(
    table: Table, rows: Sequence[Row], whens: Sequence[When], numbers: Numbers, heading: str
) -> Entries:
    entries = [
        Entry(row.line, when, numbers.read(row.cells[-1], row.line, heading))
        for row, when in zip(rows, whens, strict=True)
    ]
    labelled = {row.line for row in rows if row.label and totals.is_plain_total(row.label)}
    if labelled and len(labelled) < len(rows):
        entries = _without_dated_totals(table, entries, labelled)
    return Entries(entries, len(entries))


def _without_dated_totals(table: Table, entries: list[Entry], labelled: set[int]) -> list[Entry]:
    """Drop rows like `2024-01, Total, 500` where they are the sum of the rows above them."""
    sums: defaultdict[When, float] = defaultdict(float)
    for entry in entries:
        if entry.line not in labelled:
            sums[entry.when] += entry.quantity or 0.0
    overall = sum(sums.values())
    kept = []
    for entry in entries:
        if entry.line in labelled:
            parts = (sums[entry.when], overall)
            if any(isclose(entry.quantity or 0, part, rel_tol=1e-3) for part in parts):
                table.skipped["total"] += 1
                continue
            if not any("is labelled as a total" in remark for remark in table.remarks):
                table.remark(f"row {entry.line} is labelled as a total but is none, so it counts")
        kept.append(entry)
    return kept


def _without_notes(
    table: Table,
    rows: Sequence[Row],
    numbers: Numbers,
    heading: str,
    date_heading: str,
    is_dated: Callable[[str], bool],
) -> list[Row]:
    """The dated rows. A figure without a date must be a total, or else it is a fault."""
    dated, running = [], totals.RunningSum()
    for row in rows:
        when, cell = row.cells
        if is_dated(when):
            dated.append(row)
            running.add(numbers.read(cell, row.line, heading) or 0.0)
        elif not is_number(cell) or totals.is_statistic(when):
            table.skipped["total" if row.label else "note"] += 1
        else:
            amount = numbers.read(cell, row.line, heading) or 0.0
            if not row.label and not (is_empty(when) and running.is_unlabelled_sum(amount)):
                raise table.error(
                    f"the quantity {quoted(cell)} has {quoted(when)} under {quoted(date_heading)}, "
                    "which is no date; mend the row, or choose the dates with `date_column`",
                    row.line,
                )
            _skip_total(table, row, amount, running, row is rows[-1])
    return _without_empty_ends(table, dated)


def _skip_total(
    table: Table, row: Row, amount: float, running: totals.RunningSum, is_last: bool
) -> None:
    table.skipped["total"] += 1
    if is_last and not running.is_sum(amount):
        table.remark(f"the total in row {row.line} is {figure(amount)}, which the rows do not make")
    running.close_group()


def _without_empty_ends(table: Table, rows: list[Row]) -> list[Row]:
    filled = [at for at, row in enumerate(rows) if row.cells[-1].strip()]
    inner = rows[filled[0] : filled[-1] + 1] if filled else []
    table.skipped["without a quantity at either end"] = len(rows) - len(inner)
    return inner


def _read_undated(table: Table, rows: list[Row], numbers: Numbers, heading: str) -> Entries:
    figures = [at for at, row in enumerate(rows) if is_number(row.cells[0]) and not row.label]
    kept, running = [], totals.RunningSum()
    for at, row in enumerate(rows):
        (cell,) = row.cells
        outside = not figures or not figures[0] <= at <= figures[-1]
        if outside and not is_number(cell) and _is_prose(cell):
            table.skipped["note"] += 1
            continue
        amount = numbers.read(cell, row.line, heading) or 0.0
        if row.label and (totals.is_plain_total(row.label) or running.is_unlabelled_sum(amount)):
            _skip_total(table, row, amount, running, row is rows[-1])
            continue
        running.add(amount)
        kept.append(row)
    table.remark("the rows have no dates, so each is one period, oldest first")
    if table.skipped["blank"] and kept and kept[-1].line - kept[0].line >= len(kept):
        table.remark("a blank row counts as no period (write 0 or n/a for one that does)")
    whens = count_off(table, [str(at + 1) for at in range(len(kept))], None)
    return _entries(table, kept, whens, numbers, heading)


def _is_prose(cell: str) -> bool:
    """Whether text above or below the figures is a note, not a mistyped figure like `12o`."""
    return not any(map(str.isdigit, cell)) or len(cell.split()) > 2 or ":" in cell
