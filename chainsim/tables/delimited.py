"""The rows of a CSV or TSV file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

from chainsim.core.errors import InputError
from chainsim.tables import limits
from chainsim.tables.cells import quoted
from chainsim.tables.dates import is_date
from chainsim.tables.grid import Line
from chainsim.tables.keys import TableFile
from chainsim.tables.numbers import is_number
from chainsim.tables.reading import Answer, Question, Unsettled

_SEPARATORS = "\t;|,"  # a tie goes to the one that is least likely inside a cell
_ONE_COLUMN = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_LINES = 100


def split(
    text: str, saved: bytes, name: str, source: TableFile
) -> tuple[str | None, Callable[[], Iterator[Line]]]:
    """The separator (None for a single column) and what passes over the rows."""
    if max(text.count("\n"), text.count("\r")) > limits.ROWS:
        raise limits.past_limit(name, limits.ROWS, "rows")
    if text.lstrip()[:15].lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise InputError(f"{name} is a web page or XML, not a table; save it as CSV or xlsx")
    separator = source.separator
    if declared := _DECLARED.match(text):
        separator, text = separator or declared[1].strip('"'), text[declared.end() :]
    separator = separator or _find_separator(text, name, source)
    data = text.encode(errors="replace")
    data = saved if data == saved else data  # one copy, where the file is plain UTF-8
    return separator, partial(_rows, data, name, separator or _ONE_COLUMN)


def _rows(data: bytes, name: str, separator: str) -> Iterator[Line]:
    lines: list[str] = []

    def remembered() -> Iterator[str]:
        # Decoding as it goes holds a quarter of the memory that a StringIO would.
        for line in io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"):
            lines.append(line)
            yield line

    number = 1
    try:
        for cells in csv.reader(remembered(), delimiter=separator, skipinitialspace=True):
            if len(lines) > 1:  # a line break in a cell, or a stray quote that swallows rows
                list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
            yield number, cells
            number += len(lines)
            lines.clear()
    except (csv.Error, ValueError):
        raise InputError(
            f"{name}, row {number}: {quoted(''.join(lines[:1]))} has a quotation mark that is "
            f"never closed, or a cell of over {csv.field_size_limit():,} characters"
        ) from None


def _find_separator(text: str, name: str, source: TableFile) -> str | None:
    lines = [line for line in text[:_SAMPLE_CHARACTERS].splitlines() if line.strip()]
    lines = lines[:_SAMPLE_LINES]
    present = [mark for mark in _SEPARATORS if any(mark in line for line in lines)]
    if not present:
        return None
    best = max(present, key=lambda mark: _fitness(lines, mark))
    if best == "," and _is_one_column(lines, name, source):
        return None
    return best


def _fitness(lines: list[str], separator: str) -> tuple[int, int]:
    """The right separator leaves the most whole numbers and dates, in rows of one length."""
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return 0, 0
    rows = [row for row in rows if len(row) > 1]
    values = sum(len(cell) for row in rows for cell in row if is_number(cell) or is_date(cell))
    return values, max(Counter(map(len, rows)).values(), default=0)


def _is_one_column(lines: list[str], name: str, source: TableFile) -> bool:
    """Whether the commas belong to the numbers, as in a bare column of 1,5 and 2,25."""
    numbers = [at for at, line in enumerate(lines) if is_number(line.strip('"'))]
    if not numbers or len(numbers) < (len(lines) - numbers[0]) / 2:
        return False
    body = [lines[at] for at in numbers]
    if not all("," in line and '"' not in line for line in body):
        # Where only the header has a comma, it is part of the column's name.
        return not any("," in line for line in body) or not _splits(lines, numbers[0])
    if numbers[0] > 0:
        return not _splits(lines, numbers[0])
    starts = [line.partition(",")[0] for line in body]
    counts_up = all(a.isdecimal() and b == str(int(a) + 1) for a, b in pairwise(starts))
    if counts_up and source.decimal is None:
        answers = Answer("it is one", {"decimal": ","}), Answer("it is two", {"separator": ","})
        text = f"{quoted(body[0])} may be one number or two columns"
        raise Unsettled(questions=[Question(name, text, answers)])
    return not counts_up or source.decimal == ","


def _splits(lines: list[str], first_number: int) -> bool:
    """Whether the line above the first number is a header of several columns."""
    return first_number > 0 and "," in re.sub('"[^"]*"', "", lines[first_number - 1])
