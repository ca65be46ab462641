"""A table in a file: its header, the rows below it, and an account of what was left out."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from chainsim.errors import InputError, listing, suggest
from chainsim.tables import delimited, limits, totals, workbook
from chainsim.tables.cells import fold, is_empty, name_key, quoted, tidy
from chainsim.tables.dates import without_time
from chainsim.tables.delimited import Line
from chainsim.tables.filters import Filter
from chainsim.tables.header import find_header
from chainsim.tables.keys import FilteredFile, TableFile
from chainsim.tables.numbers import is_number
from chainsim.tables.text import decode, read_bytes
from chainsim.words import counted

_TOP_ROWS = 100


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]
    """The cells of the columns that were asked for, in that order."""
    label: str
    """The cell that may call this row a total, folded, or else ""."""
    kept: bool
    """Whether the row passes `where`."""


class Table:
    """Holds only the top of the file. `take` passes over the rest, once."""

    def __init__(
        self, name: str, lines: Iterator[Line], source: TableFile, known: Collection[str]
    ) -> None:
        self.name = name
        self.source = source
        self.separator: str | None = ""
        """None for a text file of one column, and "" for a workbook."""
        self.skipped: Counter[str] = Counter()
        self.remarks: list[str] = []
        self._rest = self._without_blanks(lines)
        top = list(islice(self._rest, _TOP_ROWS))
        width = max((len(cells) for _, cells in top), default=0)
        if width > limits.COLUMNS:
            raise limits.past_limit(name, limits.COLUMNS, "columns")
        at = find_header([cells for _, cells in top], known)
        self.has_header = at is not None
        self.header_line, header = (0, []) if at is None else top[at]
        self.titles = [tidy(" ".join(cells)) for _, cells in top[: at or 0]]
        self._top = top if at is None else top[at + 1 :]
        self._width = len(header) or width
        named = [at for at, cell in enumerate(header) if tidy(cell)]
        self._named_width = named[-1] + 1 if named else self._width
        self.headings = [
            tidy(cell) or f"column {at + 1}" for at, cell in enumerate(header or [""] * width)
        ]
        self.keys = [name_key(heading) for heading in self.headings]
        self.skipped["title"] = len(self.titles)

    def sample(self, column: int) -> list[str]:
        """The filled cells at the top of a column."""
        cells = (cells[column] for _, cells in self._top if column < len(cells))
        return [cell for cell in cells if not is_empty(cell)]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Whether a column holds what `test` looks for, a few notes and totals apart."""
        sample = self.sample(column)
        passed = sum(bool(test(cell)) for cell in sample)
        return passed > 0 and 2 * passed >= sum(not totals.total_label([cell]) for cell in sample)

    def column(self, name: str, key: str) -> int:
        """The column that the scenario names under `key`."""
        for spelling in (tidy, fold, name_key):
            wanted = spelling(name)
            found = [at for at, each in enumerate(self.headings) if spelling(each) == wanted]
            if found:
                return self._only(found, key)
        raise self.error(f"`{key}` names no column {name!r}; {suggest(name, self.headings)}")

    def usual_column(self, names: Iterable[str], key: str | None = None) -> int | None:
        """The column with the first of these usual names that the table has."""
        for name in names:
            if found := [at for at, each in enumerate(self.keys) if each == name]:
                return self._only(found, key)
        return None

    def _only(self, columns: list[int], key: str | None) -> int:
        if len(columns) == 1:
            return columns[0]
        alike = len({self.headings[at] for at in columns}) == 1
        remedy = f"choose one with `{key}`" if key and not alike else "rename all but one"
        raise self.error(f"the columns {self.named(columns)} have the same name; {remedy}")

    def named(self, columns: Iterable[int] | None = None) -> str:
        chosen = range(len(self.headings)) if columns is None else columns
        return listing(quoted(self.headings[at]) for at in chosen)

    def filters(self) -> dict[int, Filter]:
        where = self.source.where if isinstance(self.source, FilteredFile) else {}
        return {
            self.column(name, "where"): Filter(
                name, map(str, wanted if isinstance(wanted, tuple) else [wanted])
            )
            for name, wanted in where.items()
        }

    def take(self, columns: Sequence[int | None], dates: Collection[int] = ()) -> Sequence[Row]:
        """Every row below the header, cut down to these columns. None gives blank cells.

        Columns among `dates` lose their times of day.
        """
        filters = self.filters()
        tests = tuple(filters.items())
        # Each row gets a last, blank cell. Picking it once more keeps one column a tuple too.
        pick = itemgetter(*(-1 if at is None else at for at in columns), -1)
        rows = []
        for line, cells in chain(self._top, self._rest):
            if len(cells) > self._width:
                self._check_overflow(line, cells)
            hinted = totals.HINT.search("".join(cells).lower())
            cells = cells + [""] * max(1, self._width + 1 - len(cells))
            kept = not tests or all(test[cells[at]] for at, test in tests)
            for at in dates:
                cells[at] = without_time(cells[at])
            label = totals.total_label(cells) if hinted else ""
            rows.append(Row(line, pick(cells)[:-1], label, kept))
        if rows:
            self._review(filters.values(), any(row.kept for row in rows))
        return rows

    def _without_blanks(self, lines: Iterator[Line]) -> Iterator[Line]:
        blanks, started = 0, False
        for line in lines:
            if not "".join(line[1]).strip(" \t\n\0\x1a\xa0\u200b\ufeff"):
                blanks += started
                continue
            if blanks:  # those before the first row and after the last are not worth a word
                self.skipped["blank"] += blanks
            blanks, started = 0, True
            yield line

    def _check_overflow(self, line: int, cells: Sequence[str]) -> None:
        """A separator inside an unquoted cell, as in 1,200, shifts every cell after it."""
        if self.separator and any(map(is_number, cells[self._named_width :])):
            raise self.error(
                f"{quoted(self.separator.join(cells))} has more cells than the header has names; "
                f"put quotes round a cell that holds {self.separator!r}, or check `separator`",
                line,
            )

    def _review(self, filters: Collection[Filter], any_kept: bool) -> None:
        for each in filters:
            if fault := each.fault():
                raise self.error(fault)
            if remark := each.remark():
                self.remark(remark)
        if not any_kept:
            raise self.error("no row has all the values that `where` asks for")

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', row {line}' if line else ''}: {cause}")

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def report(self, used: int, found: str) -> str:
        """One sentence on what was read, and one on anything that had to be decided."""
        reasons = [f"{count:,} {reason}" for reason, count in self.skipped.items() if count]
        skipped = f"{self.skipped.total():,} ({', '.join(reasons)})" if reasons else "none"
        text = f"{self.name}: used {counted(used, 'row')} and skipped {skipped}; {found}."
        remarks = "; ".join(self.remarks)
        return f"{text} {remarks[0].upper()}{remarks[1:]}." if remarks else text


