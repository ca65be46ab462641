"""Figures of a comparison and of a sweep."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chainsim.analysis.compare import Comparison
from chainsim.analysis.sweep import Sweep, worst_hit
from chainsim.core.numerals import counted, number
from chainsim.network.loading import network_of
from chainsim.pictures import style
from chainsim.pictures.layout import along_the_chain
from chainsim.pictures.ticks import Ticks
from chainsim.results.estimates import Estimate
from chainsim.results.labels import is_share, label
from chainsim.results.measures import check_measure
from chainsim.results.overview import is_large
from chainsim.results.pooling import POOLED
from chainsim.scenario.checks import check_firm
from chainsim.system.files import PathLike

_MOST_FIRMS = 6
_MOST_LINES = 14
_MOST_LETTERS = 40  # across an axis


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
        axes.axvline(0, color=style.GREY, linewidth=0.8, linestyle="-")
        axes.errorbar(means, rows, xerr=error_bars(differences), fmt="o", capsize=4)
        for row, mean in enumerate(means):
            text = found._verdict if row == rows[-1] else number(mean)
            look: dict[str, Any] = {"textcoords": "offset points", "ha": "center"}
            axes.annotate(text, (mean, row), (0, 8), bbox=style.BACKING, **look)
        axes.set_yticks(rows, [style.shortened(standing.policy, 40) for standing in standings])
        axes.set_ylim(-0.6, len(standings) - 0.3)
        axes.margins(x=0.1)
        axes.xaxis.set_major_formatter(Ticks())
        axes.set_xlabel("Final working capital, less the best policy's (money, with 95% intervals)")
        axes.set_title(f"Policies on the same demand, {counted(found.replications, 'replication')}")
    return figure


class _Panel(NamedTuple):
    title: str
    measure: str
    estimates: list[Estimate]  # at each point


def plot_sweep(
    found: Sweep, path: PathLike | None, *, firm: str | None = None, measure: str = "total_cost"
) -> Figure:
    """The first key runs along the axis, and each combination of the others is a line."""
    check_measure(measure)
    if firm is not None:
        check_firm(found.scenario, firm)
    panels, calendar = _panels(found, firm, measure), network_of(found.scenario).calendar
    key, *others = found.points[0].values
    lines: dict[str, list[int]] = {}
    for at, point in enumerate(found.points):
        lines.setdefault(", ".join(str(point.values[x]) for x in others), []).append(at)
    places = [point.values[key] for point in found.points]
    columns, rows = min(len(panels), 3), -(-len(panels) // 3)
    with style.drawing(path, 4.5 + 3 * columns, 1.5 + 3 * rows) as figure:
        for place, panel in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, place)
            _draw_lines(axes, list(lines.items())[:_MOST_LINES], places, panel.estimates)
            axes.set(title=panel.title, xlabel=style.shortened(key, 44))
            style.amount_axis(axes, label(panel.measure, calendar), is_share(panel.measure))
        if others:
            handles = axes.get_legend_handles_labels()
            figure.legend(*handles, loc="outside right center", title=",\n".join(others))
        firms, title = found.points[0].firms, label(measure, calendar)
        if firm is None and is_large(firms):
            title = f"All {len(firms):,} firms, and the worst hit"
        elif firm is None and len(firms) > _MOST_FIRMS:
            title += " of the worst-hit firms"
        scales = "; each panel has its own scale" * (len(panels) > 1)
        is_cut = len(lines) > _MOST_LINES
        figure.suptitle(f"{title}, with 95% intervals{' (first lines only)' * is_cut}{scales}")
    return figure


def _panels(found: Sweep, firm: str | None, measure: str) -> list[_Panel]:
    """A large network has a row for its sums, one for groups, and one for firms."""
    points = found.points

    def of_firms(names: Sequence[str]) -> list[_Panel]:
        return [
            _Panel(style.shortened(x), measure, [point.firms[x][measure] for point in points])
            for x in names
        ]

    if firm is not None:
        return of_firms([firm])
    groups, firms = worst_hit(found)
    if not is_large(points[0].firms):
        chain = along_the_chain(network_of(found.scenario))
        shown = firms[:_MOST_FIRMS]
        # A point can bring firms that the scenario lacks.
        return of_firms([x for x in dict.fromkeys([*chain, *shown]) if x in shown])
    summed = POOLED.get(measure, "defaults")
    sums = list(dict.fromkeys(["defaults", "bankruptcies", summed, "fill_rate"]))[:3]
    return [
        *(_Panel("All firms", x, [point.network[x] for point in points]) for x in sums),
        *(
            _Panel(f"Group {style.shortened(x, 26)}", summed, [y.groups[x][summed] for y in points])
            for x in groups[:3]
        ),
        *of_firms(firms[:3]),
    ]


def _draw_lines(
    axes: Axes, lines: list[tuple[str, list[int]]], places: list[Any], estimates: list[Estimate]
) -> None:
    """Each line has the numbers of its points. Words have no order, so no line joins them."""
    is_numeric = all(type(x) in (int, float) for x in places)
    words = list(dict.fromkeys(map(str, places)))
    for rank, ((name, points), marker) in enumerate(zip(lines, cycle(style.MARKERS[:6]))):
        if is_numeric:
            points = sorted(points, key=places.__getitem__)
            along = [places[x] for x in points]
        else:
            aside = 0.5 * ((rank + 0.5) / len(lines) - 0.5)
            along = [words.index(str(places[x])) + aside for x in points]
        shown = [estimates[x] for x in points]
        # Hollow marks leave a line in sight where another falls on it.
        look: dict[str, Any] = {"marker": marker, "mfc": "none", "ms": 7}
        look |= {} if is_numeric else {"ls": ""}
        means, text = [x.mean for x in shown], style.shortened(name, 40)
        axes.errorbar(along, means, error_bars(shown), capsize=3, label=text, **look)
    if is_numeric:
        axes.xaxis.set_major_formatter(Ticks())
        is_whole = all(type(x) is int for x in places)
        axes.xaxis.set_major_locator(style.whole_numbers(6) if is_whole else MaxNLocator(6))
    else:
        labels = [style.shortened(x, 24) for x in words]
        is_tight = len(labels) * max(map(len, labels)) > _MOST_LETTERS
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if is_tight else {}
        axes.set_xticks(range(len(words)), labels, **slant)
        axes.set_xlim(-0.5, len(words) - 0.5)
    drawn = np.array([estimates[x].mean for _, points in lines for x in points])
    if np.isnan(drawn).all():
        style.say_instead(axes, "This measure applies at no point")
    elif not drawn.any() and axes.get_ylim()[0] < 0:
        axes.set_ylim(-0.03, 1)
