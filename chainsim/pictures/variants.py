"""Each variant's change from the base."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chainsim.analysis.variants import VariantComparison, most_moved
from chainsim.core.errors import InputError, suggest
from chainsim.core.numerals import counted
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.pictures.ticks import Ticks
from chainsim.results.labels import is_share, label
from chainsim.scenario.units import Calendar
from chainsim.system.files import PathLike

_SHOWN = ("lowest_net_cash", "default_probability", "final_working_capital")


def plot_variants(
    found: VariantComparison, path: PathLike | None, *, firm: str | None = None
) -> Figure:
    name = firm or most_moved(found)[0]
    if name not in found.variants[0].firms:
        raise InputError(f"unknown firm {name!r}; {suggest(name, found.variants[0].firms)}")
    variants = [x for x in reversed(found.variants[1:]) if name in x.differences]
    with style.drawing(path, 10, 1.8 + 0.5 * len(variants)) as figure:
        panels, rows = figure.subplots(1, len(_SHOWN), sharey=True), range(len(variants))
        for axes, measure in zip(panels, _SHOWN, strict=True):
            changes = [x.differences[name][measure] for x in variants]
            axes.axvline(0, color=style.GREY, linewidth=0.8, linestyle="-")
            axes.errorbar(
                [x.mean for x in changes], rows, xerr=error_bars(changes), fmt="o", capsize=4
            )
            axes.set_title(label(measure, Calendar()))
            axes.set_xlabel(f"Change{' in points' * is_share(measure)}, with its 95% interval")
            axes.xaxis.set_major_locator(MaxNLocator(4))
            axes.margins(x=0.15)
            axes.xaxis.set_major_formatter(Ticks(is_share=is_share(measure)))
        panels[0].set_yticks(rows, [style.shortened(x.variant, 30) for x in variants])
        panels[0].set_ylim(-0.6, len(variants) - 0.4)
        runs = counted(found.replications, "replication")
        figure.suptitle(f"{style.shortened(name, 40)}: variants against the base, {runs}")
    return figure
