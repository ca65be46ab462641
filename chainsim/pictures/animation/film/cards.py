"""What a film writes beside each party, as far as there is room."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.text import Text

from chainsim.core.arithmetic import Array
from chainsim.pictures import style
from chainsim.pictures.animation.film.lettering import brief, fitted
from chainsim.pictures.animation.timeline import State, Timeline

_FULL, _BRIEF, _NAMED = (100, 118), (62, 58), (62, 26)  # the room that each kind of card needs
_GAUGES = (("stock", "net_inventory", style.GOODS), ("cash", "cash", style.MONEY))
_GAUGE_WIDTH = 84


class Cards:
    def __init__(
        self, axes: Axes, run: Timeline, places: Array, cell: Array, focus: int | None
    ) -> None:
        self._axes, self._run = axes, run
        rooms = np.array([party.room for party in run.parties]) * cell
        is_full, is_brief, self.is_named = (
            (rooms >= x).all(axis=1) for x in (_FULL, _BRIEF, _NAMED)
        )
        self.is_full = bool(is_full.all())
        free = rooms - np.outer(self.is_named & ~is_brief, (0, 12))  # less the name
        self.radii = np.clip(free.min(axis=1) * 0.36, 1.5, np.where(is_full, 16, 9))
        lifts = np.select([is_full, is_brief, self.is_named], [22, 8, -6], 0)
        self.places = places - np.outer(lifts, (0, 1))
        self._states: dict[int, Text] = {}
        self._figures: list[tuple[Text, str, Array]] = []
        self._bars: list[tuple[Rectangle, Array]] = []
        self._fixed: list[Artist] = []  # to draw again, over the lines of unpaid bills
        for number, (x, y) in enumerate(self.places):
            name, width = run.parties[number].name, rooms[number, 0]
            if is_full[number]:
                self._name(x, y - 23, fitted(name, width - 6, 10.5, True), 10.5)
                self._add_full(number, x, y)
            elif self.is_named[number]:
                self._name(x, y - self.radii[number] - 4, fitted(name, width - 4, 8, True), 8)
                if is_brief[number]:
                    self._add_brief(number, x, y)
            elif number == focus:
                axes.scatter([x], [y], s=220, c="none", edgecolors=style.INK, linewidths=1.2)
                self._name(x, y - 14, fitted(name, 160, 8, True), 8)

    def _name(self, x: float, y: float, text: str, size: float) -> None:
        name = self._write(x, y, text, size, weight="bold")
        if not self.is_full:
            self._fixed.append(name)

    def _write(self, x: float, y: float, text: str, size: float, **look: str) -> Text:
        return self._axes.text(
            x, y, text, {"size": size, "ha": "center"} | look, bbox=style.BACKING
        )

    def _add_full(self, party: int, x: float, y: float) -> None:
        self._states[party] = self._write(x, y + 42, "", 9)
        if party >= self._run.firms:
            return
        left = x - _GAUGE_WIDTH / 2
        for row, (label, column, colour) in enumerate(_GAUGES):
            values, base = self._run.closes[column][party], y + 58 + 20 * row
            self._write(left, base, label, 8.5, ha="left", color=style.GREY)
            self._figures.append(
                (self._write(left + _GAUGE_WIDTH, base, "", 8.5, ha="right"), "", values)
            )
            self._axes.add_patch(
                Rectangle((left, base + 3), _GAUGE_WIDTH, 4, color=style.PALE, lw=0, zorder=3)
            )
            bar = Rectangle((left, base + 3), 0, 4, color=colour, lw=0)
            self._axes.add_patch(bar)
            self._bars.append((bar, np.maximum(values, 0) / (np.abs(values).max() or 1.0)))

    def _add_brief(self, party: int, x: float, y: float) -> None:
        if party < self._run.firms:
            for row, (label, column, _) in enumerate(_GAUGES):
                text = self._write(x, y + 21 + 11 * row, "", 7)
                self._figures.append((text, f"{label} ", self._run.closes[column][party]))

    def at(self, period: int) -> list[Artist]:
        for party, text in self._states.items():
            label, is_grave = self._state(party, period)
            colour = style.OVERDUE if is_grave else style.GREY
            text.set(text=label, color=colour, weight="bold" if is_grave else "normal")
        for text, label, values in self._figures:
            text.set_text(label + brief(values[period - 1]))
        for bar, shares in self._bars:
            bar.set_width(_GAUGE_WIDTH * shares[period - 1])
        parts = [*(x[0] for x in self._figures), *(x[0] for x in self._bars)]
        return [*self._fixed, *self._states.values(), *parts]

    def _state(self, party: int, period: int) -> tuple[str, bool]:
        run = self._run
        state = State(int(run.states[party, period - 1]))
        shock = next(
            (x for x in run.shocks if x.party == party and x.start <= period <= x.end), None
        )
        if shock and state != State.BANKRUPT and (party >= run.firms or not state):
            return shock.label, True
        if not state and party < run.firms and run.closes["overdue"][party, period - 1] > 0:
            return "within grace", False
        if state or party < run.firms:
            return state.label, bool(state)
        return run.parties[party].role, False
