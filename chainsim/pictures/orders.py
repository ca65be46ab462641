"""Orders beside demand, tier by tier, on scales that let a bullwhip be seen."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from chainsim.core.arithmetic import Array
from chainsim.network.network import Network
from chainsim.pictures import style
from chainsim.pictures.layout import Places, columns_of
from chainsim.pictures.marks import draw_band

_MOST_TIERS = 6
_HEADROOM = 1.08


class Tier(NamedTuple):
    """Firms that stand in one column of the network."""

    name: str
    firms: list[int]  # their places in `network.firms`
    flow: float  # the units that they sell in a mean period


def flow_of(network: Network, firms: Iterable[str]) -> float:
    return sum(link.mean_flow for name in firms for link in network.firms[name].outputs)


def tiers_of(network: Network, places: Places) -> list[Tier]:
    """Those that sell goods, sellers first. Of a long chain, both ends and some between."""
    rows = {name: row for row, name in enumerate(network.firms)}
    columns = ([x for x in names if x in rows] for names in columns_of(places))
    tiers = [
        Tier(
            firms[0] if len(firms) == 1 else f"Tier {number} ({len(firms):,})",
            [rows[x] for x in firms],
            flow_of(network, firms),
        )
        for number, firms in enumerate((x for x in columns if flow_of(network, x)), 1)
    ]
    kept = np.linspace(0, len(tiers) - 1, min(len(tiers), _MOST_TIERS))
    return [tiers[round(x)] for x in kept]


def draw_orders(axes: Axes, orders: Array, demand: Array) -> None:
    """Both have a row for each period and a column for each replication."""
    draw_band(axes, demand, "Demand it received", style.GREY)
    axes.lines[-1].set_linewidth(1)
    draw_band(axes, orders, "Orders it placed", style.GOODS)


def scale_alike(panels: Sequence[Axes], flows: Sequence[float]) -> None:
    """Each axis reaches the same multiple of its mean flow, so equal swings look equal."""
    peaks = [max(axes.dataLim.ymax, 0.0) for axes in panels]
    multiple = max((x / flow for x, flow in zip(peaks, flows, strict=True) if flow), default=0.0)
    for axes, peak, flow in zip(panels, peaks, flows, strict=True):
        axes.set_ylim(0, _HEADROOM * (multiple * flow or peak or 1.0))
