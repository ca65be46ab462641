"""A table of known sums of cash, such as payroll, rent, tax and loans."""

from dataclasses import dataclass
from datetime import date
from math import fsum
from pathlib import Path

from chainsim.core.numerals import counted
from chainsim.tables.cells import fold, is_empty, quoted, tidy
from chainsim.tables.column_formats import Dates, Numbers
from chainsim.tables.dates import without_time
from chainsim.tables.keys import TableFile
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.table import Row, Table

_COLUMNS = {
    "name": ("name", "item", "description", "what"),
    "amount": ("amount", "sum"),
    "first": ("first", "firstdate", "next", "nextdate", "date", "due", "duedate", "from"),
    "every": ("every", "frequency", "repeats"),
    "last": ("last", "lastdate", "until"),
    "kind": ("kind", "type"),
}
_REQUIRED = ("name", "amount", "first")
_EVERY = {
    **{"": "", "once": "", "daily": "1 day", "weekly": "1 week", "fortnightly": "2 weeks"},
    **{"monthly": "1 month", "quarterly": "3 months", "yearly": "1 year", "annually": "1 year"},
}


@dataclass(frozen=True)
class KnownSum:
    """A row of `[[scheduled]]`, as it was written. Only the scenario checks `every` and `kind`."""

    name: str
    amount: float
    first: date
    every: str = ""
    last: date | None = None
    kind: str = ""


@dataclass(frozen=True)
class KnownSums(Outcome):
    sums: tuple[KnownSum, ...]


def read_sums(source: TableFile, folder: Path) -> KnownSums:
    """Read a row for each sum: its name, amount and first date, and any of every, last and kind."""
    return _READER(source, folder)


def _read(table: Table) -> KnownSums:
    columns = {role: table.usual_column(names) for role, names in _COLUMNS.items()}
    for role in _REQUIRED:
        if columns[role] is None:
            raise table.error(f"no column is called {role!r}; the columns are {table.named()}")
    for role, column in columns.items():
        table.use(role, column)
    for column in table.columns:
        if column not in table.used and table.body.values(column):
            table.remark(f"{table.named([column])} is none of {', '.join(_COLUMNS)}, and is unused")
    rows = []
    for row in table.take(list(columns.values()), among=table.kept()):
        _, amount, first, *_ = row.cells
        if is_empty(first) and (row.label or is_empty(amount)):
            table.skipped["total" if row.label else "note"] += 1
        else:
            rows.append(row)
    if not rows:
        raise table.error("there are no rows below the header")
    numbers = Numbers(table, [columns["amount"]])
    dates = Dates(table, (without_time(row.cells[at]) for row in rows for at in (2, 4)))
    sums = tuple(_sum(table, row, numbers, dates) for row in rows)
    found = counted(len(sums), "sum")
    return KnownSums(
        sums, reading=table.reading(len(sums), found, fsum(x.amount for x in sums), [])
    )


def _sum(table: Table, row: Row, numbers: Numbers, dates: Dates) -> KnownSum:
    name, written, first, every, last, kind = ("" if is_empty(x) else x for x in row.cells)

    def day(cell: str, role: str) -> date:
        when = dates.read(without_time(cell), row.line, role)
        if when.grain != "day":
            raise table.error(f"{quoted(cell)} names no day; write it like 2024-01-31", row.line)
        return when.start

    amount = numbers.read(written, row.line, "amount")
    if amount is None or not (name and first):
        raise table.error("a sum needs a name, an amount and a first date", row.line)
    if amount < 0:
        raise table.error(
            f"{quoted(written)} is negative; leave out the sign, and give money that comes in "
            "the kind income or inflow",
            row.line,
        )
    until = day(last, "last") if last else None
    repeats = _EVERY.get(fold(every), fold(every))
    return KnownSum(tidy(name), amount, day(first, "first"), repeats, until, fold(kind))


_KNOWN = {name for names in _COLUMNS.values() for name in names}
_READER = Reader(_KNOWN, lambda table: len(_KNOWN.intersection(table.keys)) > 2, _read)
