"""The paper's own picture of one firm: its invoices in time, and its ordering rule."""

import heapq

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from chainsim.core.arithmetic import Array
from chainsim.pictures import style
from chainsim.pictures.animation import ledgers
from chainsim.pictures.animation.film.lettering import fitted
from chainsim.pictures.animation.timeline import Detail, Timeline
from chainsim.pictures.ticks import Ticks
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import order_up_to

_MOST_LANES = 40  # on each side
_TRAIL = 12


def lanes_of(starts: Array, ends: Array) -> Array:
    """The first free lane for each bar, so that none overlap. `starts` is in order."""
    lanes: list[int] = []
    free: list[int] = []
    busy: list[tuple[float, int]] = []
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        while busy and busy[0][0] < start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lanes.append(heapq.heappop(free) if free else len(busy))
        heapq.heappush(busy, (end, lanes[-1]))
    return np.array(lanes, dtype=float)


class InvoiceBars:
    """Each invoice from raised to due, and on to paid. Bills are above, and sales below."""

    def __init__(self, axes: Axes, run: Timeline, detail: Detail, firm: int) -> None:
        items = detail.items
        is_own = (items["ledger"] // 2 == firm) & (items["party"] != ledgers.NOBODY)
        own = {name: column[is_own] for name, column in items.items()}
        self._is_bill = own["ledger"] % 2 == ledgers.BILLS
        lanes = np.zeros(len(self._is_bill))
        for side in self._is_bill, ~self._is_bill:
            ends = np.maximum(own["due"][side], own["closed"][side])
            lanes[side] = lanes_of(own["raised"][side], ends)
        self._items, self._fits = own, lanes < _MOST_LANES
        count = min(lanes.max(initial=2) + 1, _MOST_LANES)
        self._rows = np.where(self._is_bill, 1, -1) * (lanes + 1)
        width = min(44 / count, 6)
        colours = style.PAYABLES, style.RECEIVABLES
        self._bars = [LineCollection([], colors=colour, lw=width) for colour in colours]
        self._bars.append(LineCollection([], colors=style.OVERDUE, lw=width / 2.5))
        for bars in self._bars:
            bars.set_capstyle("butt")
            axes.add_collection(bars, autolim=False)
        size = min(width + 0.5, 5.5)
        (self._paid,) = axes.plot([], [], "o", ms=size, color=style.INK, mew=0)
        (self._lost,) = axes.plot([], [], "o", ms=size, color=style.INK, mfc="white")
        self._cursor = axes.axvline(1, color=style.INK, lw=1.2, ls="-")
        self._draw_frame(axes, run, firm, count)

    def _draw_frame(self, axes: Axes, run: Timeline, firm: int, lanes: float) -> None:
        name = fitted(run.parties[firm].name, 200, 9.5, True)
        part = "" if self._fits.all() else f" ({self._fits.sum():,} of {len(self._fits):,})"
        axes.set_title(f"Invoices of {name}{part}", size=9.5, pad=20)
        axes.set(xlim=(0, run.periods + 0.5), ylim=(-lanes - 0.8, lanes + 0.8))
        axes.set_yticks([(lanes + 1) / 2, -(lanes + 1) / 2], ["To pay", "To collect"])
        axes.tick_params(labelsize=8, length=0)
        axes.grid(False, axis="y")
        axes.axhline(0, color=style.GREY, lw=0.8, ls="-")
        style.period_axis(axes, run.calendar)
        axes.xaxis.label.set_fontsize(8.5)
        bars = (
            ("bill: raised to due", style.PAYABLES, 5),
            ("sale: raised to due", style.RECEIVABLES, 5),
            ("late", style.OVERDUE, 2),
        )
        key = [Line2D([], [], lw=z, color=y, solid_capstyle="butt", label=x) for x, y, z in bars]
        for label, fill in ("paid", style.INK), ("written off", "white"):
            key.append(Line2D([], [], c=style.INK, marker="o", mfc=fill, ms=5, ls="", label=label))
        _key_above(axes, key)

    def at(self, time: float, period: int) -> list[Artist]:
        raised, due, closed, lost = (self._items[x] for x in ("raised", "due", "closed", "lost"))
        rows, known = self._rows, self._fits & (raised <= period)
        due = np.where(period < due, self._items["agreed"], due)
        until = np.minimum(closed, time)
        spans = (
            (known & self._is_bill, raised, due),
            (known & ~self._is_bill, raised, due),
            (known & (until > due), due, until),
        )
        for bars, (shown, start, end) in zip(self._bars, spans, strict=True):
            corners = np.column_stack([start, rows, end, rows])[shown]
            bars.set_segments(list(corners.reshape(-1, 2, 2)))
        for marks, is_lost in (self._paid, 0), (self._lost, 1):
            shown = known & (closed <= period) & (lost == is_lost)
            marks.set_data(closed[shown], rows[shown])
        self._cursor.set_xdata([time, time])
        return [*self._bars, self._paid, self._lost, self._cursor]


class PolicyCurve:
    """The level to order up to against working capital W, and where the firm stands on it."""

    def __init__(self, axes: Axes, run: Timeline, detail: Detail, firm: int) -> None:
        decisions = {name: series[firm] for name, series in detail.decisions.items()}
        taken = ~np.isnan(decisions["rule"])
        self._periods = np.flatnonzero(taken) + 1
        self._price = run.parties[firm].unit_price
        self._capital = decisions["capital"][taken]
        self._reached = (decisions["position"] + run.closes["order"][firm])[taken]
        self._levels = np.array([decisions[name][taken] for name in Thresholds._fields])
        self._levels[:, decisions["has_curve"][taken] == 0] = np.nan
        (self._curve,) = axes.plot([], [], "-", color=style.GOODS, label="this period's rule")
        (self._trail,) = axes.plot([], [], "o", color=style.GREY, ms=3.5, mew=0, label="earlier")
        (self._point,) = axes.plot([], [], "o", color=style.INK, ms=8, mec="white", label="now")
        self._names = [
            axes.text(0, 0, "", va="bottom", ha=x, weight="bold") for x in ("left", "right")
        ]
        axes.set_title("Ordering rule", size=9.5, pad=20)
        if taken.any():
            self._draw_frame(axes)
        else:
            axes.set_axis_off()
            axes.text(0, 0.9, "This firm places no orders.", transform=axes.transAxes)

    def _draw_frame(self, axes: Axes) -> None:
        ends = self._levels[[0, -1]]
        ends = ends[np.isfinite(ends)]
        self._span = np.linspace(*_padded(np.append(self._capital, ends * self._price)), 200)
        axes.set(xlim=self._span[[0, -1]], ylim=_padded(np.append(self._reached, ends)))
        axes.set_xlabel("Effective working capital W (money)", size=8.5)
        axes.set_ylabel("Position after\nordering (units)", size=8.5)
        axes.tick_params(labelsize=8)
        axes.locator_params(nbins=5)
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_formatter(Ticks(is_brief=True))
        _key_above(axes, [self._curve, self._trail, self._point][0 if ends.size else 1 :])

    def at(self, time: float, period: int) -> list[Artist]:
        taken = int(np.searchsorted(self._periods, period, side="right"))
        recent = slice(max(taken - _TRAIL, 0), taken)
        self._trail.set_data(self._capital[recent], self._reached[recent])
        self._point.set_data(self._capital[recent][-1:], self._reached[recent][-1:])
        if taken and not np.isnan(self._levels[-1, taken - 1]):
            self._draw_rule(Thresholds(*self._levels[:, taken - 1].tolist()))
        return [self._curve, self._trail, self._point, *self._names]

    def _draw_rule(self, levels: Thresholds) -> None:
        span, floor, top = self._span, levels.default_level, levels.base_stock
        is_flat = floor == top  # then the price, which may be 0, plays no part
        heights = np.full_like(span, top) if is_flat else order_up_to(span, self._price, levels)
        self._curve.set_data(span, heights)
        has_floor = np.isfinite(floor) and not is_flat
        self._names[0].set(
            text="d" if has_floor else "", position=(span[3], floor if has_floor else 0)
        )
        self._names[1].set(text="S", position=(span[-4], top))


def _padded(values: Array) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    room = 0.14 * (high - low if high - low > 1e-6 * abs(high) else abs(high) or 1.0)
    return low - room, high + room


def _key_above(axes: Axes, key: list[Line2D]) -> None:
    axes.legend(
        handles=key,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=len(key),
        fontsize=8,
        handlelength=1.3,
        handletextpad=0.5,
        columnspacing=1.1,
        borderpad=0,
        borderaxespad=0.4,
    ).set_in_layout(False)
