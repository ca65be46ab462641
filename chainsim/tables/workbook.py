"""The rows of each sheet in an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from itertools import islice
from typing import Any

from chainsim.core.errors import InputError, suggest
from chainsim.tables import limits
from chainsim.tables.cells import Stored, fold
from chainsim.tables.formulas import NoResult, Result
from chainsim.tables.grid import Grid, Line

_FORMULA = re.compile(rb"[<:]f[ >/]")
_CALCULATE_ON_OPENING = re.compile(rb"(?:fullCalcOnLoad|forceFullCalc)=.(?:1|true)")
_BATCH_ROWS = 200


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets(data: bytes, name: str, wanted: str | None) -> dict[str, Grid]:
    """The sheet that is wanted, or else every visible one."""
    import openpyxl

    with _reading(name):
        has_formulas, is_provisional = _survey(data, name)
        options = {"read_only": True, "keep_links": False}
        results = openpyxl.load_workbook(io.BytesIO(data), data_only=True, **options)
        # Looking at formulas as well as their results takes a second pass.
        typed = openpyxl.load_workbook(io.BytesIO(data), **options) if has_formulas else None
        visible = [sheet for sheet in results.worksheets if sheet.sheet_state == "visible"]
        named = [sheet for sheet in results.worksheets if fold(sheet.title) == fold(wanted or "")]
    if wanted and not named:
        raise InputError(f"{name} has no sheet {wanted!r}; {suggest(wanted, results.sheetnames)}")

    def grid(sheet: Any) -> Grid:
        formulas = typed[sheet.title] if typed else None
        place = f"{name}, sheet {sheet.title!r}" if len(visible) > 1 else name
        return Grid(place, lambda: _rows(_values(sheet, formulas, is_provisional), name))

    return {sheet.title: grid(sheet) for sheet in (named if wanted else visible)}


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which play no part here
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets any error out of a damaged file
        raise InputError(
            f"{name} is damaged, or is no xlsx workbook; save it again as xlsx or CSV"
        ) from error


def _survey(data: bytes, name: str) -> tuple[bool, bool]:
    """Whether there are formulas, and whether they wait for a spreadsheet to calculate them."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than the size that an entry declares.
        if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
            raise limits.past_limit(f"{name}, once unpacked,", limits.UNPACKED_BYTES, "bytes")
        parts = [part for part in archive.namelist() if part.endswith(".xml")]
        books = [part for part in parts if part.endswith("workbook.xml")]
        return (
            any(_holds(archive, part, _FORMULA) for part in parts),
            any(_holds(archive, part, _CALCULATE_ON_OPENING) for part in books),
        )


def _holds(archive: zipfile.ZipFile, part: str, pattern: re.Pattern[bytes]) -> bool:
    with archive.open(part) as file:
        tail = b""
        while chunk := file.read(1 << 20):
            if pattern.search(tail + chunk):
                return True
            tail = chunk[-40:]
    return False


def _values(results: Any, formulas: Any, is_provisional: bool) -> Iterator[list[str]]:
    results.reset_dimensions()  # many programs declare the wrong ones
    if formulas is None:
        for values in results.iter_rows(values_only=True):
            yield [_text(value) for value in values]
        return
    formulas.reset_dimensions()
    for cells, typed in zip(results.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            _result(cell, entry.value, is_provisional)
            if entry.data_type == "f"
            else _text(cell.value)
            for cell, entry in zip(cells, typed, strict=True)
        ]


def _result(cell: Any, typed: Any, is_provisional: bool) -> str:
    formula = str(getattr(typed, "text", typed))  # an array formula is an object
    if re.fullmatch(r"=-?[0-9]+\.?[0-9]*", formula):
        return _text(float(formula[1:]))
    if cell.value is None and cell.data_type == "n":
        return NoResult(formula)
    value = 0 if cell.value == time() else cell.value  # a 0 that is formatted as a date
    if type(value) not in (int, float):
        return _text(value)
    result = Result(_text(value))
    result.formula, result.is_provisional = formula, is_provisional
    return result


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return str(value)


def _rows(values: Iterator[list[str]], name: str) -> Iterator[Line]:
    number = cells = 0
    while True:
        with _reading(name):
            batch = list(islice(values, _BATCH_ROWS))
        if not batch:
            return
        yield from enumerate(batch, number + 1)
        number += len(batch)
        cells += sum(map(len, batch))
        if number > limits.ROWS:
            raise limits.past_limit(name, limits.ROWS, "rows")
        if cells > limits.WORKBOOK_CELLS:
            raise limits.past_limit(name, limits.WORKBOOK_CELLS, "cells")
