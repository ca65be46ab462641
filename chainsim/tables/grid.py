"""The cells of a file, which are parsed once however many readings are made of them."""

from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from operator import itemgetter
from typing import Any, TypeVar, cast

from chainsim.tables import limits, totals
from chainsim.tables.cells import is_empty
from chainsim.tables.dates import without_time

Line = tuple[int, Sequence[str]]
"""A row's number in the file, and its cells."""
T = TypeVar("T")

TOP_ROWS = 100
_SAMPLE_VALUES = 200
_MOST_REMEMBERED = 5_000
_MOST_SHARED = 50_000
_CHUNK_ROWS = 20_000


class Memory:
    """Keeps what was worked out from something that does not change."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def recall(self, key: Hashable, work: Callable[[], T]) -> T:
        found = self._known.get(key, self)
        if found is self:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            found = self._known[key] = work()
        return cast(T, found)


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
            if texts and len(texts) > _MOST_SHARED:  # time stamps and the like, which never recur
                texts.clear()
        first, last = grid.top[0][0], self.lines[-1] if self.rows else grid.top[-1][0]
        self.blank_rows = sum(first < line < last for line in blanks)

    def cells(self, column: int) -> Iterator[str]:
        return map(itemgetter(column), self.rows)

    def counts(self, column: int) -> Counter[str]:
        """How often each text stands in a column, in the order of first appearance."""
        return self.recall(("counts", column), lambda: Counter(self.cells(column)))

    def values(self, column: int) -> list[str]:
        """The first different texts in a column, however far down they are."""

        def search() -> list[str]:
            found: dict[str, None] = {}
            for _, texts in self._chunks(column):
                found |= texts
                if len(found) > 2 * _SAMPLE_VALUES:
                    break
            return list(islice((cell for cell in found if not is_empty(cell)), _SAMPLE_VALUES))

        return self.recall(("values", column), search)

    def days(self, column: int) -> list[str]:
        """The cells of a column of dates without their times of day, so that they recur."""
        return self.recall(("days", column), lambda: list(map(without_time, self.cells(column))))

    def _chunks(self, column: int) -> Iterator[tuple[int, dict[str, None]]]:
        """Where each stretch of rows starts, and the texts in it."""
        for start in range(0, len(self.rows), _CHUNK_ROWS):
            rows = self.rows[start : start + _CHUNK_ROWS]
            yield start, dict.fromkeys(map(itemgetter(column), rows))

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
            for start, texts in self._chunks(column):
                hinted = filter(
                    totals.may_be_label, texts if totals.may_be_label("\n".join(texts)) else ()
                )
                if said := {x: label for x in hinted if (label := totals.total_label([x]))}:
                    rows = enumerate(self.rows[start : start + _CHUNK_ROWS], start)
                    found |= {at: said[row[column]] for at, row in rows if row[column] in said}
        return found
