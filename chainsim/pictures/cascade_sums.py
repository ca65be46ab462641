"""The cascade of defaults in an economy, where a drawing of the network would show nothing."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from chainsim.analysis.contagion import Contagion
from chainsim.core.numerals import counted
from chainsim.network.network import Network
from chainsim.pictures import style
from chainsim.pictures.marks import MOST_BARS, draw_bars
from chainsim.system.files import PathLike

_HATCHES = ("", "//", "..")


def plot_sums(
    found: Contagion, network: Network, causes: Mapping[str, tuple[str, str]], path: PathLike | None
) -> Figure:
    """`causes` has the label and the colour of each."""
    fallen = [(network.firms[x].group, y) for x, y in found.firms.items() if y.first_overdue]
    has_groups = any(firm.group for firm in network.firms.values())
    with style.drawing(path, 9 + 4.5 * has_groups, 4.8) as figure:
        in_time, *by_group, by_firm = figure.subplots(1, 2 + has_groups)
        periods = np.arange(1, network.periods + 1)
        for cause, (label, colour) in causes.items():
            firsts = sorted(x.first_overdue or 0 for _, x in fallen if x.cause == cause)
            in_time.plot(periods, np.searchsorted(firsts, periods, "right"), c=colour, label=label)
        for line, dashes in zip(in_time.lines, style.DASHES, strict=False):
            line.set_linestyle(dashes)
        in_time.set(title=f"Defaults so far, in replication {found.replication}", ylabel="Firms")
        in_time.yaxis.set_major_locator(style.whole_numbers())
        in_time.legend()
        style.period_axis(in_time, network.calendar, 3)
        for axes in by_group:
            groups = [x for x, _ in Counter(x for x, _ in fallen if x).most_common(MOST_BARS)]
            counts = Counter((group, risk.cause) for group, risk in fallen)
            bars = {
                label: ([counts[x, cause] for x in groups], colour, hatch)
                for (cause, (label, colour)), hatch in zip(causes.items(), _HATCHES, strict=True)
            }
            draw_bars(axes, groups, bars, "No firm defaults")
            axes.set(title="The groups with most of them", xlabel="Firms")
        worst = sorted(found.firms, key=lambda x: -found.firms[x].loss.mean)[:MOST_BARS]
        losses = [found.firms[x].loss.mean for x in worst]
        draw_bars(by_firm, worst, {"": (losses, style.BLUE, "")}, "No firm loses anything")
        mean = f", mean of {counted(found.replications, 'replication')}" * (found.replications > 1)
        by_firm.set(title="The firms that lose most", xlabel=f"Working capital lost{mean}")
        figure.suptitle(f"{len(fallen):,} of {len(found.firms):,} firms default")
    return figure
