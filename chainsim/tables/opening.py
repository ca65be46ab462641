"""From a path to a table. The last few files are kept parsed, for as long as they do not change."""

from collections.abc import Callable, Collection
from pathlib import Path
from threading import Lock

from chainsim.errors import InputError, listing
from chainsim.tables import delimited, limits, workbook
from chainsim.tables.cells import name_key
from chainsim.tables.grid import Grid, Memory
from chainsim.tables.keys import TableFile
from chainsim.tables.reading import Answer, Question, Unsettled
from chainsim.tables.table import Table
from chainsim.tables.text import decode, read_bytes

_KEPT_FILES = 16
_KEPT_BYTES = 50_000_000


class File(Memory):
    """The bytes of a file, with what was made of them."""

    def __init__(self, name: str, data: bytes) -> None:
        super().__init__()
        self.name, self.data = name, data

    def table(
        self, source: TableFile, known: Collection[str], fits: Callable[[Table], bool]
    ) -> Table:
        """`known` names mark the table's header, and `fits` its sheet in a workbook."""
        named = [x for key, x in source if key.endswith("column") and isinstance(x, str)]
        names = frozenset({*known, *map(name_key, [*named, *source.where])})
        tables = {title: Table(grid, source, names) for title, grid in self.grids(source).items()}
        filled = [title for title, table in tables.items() if table.headings]
        if len(filled) > 1:
            filled = [title for title in filled if fits(tables[title])] or filled
        if not filled:
            raise InputError(f"{self.name} is empty")
        if len(filled) > 1:
            text = f"the table may be on any of the sheets {listing(map(repr, filled))}"
            answers = (Answer(f"it is on {title!r}", {"sheet": title}) for title in filled)
            raise Unsettled(questions=[Question(self.name, text, tuple(answers))])
        return tables[filled[0]]

    def grids(self, source: TableFile) -> dict[str, Grid]:
        if workbook.is_workbook(self.data):
            sheet = source.sheet
            return self.recall(
                ("sheet", sheet), lambda: workbook.sheets(self.data, self.name, sheet)
            )
        key = (source.encoding, source.separator, source.decimal)
        return {"": self.recall(key, lambda: self._parse_text(source))}

    def _parse_text(self, source: TableFile) -> Grid:
        text, inferred = decode(self.data, self.name, source.encoding)
        separator, lines = delimited.split(text, self.data, self.name, source)
        return Grid(self.name, lines, separator, inferred)


_files: dict[Path, File] = {}  # the least lately used first
_lock = Lock()


def open_file(path: Path) -> File:
    """The file as it is now. Its bytes are compared, as a time stamp can miss a quick edit."""
    data = read_bytes(path, limits.FILE_BYTES)
    with _lock:
        file = _files.pop(path, None)
        if file is None or file.data != data:
            file = File(str(path), data)
        while len(_files) >= _KEPT_FILES or sum(len(x.data) for x in _files.values()) > _KEPT_BYTES:
            del _files[next(iter(_files))]
        _files[path] = file
    return file
