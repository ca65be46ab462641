"""Where the marks of a chart go, in hundredths of its width and height.

The browser stretches the marks and not the text, so that a chart reads at any width.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from matplotlib.ticker import MaxNLocator

from chainsim.reports.content import BarChart, LineChart, Number, Series
from chainsim.reports.figures import text_of

_TIME_LABELS = 5  # of which a phone shows every other


class Tick(NamedTuple):
    place: float
    label: str


class Plot(NamedTuple):
    levels: list[Tick]
    times: list[Tick]
    zero: float | None
    band: str
    lines: list[str]
    limits: list[str]


class Bar(NamedTuple):
    start: float
    length: float
    label: str


def plot_of(chart: LineChart) -> Plot:
    edges = [chart.band.low, chart.band.high] if chart.band else []
    numbers = _numbers([*chart.lines, *chart.limits, *edges])
    ticks = _levels(numbers + [Number(0)] * chart.is_from_zero)
    low, high, first, last = ticks[0], ticks[-1], chart.periods[0], chart.periods[-1]
    across = [round(100 * (x - first) / max(last - first, 1), 2) for x in chart.periods]

    def height(value: float) -> float:
        return round(100 * (high - value) / (high - low), 2)

    def points(series: Series) -> list[str | None]:
        marks = list(zip(across, series.values, strict=True))
        marks += [(100, series.values[0])] * (first == last)  # one point is no line
        return [None if y is None else f"{x},{height(y.value)}" for x, y in marks]

    def path(marks: Sequence[str | None]) -> str:
        return "".join(f"M{' '.join(filter(None, y))}" for x, y in groupby(marks, bool) if x)

    decimals = next(n for n in range(10) if all(abs(round(x, n) - x) < 1e-9 for x in ticks))
    places = sorted(
        {round(n * (len(chart.times) - 1) / (_TIME_LABELS - 1)) for n in range(_TIME_LABELS)}
    )
    return Plot(
        levels=[Tick(height(x), str(Number(x, decimals))) for x in ticks],
        times=[Tick(across[n], text_of(chart.times[n])) for n in places],
        zero=height(0) if low < 0 < high else None,
        band=f"{path([*points(edges[0]), *points(edges[1])[::-1]])}Z" if edges else "",
        lines=[path(points(x)) for x in chart.lines],
        limits=[path(points(x)) for x in chart.limits],
    )


def _numbers(series: Sequence[Series]) -> list[Number]:
    return [x for each in series for x in each.values if x is not None]


def _levels(numbers: list[Number]) -> list[float]:
    low, high = min(x.value for x in numbers), max(x.value for x in numbers)
    if low == high:
        low, high = min(low, 0), max(high, 0) or float(low == 0)
    locator = MaxNLocator(8, steps=[1, 2, 2.5, 5, 10], integer=not any(x.decimals for x in numbers))
    return [round(float(x), 9) for x in locator.tick_values(low, high)]


def bars_of(chart: BarChart) -> Iterator[tuple[str, list[Bar]]]:
    numbers = _numbers(chart.bars)
    low = min(0, *(x.value for x in numbers))
    high = max(float(numbers[0].is_share), *(x.value for x in numbers))
    scale = 100 / (high - low or 1)

    def bar(number: Number | None) -> Bar:
        value = number.value if number else 0.0
        start, length = (min(value, 0) - low) * scale, abs(value) * scale
        return Bar(round(start, 2), round(length, 2), text_of(number))

    for place, name in enumerate(chart.names):
        yield name, [bar(series.values[place]) for series in chart.bars]
