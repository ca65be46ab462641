"""A table in a file: its header, the rows below it, and an account of how they were read."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property, partial
from itertools import repeat
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from chainsim.core.errors import InputError, listing, suggest
from chainsim.tables import formulas, totals
from chainsim.tables.cells import fold, is_empty, name_key, quoted, tidy
from chainsim.tables.filters import Filter
from chainsim.tables.grid import Body, Grid
from chainsim.tables.header import find_header
from chainsim.tables.keys import TableFile
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import FIRST_ROWS, Answer, Question, Reading, Unsettled

T = TypeVar("T")


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]
    """The cells of the columns that were asked for, in that order."""
    label: str
    """The cell that may call this row a total, folded, or else ""."""
    at: int
    """Its place among the rows below the header."""


_as_row = partial(tuple.__new__, Row)  # thrice as fast as Row._make


class Table:
    """One reading of a grid. It notes what it uses, skips, decides and doubts."""

    def __init__(self, grid: Grid, source: TableFile, known: frozenset[str]) -> None:
        self.name, self.separator, self.source = grid.name, grid.separator, source
        self._grid, top = grid, grid.top
        at = grid.recall(known, lambda: find_header([cells for _, cells in top], known))
        self.has_header = at is not None
        self._skip = 0 if at is None else at + 1
        self.header_line, header = (0, [""] * grid.width) if at is None else top[at]
        self.titles = [tidy(" ".join(cells)) for _, cells in top[: at or 0]]
        named = [at for at, cell in enumerate(header) if tidy(cell)]
        self._named_width = named[-1] + 1 if named else len(header)
        self.headings = [tidy(cell) or f"column {at + 1}" for at, cell in enumerate(header)]
        self.keys = [name_key(heading) for heading in self.headings]
        self._start_account()
        if grid.inferred_encoding:
            read_as = f"the text was read as {grid.inferred_encoding}"
            self.remark(f"{read_as} (set `encoding` if names look wrong)")

    def _start_account(self) -> None:
        self.skipped: Counter[str] = Counter()
        self.remarks: list[str] = []
        self.doubts: list[Question] = []
        self.used: dict[int, str] = {}
        self.unused: dict[int, str] = {}
        self.inferred: set[int] = set()
        """The columns whose role is told by a part of their name, or by their cells."""

    @cached_property
    def body(self) -> Body:
        body = self._grid.recall(
            self._skip, lambda: Body(self._grid, self._skip, len(self.headings))
        )
        body.recall("overflow", lambda: self._check_overflow(body))
        return body

    def once(self, step: Callable[..., T], *arguments: Hashable) -> T:
        """What `step(table, ...)` finds whatever `where` keeps. All parties of a file share it."""
        keys = self.source.model_dump(exclude={"where"}, exclude_defaults=True)

        def work() -> tuple[T, Table]:
            alone = copy(self)
            alone._start_account()
            try:
                return step(alone, *arguments), alone
            finally:
                self.inferred |= alone.inferred

        key = (step, arguments, repr(keys), tuple(self.source.where))
        found, account = self.body.recall(key, work)
        self.skipped.update(account.skipped)
        self.remarks += [text for text in account.remarks if text not in self.remarks]
        self.doubts += account.doubts
        self.used |= account.used
        self.unused |= account.unused
        self.inferred |= account.inferred
        return found

    # Columns

    def sample(self, column: int) -> list[str]:
        """The filled cells at the top of a column."""
        top = self._grid.top[self._skip :]
        cells = (cells[column] for _, cells in top if column < len(cells))
        return self._grid.recall((self._skip, column), lambda: [*_filled(cells)])

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Whether a column holds what `test` looks for, a few notes and totals apart."""
        return mostly(self.sample(column), test)

    def column(self, name: str, key: str) -> int:
        """The column that the scenario names under `key`."""
        for spelling in (tidy, fold, name_key):
            wanted = spelling(name)
            found = [at for at, each in enumerate(self.headings) if spelling(each) == wanted]
            if found:
                return self._only(found, key)
        numbered = [f"column {at + 1}" for at in range(len(self.headings))]
        if fold(name) in numbered:
            return numbered.index(fold(name))
        raise self.error(f"`{key}` names no column {name!r}; {suggest(name, self.headings)}")

    def given(self, key: str) -> int | None:
        """The column that a key names, if it is set."""
        return next(iter(self.all_given(key)), None)

    def all_given(self, key: str) -> list[int]:
        names = getattr(self.source, key, None)
        return [self.column(x, key) for x in ([names] if isinstance(names, str) else names or ())]

    def title(self, column: int) -> str:
        """How a key names a column: by its heading, or by its place if another has the same."""
        heading = self.headings[column]
        return heading if self.headings.count(heading) == 1 else f"column {column + 1}"

    @cached_property
    def columns(self) -> list[int]:
        """All that `ignore` leaves."""
        ignored = self.all_given("ignore")
        return [at for at in range(len(self.headings)) if at not in ignored]

    def usual_column(
        self, names: Iterable[str], key: str | None = None, among: Collection[int] | None = None
    ) -> int | None:
        """The column with the first of these usual names that the table has."""
        columns = self.columns if among is None else among
        for name in names:
            if found := [at for at in columns if self.keys[at] == name]:
                return self._only(found, key)
        return None

    def _only(self, columns: list[int], key: str | None) -> int:
        if len(columns) == 1:
            return columns[0]
        cause = f"the columns {self.named(columns)} have the same name"
        if key and key.endswith("column"):
            raise self.question(cause, self.each_as(key, columns))
        if key:
            places = " or ".join(f'"column {at + 1}"' for at in columns)
            raise self.error(f"{cause}; in `{key}`, write {places}")
        answers = (
            Answer(f"column {at + 1} is meant", {"ignore": [self.title(x) for x in others]})
            for at in columns
            for others in [[x for x in columns if x != at]]
        )
        raise self.question(cause, answers)

    def named(self, columns: Iterable[int] | None = None) -> str:
        chosen = range(len(self.headings)) if columns is None else columns
        return listing(quoted(self.headings[at]) for at in chosen)

    def use(self, role: str, column: int | None) -> None:
        """Note a column's role, and refuse it if it holds formulas that have no results."""
        if column is None:
            return
        self.used.setdefault(column, role)
        if self.separator == "" and (stale := formulas.first_uncalculated(self.body, column)):
            line, formula = stale
            raise self.error(
                f"{quoted(formula)} under {self.named([column])} has no result, as the workbook's "
                "formulas were never calculated; open it, recalculate all, and save it",
                line,
            )

    # Rows

    def filtered_columns(self) -> list[int]:
        return [self.column(name, "where") for name in self.source.where]

    def kept(self) -> Sequence[int]:
        """The places of the rows that pass `where`."""
        body, kept = self.body, None
        for name, wanted in self.source.where.items():
            column = self.column(name, "where")
            self.use("filter", column)
            test = Filter(name, wanted, body, column)
            if body.rows and (fault := test.fault()):
                raise self.error(fault)
            if remark := test.remark():
                self.remark(remark)
            found = {at for cell in test.cells for at in body.positions(column)[cell]}
            kept = found if kept is None else kept & found
        if kept is None:
            return range(len(body.rows))
        if body.rows and not kept:
            raise self.error("no row has all the values that `where` asks for")
        return sorted(kept)

    def take(
        self,
        columns: Sequence[int | None],
        dates: Collection[int | None] = (),
        among: Sequence[int] | None = None,
    ) -> list[Row]:
        """Every row, or those `among`, cut down to these columns. None gives blank cells.

        Columns among `dates` lose their times of day.
        """
        body = self.body
        places = range(len(body.rows)) if among is None else among
        rows = [body.rows[at] for at in places]

        def cells(column: int | None) -> Iterable[str]:
            if column is None:
                return repeat("", len(rows))
            if column in dates:
                return map(body.days(column).__getitem__, places)
            return map(itemgetter(column), rows)

        picked = zip(*map(cells, columns), strict=True)
        labels = map(body.labels.get, places, repeat(""))
        lines = map(body.lines.__getitem__, places)
        return list(map(_as_row, zip(lines, picked, labels, places, strict=True)))

    def _check_overflow(self, body: Body) -> None:
        """A separator inside an unquoted cell, as in 1,200, shifts every cell after it."""
        for at in body.too_long:
            cells = body.rows[at]
            if self.separator and any(map(is_number, cells[self._named_width :])):
                raise self.error(
                    f"{quoted(self.separator.join(cells))} has more cells than the header has "
                    f"names; put quotes round a cell that holds {self.separator!r}, or check "
                    "`separator`",
                    body.lines[at],
                )

    # What to tell the user

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', row {line}' if line else ''}: {cause}")

    def question(self, text: str, answers: Iterable[Answer], line: int | None = None) -> Unsettled:
        """What to raise where no reading is more likely than another."""
        return Unsettled(questions=[Question(self.name, text, tuple(answers), line or None)])

    def doubt(self, text: str, taken: Answer, *rivals: Answer) -> None:
        """Note that the reading goes on with one answer, where others may be right."""
        self.doubts.append(Question(self.name, text, (taken, *rivals)))

    def each_as(self, key: str, columns: Iterable[int]) -> list[Answer]:
        return [Answer(f"it is {self.named([at])}", {key: self.title(at)}) for at in columns]

    def ignoring(self, columns: Sequence[int]) -> Answer:
        verb = "has" if len(columns) == 1 else "have"
        names = [self.title(at) for at in columns]
        return Answer(f"{self.named(columns)} {verb} no bearing", {"ignore": names})

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def reading(
        self, rows: int, found: str, total: float, first_rows: Sequence[Mapping[str, Any]]
    ) -> Reading:
        skipped = Counter(title=len(self.titles), blank=self.body.blank_rows) + self.skipped
        others = (at for at in range(len(self.headings)) if at not in self.used)
        return Reading(
            file=self.name,
            columns={self.title(at): role for at, role in sorted(self.used.items())},
            unused={self.title(at): self._why_unused(at) for at in others},
            rows=rows,
            skipped=dict(skipped),
            found=found,
            total=round(total, 9),
            remarks=tuple(self.remarks),
            first_rows=tuple(first_rows[:FIRST_ROWS]),
        )

    def _why_unused(self, column: int) -> str:
        if column not in self.columns:
            return "named in `ignore`"
        if not self.body.values(column):
            return "empty"
        return self.unused.get(column, "only describes the rows")


def mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    passed = sum(bool(test(cell)) for cell in cells)
    if passed == 0 or 2 * passed >= len(cells):
        return passed > 0
    return 2 * passed >= sum(not totals.total_label([cell]) for cell in cells)


def _filled(cells: Iterable[str]) -> Iterable[str]:
    return (cell for cell in cells if not is_empty(cell))
