"""Invoices that take up several rows, each of which repeats the whole amount."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import combinations

from chainsim.tables.arithmetic import holds_figures
from chainsim.tables.cells import fold, is_empty, quoted
from chainsim.tables.dates import without_time
from chainsim.tables.invoices import names
from chainsim.tables.invoices.columns import Columns
from chainsim.tables.numbers import worth
from chainsim.tables.reading import Answer
from chainsim.tables.table import Table

Groups = dict[int, list[int]]
"""The rows of each such invoice, under the first of them."""

_GROUPS_COMPARED = 50
_MOST_COLUMNS = 12
_ENOUGH_GROUPS = 3


def find_repeats(table: Table, columns: Columns, rows: Sequence[int]) -> tuple[Groups, bool]:
    """The rows that repeat an invoice, and whether the figures prove that they do."""
    cells, owed, number = table.body.rows, columns.amounts.owed, columns.number
    same = [at for at in (number, columns.party, columns.issued, columns.due) if at is not None]
    invoices = _grouped(rows, lambda row: tuple(fold(without_time(cells[row][x])) for x in same))
    alike = [x for group in invoices for x in _grouped(group, lambda row: worth(cells[row][owed]))]
    is_numbered = number is not None and not any(is_empty(cells[x[0]][number]) for x in alike)
    are_whole = is_numbered and all(
        len({worth(cells[row][owed]) for row in x}) == 1 for x in invoices
    )
    if alike and _are_lines(table, columns, alike[:_GROUPS_COMPARED], are_whole):
        return {group[0]: group for group in alike}, is_numbered
    if not is_numbered or 2 * sum(map(len, alike)) < sum(map(len, invoices)):
        # Each row has an amount of its own, so only one that is there twice is suspect.
        alike = [x for group in alike for x in _grouped(group, cells.__getitem__)]
    return {group[0]: group for group in alike}, False


def _grouped(rows: Sequence[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    """The sets of two rows or more that have the same key."""
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return [group for group in groups.values() if len(group) > 1]


def _are_lines(table: Table, columns: Columns, groups: list[list[int]], are_whole: bool) -> bool:
    """Whether other figures add up to each invoice, or differ beside what is called its total.

    `are_whole` says that no invoice has rows with different amounts.
    """
    cells, amounts = table.body.rows, columns.amounts
    whole = amounts.columns[0]

    def added(column: int, rows: Sequence[int]) -> float:
        return sum(worth(cells[row][column]) for row in rows)

    figures = [at for at in table.columns if at != columns.number and holds_figures(table, at)]
    varied = [at for at in figures if any(len({cells[x][at] for x in g}) > 1 for g in groups)]
    for parts in (x for n in (1, 2) for x in combinations(varied[:_MOST_COLUMNS], n)):
        total = amounts.owed if whole in parts else whole
        gaps = (sum(added(at, group) for at in parts) - added(total, group[:1]) for group in groups)
        if 2 * sum(abs(gap) < 0.05 for gap in gaps) > len(groups):
            return True
    is_whole = amounts.balance is not None or table.headings[whole] in names.GROSS
    return bool(varied) and are_whole and is_whole and len(groups) >= _ENOUGH_GROUPS


def doubt_repeats(table: Table, group: Sequence[int], number: int | None) -> None:
    first, second = (table.body.lines[row] for row in group[:2])
    which = "an invoice" if number is None else quoted(table.body.rows[group[0]][number])
    table.doubt(
        f"rows {first} and {second} may both be {which}, with its amount repeated",
        Answer("each row is owed", {"repeats": "each"}),
        Answer("a repeated invoice counts once", {"repeats": "once"}),
    )
