"""Who owes whom: a table of debtors, creditors and amounts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum
from pathlib import Path

from chainsim.core.errors import listing
from chainsim.core.numerals import counted
from chainsim.tables.cells import figure, fold, name_key, tidy
from chainsim.tables.column_formats import Numbers
from chainsim.tables.currencies import check_one_currency
from chainsim.tables.keys import Name, TableFile
from chainsim.tables.networks import columns
from chainsim.tables.reading import FIRST_ROWS, NOT_MATCHING
from chainsim.tables.rivals import Outcome, Reader
from chainsim.tables.table import Row, Table
from chainsim.tables.totals import RunningSum, is_plain_total
from chainsim.tables.vocabulary import Words

# Whole names, the most telling first. `from` and `to` could run either way.
_NAMES = {
    "debtor": "debtor debtorid debtorname payer owedby buyer customer",
    "creditor": "creditor creditorid creditorname payee owedto seller supplier vendor",
    "amount": "outstanding balance amountdue amountowed openamount owed amount debt value",
}
_SETTLING = Words("status paid settled cancelled disputed")
_DUST = 1e-6


class DebtFile(TableFile):
    """Debts between firms, a row for each invoice or for each pair."""

    debtor_column: Name | None = None
    """The column of those who owe."""
    creditor_column: Name | None = None
    """The column of those who are owed."""
    amount_column: Name | None = None
    """The column of amounts owed."""


@dataclass(frozen=True)
class Debts(Outcome):
    owed: dict[tuple[str, str], float]
    """By debtor and creditor, in the order of the file."""


def read_debts(source: DebtFile, folder: Path) -> Debts:
    return _READER(source, folder)


def _holds_debts(table: Table) -> bool:
    return all(set(_NAMES[role].split()) & set(table.keys) for role in ("debtor", "creditor"))


def _columns(table: Table) -> list[int]:
    found = []
    for role in _NAMES:
        if (column := columns.named(table, _NAMES, role)) is None:
            raise table.error(
                f"found no column for the {role} among {table.named()}; name it with "
                f"`{role}_column`"
            )
        if column in found:
            raise table.error(f"{table.named([column])} cannot hold the {role} too")
        table.use(role, column)
        found.append(column)
    spoken_for = {*found, *table.filtered_columns()}
    for at in table.columns:
        if at not in spoken_for and table.headings[at] in _SETTLING and table.body.values(at):
            text = f"{table.named([at])} may show that some debts are not owed in full"
            table.doubt(f"{text}; keep the open ones with `where`", table.ignoring([at]))
    return found


def _read(table: Table) -> Debts:
    found = _columns(table)
    rows = table.take(found, among=table.kept())
    table.skipped[NOT_MATCHING] = len(table.body.rows) - len(rows)
    debts = list(_debts(table, rows, found[2]))
    if not debts:
        raise table.error("there are no debts in it")
    check_one_currency(table, (row.at for row, _, _ in debts), found[2])
    amounts = defaultdict(list)
    for _, pair, amount in debts:
        amounts[pair].append(amount)
    owed = {pair: fsum(each) for pair, each in amounts.items()}
    for row, pair, amount in debts:
        if amount < 0 and owed[pair] < -_DUST:
            raise table.error(
                f"what {pair[0]!r} owes {pair[1]!r} comes to {figure(owed[pair])}; if the debt "
                "runs the other way, swap the two names",
                row.line,
            )
    if credits := sum(amount < 0 for _, _, amount in debts):
        table.remark(f"{counted(credits, 'negative amount')} came off the debts of the same pair")
    _review_spellings(table, owed)
    total = fsum(owed.values())
    said = f"{counted(len(owed), 'debt')} of {figure(total)} in all"
    first_rows = [dict(zip(_NAMES, (*x, y), strict=True)) for _, x, y in debts[:FIRST_ROWS]]
    return Debts(owed, reading=table.reading(len(debts), said, total, first_rows))


_READER = Reader(columns.known(_NAMES), _holds_debts, _read)


def _debts(
    table: Table, rows: list[Row], column: int
) -> Iterator[tuple[Row, tuple[str, str], float]]:
    numbers, heading, so_far = Numbers(table, [column]), table.headings[column], RunningSum()
    for row in rows:
        debtor, creditor, cell = tidy(row.cells[0]), tidy(row.cells[1]), row.cells[2]
        is_named = bool(debtor and creditor)
        if cell[:1].isalpha() and name_key(cell) == table.keys[column]:
            table.skipped["repeating the header"] += 1
        elif row.label and not is_named and (is_plain_total(row.label) or not tidy(cell)):
            table.skipped["total"] += 1
            so_far.close_group()
        elif (amount := numbers.read(cell, row.line, heading)) is None:
            if is_named:
                raise table.error(f"what {debtor!r} owes {creditor!r} has no amount", row.line)
            table.skipped["note"] += 1
        elif not is_named:
            if not (so_far.is_sum(amount) and (row.label or not (debtor or creditor))):
                lacking = "creditor" if debtor else "debtor"
                raise table.error(f"the debt of {figure(amount)} has no {lacking}", row.line)
            table.skipped["total"] += 1
            so_far.close_group()
        elif debtor == creditor:
            raise table.error(f"{debtor!r} is both the debtor and the creditor", row.line)
        else:
            so_far.add(amount)
            yield row, (debtor, creditor), amount


def _review_spellings(table: Table, owed: dict[tuple[str, str], float]) -> None:
    """Joining two firms would cancel debts that stand, so it is left to the user."""
    spellings = defaultdict(list)
    for name in dict.fromkeys(name for pair in owed for name in pair):
        spellings[fold(name)].append(repr(name))
    if alike := [" and ".join(names) for names in spellings.values() if len(names) > 1]:
        table.remark(f"names that differ only in case or accents are two firms: {listing(alike)}")
