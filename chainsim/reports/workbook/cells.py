"""One cell of a report's workbook: its value, its format and the room that it needs."""

import math
import textwrap
import unicodedata
from datetime import date
from typing import cast

from openpyxl.cell.cell import Cell as SheetCell
from openpyxl.styles import Font
from openpyxl.worksheet.worksheet import Worksheet

from chainsim.exports.text_cells import put_text
from chainsim.reports.content import Cell, Number

DATE = "d mmm yyyy"
_SIZE = 10
_LINE = 1.32  # of the font's size
_TALLEST = 409  # points, in Excel


def font(size: float = _SIZE, bold: bool = False, colour: str = "222222") -> Font:
    return Font(name="Arial", size=size, bold=bold, color=colour)


def put(sheet: Worksheet, row: int, column: int, value: Cell) -> SheetCell:
    cell = cast(SheetCell, sheet.cell(row, column))
    if isinstance(value, Number):
        cell.value, cell.number_format = value.value, format_of(value)
    elif isinstance(value, date):
        cell.value, cell.number_format = value, DATE
    elif value:
        put_text(cell, value)
    return cell


def format_of(number: Number) -> str:
    digits = f"#,##0{'.' * bool(number.decimals)}{'0' * number.decimals}{'%' * number.is_share}"
    return f"+{digits};-{digits};{digits}" if number.is_change else digits


def height_of(text: str, width: float, style: Font) -> float:
    """In points, for text wrapped to a width in characters. Merged cells never fit themselves."""
    size = style.sz or _SIZE
    room = max(math.floor(width * _SIZE / size * (1.0 if style.b else 1.1)), 1)
    spelled = "".join("mm" if unicodedata.east_asian_width(x) in "WF" else x for x in text)
    return min(max(len(textwrap.wrap(spelled, room)), 1) * size * _LINE + 3, _TALLEST)
