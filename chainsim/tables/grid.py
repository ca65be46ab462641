"""The cells of a file, which are parsed once however many readings are made of them."""

from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import Any, TypeVar

from chainsim.tables import limits, totals
from chainsim.tables.cells import is_empty

Line = tuple[int, Sequence[str]]
"""A row's number in the file, and its cells."""
T = TypeVar("T")

TOP_ROWS = 100
_SAMPLE_VALUES = 200
_MOST_REMEMBERED = 5_000


class Memory:
    """Keeps what was worked out from something that does not change."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def recall(self, key: Hashable, work: Callable[[], T]) -> T:
        try:
            found: T = self._known[key]
        except KeyError:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            found = self._known[key] = work()
        return found


class Grid(Memory):
    """A text file, or one sheet. Only its top is parsed until a reading needs the rest."""

    def __init__(
        self,
        name: str,
        lines: Callable[[], Iterator[Line]],
        separator: str | None = "",
        inferred_encoding: str | None = None,
    ) -> None:
        super().__init__()
        self.name, self._lines, self.inferred_encoding = name, lines, inferred_encoding
        self.separator = separator
        """None for a text file of one column, and "" for a workbook."""
        self.top = list(islice(self.filled_lines(), TOP_ROWS))
        self.width = max((len(cells) for _, cells in self.top), default=0)
        if self.width > limits.COLUMNS:
            raise limits.past_limit(name, limits.COLUMNS, "columns")

    def filled_lines(self, blanks: list[int] | None = None) -> Iterator[Line]:
        """The rows that hold anything. The numbers of the others go into `blanks`."""
        for line in self._lines():
            if "".join(line[1]).strip(" \t\n\0\x1a\xa0\u200b\ufeff"):
                yield line
            elif blanks is not None:
                blanks.append(line[0])


class Body(Memory):
    """The rows below a header, each at least as wide as it is."""

    def __init__(self, grid: Grid, skip: int, width: int) -> None:
        super().__init__()
        self.width = width
        self.rows: list[tuple[str, ...]] = []
        self.lines = array("L")
        self.too_long: list[int] = []
        blanks: list[int] = []
        # Equal texts share one string. A workbook's cannot, as their class says what they are.
        texts: dict[str, str] | None = None if grid.separator == "" else {}
        most = limits.CELLS // max(width, 1)
        for line, cells in islice(grid.filled_lines(blanks), skip, None):
            row = tuple(cells if texts is None else map(texts.setdefault, cells, cells))
            if len(row) != width:
                self.too_long += [len(self.rows)] * (len(row) > width)
                row += ("",) * (width - len(row))
                if len(self.rows) > most:
                    raise limits.past_limit(grid.name, limits.CELLS, "cells")
            self.rows.append(row)
            self.lines.append(line)
        first, last = grid.top[0][0], self.lines[-1] if self.rows else grid.top[-1][0]
        self.blank_rows = sum(first < line < last for line in blanks)

    def cells(self, column: int) -> Iterator[str]:
        return map(itemgetter(column), self.rows)

    def counts(self, column: int) -> Counter[str]:
        """How often each text stands in a column, in the order of first appearance."""
        return self.recall(("counts", column), lambda: Counter(self.cells(column)))

    def values(self, column: int) -> list[str]:
        """The first different texts in a column, however far down they are."""
        filled = (cell for cell in self.counts(column) if not is_empty(cell))
        return self.recall(("values", column), lambda: list(islice(filled, _SAMPLE_VALUES)))

    def positions(self, column: int) -> dict[str, list[int]]:
        """The rows that hold each text of a column."""

        def index() -> dict[str, list[int]]:
            found: dict[str, list[int]] = {cell: [] for cell in self.counts(column)}
            for at, cell in enumerate(self.cells(column)):
                found[cell].append(at)
            return found

        return self.recall(("positions", column), index)

    @cached_property
    def labels(self) -> dict[int, str]:
        """For each row that may call itself a total, the folded cell that does."""
        found: dict[int, str] = {}
        for column in reversed(range(self.width)):
            cells = self.counts(column)
            if totals.HINT.search("\n".join(cells).lower()):
                hinted = (cell for cell in cells if totals.HINT.search(cell.lower()))
                said = {cell: label for cell in hinted if (label := totals.total_label([cell]))}
                if said:
                    found |= {at: said[x] for at, x in enumerate(self.cells(column)) if x in said}
        return found
