"""The film's picture, drawn once, and then only its moving parts for each frame."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from chainsim.core.numerals import counted
from chainsim.pictures import style
from chainsim.pictures.animation import headlines
from chainsim.pictures.animation.film.charts import Charts, TierCharts
from chainsim.pictures.animation.film.lettering import fitted
from chainsim.pictures.animation.film.one_firm import InvoiceBars, PolicyCurve
from chainsim.pictures.animation.film.stage import Stage, stage_height
from chainsim.pictures.animation.page import horizon
from chainsim.pictures.animation.timeline import Show
from chainsim.results.labels import first_day

# Sizes are in hundredths of an inch, which are the pixels of a GIF.
_WIDTH, _MARGIN = 1000, 18
_HEADING, _CHARTS, _PAPER, _ORDERS, _FOOTER = 74, 190, 250, 140, 22


class Part(Protocol):
    def at(self, time: float, period: int) -> list[Artist]:
        """Move to a time, and return what has to be drawn."""


class Heading:
    """The title, the period, and the latest news."""

    def __init__(self, figure: Figure, show: Show, height: int) -> None:
        self._run = run = show.runs[0]
        left, top = _MARGIN / _WIDTH, 1 - 28 / height
        figure.text(left, top, fitted(show.title, 720, 14, True, False), size=14, weight="bold")
        about = f"{horizon(run.periods, run.calendar)}. {show.about}."
        figure.text(left, 8 / height, about, size=8.5, color=style.GREY)
        self._clock = figure.text(1 - left, top, "", size=14, ha="right")
        self._caption = figure.text(left, 1 - 57 / height, "", size=12)
        self._periods = [item.period for item in run.news]

    def at(self, time: float, period: int) -> list[Artist]:
        run = self._run
        day = first_day(period, run.calendar)
        self._clock.set_text(day or f"Period {period:,} of {run.periods:,}")
        text, age = headlines.opening(run), 0
        if told := bisect_right(self._periods, period):
            latest = self._periods[told - 1]
            items = run.news[bisect_right(self._periods, latest - 1) : told]
            age = period - latest
            ago = f"{counted(age, headlines.step_of(run.calendar))} ago: " if age else ""
            text = ago + " ".join(item.text for item in items[:6])
        self._caption.set_color(style.GREY if age else style.INK)
        self._caption.set_text(fitted(text, _WIDTH - 2 * _MARGIN, 12, is_name=False))
        return [self._clock, self._caption]


def compose(show: Show, dpi: int) -> tuple[Figure, list[Part]]:
    """Call it, and draw, inside `style.styled()`."""
    run, focus = show.runs[0], show.focus
    has_paper = focus is not None and run.detail is not None
    has_orders = focus is None and bool(run.tiers)
    heights = [_CHARTS, *[_PAPER] * has_paper, *[_ORDERS] * has_orders]
    stage, below = stage_height(run), _FOOTER + sum(heights)
    height = _HEADING + stage + below
    figure = Figure(figsize=(_WIDTH / 100, height / 100), dpi=dpi)
    area = (0.008, _FOOTER / height, 0.984, (below - _FOOTER) / height)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=area))
    rows = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    stage_axes = figure.add_axes((0, below / height, 1, stage / height))
    parts: list[Part] = [
        Heading(figure, show, height),
        Stage(stage_axes, run, _WIDTH, stage, focus),
        Charts(figure, rows[0], show),
    ]
    if has_orders:
        parts.append(TierCharts(figure, rows[1], show))
    if focus is not None and run.detail:
        paper = rows[1].subgridspec(1, 2, width_ratios=(3, 2))
        parts.append(InvoiceBars(figure.add_subplot(paper[0]), run, run.detail, focus))
        parts.append(PolicyCurve(figure.add_subplot(paper[1]), run, run.detail, focus))
    return figure, parts


def frames_of(
    show: Show, times: list[float], dpi: int, progress: Callable[[float, float], None] | None
) -> Iterator[Image.Image]:
    with style.styled():
        figure, parts = compose(show, dpi)
        canvas = FigureCanvasAgg(figure)
        for part in parts:
            for artist in part.at(1.0, 1):
                artist.set_animated(True)
                artist.set_in_layout(False)
        canvas.draw()  # type: ignore[no-untyped-call]
        still = canvas.copy_from_bbox(figure.bbox)  # type: ignore[no-untyped-call]
    for done, time in enumerate(times, 1):
        with style.styled():
            canvas.restore_region(still)  # type: ignore[no-untyped-call]
            for part in parts:
                for artist in part.at(time, round(time)):
                    figure.draw_artist(artist)
        if progress:
            progress(done, len(times))
        pixels = np.asarray(canvas.buffer_rgba())  # type: ignore[no-untyped-call]
        yield Image.fromarray(pixels).convert("RGB")
