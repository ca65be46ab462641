"""An ageing summary: a row for each party, and a column for each span of days overdue."""

from collections.abc import Sequence
from datetime import date, timedelta
from math import fsum

from chainsim.tables.cells import figure, fold, quoted, tidy
from chainsim.tables.column_formats import Numbers
from chainsim.tables.invoices.buckets import Bucket
from chainsim.tables.invoices.columns import Columns
from chainsim.tables.invoices.credits import OpenInvoice
from chainsim.tables.invoices.listing import UNNAMED, check_one_currency
from chainsim.tables.invoices.stated_total import StatedTotal
from chainsim.tables.numbers import is_number
from chainsim.tables.table import Row, Table

USUAL_TERMS_DAYS = 30


class Summary:
    def __init__(self, table: Table, columns: Columns, buckets: Sequence[Bucket]) -> None:
        self._table, self._buckets = table, buckets
        self._headings = [table.headings[bucket.column] for bucket in buckets]
        in_buckets = [bucket.column for bucket in buckets]
        self._total = next(
            (at for at in (columns.amount, columns.balance) if at not in (None, *in_buckets)), None
        )
        party = _party_column(table, columns)
        if party is None:
            raise table.error(
                f"found no column of names among {table.named()}, so totals cannot be told "
                "from other rows; name it with `party_column`"
            )
        rows = table.take([party, columns.currency, self._total, *in_buckets])
        self._numbers = Numbers(table, (cell for row in rows for cell in row.cells[2:]))
        self.footers = [row.cells[0] for row in rows[-3:] if not any(row.cells[1:])]
        self._parties = self._party_rows(rows)
        check_one_currency(table, ((row.line, row.cells[1]) for row, _ in self._parties))
        self.rows = len(self._parties)

    def items(self, aged_on: date, terms_days: int | None) -> list[OpenInvoice]:
        """What is not yet due is on average halfway through its terms."""
        ahead = ((USUAL_TERMS_DAYS if terms_days is None else terms_days) + 1) // 2
        dues = [
            aged_on + timedelta(ahead if bucket.days_overdue is None else -bucket.days_overdue)
            for bucket in self._buckets
        ]
        used = [
            f"{quoted(heading)} on {dues[at]}"
            for at, heading in enumerate(self._headings)
            if any(amounts[at] for _, amounts in self._parties)
        ]
        if used:
            self._table.remark(f"buckets are taken to fall due: {', '.join(used)}")
        return [
            OpenInvoice(tidy(row.cells[0]) or UNNAMED, due, amount)
            for row, amounts in self._parties
            for due, amount in zip(dues, amounts, strict=True)
        ]

    def _party_rows(self, rows: Sequence[Row]) -> list[tuple[Row, list[float]]]:
        table, stated_total = self._table, StatedTotal(self._table)
        parties = []
        for row in rows:
            if self._is_total(row, stated_total):
                stated_total.meet(row.line, row.label, self._stated(row))
                continue
            stated_total.groups.add(fold(row.cells[0]))
            if self._is_note(row):
                table.skipped["note"] += 1
                continue
            amounts = self._amounts(row)
            self._check_row(row, fsum(amounts))
            stated_total.add(fsum(amounts))
            if row.kept:
                parties.append((row, amounts))
            else:
                table.skipped["not matching `where`"] += 1
        stated_total.check()
        return parties

    def _is_total(self, row: Row, stated_total: StatedTotal) -> bool:
        if stated_total.names_a_total(row.label):
            return True
        doubtful = (row.label or not row.cells[0].strip()) and not self._is_note(row)
        return bool(doubtful) and stated_total.is_unlabelled_sum(fsum(self._amounts(row)))

    def _is_note(self, row: Row) -> bool:
        """A heading, a footer, a row of units or percentages, or the header over again."""
        figures = row.cells[2:]
        if any(cell.rstrip().endswith("%") for cell in figures) or row.label.startswith("percent"):
            return True
        if [tidy(cell) for cell in figures[1:]] == self._headings:
            return True
        return not any(char.isdigit() or char == "#" for cell in figures for char in cell)

    def _amounts(self, row: Row) -> list[float]:
        return [
            self._numbers.read(cell, row.line, heading) or 0.0
            for cell, heading in zip(row.cells[3:], self._headings, strict=True)
        ]

    def _stated(self, row: Row) -> float | None:
        """A total row's amount, unless its formulas were never calculated."""
        figures = row.cells[3:]
        if any(cell.startswith("=") for cell in figures):
            return None
        if any(map(is_number, figures)):
            return fsum(self._amounts(row)) or None
        return self._row_total(row)

    def _row_total(self, row: Row) -> float | None:
        cell = row.cells[2]
        if self._total is None or not is_number(cell):
            return None
        return self._numbers.read(cell, row.line, self._table.headings[self._total])

    def _check_row(self, row: Row, in_buckets: float) -> None:
        """A bucket that was not recognised must not go missing in silence."""
        stated = self._row_total(row)
        if stated and abs(stated - in_buckets) > 0.006 * len(self._buckets):
            raise self._table.error(
                f"the total for {quoted(row.cells[0])} is {figure(stated)}, but "
                f"{', '.join(map(quoted, self._headings))} sum to {figure(in_buckets)}; "
                "mend the row, or name every bucket like '31 - 60'",
                row.line,
            )


def _party_column(table: Table, columns: Columns) -> int | None:
    """The column named for parties, or else the first that holds text."""
    if columns.party is not None:
        return columns.party if table.sample(columns.party) else None
    filled = (at for at in range(len(table.headings)) if table.sample(at))
    return next((at for at in filled if not table.mostly(at, is_number)), None)
