"""One section of a report, laid out down a sheet that is one page wide."""

from typing import cast

from openpyxl.cell.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from chainsim.reports.content import (
    BarChart,
    Block,
    Bullets,
    Cell,
    KeyFigures,
    LineChart,
    Paragraph,
    Section,
    Table,
)
from chainsim.reports.figures import text_of
from chainsim.reports.workbook.cells import font, height_of, put
from chainsim.reports.workbook.charts import native_chart

_WIDTH = 100  # of all columns, in characters
_FEWEST_COLUMNS = 4
_CHART_CM = 18.6, 6.8
_POINTS_A_CM = 72 / 2.54
_BODY, _BOLD, _ASIDE = font(), font(bold=True), font(9, colour="555555")
_HEADER, _WARNING = (PatternFill("solid", fgColor=x) for x in ("E8EEF3", "FFF1E0"))
_RULE = Border(bottom=Side("thin", color="DDDDDD"))


class SectionSheet:
    def __init__(self, sheet: Worksheet, section: Section, figures: Worksheet) -> None:
        """`figures` takes the numbers behind any chart."""
        self._sheet, self._figures, self._row = sheet, figures, 0
        self._tables = [x for x in section.blocks if isinstance(x, Table)]
        self._widths = _widths(self._tables)
        self.header_rows: list[int] = []
        for place, width in enumerate(self._widths, 1):
            sheet.column_dimensions[get_column_letter(place)].width = width

    @property
    def area(self) -> str:
        return f"A1:{get_column_letter(len(self._widths))}{self._row}"

    def heading(self, title: str, subtitle: str) -> None:
        self._line([title], [font(15, bold=True)])
        self._line([subtitle], [_ASIDE])

    def add(self, block: Block) -> None:
        match block:
            case Paragraph(text, lead, is_aside):
                if lead:
                    self._line([lead.removesuffix("."), text], [_BOLD, _BODY])
                else:
                    self._line([text], [_ASIDE if is_aside else _BODY])
            case Bullets(title, items, is_warning):
                self._gap()
                for text, style in ((title, _BOLD), *((f"• {x}", _BODY) for x in items)):
                    self._line([text], [style], fill=_WARNING if is_warning else None)
            case KeyFigures(figures):
                self._gap()
                for figure in figures:
                    cells = self._line(list(figure), [_BOLD, font(13, bold=True), _BODY], _HEADER)
                    cells[1].alignment = Alignment("right", "center", shrink_to_fit=True)
                    for cell in (cells[0], cells[2]):
                        cell.alignment = Alignment("left", "center", wrap_text=True, indent=1)
                self._gap()
            case Table():
                self._table(block)
            case LineChart() | BarChart():
                self._chart(block)

    def _table(self, table: Table) -> None:
        self._gap()
        if table.title:
            self._line([table.title], [_BOLD])
        count = len(table.header)
        is_prose = table.text_columns == count  # its last column then runs to the edge
        for place, row in enumerate((table.header, *table.rows), -1):
            style = _BOLD if place < 0 or place in table.stressed else _BODY
            cells = self._line(list(row), [style] * count, _HEADER if place < 0 else None, is_prose)
            for column, cell in enumerate(cells):
                side = "left" if column < table.text_columns else "right"
                cell.alignment = Alignment(side, "bottom" if place < 0 else "top", wrap_text=True)
            for column in range(len(self._widths) if is_prose else count):
                self._sheet.cell(self._row, column + 1).border = _RULE
            if place < 0:
                self.header_rows.append(self._row)
        if table.note:
            self._line([table.note], [_ASIDE])

    def _chart(self, block: LineChart | BarChart) -> None:
        self._gap()
        self._line([block.title], [_BOLD])
        chart = native_chart(block, self._figures)
        chart.width, chart.height = _CHART_CM
        self._gap(chart.height * _POINTS_A_CM + 4)
        self._sheet.add_chart(chart, f"A{self._row}")

    def _gap(self, points: float = 6) -> None:
        self._row += 1
        self._sheet.row_dimensions[self._row].height = points

    def _line(
        self,
        values: list[Cell],
        styles: list[Font],
        fill: PatternFill | None = None,
        to_the_edge: bool = True,
    ) -> list[SheetCell]:
        self._row += 1
        sheet, row, count = self._sheet, self._row, len(values)
        widths = self._widths[:count]
        cells = [cast(SheetCell, sheet.cell(row, place + 1)) for place in range(count)]
        for cell, value, style in zip(cells, values, styles, strict=True):
            put(cell, value)
            cell.font, cell.alignment = style, Alignment("left", "top", wrap_text=True)
            if fill:
                cell.fill = fill
        if to_the_edge and count < len(self._widths):
            sheet.merge_cells(None, row, count, row, len(self._widths))
            widths[-1] = sum(self._widths[count - 1 :])
        heights = map(height_of, map(text_of, values), widths, styles)
        sheet.row_dimensions[row].height = max(heights)
        return cells


def _widths(tables: list[Table]) -> list[float]:
    """Each column gets its share of a page, by the longest thing in it that must not break."""
    needs = [22.0, *[12.0] * (max([_FEWEST_COLUMNS, *(len(x.header) for x in tables)]) - 1)]
    if len(needs) > 7:
        needs = [13.0, *[9.0] * (len(needs) - 1)]
    for table in (x for x in tables if x.text_columns < len(x.header)):
        for place, cells in enumerate(zip(table.header, *table.rows, strict=True)):
            longest = max(len(text_of(x)) for x in (*text_of(cells[0]).split(), *cells[1:]))
            needs[place] = max(needs[place], min(longest + 2, 30))
    return [x * max(_WIDTH / sum(needs), 1) for x in needs]
