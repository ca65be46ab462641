"""CSV files in which a name stays text, even one that a spreadsheet would take for a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, TextIO

# A name's own apostrophes are looked past, so that taking one off again is always right.
_FORMULA = re.compile(r"['\s]*[=+\-@]")


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a table. Numbers keep every digit, and None is an empty cell."""
    with path.open("w", encoding="utf-8", newline="") as file:
        write_rows(file, columns, rows)


def write_rows(file: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(file)
    writer.writerow(map(_guarded, columns))
    writer.writerows([_guarded(x) if isinstance(x, str) else x for x in row] for row in rows)


@lru_cache(maxsize=4096)
def _guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def as_typed(cell: str) -> str:
    """The text that `write_csv` was given for a cell."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
