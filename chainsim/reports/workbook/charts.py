"""Native charts, which draw on a sheet of their own figures."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from openpyxl import chart as native
from openpyxl.chart.data_source import AxDataSource, StrRef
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
from openpyxl.worksheet.worksheet import Worksheet

from chainsim.reports import colours
from chainsim.reports.content import BarChart, LineChart, Series
from chainsim.reports.figures import text_of
from chainsim.reports.workbook.cells import format_of, put

_DASHES: tuple[Any, ...] = ("solid", "dash", "sysDot", "dashDot")
_POINT = 12_700  # in the format's units of length
_TIME_LABELS = 7


def native_chart(block: LineChart | BarChart, figures: Worksheet) -> Any:
    """Its figures go into the next free columns of a sheet."""
    chart: Any
    if isinstance(block, LineChart):
        edges = [block.band.low, block.band.high] if block.band else []
        chart, names, series = (
            native.LineChart(),
            block.times,
            [*block.lines, *edges, *block.limits],
        )
    else:
        chart, names, series = (
            native.BarChart(barDir="bar", gapWidth=50),
            block.names,
            [*block.bars],
        )
    _fill(chart, figures, block.title, names, series)
    _axes(chart, series)
    if isinstance(block, LineChart):
        _lines(chart, block)
    else:
        _bars(chart, block)
    return chart


def _fill(
    chart: Any, sheet: Worksheet, title: str, names: Sequence[str | date], series: list[Series]
) -> None:
    first = sheet.max_column + 2 if sheet["A1"].value else 1
    columns = [(title, [*map(text_of, names)]), *series]
    for column, (name, values) in enumerate(columns, first):
        for row, value in enumerate((name, *values), 1):
            put(sheet.cell(row, column), value)  # type: ignore[arg-type]
    last = len(names) + 1
    data = native.Reference(sheet, first + 1, 1, first + len(series), last)
    chart.add_data(data, titles_from_data=True)
    for each in chart.series:
        each.cat = AxDataSource(strRef=StrRef(str(native.Reference(sheet, first, 2, first, last))))
    chart.visible_cells_only = False


def _axes(chart: Any, series: list[Series]) -> None:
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


def _lines(chart: Any, block: LineChart) -> None:
    looks = [
        *((x, y, 2.0) for x, y, _ in zip(colours.SERIES, _DASHES, block.lines, strict=False)),
        *[(colours.BAND, "solid", 0.75)] * (2 if block.band else 0),
        *[(colours.LIMIT, "lgDash", 1.25)] * len(block.limits),
    ]
    for series, (colour, dash, width) in zip(chart.series, looks, strict=True):
        series.smooth, series.marker.symbol = False, "circle" if len(block.times) == 1 else "none"
        series.graphicalProperties.line = LineProperties(
            solidFill=colour[1:], prstDash=dash, w=round(width * _POINT)
        )
    chart.x_axis.tickLblSkip = math.ceil(len(block.times) / _TIME_LABELS)


def _bars(chart: Any, block: BarChart) -> None:
    for series, colour in zip(chart.series, colours.SERIES, strict=False):
        series.graphicalProperties.solidFill, series.invertIfNegative = colour[1:], False
    chart.x_axis.scaling.orientation, chart.y_axis.crosses = "maxMin", "max"
    chart.dataLabels = DataLabelList(
        showVal=True, showSerName=False, showCatName=False, showLegendKey=False, showPercent=False
    )
    if any(x and x.is_share for x in block.bars[0].values):
        chart.y_axis.scaling.min, chart.y_axis.scaling.max = 0, 1
    if len(block.bars) == 1:
        chart.legend = None
