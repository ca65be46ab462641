"""The rows of each sheet in an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from itertools import islice
from typing import Any

from chainsim.errors import InputError, suggest
from chainsim.tables import limits
from chainsim.tables.cells import Stored, fold
from chainsim.tables.delimited import Line

# Looking at formulas as well as their results takes a second pass, which small files can afford.
_FORMULA_BYTES = 5_000_000
_BATCH_ROWS = 200


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets(data: bytes, name: str, wanted: str | None) -> dict[str, Iterator[Line]]:
    """The rows of the sheet that is wanted, or else of every visible one."""
    import openpyxl

    with _reading(name):
        small = _unpacked_size(data, name) <= _FORMULA_BYTES
        options = {"read_only": True, "keep_links": False}
        results = openpyxl.load_workbook(io.BytesIO(data), data_only=True, **options)
        formulas = openpyxl.load_workbook(io.BytesIO(data), **options) if small else None
        found = {
            sheet.title: _rows(_values(sheet, formulas[sheet.title] if formulas else None), name)
            for sheet in results.worksheets
            if (fold(sheet.title) == fold(wanted) if wanted else sheet.sheet_state == "visible")
        }
    if wanted and not found:
        raise InputError(f"{name} has no sheet {wanted!r}; {suggest(wanted, results.sheetnames)}")
    return found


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


def _unpacked_size(data: bytes, name: str) -> int:
    # zipfile never unpacks more than the size that an entry declares.
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
    if size > limits.UNPACKED_BYTES:
        raise limits.past_limit(f"{name}, once unpacked,", limits.UNPACKED_BYTES, "bytes")
    return size


def _values(results: Any, formulas: Any) -> Iterator[list[str]]:
    results.reset_dimensions()  # many programs declare the wrong ones
    if formulas is None:
        for values in results.iter_rows(values_only=True):
            yield [_text(value) for value in values]
        return
    formulas.reset_dimensions()
    for cells, typed in zip(results.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        yield [_text(_result(cell, entry)) for cell, entry in zip(cells, typed, strict=True)]


def _result(cell: Any, typed: Any) -> Any:
    """Exports often leave formulas uncalculated, and those must not pass for blanks or zeros."""
    if not (isinstance(typed, str) and typed.startswith("=")):
        return cell.value
    if re.fullmatch(r"=-?[0-9]+\.?[0-9]*", typed):
        return float(typed[1:])
    return typed if cell.value is None and cell.data_type == "n" else cell.value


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
