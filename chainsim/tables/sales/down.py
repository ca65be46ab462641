"""The figures of a sales table, each with its date, without the notes and totals among them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from itertools import compress
from math import isclose

from chainsim.tables import totals
from chainsim.tables.cells import figure, is_empty, quoted
from chainsim.tables.column_formats import Dates, Numbers
from chainsim.tables.dates import When
from chainsim.tables.hidden_totals import ends_in_total
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import NOT_MATCHING, Answer
from chainsim.tables.sales.columns import grain_of, is_counted
from chainsim.tables.sales.entries import Entries, Entry
from chainsim.tables.sales.lines import Layout, as_sold
from chainsim.tables.sales.undated_periods import are_counted, count_off, join_parts
from chainsim.tables.statuses import reason
from chainsim.tables.table import Row, Table, mostly


def read_down(table: Table, layout: Layout) -> Entries:
    """A table with a row for each period, or for each line of an order."""
    dates, quantity = layout.dates, layout.quantity
    rows = _rows(table, dates, quantity, table.kept())
    table.skipped[NOT_MATCHING] = len(table.body.rows) - len(rows)
    if days := layout.days:
        rows = [x._replace(cells=(days[x.at], x.cells[1])) if x.at in days else x for x in rows]
    numbers = Numbers(table, [quantity])
    heading = "rows" if quantity is None else table.headings[quantity]
    if not dates:
        rows = _undated_rows(
            table, _without_void(table, layout, rows, lambda _: False), numbers, heading
        )
        whens = count_off(table, [str(at + 1) for at in range(len(rows))], None)
        return _entries(table, layout, rows, whens, numbers, heading)
    date_heading = " and ".join(table.headings[at] for at in dates)
    reader, last = table.once(_dates_in_file, quantity, *dates)
    is_dated = cache(reader.is_date if reader else is_counted)
    rows = _without_void(table, layout, rows, is_dated)
    if quantity is None:  # a note is no sale
        rows = [x if is_dated(x.cells[0]) else x._replace(cells=(x.cells[0], "")) for x in rows]
    rows = _without_notes(table, rows, numbers, heading, date_heading, is_dated)
    if reader is None:
        whens = count_off(table, [row.cells[0] for row in rows], grain_of(table, dates[0]))
    else:
        whens = [reader.read(row.cells[0], row.line, date_heading) for row in rows]
    return _entries(table, layout, rows, whens, numbers, heading, last)


def _rows(
    table: Table, dates: Sequence[int], quantity: int | None, places: Sequence[int]
) -> list[Row]:
    """Each with its date, if it has one, and its quantity."""
    rows = table.take([*dates, quantity], dates, places)
    if quantity is None:
        rows = [row._replace(cells=(*row.cells[:-1], "1")) for row in rows]
    if len(dates) > 1:
        grains = [grain_of(table, at) for at in dates]
        rows = [x._replace(cells=(join_parts(x.cells[:-1], grains), x.cells[-1])) for x in rows]
    return rows


def _dates_in_file(
    table: Table, quantity: int | None, *dates: int
) -> tuple[Dates | None, date | None]:
    """What reads the dates, unless periods are only counted, and the last of them."""
    body = table.body
    if len(dates) > 1:
        rows = _rows(table, dates, quantity, range(len(body.rows)))
        labels = [row.cells[0] for row in rows if row.cells[1]]
    else:
        labels = body.days(dates[0])
        labels = labels if quantity is None else list(compress(labels, body.cells(quantity)))
        if are_counted(labels):
            return None, None
    reader = Dates(table, labels, series=True)
    return reader, reader.latest(labels)


def _without_void(
    table: Table, layout: Layout, rows: list[Row], is_dated: Callable[[str], bool]
) -> list[Row]:
    """Without the drafts and cancelled lines that belong to no period."""
    if not layout.statuses.telling:
        return rows
    kept = []
    for row in rows:
        if not is_dated(row.cells[0]) and (mark := layout.statuses.of(row.at).get("void")):
            table.skipped[reason(table, mark)] += 1
        else:
            kept.append(row)
    return kept


def _entries(
    table: Table,
    layout: Layout,
    rows: Sequence[Row],
    whens: Sequence[When],
    numbers: Numbers,
    heading: str,
    last: date | None = None,
) -> Entries:
    entries = [
        Entry(row.line, when, numbers.read(row.cells[-1], row.line, heading))
        for row, when in zip(rows, whens, strict=True)
    ]
    labelled = {row.line for row in rows if row.label and totals.is_plain_total(row.label)}
    if labelled and len(labelled) < len(rows):
        entries = _without_dated_totals(table, entries, labelled)
        lines = {entry.line for entry in entries}
        rows = [row for row in rows if row.line in lines]
    sold = [entry.quantity or 0.0 for entry in entries]
    if rows and ends_in_total(table, sold, rows[-1].line, fewest=5 if layout.dates else 2):
        rows, entries, last = rows[:-1], entries[:-1], None
    entries, left_out = as_sold(table, layout, rows, entries)
    return Entries(entries, len(entries) - left_out, last)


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


def _undated_rows(table: Table, rows: list[Row], numbers: Numbers, heading: str) -> list[Row]:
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
    _doubt_periods(table, kept)
    return kept


def _doubt_periods(table: Table, rows: Sequence[Row]) -> None:
    """Rows that have names and no dates are more likely products than periods."""
    cells = table.body.rows
    texts = [
        at
        for at in table.columns
        if at not in table.used
        and not mostly(table.body.values(at), is_number)
        and len({cells[row.at][at] for row in rows if cells[row.at][at].strip()}) > 1
    ]
    if texts:
        table.doubt(
            f"the rows have no dates and differ in {table.named(texts)}, so they seem to be "
            "products or the like, not periods; export the sales by date",
            Answer("each row is a period all the same", table.ignoring(texts).keys),
        )


def _is_prose(cell: str) -> bool:
    """Whether text above or below the figures is a note, not a mistyped figure like `12o`."""
    return not any(map(str.isdigit, cell)) or len(cell.split()) > 2 or ":" in cell
