"""The network in a film: parties, the routes between them, and what travels."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text
from numpy.typing import NDArray

from chainsim.core.arithmetic import Array
from chainsim.pictures import style
from chainsim.pictures.animation.film.cards import Cards
from chainsim.pictures.animation.film.lettering import brief, width_of
from chainsim.pictures.animation.timeline import Detail, State, Timeline

Numbers = NDArray[np.intp]

GLYPHS = {
    State.SOUND: style.SOUND,
    State.OVERDUE: style.IN_DEFAULT,
    State.ON_HOLD: style.ON_HOLD,
    State.BANKRUPT: style.BANKRUPT,
}
_KEY, _ROW, _MOST_HEIGHT = 44, 158, 480
_SIDE, _HEADINGS = 8, 22  # margins
_GOODS, _MONEY = -1, 1  # the side of a route that each keeps to
_POINTS = 0.72  # in a hundredth of an inch
_ALONG = np.linspace(0, 1, 13)


def stage_height(run: Timeline) -> int:
    rows = [party.y for party in run.parties]
    return _KEY + min(round(max(rows) - min(rows) + 1) * _ROW, _MOST_HEIGHT)


class Stage:
    def __init__(self, axes: Axes, run: Timeline, width: int, height: int, focus: int | None):
        self._run, self._axes = run, axes
        axes.set(xlim=(0, width), ylim=(height, 0))
        axes.set_axis_off()
        grid = np.array([(party.x, party.y) for party in run.parties])
        reach = np.array([party.room for party in run.parties]) / 2
        self._corner = (grid - reach).min(axis=0)
        counts = (grid + reach).max(axis=0) - self._corner
        top = _HEADINGS if counts[1] * _ROW > _MOST_HEIGHT else 0
        self._cell = cell = (width - 2 * _SIDE, height - _KEY - top) / counts
        self._cards = Cards(axes, run, (grid - self._corner) * cell + (_SIDE, top), cell, focus)
        self._places, self._radii = self._cards.places, self._cards.radii
        self._radius = float(self._radii.min())
        self._draw_headings()
        self._draw_routes()
        self._late = LineCollection([], colors=style.OVERDUE, linestyles=[(0, (2, 1))])
        self._late.set_linewidth(float(np.clip(self._radius / 4, 1.2, 3.2)))
        self._late.set_alpha(1 if self._radius > 5 else 0.5)  # or the lines would drown the dots
        axes.add_collection(self._late, autolim=False)
        self._goods = self._dots("s", style.GOODS, "white", 0.4)
        self._money = self._dots("o", style.MONEY, "white", 0.4)
        edge = float(np.clip(self._radius / 8, 0.5, 1.6))
        self._glyphs = [self._dots(*glyph, edge) for glyph in (*GLYPHS.values(), style.OUTSIDER)]
        self._owed = self._labels_of_unpaid() if self._cards.is_full else []
        _draw_key(axes, run)

    def _across(self, x: float) -> float:
        return float((x - self._corner[0]) * self._cell[0] + _SIDE)

    def _draw_headings(self) -> None:
        for party, x, width, texts in self._run.headings:
            fitting = [text for text in texts if width_of(text, 8.5) <= width * self._cell[0] - 4]
            if fitting and not self._cards.is_named[party]:
                self._axes.text(
                    self._across(x), 14, fitting[0], size=8.5, ha="center", c=style.GREY
                )

    def _labels_of_unpaid(self) -> list[Text]:
        look = {"size": 8.5, "weight": "bold", "color": style.OVERDUE, "ha": "center", "va": "top"}
        middles = self._lane(np.arange(len(self._run.routes)), 0.5, _MONEY)
        return [self._axes.text(x, y + 10, "", look, bbox=style.BACKING) for x, y in middles]

    def _dots(self, marker: str, fill: str, edge: str, width: float) -> PathCollection:
        return self._axes.scatter([], [], marker=marker, c=fill, edgecolors=edge, linewidths=width)

    def _lane(self, routes: Numbers, along: Array | float, side: int) -> Array:
        """Points on routes: `along` runs from seller to buyer."""
        start, end = self._starts[routes], self._ends[routes]
        length = np.hypot(*(end - start).T)[:, None]
        ahead = (end - start) / length
        across = ahead[:, ::-1] * (-1, 1)
        share = np.reshape(along, (-1, 1))
        first, last = np.minimum(self._gaps[:, routes, None], length / 3)
        bow = 4 * share * (1 - share) * self._bends[routes, None] * min(self._cell)
        aside = side * self._radius * 0.5 - bow
        points: Array = start + ahead * (first + share * (length - first - last)) + across * aside
        return points

    def _during(self, routes: Numbers, share: Array | float, side: int) -> Array:
        """Where trips are drawn when a share of their time has passed."""
        return self._lane(routes, share + self._hastes[routes] * share * (1 - share), side)

    def _lines(self, routes: Numbers, side: int) -> list[Array]:
        return list(np.stack([self._lane(routes, share, side) for share in _ALONG], axis=1))

    def _draw_routes(self) -> None:
        run = self._run
        ends = np.array([(x.seller, x.buyer) for x in run.routes], dtype=int).reshape(-1, 2).T
        (self._starts, self._ends), self._gaps = self._places[ends], self._radii[ends] * 1.35
        self._hastes = np.array([route.haste for route in run.routes])
        self._bends = np.array([route.bend for route in run.routes])
        for first, last in run.folds:
            left, right = self._across(first - 0.7), self._across(last + 0.7)
            top = _KEY / self._axes.get_ylim()[0]
            self._axes.axvspan(left, right, ymin=top, color="#F4F4F4", lw=0)
        if run.folds:  # so many links would be a hairball
            return
        width = min(self._radius / 9, 1.6) + 0.2
        alpha = 0.3 if self._radius > 5 else 0.14
        trading = np.flatnonzero([route.has_goods for route in run.routes])
        # A route that only a refund opens would tell of a bankruptcy to come.
        paying = np.flatnonzero([not route.since for route in run.routes])
        lanes = (trading, _GOODS, style.GOODS), (paying, _MONEY, style.MONEY)
        for routes, side, colour in lanes:
            lines = LineCollection(self._lines(routes, side), colors=colour, alpha=alpha, lw=width)
            self._axes.add_collection(lines, autolim=False)
            if self._cards.is_full:
                self._draw_arrows(routes, side, colour)

    def _draw_arrows(self, routes: Numbers, side: int, colour: str) -> None:
        tip, tail = (1.0, 0.9) if side == _GOODS else (0.0, 0.1)
        look = {"arrowstyle": "-|>", "color": colour, "alpha": 0.5, "lw": 0, "shrinkB": 0}
        ends = self._lane(routes, tip, side), self._lane(routes, tail, side)
        for head, foot in zip(*ends, strict=True):
            self._axes.annotate("", head, foot, arrowprops=look, size=13)

    def at(self, time: float, period: int) -> list[Artist]:
        run = self._run
        states = run.states[:, period - 1].copy()
        states[run.firms :][states[run.firms :] == State.SOUND] = len(GLYPHS)
        for state, glyph in enumerate(self._glyphs):
            glyph.set_offsets(self._places[states == state])
            shrunk = 0.8 if state == State.ON_HOLD else 1.0
            # Trouble must stand out even where parties are mere dots.
            radii = np.maximum(self._radii[states == state], 3.5 * (0 < state < len(GLYPHS)))
            glyph.set_sizes((2 * radii * _POINTS * shrunk) ** 2)
        if run.detail and not run.folds:
            self._move(run.detail, time, period)
        moving = [self._late, self._goods, self._money, *self._glyphs, *self._owed]
        return [*moving, *self._cards.at(period)]

    def _move(self, detail: Detail, time: float, period: int) -> None:
        sent, arrives, quantity = (detail.shipments[x] for x in ("sent", "arrives", "quantity"))
        under_way = (sent <= period) & (period <= arrives)
        along = (time + 0.5 - sent[under_way]) / (arrives[under_way] - sent[under_way] + 1)
        routes = detail.shipments["route"][under_way].astype(int)
        self._goods.set_offsets(self._during(routes, along, _GOODS))
        self._goods.set_sizes(self._areas(quantity[under_way], quantity) * 0.85)
        paid, late = detail.paid[:, period - 1], detail.late[:, period - 1]
        self._money.set_offsets(self._during(np.flatnonzero(paid), period + 0.5 - time, _MONEY))
        self._money.set_sizes(self._areas(paid[paid != 0], detail.paid))
        self._late.set_segments(self._lines(np.flatnonzero(late), _MONEY))
        for label, amount in zip(self._owed, late, strict=False):
            label.set_text(f"{brief(amount)} late" if amount else "")

    def _areas(self, amounts: Array, every: Array) -> Array:
        shares = amounts / (every.max(initial=0.0) or 1.0)
        areas: Array = (max(self._radius, 5) * _POINTS * 1.1) ** 2 * (0.25 + 0.75 * shares)
        return areas


def _draw_key(axes: Axes, run: Timeline) -> None:
    def dot(label: str, marker: str, fill: str, edge: str) -> Line2D:
        return Line2D([], [], ls="", marker=marker, mfc=fill, mec=edge, ms=8, label=label)

    key = [dot(state.label, *glyph) for state, glyph in GLYPHS.items()]
    if len(run.parties) > run.firms:
        key.append(dot("supplier or customer", *style.OUTSIDER))
    if run.detail and not run.folds:
        key[:0] = [
            dot("goods →", "s", style.GOODS, "white"),
            dot("← money", "o", style.MONEY, "white"),
            Line2D([], [], color=style.OVERDUE, ls=(0, (2, 1)), lw=3, label="unpaid bills"),
        ][0 if any(route.has_goods for route in run.routes) else 1 :]
    axes.legend(
        handles=key,
        loc="lower center",
        ncols=len(key),
        handletextpad=0.4,
        columnspacing=1.5,
        borderaxespad=0.9,
    )
