"""The defaults that each remedy prevents, what it costs, and who pays."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chainsim.analysis.remedies import Burden, Remedy, has_groups, payers
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.pictures.ticks import Ticks
from chainsim.results.estimates import Estimate
from chainsim.system.files import PathLike

_MOST_PAYERS = 8
_ACROSS = 4


def plot_remedies(remedies: list[Remedy], path: PathLike | None) -> Figure:
    base, *others = remedies
    across = min(len(others), _ACROSS)
    down = -(-len(others) // across)
    heights = [1.5 + 0.4 * len(others), 0.5 + 2.7 * down]
    with style.drawing(path, 11, sum(heights)) as figure:
        grid = figure.add_gridspec(2, 1, height_ratios=heights)
        top, bottom = (figure.add_subfigure(grid[row]) for row in (0, 1))
        left, right = top.subplots(1, 2, sharey=True)
        names = [x.variant for x in others]
        _bars(left, names, [x.prevented for x in others], 0.0, color=style.GREEN, height=0.6)
        left.set_title(f"Defaults prevented, of {base.defaults.mean:,.4g} with no remedy")
        left.set_xlabel("Firms, with 95% intervals")
        _costs(right, names, others)
        right.set(title="Cost to all parties together", xlabel="Working capital; below 0 is a gain")
        right.legend(loc="upper left", bbox_to_anchor=(1, 1))
        panels = bottom.subplots(down, across, squeeze=False).flatten()
        for axes, remedy in zip(panels, others, strict=False):
            is_many = len(remedy.parties) > _MOST_PAYERS
            burdens = remedy.groups if is_many and has_groups(remedy) else remedy.parties
            if shown := payers(burdens, _MOST_PAYERS):
                _costs(axes, shown, [burdens[x] for x in shown])
            else:
                style.say_instead(axes, "Nothing changes")
                axes.set_yticks([])
            axes.set_title(style.shortened(remedy.variant, 24))
            axes.set_xlabel("Working capital")
        for axes in panels[len(others) :]:
            axes.remove()
        bottom.suptitle("Who pays: the cost to those most affected, each panel on its own scale")
    return figure


def _costs(axes: Axes, names: list[str], rows: list[Remedy] | list[Burden]) -> None:
    struck, calm = [x.cost for x in rows], [x.cost_without_shocks for x in rows]
    _bars(axes, names, struck, -0.19, color=style.BLUE, height=0.38, label="With the shocks")
    _bars(axes, names, calm, 0.19, color=style.ORANGE, height=0.38, label="Without", hatch="///")


def _bars(
    axes: Axes,
    names: list[str],
    values: list[Estimate],
    shift: float,
    *,
    color: str,
    height: float,
    label: str | None = None,
    hatch: str | None = None,
) -> None:
    rows, means = np.arange(len(names)), [x.mean for x in values]
    bars = axes.barh(rows + shift, means, height, color=color, label=label, hatch=hatch)
    for bar in bars:
        bar.set_edgecolor("white")
        bar.sticky_edges.x.clear()
    axes.errorbar(means, rows + shift, xerr=error_bars(values), fmt="none", ecolor=style.INK, lw=1)
    axes.axvline(0, color=style.GREY, linewidth=0.8, linestyle="-")
    axes.set_yticks(rows, [style.shortened(x, 24) for x in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.grid(axis="y", visible=False)
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(Ticks())
