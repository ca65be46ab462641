"""One section of a report, laid out down a sheet that is one page wide."""

from openpyxl.cell.cell import Cell as SheetCell
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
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

_WIDTH = 92  # of all columns, in characters
_FEWEST_COLUMNS = 4
_CHART_HEIGHT = 250  # points
_BODY, _BOLD, _ASIDE = font(), font(bold=True), font(9, colour="555555")
_HEADER, _WARNING = (PatternFill("solid", fgColor=x) for x in ("E8EEF3", "FFF1E0"))
_RULE = Border(bottom=Side("thin", color="DDDDDD"))


class SectionSheet:
    def __init__(self, sheet: Worksheet, section: Section, figures: Worksheet) -> None:
        """`figures` takes the numbers behind any chart."""
        self._sheet, self._figures, self._row = sheet, figures, 0
        self._widths = _widths([x for x in section.blocks if isinstance(x, Table)])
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
            case Bullets(title, items, is_warning, is_aside):
                self._gap()
                body = _ASIDE if is_aside else _BODY
                for text, style in ((title, _BOLD), *((f"• {x}", body) for x in items)):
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
        figures = table.holds_figures
        is_prose = count == 2 and not figures[1]  # its last column then runs to the edge
        for place, row in enumerate((table.header, *table.rows), -1):
            style = _BOLD if place < 0 or place in table.stressed else _BODY
            cells = self._line(list(row), [style] * count, _HEADER if place < 0 else None, is_prose)
            for column, cell in enumerate(cells):
                cell.alignment = Alignment(
                    "right" if figures[column] else "left",
                    "bottom" if place < 0 else "top",
                    wrap_text=True,
                    indent=int(column > 0 and not figures[column]),
                )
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
        self._gap(_CHART_HEIGHT)
        corners = AnchorMarker(row=self._row - 1), AnchorMarker(len(self._widths), row=self._row)
        chart.anchor = TwoCellAnchor("twoCell", *corners)
        self._sheet.add_chart(chart)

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
        cells = [put(sheet, row, column, value) for column, value in enumerate(values, 1)]
        for cell, style in zip(cells, styles, strict=True):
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
    count = max([_FEWEST_COLUMNS, *(len(x.header) for x in tables)])
    needs = [20.0 if count <= 7 else 12.0, *[10.0] * (count - 1)]
    for table in (x for x in tables if len(x.header) > 2 or any(x.holds_figures)):
        for place, cells in enumerate(zip(table.header, *table.rows, strict=True)):
            longest = max(len(text_of(x)) for x in (*text_of(cells[0]).split(), *cells[1:]))
            needs[place] = max(needs[place], min(longest + 3, 28))
    spare = max(_WIDTH - sum(needs), 0) / (count - 1)
    return [needs[0], *(x + spare for x in needs[1:])]
