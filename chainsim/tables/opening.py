"""From a path to a table. The last few files are kept parsed, for as long as they do not change."""

import time
from collections.abc import Callable, Collection
from pathlib import Path
from threading import Lock

from chainsim.core.errors import InputError, listing
from chainsim.tables import delimited, limits, workbook
from chainsim.tables.cells import name_key
from chainsim.tables.grid import Grid, Memory
from chainsim.tables.keys import TableFile
from chainsim.tables.reading import Answer, Question, Unsettled
from chainsim.tables.table import Table
from chainsim.tables.text import decode, read_bytes

_CLOCK_SECONDS = 3  # some file systems count in twos
_KEPT_FILES = 16
_KEPT_BYTES = 50_000_000


class File(Memory):
    """The bytes of a file, with what was made of them."""

    def __init__(self, name: str, data: bytes) -> None:
        super().__init__()
        self.name, self.data = name, data
        self.stamp: tuple[int, ...] | None = None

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
    """The file as it is now."""
    stamp = _stamp(path)
    with _lock:
        file = _files.pop(path, None)
    if file is None or stamp is None or stamp != file.stamp:
        data = read_bytes(path, limits.FILE_BYTES)
        file = file if file is not None and file.data == data else File(str(path), data)
        file.stamp = stamp
    with _lock:
        while len(_files) >= _KEPT_FILES or sum(len(x.data) for x in _files.values()) > _KEPT_BYTES:
            del _files[next(iter(_files))]
        _files[path] = file
    return file


def _stamp(path: Path) -> tuple[int, ...] | None:
    """What any edit would change, unless the last one is too recent for the clock to tell."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    if not path.is_file() or time.time() - max(status.st_mtime, status.st_ctime) < _CLOCK_SECONDS:
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
