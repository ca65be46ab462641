"""Native charts, which draw on a sheet of their own figures."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from openpyxl import chart as native
from openpyxl.chart.data_source import AxDataSource, NumFmt, StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RichTextProperties,
)
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.worksheet import Worksheet

from chainsim.pictures.style import shortened
from chainsim.reports import colours
from chainsim.reports.content import BarChart, Cell, LineChart, Number, Series
from chainsim.reports.workbook.cells import DATE, format_of, put

_DASHES = ("solid", "dash", "sysDot", "dashDot")
_POINT = 12_700  # in the format's units of length
_TIME_LABELS = 6
_COLUMN_WIDTH = 16


def native_chart(block: LineChart | BarChart, figures: Worksheet) -> Any:
    """Its figures go into the next free columns of a sheet."""
    return _lines(block, figures) if isinstance(block, LineChart) else _bars(block, figures)


def _columns(sheet: Worksheet, columns: Sequence[tuple[str, Sequence[Cell]]]) -> list[Any]:
    """Write them, and give a reference to each, its title included."""
    first, references = sheet.max_column + 2 if sheet["A1"].value else 1, []
    for column, (name, values) in enumerate(columns, first):
        for row, value in enumerate((name, *values), 1):
            put(sheet, row, column, value)
        sheet.column_dimensions[get_column_letter(column)].width = _COLUMN_WIDTH
        references.append(native.Reference(sheet, column, 1, column, len(values) + 1))
    return references


def _below_title(column: Any) -> Any:
    return native.Reference(column.worksheet, column.min_col, 2, column.max_col, column.max_row)


def _axes(chart: Any, series: Sequence[Series]) -> None:
    chart.visible_cells_only = chart.varyColors = False
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete, axis.txPr = False, _small_text()
    chart.x_axis.tickLblPos, chart.x_axis.majorTickMark = "low", "none"
    number = next(x for x in series[0].values if x is not None)
    chart.y_axis.number_format = format_of(
        number._replace(decimals=0) if number.is_share else number
    )
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E4E4E4"))
    chart.legend.position, chart.legend.txPr = "b", _small_text()
    chart.roundedCorners = False


def _small_text() -> RichText:
    style = CharacterProperties(sz=900)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=style), endParaRPr=style)
    return RichText(bodyPr=RichTextProperties(rot=0), p=[paragraph])


def _lines(block: LineChart, figures: Worksheet) -> Any:
    """A scatter chart, whose axis of time every spreadsheet labels sparsely enough to read."""
    edges = [block.band.low, block.band.high] if block.band else []
    every = [*block.lines, *edges, *block.limits]
    looks: list[tuple[str, Any, float]] = [
        *((colours.SERIES[n], _DASHES[n], 1.75) for n in range(len(block.lines))),
        *[(colours.BAND, "solid", 0.75)] * len(edges),
        *[(colours.LIMIT, "lgDash", 1.25)] * len(block.limits),
    ]
    days = [x for x in block.times if isinstance(x, date)]
    is_dated = len(set(days)) == len(block.times)
    unit = block.unit.capitalize()
    time = ("Date", days) if is_dated else (unit, [Number(x) for x in block.periods])
    times, *columns = _columns(figures, [time, *every])
    chart: Any = native.ScatterChart(scatterStyle="lineMarker")
    for column, (colour, dash, width) in zip(columns, looks, strict=True):
        series = native.Series(column, _below_title(times), title_from_data=True)
        series.smooth, series.marker.symbol = False, "circle" if len(block.times) == 1 else "none"
        series.graphicalProperties.line = LineProperties(
            solidFill=colour[1:], prstDash=dash, w=round(width * _POINT)
        )
        chart.series.append(series)
    _axes(chart, every)
    chart.y_axis.scaling.min = 0 if block.is_from_zero else None
    places = [*map(to_excel, days)] if is_dated else block.periods
    axis, step = chart.x_axis, max(math.ceil((places[-1] - places[0]) / _TIME_LABELS), 1)
    axis.scaling.min, axis.scaling.max = places[0], max(places[-1], places[0] + 1)
    axis.majorUnit, axis.majorGridlines = step, None
    axis.numFmt = NumFmt(DATE if is_dated else f'"{unit} "0', sourceLinked=False)
    return chart


def _bars(block: BarChart, figures: Worksheet) -> Any:
    labels = [shortened(name) for name in block.names]
    names, *columns = _columns(figures, [(block.title, labels), *block.bars])
    chart: Any = native.BarChart(barDir="bar", gapWidth=50)
    for column, colour in zip(columns, colours.SERIES, strict=False):
        series = native.Series(column, title_from_data=True)
        series.cat = AxDataSource(strRef=StrRef(str(_below_title(names))))
        series.graphicalProperties.solidFill, series.invertIfNegative = colour[1:], False
        chart.series.append(series)
    _axes(chart, block.bars)
    chart.x_axis.scaling.orientation, chart.y_axis.crosses = "maxMin", "max"
    chart.dataLabels = DataLabelList(
        showVal=True, showSerName=False, showCatName=False, showLegendKey=False, showPercent=False
    )
    # A bar's length says something only from zero.
    numbers, scaling = [x for y in block.bars for x in y.values if x], chart.y_axis.scaling
    if min(x.value for x in numbers) >= 0:
        scaling.min, scaling.max = 0, 1 if numbers[0].is_share else None
    elif max(x.value for x in numbers) <= 0:
        scaling.max = 0
    if len(block.bars) == 1:
        chart.legend = None
    return chart
