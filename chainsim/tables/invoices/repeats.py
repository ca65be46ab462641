"""Invoices that take up several rows, each of which repeats the whole amount."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from chainsim.tables.arithmetic import holds_figures
from chainsim.tables.cells import is_empty, quoted
from chainsim.tables.invoices import names
from chainsim.tables.invoices.columns import Columns
from chainsim.tables.numbers import written
from chainsim.tables.reading import Answer
from chainsim.tables.table import Table

Groups = dict[int, list[int]]
"""The rows of each such invoice, under the first of them."""

_GROUPS_COMPARED = 50
_MOST_COLUMNS = 12
_ENOUGH_GROUPS = 3


def find_repeats(table: Table, columns: Columns, rows: Sequence[int]) -> tuple[Groups, bool]:
    """The rows that repeat an invoice, and whether the figures prove that they do."""
    cells, owed = table.body.rows, columns.amounts.owed
    same = [
        at for at in (columns.number, columns.party, columns.issued, columns.due) if at is not None
    ]
    by_invoice: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
    for row in rows:
        if columns.number is None or is_empty(cells[row][columns.number]):
            by_invoice[cells[row]].append(row)
        else:
            by_invoice[tuple(cells[row][at] for at in same)].append(row)
    several = [group for group in by_invoice.values() if len(group) > 1]
    if all(len({cells[row][owed] for row in group}) == 1 for group in several):
        proven = bool(several) and _are_lines(table, columns, several[:_GROUPS_COMPARED])
        return {group[0]: group for group in several}, proven
    # The amounts are those of the lines, so only a row that is there twice is suspect.
    copies: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
    for row in (row for group in several for row in group):
        copies[cells[row]].append(row)
    return {group[0]: group for group in copies.values() if len(group) > 1}, False


def _are_lines(table: Table, columns: Columns, groups: list[list[int]]) -> bool:
    """Whether other figures add up to each invoice, or differ beside what is called its total."""
    cells, amounts = table.body.rows, columns.amounts
    whole = amounts.columns[0]

    def worth(column: int, rows: Sequence[int]) -> float:
        numbers = filter(None, (written(cells[row][column]) for row in rows))
        return sum(x.with_point if x.with_point is not None else x.with_comma or 0 for x in numbers)

    figures = [at for at in table.columns if at != columns.number and holds_figures(table, at)]
    varied = [at for at in figures if any(len({cells[x][at] for x in g}) > 1 for g in groups)]
    for parts in (x for n in (1, 2) for x in combinations(varied[:_MOST_COLUMNS], n)):
        total = amounts.owed if whole in parts else whole
        gaps = (sum(worth(at, group) for at in parts) - worth(total, group[:1]) for group in groups)
        if 2 * sum(abs(gap) < 0.05 for gap in gaps) > len(groups):
            return True
    is_whole = amounts.balance is not None or table.headings[whole] in names.GROSS
    return bool(varied) and is_whole and len(groups) >= _ENOUGH_GROUPS


def doubt_repeats(table: Table, group: Sequence[int], number: int | None) -> None:
    first, second = (table.body.lines[row] for row in group[:2])
    which = "an invoice" if number is None else quoted(table.body.rows[group[0]][number])
    table.doubt(
        f"rows {first} and {second} may both be {which}, with its amount repeated",
        Answer("each row is owed", {"repeats": "each"}),
        Answer("a repeated invoice counts once", {"repeats": "once"}),
    )
