"""Who finances whom: today, under the deals, and as is best for the chain."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chainsim.analysis.negotiation.network.findings import LinkTerms, Settlement
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.pictures.layout import along_links
from chainsim.pictures.ticks import Ticks
from chainsim.system.files import PathLike

_MOST_ROWS = 14
_LOOKS = {
    "Today": (style.GREY, ""),
    "The deals": (style.BLUE, "///"),
    "Best for the chain": (style.ORANGE, "..."),
}


def plot_settlement(found: Settlement, path: PathLike | None) -> Figure:
    rows = min(max(len(found.links), 3), _MOST_ROWS)
    with style.drawing(path, 11, 2 + 0.7 * rows) as figure:
        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        chain = along_links((x.seller, x.buyer) for x in found.links)
        ranks = {name: rank for rank, name in enumerate(dict.fromkeys([*chain, *found.effects]))}
        _draw_credit(left, found, ranks)
        _draw_gains(right, found, ranks)
        figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3)
        doubts = ["the deals do not settle"] * (not found.settled)
        doubts += ["the order of turns matters"] * found.order_matters
        figure.suptitle("; ".join(["Who finances whom", *doubts]))
    return figure


def _draw_credit(axes: Axes, found: Settlement, ranks: dict[str, int]) -> None:
    every = list(zip(found.today, found.links, found.best, strict=True))
    largest = sorted(every, key=lambda row: -max(x.credit for x in row))[:_MOST_ROWS]
    shown = sorted(largest, key=lambda row: (ranks[row[0].seller], ranks[row[0].buyer]))
    for place, (name, (colour, hatch)) in enumerate(_LOOKS.items()):
        links, rows = [row[place] for row in shown], np.arange(len(shown)) + 0.27 * (place - 1)
        credit = [x.credit for x in links]
        bars = axes.barh(rows, credit, 0.27, color=colour, hatch=hatch, ec="white", label=name)
        texts = [_text(x) for x in links]
        axes.bar_label(bars, texts, padding=3, size=8)
    names = [" → ".join(style.shortened(x, 16) for x in row[0][:2]) for row in shown]
    _label(axes, names, len(every), "Credit from seller, or factor, to buyer")
    axes.set_xlabel("Owed on the link, at its mean flow")
    axes.margins(x=0.7 if any(x.financed for row in shown for x in row) else 0.2)
    axes.set_xlim(left=0)


def _text(link: LinkTerms) -> str:
    is_unsaid = link.financed and "with finance" not in link.label
    return style.shortened(link.label + " with finance" * is_unsaid, 40)


def _draw_gains(axes: Axes, found: Settlement, ranks: dict[str, int]) -> None:
    both = found.effects, found.best_effects
    firms = sorted(found.effects, key=lambda x: -max(abs(y[x].gain.mean) for y in both))
    shown, (_, *looks) = sorted(firms[:_MOST_ROWS], key=ranks.__getitem__), _LOOKS.values()
    for shift, effects, (colour, hatch) in zip((-0.17, 0.17), both, looks, strict=True):
        gains, rows = [effects[x].gain for x in shown], np.arange(len(shown)) + shift
        means = [x.mean for x in gains]
        axes.barh(rows, means, 0.34, color=colour, hatch=hatch, ec="white")
        axes.errorbar(means, rows, xerr=error_bars(gains), fmt="none", ecolor=style.INK, lw=1)
    axes.axvline(0, color=style.GREY, linewidth=0.8, linestyle="-")
    _label(axes, [style.shortened(x, 20) for x in shown], len(firms), "Gain against today")
    axes.set_xlabel("Working capital, with 95% intervals")


def _label(axes: Axes, names: list[str], count: int, title: str) -> None:
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.45, -0.55)
    axes.grid(axis="y", visible=False)
    axes.locator_params(axis="x", nbins=5)
    axes.xaxis.set_major_formatter(Ticks())
    axes.set_title(title + f": largest of {count:,}" * (count > len(names)))