def open_table(
    path: Path, source: TableFile, known: Collection[str], fits: Callable[[Table], bool]
) -> Table:
    """The table in a file. `known` names mark its header, and `fits` its sheet in a workbook."""
    data = read_bytes(path, limits.FILE_BYTES)
    named = [value for key, value in source if key.endswith("column") and isinstance(value, str)]
    known = {*known, *map(name_key, [*named, *getattr(source, "where", ())])}
    if workbook.is_workbook(data):
        sheets = workbook.sheets(data, str(path), source.sheet)
        table = _choose_sheet(str(path), sheets, source, known, fits)
    else:
        text, inferred = decode(data, str(path), source.encoding)
        del data
        separator, lines = delimited.split(text, str(path), source)
        table = Table(str(path), lines, source, known)
        table.separator = separator
        if inferred:
            table.remark(f"the text was read as {inferred} (set `encoding` if names look wrong)")
    if not table.headings:
        raise InputError(f"{table.name} is empty")
    return table


def _choose_sheet(
    name: str,
    sheets: dict[str, Iterator[Line]],
    source: TableFile,
    known: Collection[str],
    fits: Callable[[Table], bool],
) -> Table:
    tables = {
        title: Table(f"{name}, sheet {title!r}" if len(sheets) > 1 else name, lines, source, known)
        for title, lines in sheets.items()
    }
    filled = [title for title, table in tables.items() if table.headings]
    fitting = [title for title in filled if fits(tables[title])] or filled
    if not fitting:
        raise InputError(f"{name} is empty")
    if len(fitting) > 1:
        raise InputError(
            f"{name}: the table may be on any of the sheets {listing(map(repr, fitting))}; "
            "choose one with `sheet`, or save it as a file of its own"
        )
    return tables[fitting[0]]
