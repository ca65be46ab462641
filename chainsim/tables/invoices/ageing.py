"""An ageing summary: a row for each party, and a column for each span of days overdue."""

from collections.abc import Sequence
from datetime import date, timedelta
from math import fsum

import numpy as np

from chainsim.tables.arithmetic import Figures, holds_figures
from chainsim.tables.cells import figure, fold, quoted, tidy
from chainsim.tables.column_formats import Numbers
from chainsim.tables.currencies import check_one_currency, currency_columns
from chainsim.tables.dates import is_date
from chainsim.tables.invoices import names
from chainsim.tables.invoices.buckets import Bucket, find_buckets
from chainsim.tables.invoices.columns import named_due, named_party
from chainsim.tables.invoices.credits import OpenInvoice, owed_sign
from chainsim.tables.invoices.listing import UNNAMED
from chainsim.tables.invoices.stated_total import StatedTotal
from chainsim.tables.keys import InvoiceFile
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import NOT_MATCHING, Answer
from chainsim.tables.statuses import find_statuses, reason
from chainsim.tables.table import Row, Table
from chainsim.tables.vocabulary import DESCRIBES, PARTY

USUAL_TERMS_DAYS = 30
_NOT_YET_DUE = -15
_FEWEST_UNNAMED_BUCKETS = 3


def is_summary(table: Table) -> bool:
    if named_due(table) is not None:
        return False
    if find_buckets(table.headings) or getattr(table.source, "buckets", None):
        return True
    if table.source.model_dump(include={"amount_column", "date_column"}, exclude_none=True):
        return False
    has_dates = any(
        table.mostly(at, is_date) or table.headings[at] in names.DATE for at in table.columns
    )
    figures = [] if has_dates else _figure_columns(table)
    return len(figures) > _FEWEST_UNNAMED_BUCKETS and _total_of(table, [], figures) is not None


def _figure_columns(table: Table) -> list[int]:
    party = named_party(table)
    return [at for at in table.columns if at != party and holds_figures(table, at)]


def _total_of(table: Table, buckets: list[int], others: list[int]) -> tuple[int, list[int]] | None:
    """The column that is the sum of the buckets, and the other columns that it takes in."""
    figures = Figures(table, [*buckets, *others])
    unknown = [at for at in others if _may_be_bucket(table.headings[at])]
    for total in others[::-1]:
        rest = [at for at in unknown if at != total]
        # Buckets stand side by side, so those that were missed lie among or next to the rest.
        runs = (rest[a:b] for a in range(len(rest)) for b in range(a + 1, len(rest) + 1))
        for more in [[], *sorted(runs, key=len, reverse=True)[:200]]:
            parts = [figures.signed(at) for at in (*buckets, *more)]
            gaps = np.abs(figures.signed(total) - sum(parts))
            if parts and figures[total].any() and np.all(gaps <= 0.006 * len(parts)):
                return total, more
    return None


def _may_be_bucket(heading: str) -> bool:
    return heading not in _NO_BUCKET and heading not in PARTY


_NO_BUCKET = names.Words(
    "limit id no nr code count number percent pct rate turnover ytd phone zip terms dso score "
    "average avg last invoices"
)


class _Rows:
    """The buckets and the parties' rows, whatever `where` keeps."""

    def __init__(self, table: Table) -> None:
        self._table, self.party = table, _party_column(table)
        self.buckets, self._total = _buckets_and_total(table)
        columns = [bucket.column for bucket in self.buckets]
        self.headings = [table.headings[at] for at in columns]
        table.use("party", self.party)
        for at in columns:
            table.use("bucket", at)
        rows = table.take([self.party, self._total, *columns])
        self._numbers = Numbers(table, [self._total, *columns])
        self.footers = [row.cells[0] for row in rows[-3:] if not any(row.cells[1:])]
        self.amounts = self._party_rows(rows)
        taken = {self.party, *_figure_columns(table), *columns, *currency_columns(table)}
        self.statuses = find_statuses(table, "invoices", taken, [self.party], None)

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


def _party_column(table: Table) -> int:
    """The column named for parties, or else the first that holds text."""
    named = named_party(table)
    for at in table.columns if named is None else [named]:
        if table.sample(at) and (at == named or not table.mostly(at, is_number)):
            return at
    raise table.error(
        f"found no column of names among {table.named()}, so totals cannot be told from other "
        "rows; name it with `party_column`"
    )


def _buckets_and_total(table: Table) -> tuple[list[Bucket], int | None]:
    given = getattr(table.source, "buckets", {})
    days = {
        x.column: x.days_overdue for x in find_buckets(table.headings) if x.column in table.columns
    }
    days |= {table.column(name, "buckets"): overdue for name, overdue in given.items()}
    others = [at for at in _figure_columns(table) if at not in days]
    total = table.given("amount_column")
    for role in ("amount", "balance"):
        if total is None:
            total = table.usual_column(names.USUAL[role], "amount_column", others)
    proof = _total_of(table, list(days), others)
    if proof:
        total, missed = proof
        table.used[total] = "sum of the buckets"
        table.unused |= dict.fromkeys(others, f"no part of {table.named([total])}")
        days |= _doubt_ages(table, days, missed, total)
    elif total is None:
        _doubt_others(table, days, others)
    else:  # a column that is named like a bucket may only sum some others
        spare = (at for at in days if _total_of(table, [x for x in days if x != at], [total]))
        if (at := next(spare, None)) is not None:
            table.unused[at] = f"no part of {table.named([total])}"
            del days[at]
    return [Bucket(*pair) for pair in sorted(days.items())], total


def _by_place(days: dict[int, int | None], columns: list[int]) -> dict[int, int]:
    """Buckets run from the newest to the oldest, as a rule a month apart."""
    guessed: dict[int, int] = {}
    for at in sorted(columns):
        before = [x for column, x in (days | guessed).items() if column < at]
        guessed[at] = (
            max(_NOT_YET_DUE if x is None else x for x in before) + 30 if before else _NOT_YET_DUE
        )
    return guessed


def _placing(table: Table, meaning: str, days: dict[int, int]) -> Answer:
    return Answer(meaning, {"buckets": {table.title(at): x for at, x in days.items()}})


def _doubt_ages(
    table: Table, days: dict[int, int | None], missed: list[int], total: int
) -> dict[int, int]:
    guessed = _by_place(days, missed)
    if missed:
        table.doubt(
            f"{table.named([total])} takes in {table.named(missed)}, but it is not known how many "
            "days overdue that is",
            _placing(table, "the buckets get older from left to right", guessed),
            _placing(table, "it is not yet due", dict.fromkeys(missed, _NOT_YET_DUE)),
        )
    return guessed


def _doubt_others(table: Table, days: dict[int, int | None], others: list[int]) -> None:
    """With no column of totals, nothing shows whether other figures are owed too."""
    figures = Figures(table, [*days, *others])
    overdue = sum(figures.signed(at) for at, age in days.items() if age is not None)
    for at in others:
        heading = table.headings[at]
        if np.allclose(figures.signed(at), overdue):
            table.unused[at] = "the sum of the overdue buckets"
        elif _may_be_bucket(heading) and (
            heading not in DESCRIBES or any(map(str.isdigit, heading))
        ):
            placed = _placing(table, "it is one", _by_place(days, [at]))
            table.doubt(f"{table.named([at])} may be a bucket too", table.ignoring([at]), placed)
