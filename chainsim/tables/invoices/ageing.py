"""An ageing summary: a row for each party, and a column for each span of days overdue."""

from collections.abc import Sequence
from datetime import date, timedelta
from math import fsum

from chainsim.tables.cells import figure, fold, quoted, tidy
from chainsim.tables.column_formats import Numbers
from chainsim.tables.currencies import check_one_currency, currency_columns
from chainsim.tables.invoices.ageing_columns import buckets_and_total, figure_columns, party_column
from chainsim.tables.invoices.credits import OpenInvoice, owed_sign
from chainsim.tables.invoices.listing import UNNAMED
from chainsim.tables.invoices.snapshots import review_snapshots
from chainsim.tables.invoices.stated_total import StatedTotal
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import NOT_MATCHING
from chainsim.tables.statuses import find_statuses, reason
from chainsim.tables.table import Row, Table

USUAL_TERMS_DAYS = 30


class _Rows:
    """The buckets and the parties' rows, whatever `where` keeps."""

    def __init__(self, table: Table) -> None:
        self._table, self.party = table, party_column(table)
        self.buckets, self._total = buckets_and_total(table)
        columns = [bucket.column for bucket in self.buckets]
        self.headings = [table.headings[at] for at in columns]
        table.use("party", self.party)
        for at in columns:
            table.use("bucket", at)
        rows = table.take([self.party, self._total, *columns])
        self._numbers = Numbers(table, [self._total, *columns])
        self.footers = [row.cells[0] for row in rows[-3:] if not any(row.cells[1:])]
        self.amounts = self._party_rows(rows)
        taken = {self.party, *figure_columns(table), *columns, *currency_columns(table)}
        self.statuses = find_statuses(table, "invoices", taken, [self.party], None)
        review_snapshots(table, self.amounts, [self.party])

    def _party_rows(self, rows: Sequence[Row]) -> dict[int, list[float]]:
        table, stated = self._table, StatedTotal(self._table)
        parties = {}
        for row in rows:
            if self._is_total(row, stated):
                stated.meet(row.line, row.label, self._stated(row))
                continue
            stated.groups.add(fold(row.cells[0]))
            if self._is_note(row):
                table.skipped["note"] += 1
                continue
            parties[row.at] = amounts = self._amounts(row)
            self._check_row(row, fsum(amounts))
            stated.add(fsum(amounts))
        stated.check()
        return parties

    def _is_total(self, row: Row, stated: StatedTotal) -> bool:
        if stated.names_a_total(row.label):
            return True
        doubtful = (row.label or not row.cells[0].strip()) and not self._is_note(row)
        return bool(doubtful) and stated.is_unlabelled_sum(fsum(self._amounts(row)))

    def _is_note(self, row: Row) -> bool:
        """A heading, a footer, a row of units or percentages, or the header over again."""
        figures = row.cells[1:]
        if any(cell.rstrip().endswith("%") for cell in figures) or row.label.startswith("percent"):
            return True
        if [tidy(cell) for cell in figures[1:]] == self.headings:
            return True
        return not any(char.isdigit() or char == "#" for cell in figures for char in cell)

    def _amounts(self, row: Row) -> list[float]:
        return [
            self._numbers.read(cell, row.line, heading) or 0.0
            for cell, heading in zip(row.cells[2:], self.headings, strict=True)
        ]

    def _stated(self, row: Row) -> float | None:
        """A total row's amount, unless its formulas were never calculated."""
        figures = row.cells[2:]
        if any(cell.startswith("=") for cell in figures):
            return None
        if any(map(is_number, figures)):
            return fsum(self._amounts(row)) or None
        return self._row_total(row)

    def _row_total(self, row: Row) -> float | None:
        cell = row.cells[1]
        if self._total is None or not is_number(cell):
            return None
        return self._numbers.read(cell, row.line, self._table.headings[self._total])

    def _check_row(self, row: Row, in_buckets: float) -> None:
        """A bucket that was not recognised must not go missing in silence."""
        stated = self._row_total(row)
        if stated and abs(stated - in_buckets) > 0.006 * len(self.buckets):
            raise self._table.error(
                f"the total for {quoted(row.cells[0])} is {figure(stated)}, but "
                f"{', '.join(map(quoted, self.headings))} sum to {figure(in_buckets)}; "
                "mend the row, or name every bucket like '31 - 60'",
                row.line,
            )


class Summary:
    """The parties that `where` keeps."""

    def __init__(self, table: Table, source: InvoiceFile) -> None:
        self._table, self._terms_days = table, source.terms_days
        self._all = found = table.once(_Rows)
        self.footers = found.footers
        kept = [at for at in table.kept() if at in found.amounts]
        table.skipped[NOT_MATCHING] = len(found.amounts) - len(kept)
        self.amounts: dict[int, list[float]] = {}
        for at in kept:
            said = found.statuses.of(at)
            if mark := said.get("void") or said.get("closed"):
                table.skipped[reason(table, mark)] += 1
            else:
                self.amounts[at] = [-abs(x) if "credit" in said else x for x in found.amounts[at]]
        found.statuses.review(table, kept)
        check_one_currency(table, self.amounts)

    def items(self, aged_on: date) -> list[OpenInvoice]:
        """What is not yet due is on average halfway through its terms."""
        table, found = self._table, self._all
        ahead = ((USUAL_TERMS_DAYS if self._terms_days is None else self._terms_days) + 1) // 2
        dues = [
            aged_on + timedelta(ahead if bucket.days_overdue is None else -bucket.days_overdue)
            for bucket in found.buckets
        ]
        used = [
            f"{quoted(heading)} on {dues[at]}"
            for at, heading in enumerate(found.headings)
            if any(amounts[at] for amounts in self.amounts.values())
        ]
        if used:
            table.remark(f"buckets are taken to fall due: {', '.join(used)}")
        sign = owed_sign(table, [x for row in self.amounts.values() for x in row], found.party)
        return [
            OpenInvoice(tidy(table.body.rows[at][found.party]) or UNNAMED, due, sign * amount)
            for at, amounts in self.amounts.items()
            for due, amount in zip(dues, amounts, strict=True)
        ]
