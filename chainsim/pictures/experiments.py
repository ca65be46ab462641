"""Figures of a comparison and of a sweep."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from chainsim.analysis.compare import Comparison
from chainsim.analysis.sweep import Point, Sweep
from chainsim.core.numerals import counted, number
from chainsim.network.loading import network_of
from chainsim.pictures import style
from chainsim.results.estimates import Estimate
from chainsim.results.labels import is_share, label
from chainsim.results.measures import check_measure
from chainsim.scenario.checks import check_firm
from chainsim.system.files import PathLike

_MOST_FIRMS = 6
_MOST_LINES = 14


def error_bars(estimates: Sequence[Estimate]) -> Any:
    """How far each interval reaches below and above its mean."""
    mean, low, high = np.array(estimates, dtype=float).T
    return np.nan_to_num([mean - low, high - mean]).clip(0)


def plot_comparison(found: Comparison, path: PathLike | None) -> Figure:
    standings = found.policies[::-1]
    differences = [standing.difference for standing in standings]
    with style.drawing(path, 8, 1.8 + 0.55 * len(standings)) as figure:
        axes = figure.subplots()
        means, rows = [x.mean for x in differences], range(len(standings))
        axes.errorbar(means, rows, xerr=error_bars(differences), fmt="o", capsize=4)
        for row, mean in enumerate(means):
            text = found._verdict if row == rows[-1] else number(mean)
            axes.annotate(text, (mean, row), (0, 8), textcoords="offset points", ha="center")
        axes.set_yticks(rows, [style.shortened(standing.policy, 40) for standing in standings])
        axes.set_ylim(-0.6, len(standings) - 0.3)
        axes.margins(x=0.1)
        axes.set_xlabel("Final working capital, less the best policy's (money, with 95% intervals)")
        axes.set_title(f"Policies on the same demand, {counted(found.replications, 'replication')}")
    return figure


def plot_sweep(
    found: Sweep, path: PathLike | None, *, firm: str | None = None, measure: str = "total_cost"
) -> Figure:
    """The first key runs along the axis, and each combination of the others is a line."""
    check_measure(measure)
    if firm is not None:
        check_firm(found.scenario, firm)
    every = list(found.points[0].firms)
    firms = [firm] if firm else every[:_MOST_FIRMS]
    key, *others = found.points[0].values
    lines: dict[str, list[Point]] = {}
    for point in found.points:
        lines.setdefault(", ".join(str(point.values[x]) for x in others), []).append(point)
    columns, rows = min(len(firms), 3), -(-len(firms) // 3)
    title = label(measure, network_of(found.scenario).calendar)
    with style.drawing(path, 4.5 + 3 * columns, 1.5 + 3 * rows) as figure:
        for place, name in enumerate(firms, 1):
            axes = figure.add_subplot(rows, columns, place)
            _draw_lines(axes, list(lines.items())[:_MOST_LINES], key, name, measure)
            axes.set_title(style.shortened(name))
            style.amount_axis(axes, title)
            if is_share(measure):
                axes.yaxis.set_major_formatter(PercentFormatter(1))
        if others:
            handles = axes.get_legend_handles_labels()
            figure.legend(*handles, loc="outside right center", title=",\n".join(others))
        is_cut = len(lines) > _MOST_LINES or (not firm and len(every) > _MOST_FIRMS)
        figure.suptitle(f"{title}, with 95% intervals{' (first firms and lines only)' * is_cut}")
    return figure


def _draw_lines(
    axes: Axes, lines: list[tuple[str, list[Point]]], key: str, firm: str, measure: str
) -> None:
    for (name, points), marker in zip(lines, cycle(style.MARKERS[:6]), strict=False):
        places = [point.values[key] for point in points]
        if all(type(x) in (int, float) for x in places):
            places, points = sorted(places), sorted(points, key=lambda point: point.values[key])
        else:
            places = [style.shortened(str(x), 20) for x in places]
        estimates = [point.firms[firm][measure] for point in points]
        means = [estimate.mean for estimate in estimates]
        text = style.shortened(name, 40)
        axes.errorbar(places, means, error_bars(estimates), marker=marker, capsize=3, label=text)
    axes.set_xlabel(style.shortened(key, 44))
    if all(np.isnan(x.firms[firm][measure].mean) for _, points in lines for x in points):
        style.say_instead(axes, "This measure applies at no point")
