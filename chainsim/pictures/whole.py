"""A large network's run: its sums over time, its worst-hit groups and firms, and its orders."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from chainsim.core.arithmetic import Array
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.pictures import style
from chainsim.pictures.layout import positions
from chainsim.pictures.marks import MOST_BARS, draw_band, draw_bars
from chainsim.pictures.orders import Tier, draw_orders, scale_alike, tiers_of
from chainsim.results.overview import estimates_of_firms, likeliest_to_default, worst_groups
from chainsim.results.pooling import rows_by_group, selling_prices
from chainsim.results.records import Close
from chainsim.results.result import Result


def draw_whole(figure: Figure, result: Result, trace: Array) -> None:
    """`trace` is by column, period, firm and replication."""
    network, series = network_of(result.scenario), dict(zip(Close._fields, trace, strict=True))
    tiers = tiers_of(network, positions(network))
    heights = (4, 4, 3) if tiers else (1, 1)
    top, bottom, *rest = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    sales, overdue, firms = over_time = top.subplots(1, 3)
    shipped = np.einsum("pfr,f->pr", series["shipped"], selling_prices(network))
    draw_band(sales, shipped, "", style.GOODS)
    draw_band(overdue, series["overdue"].sum(axis=1), "", style.OVERDUE)
    is_late = (series["past_grace"] > 0) & (series["bankrupt"] == 0)
    draw_band(firms, is_late.sum(axis=1), "In default, and trading", style.RED)
    draw_band(firms, series["bankrupt"].sum(axis=1), "Bankrupt", style.INK, "--")
    firms.legend()
    firms.yaxis.set_major_locator(style.whole_numbers())
    titles = "Shipped, at mean prices", "Overdue after the payment run", "Firms in trouble"
    for axes, title, unit in zip(over_time, titles, ("Money", "Money", "Firms"), strict=True):
        axes.set_title(title)
        axes.set_ylim(0, max(axes.get_ylim()[1] * 1.05, 1))
        style.amount_axis(axes, unit)
        style.period_axis(axes, network.calendar, 3)
    panels = bottom.subplots(1, 1 + bool(result.groups), squeeze=False)[0]
    if result.groups:
        _draw_groups(panels[0], result, rows_by_group(network))
    worst = estimates_of_firms(result, likeliest_to_default(result)[:MOST_BARS])
    peaks = [x["peak_overdue"].mean for x in worst.values()]
    draw_bars(panels[-1], list(worst), {"": (peaks, style.OVERDUE, "")}, "No firm is ever overdue")
    panels[-1].set(title="The firms likeliest to default", xlabel="Peak overdue (money, mean)")
    for row in rest:
        _draw_tiers(row, network, tiers, series)


def _draw_tiers(
    row: SubFigure, network: Network, tiers: list[Tier], series: Mapping[str, Array]
) -> None:
    panels = list(row.subplots(1, len(tiers), squeeze=False)[0])
    for axes, tier in zip(panels, tiers, strict=True):
        draw_orders(axes, *(series[x][:, tier.firms].sum(axis=1) for x in ("order", "demand")))
        axes.set_title(style.shortened(tier.name, 20))
        style.amount_axis(axes, "Units" * (axes is panels[0]))
        style.period_axis(axes, network.calendar, 2)
    scale_alike(panels, [tier.flow for tier in tiers])
    panels[-1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    row.suptitle("Orders along the chain, with each tier's number of firms")


def _draw_groups(axes: Axes, result: Result, members: Mapping[str, list[int]]) -> None:
    names = worst_groups(result.groups)[:MOST_BARS]
    defaults, failures = (
        np.array([result.groups[x][measure].mean for x in names])
        for measure in ("defaults", "bankruptcies")
    )
    # A shock can end a firm that never defaulted, so the two are not stacked.
    bars = {"In default": (defaults, style.RED, ""), "Bankrupt": (failures, style.INK, "//")}
    labels = [f"{style.shortened(x, 22)} ({len(members[x]):,})" for x in names]
    draw_bars(axes, labels, bars, "No firm defaults", is_stacked=False)
    axes.set(title="The worst-hit groups, with their numbers of firms", xlabel="Firms (mean)")
