"""The charts beneath the network, with their cursor and the shocks."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from chainsim.core.arithmetic import Array
from chainsim.pictures import style
from chainsim.pictures.animation.film.lettering import fitted
from chainsim.pictures.animation.timeline import Show, State
from chainsim.pictures.orders import draw_orders, scale_alike
from chainsim.pictures.ticks import Ticks

_SERIES = (
    ("Stock less backlog", "net_inventory", "Units", style.GOODS),
    ("Cash", "cash", "Money", style.MONEY),
    ("Payables", "total_payables", "Money", style.PAYABLES),
    ("Receivables", "receivables", "Money", style.RECEIVABLES),
)
_MOST_ROWS = 8


class _Row:
    """Charts over time, side by side."""

    def __init__(self, figure: Figure, place: SubplotSpec, show: Show, count: int) -> None:
        self._run, self._hides_future = show.runs[0], show.hides_future
        grid = place.subgridspec(1, count)
        self._panels = [figure.add_subplot(grid[column]) for column in range(count)]
        self._cursors: list[Line2D] = []
        self._curtains: list[Rectangle] = []

    def _draw_time(self) -> None:
        run = self._run
        for axes in self._panels:
            axes.set_xlim(0.5, run.periods + 0.5)
            axes.xaxis.set_major_locator(style.whole_numbers(4))
            axes.xaxis.set_major_formatter(Ticks(is_brief=True))
            if run.calendar.is_dated:
                style.period_axis(axes, run.calendar, min(7 / len(self._panels), 3))
            axes.set_xlabel("Date" if run.calendar.is_dated else "Period", size=8.5, labelpad=1)
            axes.tick_params(labelsize=8, length=2, pad=2)
            axes.grid(False, axis="x")
            for start, end in {(shock.start, shock.end) for shock in run.shocks}:
                axes.axvspan(start - 0.5, end + 0.5, color=style.PALE, lw=0, zorder=0)
            if self._hides_future:
                self._curtains.append(axes.axvspan(1, 1, color="white", lw=0))
            self._cursors.append(axes.axvline(1, color=style.INK, lw=1.2, ls="-"))

    def _draw_orders(self, axes: Axes, firms: list[int]) -> None:
        closes = self._run.closes
        draw_orders(axes, *(closes[x][firms].sum(axis=0)[:, None] for x in ("order", "demand")))
        _amounts(axes)

    def at(self, time: float, period: int) -> list[Artist]:
        for cursor in self._cursors:
            cursor.set_xdata([time, time])
        for curtain in self._curtains:
            # A line slopes towards the next period as soon as it leaves this one.
            curtain.set(x=min(time, period) + 0.05, width=self._run.periods)
        # The curtain covers a part of the axis too.
        spines = [x.spines["bottom"] for x in self._panels if self._hides_future]
        return [*self._curtains, *spines, *self._cursors]


class TierCharts(_Row):
    """Each tier's orders beside its demand."""

    def __init__(self, figure: Figure, place: SubplotSpec, show: Show) -> None:
        tiers = show.runs[0].tiers
        super().__init__(figure, place, show, len(tiers))
        for axes, tier in zip(self._panels, tiers, strict=True):
            self._draw_orders(axes, tier.firms)
            _name(axes, fitted(tier.name, 700 / len(tiers), 9.5, True), "Orders, units")
        scale_alike(self._panels, [tier.flow for tier in tiers])
        self._draw_time()

    def at(self, time: float, period: int) -> list[Artist]:
        """These cursors jump, since gliding ones would add a quarter to the size of a GIF."""
        return super().at(period, period)


class Charts(_Row):
    """The state, stock and money of all firms, or of one with its orders."""

    def __init__(self, figure: Figure, place: SubplotSpec, show: Show) -> None:
        run, focus = show.runs[0], show.focus
        super().__init__(figure, place, show, len(_SERIES) + (run.firms > 1) + (focus is not None))
        self._focus, panels = focus, self._panels
        room = 104 if len(panels) < 6 else 64
        whose = "all firms" if focus is None else fitted(run.parties[focus].name, room, 8)
        for axes, (title, column, unit, colour) in zip(panels[-4:], _SERIES, strict=True):
            self._draw_series(axes, column, colour)
            _name(axes, title, f"{unit}, {whose}")
        if focus is not None:
            self._draw_orders(panels[-5], [focus])
            scale_alike([panels[-5]], [0.0])
            _name(panels[-5], "Orders", f"Units, {whose}")
        if run.firms > _MOST_ROWS:
            self._draw_count(panels[0])
        elif run.firms > 1:
            self._draw_rows(panels[0])
        self._draw_time()
        self._draw_key(figure)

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
        _amounts(axes)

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
        axes.yaxis.set_major_locator(style.whole_numbers(4))
        _name(axes, "In trouble", "Number of firms")

    def _draw_key(self, figure: Figure) -> None:
        run = self._run
        key: list[Artist] = [Patch(color=style.OVERDUE, label="overdue")]
        if run.tiers or self._focus is not None:
            key.append(Line2D([], [], color=style.GREY, lw=1, label="demand received"))
        if self._values("credit_line").any():
            key.append(Line2D([], [], ls=":", color=style.INK, label="credit line drawn"))
        kinds = sorted({shock.label for shock in run.shocks})
        if self._hides_future or kinds:
            label = "any shock" if self._hides_future else f"shock: {', '.join(kinds)}"
            key.append(Patch(color=style.PALE, label=fitted(label, 240, 8.5, is_name=False)))
        figure.legend(
            handles=key, loc="lower right", ncols=4, fontsize=8.5, handlelength=1, borderaxespad=0.1
        )


def _amounts(axes: Axes) -> None:
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(Ticks(is_brief=True))


def _name(axes: Axes, title: str, unit: str) -> None:
    axes.set_title(title, size=9.5, pad=15)
    axes.annotate(
        unit, (0, 1), (0, 4), "axes fraction", "offset points", size=8, color=style.GREY
    ).set_in_layout(False)
