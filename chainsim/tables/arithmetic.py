"""Sums and products among columns of figures, which tell their roles in any language."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from chainsim.tables.numbers import is_figure, marks_shown, written
from chainsim.tables.table import Table, mostly

Column = NDArray[np.float64]

_ROWS = 500
_MOST_SEARCHED = 20
_CENT = 0.0101
_SHARE_THAT_MUST_HOLD = 0.9  # a void or written-off row need not add up


def holds_figures(table: Table, column: int) -> bool:
    return mostly(table.body.values(column), is_figure)


class Figures:
    """The numbers in some columns, over rows from all down the file. A blank is 0."""

    def __init__(self, table: Table, columns: Sequence[int]) -> None:
        body = table.body
        self.places = [
            at
            for at in range(0, len(body.rows), len(body.rows) // _ROWS + 1)
            if at not in body.labels
        ]
        self.columns = list(columns)
        self._rows = [body.rows[at] for at in self.places]
        shown = marks_shown(row[at] for at in columns for row in self._rows)
        self._mark = table.source.decimal or next(iter(shown), ".")
        self._read: dict[int, Column] = {}

    def signed(self, column: int) -> Column:
        if column not in self._read:
            numbers = (written(row[column]) for row in self._rows)
            self._read[column] = np.array([(x and x.value(self._mark)) or 0.0 for x in numbers])
        return self._read[column]

    def __getitem__(self, column: int) -> Column:
        """Without signs, which ledgers put on payments and credits each in its own way."""
        return np.abs(self.signed(column))

    def is_sum(self, total: int, parts: Iterable[int]) -> bool:
        terms = [self[part] for part in parts]
        return all(map(np.any, terms)) and agree(self[total], np.sum(terms, axis=0), len(terms))

    def splits(self, total: int) -> list[tuple[int, int]]:
        """The pairs of columns that add up to this one."""
        return [pair for pair in self._pairs(total) if self.is_sum(total, pair)]

    def factors(self, product: int) -> list[tuple[int, int]]:
        """The pairs of columns whose product this one is, though a price may have been rounded."""
        return [
            (a, b)
            for a, b in self._pairs(product)
            if not any(np.all(np.isin(self[x], (0, 1))) for x in (a, b))
            and agree(self[product], self[a] * self[b], 1 + np.minimum(self[a], self[b]) / 2)
        ]

    def _pairs(self, without: int) -> Iterable[tuple[int, int]]:
        return combinations([at for at in self.columns[:_MOST_SEARCHED] if at != without], 2)

    def is_within(self, part: int, whole: int) -> bool:
        over = self[part] > self[whole] + _CENT
        return bool(over.sum() <= (1 - _SHARE_THAT_MUST_HOLD) * len(over))

    def is_rate_of(self, part: int, base: int) -> bool:
        """Whether a column is one share of another in every row, as a tax is."""
        size = self[base].sum()
        rate = self[part].sum() / size if size else 0.0
        varies = len(set(self[base][self[base] > 0])) > 2
        return bool(varies and 0 < rate <= 0.28 and agree(self[part], rate * self[base], 2))

    def is_running_sum(self, column: int, of: int) -> bool:
        steps, changes = np.diff(self.signed(column)), self.signed(of)[1:]
        return len(steps) > 0 and agree(steps, changes) and not agree(self[column], self[of])

    def is_numbering(self, column: int) -> bool:
        """Whether a column holds numbers like those of invoices: whole, and close together."""
        values = self[column][self[column] > 0]
        if len(set(values)) < 3 or np.any(values % 1):
            return False
        steps, reach = np.diff(values), self.places[-1] + 1
        counts_up = bool(np.all(steps >= 0) or np.all(steps <= 0)) and np.ptp(values) <= reach
        return bool(counts_up or np.ptp(values) <= min(3 * reach, values.min() / 20))


def agree(left: Column, right: Column, cents: float | Column = 1) -> bool:
    """Whether two columns are equal, in the rows in which either has a figure."""
    filled = (left != 0) | (right != 0)
    close = np.abs(left - right) <= _CENT * cents
    return bool(filled.any() and close[filled].mean() >= _SHARE_THAT_MUST_HOLD)
