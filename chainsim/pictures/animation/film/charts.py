"""The charts beneath the network, with their cursor and the shocks."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from chainsim.core.arithmetic import Array
from chainsim.pictures import style
from chainsim.pictures.animation.film.lettering import fitted, tick
from chainsim.pictures.animation.timeline import State, Timeline

_SERIES = (
    ("Stock less backlog", "net_inventory", "Units", style.GOODS),
    ("Cash", "cash", "Money", style.MONEY),
    ("Payables", "total_payables", "Money", style.PAYABLES),
    ("Receivables", "receivables", "Money", style.RECEIVABLES),
)
_MOST_ROWS = 8


class Charts:
    def __init__(self, figure: Figure, place: SubplotSpec, run: Timeline, focus: int | None):
        self._run, self._focus = run, focus
        grid = place.subgridspec(1, len(_SERIES) + (run.firms > 1))
        panels = [figure.add_subplot(grid[column]) for column in range(grid.ncols)]
        whose = "all firms" if focus is None else fitted(run.parties[focus].name, 104, 8)
        for axes, (title, column, unit, colour) in zip(panels[-4:], _SERIES, strict=True):
            self._draw_series(axes, column, colour)
            _name(axes, title, f"{unit}, {whose}")
        if run.firms > _MOST_ROWS:
            self._draw_count(panels[0])
        elif run.firms > 1:
            self._draw_rows(panels[0])
        for axes in panels:
            self._draw_time(axes)
        self._draw_key(figure)
        self._cursors = [axes.axvline(1, color=style.INK, lw=1.2, ls="-") for axes in panels]

    def _values(self, column: str) -> Array:
        series = self._run.closes[column]
        values: Array = series.sum(axis=0) if self._focus is None else series[self._focus]
        return values

    def _draw_series(self, axes: Axes, column: str, colour: str) -> None:
        values = self._values(column)
        periods = np.arange(1, len(values) + 1)
        axes.plot(periods, values, "-" if len(values) > 1 else "o", color=colour, lw=1.6)
        axes.axhline(0, color=style.GREY, lw=0.8, ls="-")
        if column == "total_payables" and (overdue := self._values("overdue")).any():
            edges = np.arange(len(values) + 1) + 0.5
            axes.stairs(overdue, edges, fill=True, color=style.OVERDUE)
        if column == "cash" and (drawn := self._values("credit_line")).any():
            axes.plot(periods, -drawn, ":", color=style.INK, lw=1.4)
        elif not values.any():
            axes.set_ylim(-0.05, 1)
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(tick))

    def _draw_rows(self, axes: Axes) -> None:
        """A row for each firm, in the order of the network, so that a cascade is a staircase."""
        run = self._run
        firms = sorted(range(run.firms), key=lambda x: (run.parties[x].x, run.parties[x].y))
        looks = (
            (State.OVERDUE, style.OVERDUE, 0.7),
            (State.ON_HOLD, style.ORANGE, 0.45),
            (State.BANKRUPT, style.INK, 0.2),
        )
        for row, firm in enumerate(firms):
            for state, colour, height in looks:
                flags = np.concatenate([[0], run.states[firm] == state, [0]])
                spells = np.flatnonzero(np.diff(flags)).reshape(-1, 2).tolist()
                bars = [(start + 0.5, end - start) for start, end in spells]
                axes.broken_barh(bars, (row - height / 2, height), color=colour, lw=0)
        axes.set_yticks(range(run.firms), [fitted(run.parties[x].name, 96, 8) for x in firms])
        axes.set_ylim(run.firms - 0.4, -0.6)
        _name(axes, "In trouble", "Each firm's state")

    def _draw_count(self, axes: Axes) -> None:
        run = self._run
        counts = (run.states[: run.firms] != State.SOUND).sum(axis=0)
        axes.stairs(counts, np.arange(run.periods + 1) + 0.5, fill=True, color=style.OVERDUE)
        axes.set_ylim(0, max(counts.max(), 1) * 1.05)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        _name(axes, "In trouble", "Number of firms")

    def _draw_time(self, axes: Axes) -> None:
        axes.set_xlim(0.5, self._run.periods + 0.5)
        axes.set_xlabel("Period", size=8.5, labelpad=1)
        axes.xaxis.set_major_locator(
            MaxNLocator(4, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
        axes.xaxis.set_major_formatter(FuncFormatter(tick))
        if self._run.calendar.is_dated:
            style.period_axis(axes, self._run.calendar, 2)
        axes.tick_params(labelsize=8, length=2, pad=2)
        axes.grid(False, axis="x")
        for start, end in {(shock.start, shock.end) for shock in self._run.shocks}:
            axes.axvspan(start - 0.5, end + 0.5, color=style.PALE, lw=0, zorder=0)

    def _draw_key(self, figure: Figure) -> None:
        key: list[Artist] = [Patch(color=style.OVERDUE, label="overdue")]
        if self._values("credit_line").any():
            key.append(Line2D([], [], ls=":", color=style.INK, label="credit line drawn"))
        if kinds := sorted({shock.label for shock in self._run.shocks}):
            key.append(Patch(color=style.PALE, label=f"shock: {', '.join(kinds)}"))
        figure.legend(
            handles=key, loc="lower right", ncols=3, fontsize=8.5, handlelength=1, borderaxespad=0.1
        )

    def at(self, time: float, period: int) -> list[Artist]:
        for cursor in self._cursors:
            cursor.set_xdata([time, time])
        return list(self._cursors)


def _name(axes: Axes, title: str, unit: str) -> None:
    axes.set_title(title, size=9.5, pad=15)
    axes.annotate(
        unit, (0, 1), (0, 4), "axes fraction", "offset points", size=8, color=style.GREY
    ).set_in_layout(False)
