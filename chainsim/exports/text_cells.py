"""Text in a workbook that stays text, whatever a spreadsheet would make of it."""

import re
from typing import Any

from openpyxl.cell.cell import Cell
from openpyxl.cell.rich_text import CellRichText

from chainsim.exports.xml_text import xml_text

_LONGEST_TEXT = 32_767
_INSIDE_ESCAPE = re.compile("(?<=_)(?=[xX][0-9a-fA-F]{1,4}_)")


def put_text(cell: Cell, text: str) -> None:
    cell.value = _literal(xml_text(text)[:_LONGEST_TEXT])
    cell.data_type = "s"  # openpyxl takes "=A1" for a formula, and "#N/A" for an error
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it is still text after an edit


def _literal(text: str) -> Any:
    """Spreadsheets read `_x000D_` as the code of a character, unless it spans two runs of text.

    The format's own escape for the underscore would show in openpyxl and pandas.
    """
    runs = _INSIDE_ESCAPE.split(text)
    return CellRichText(runs) if len(runs) > 1 else text
