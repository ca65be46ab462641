"""A run over time: stock against the thresholds, orders, money, and overdue periods."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chainsim.core.arithmetic import Array
from chainsim.core.numerals import number
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.pictures import style
from chainsim.pictures.layout import along_the_chain
from chainsim.pictures.marks import draw_band
from chainsim.pictures.orders import draw_orders, flow_of, scale_alike
from chainsim.pictures.whole import draw_whole
from chainsim.policies.plan import Plan, make_plans
from chainsim.policies.policy import POLICIES, Thresholds
from chainsim.results.details import first_trace
from chainsim.results.overview import estimates_of_firms, is_large
from chainsim.results.records import Close
from chainsim.results.result import Result
from chainsim.results.run_data import trace_in
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.storage import policy_name
from chainsim.system.files import PathLike

_MOST_FIRMS = 4


def plot(result: Result, path: PathLike | None = None, *, firm: str | None = None) -> Figure:
    """Draw a firm, or else up to four: those most likely to default, along the chain.

    A large network is summed. A result from `simulate(..., bands=True)` shows medians with bands
    from the 5th to the 95th percentile. Any other shows its first replication.
    """
    network, trace = network_of(result.scenario), _trace(result)
    names = list(network.firms)
    if firm is None and is_large(names):
        with style.drawing(path, 13, 10.5) as figure:
            draw_whole(figure, result, trace)
            figure.suptitle(f"All {len(names):,} firms. {_title(trace.shape[-1], 1, 1)}")
        return figure
    shown = _chosen(result, firm)
    plans = _built_in_plans(result.scenario)
    estimates = estimates_of_firms(result, shown)
    with style.drawing(path, 6 + 3.2 * len(shown), 10) as figure:
        grid = figure.subplots(
            4, len(shown), sharex=True, squeeze=False, height_ratios=(6, 5, 6, 4)
        )
        for name, (goods, orders, money, overdue) in zip(shown, grid.T, strict=True):
            series = Close(*trace[:, :, names.index(name)])
            _draw_stock(goods, series, plans.get(name))
            _draw_orders(orders, series, estimates[name]["bullwhip"].mean)
            _draw_money(money, series)
            _draw_schedule(money, network, name)
            _draw_overdue(overdue, series, bool(network.grace))
            style.period_axis(overdue, network.calendar, 5 if len(shown) == 1 else 3)
            overdue.set_xlim(0.5, network.periods + 0.5)
            goods.set_title(f"{style.shortened(name, 24)}: stock")
        scale_alike(list(grid[1]), [flow_of(network, [name]) for name in shown])
        for row in grid if network.grace else grid[:-1]:
            entries = {
                y: x for axes in row for x, y in zip(*axes.get_legend_handles_labels(), strict=True)
            }
            row[-1].legend(entries.values(), entries, loc="upper left", bbox_to_anchor=(1, 1))
        figure.suptitle(_title(trace.shape[-1], len(shown), len(names)))
    return figure


def _built_in_plans(scenario: Scenario) -> dict[str, Plan]:
    """Only these have levels to draw. A plug-in may have changed since the run, or be gone."""
    own = {x for x, y in scenario.firms.items() if POLICIES.has_built_in(policy_name(y.policy))}
    return make_plans(scenario, network_of(scenario), only=own)


def _trace(result: Result) -> Array:
    trace = trace_in(result)
    return first_trace(result._details, network_of(result.scenario)) if trace is None else trace


def _chosen(result: Result, firm: str | None) -> list[str]:
    if firm is None:
        chain = along_the_chain(network_of(result.scenario))
        estimates = estimates_of_firms(result, chain)
        ranked = sorted(chain, key=lambda x: -estimates[x]["default_probability"].mean)
        return sorted(ranked[:_MOST_FIRMS], key=chain.index)
    check_firm(result.scenario, firm)
    return [firm]


def _title(replications: int, shown: int, firms: int) -> str:
    title = "One replication"
    if replications > 1:
        title = f"Median and 5th to 95th percentile of {replications:,} replications"
    return title if shown == firms else f"{title} ({shown} of {firms:,} firms)"


def _draw_stock(axes: Axes, series: Any, plan: Plan | None) -> None:
    draw_band(axes, series.position, "Position after ordering", style.SKY)
    draw_band(axes, series.net_inventory, "Stock less backlog,\nat the close", style.GOODS)
    if plan and plan.thresholds is not None and not plan.downstream:  # not its own position's
        levels = Thresholds(*plan.thresholds.T)
        periods = np.arange(1, len(plan.thresholds) + 1)
        axes.plot(
            periods, levels.base_stock, "--", color=style.INK, lw=1, label="Base-stock level S"
        )
        floor = levels.default_level
        if np.isfinite(floor).any() and (floor < levels.base_stock).any():
            axes.plot(periods, floor, ":", color=style.RED, lw=1.4, label="Default threshold d")
    axes.axhline(0, color=style.GREY, linestyle="-", linewidth=0.8)
    style.amount_axis(axes, "Units")


def _draw_orders(axes: Axes, series: Any, bullwhip: float) -> None:
    draw_orders(axes, series.order, series.demand)
    ratio = f": {number(bullwhip, 2)} times demand's variance" * math.isfinite(bullwhip)
    axes.set_title(f"Orders{ratio}")
    style.amount_axis(axes, "Units")


def _draw_money(axes: Axes, series: Any) -> None:
    draw_band(axes, series.cash, "Cash", style.MONEY)
    draw_band(axes, series.total_payables, "Payables,\nwith overdue", style.PAYABLES, "--")
    draw_band(axes, series.receivables, "Receivables", style.RECEIVABLES, "-.")
    if (series.credit_line > 0).any():
        draw_band(axes, series.credit_line, "Credit line drawn", style.INK, ":")
    axes.set_title("Money at the close")
    style.amount_axis(axes, "Money")


def _draw_schedule(axes: Axes, network: Network, firm: str) -> None:
    """A mark at the height of each scheduled sum. They are named while the marks last."""
    falls: defaultdict[tuple[str, bool], list[tuple[int, float]]] = defaultdict(list)
    for period, sums in network.firms[firm].schedule.sums.items():
        for x in sums if period <= network.periods else ():
            falls[x.name, x.comes_in].append((period, x.amount))
    # A sum keeps its mark from firm to firm, since the panels share one key.
    names = sorted(
        {x.name for y in network.firms.values() for z in y.schedule.sums.values() for x in z}
    )
    for name, comes_in in sorted(falls):
        is_named = len(names) <= len(style.MARKERS)
        marker = style.MARKERS[names.index(name) if is_named else 0]
        title = style.shortened(name, 18) if is_named else "scheduled"
        label = f"{'In' if comes_in else 'Out'}: {title}"
        fill = "white" if comes_in else style.INK
        spots = zip(*falls[name, comes_in], strict=True)
        axes.plot(*spots, ls="", marker=marker, ms=6, mfc=fill, color=style.INK, label=label)


def _draw_overdue(axes: Axes, series: Any, has_grace: bool) -> None:
    overdue = series.overdue
    edges, is_sampled = np.arange(len(overdue) + 1) + 0.5, overdue.shape[1] > 1
    layers = [(overdue, style.OVERDUE, "Overdue")]
    if has_grace:
        layers = [
            (overdue, style.GREY, "Within grace"),
            (series.past_grace, style.OVERDUE, "Past grace:\na default"),
        ]
    for amounts, colour, label in layers:
        heights = (amounts > 0).mean(axis=1) if is_sampled else amounts[:, 0]
        axes.stairs(heights, edges, fill=True, color=colour, label=label)
    style.amount_axis(axes, "Share of replications" if is_sampled else "Money", is_sampled)
    axes.set_title("Overdue after the payment run")
    axes.set_ylim(0, None if overdue.any() else 1)
    if not overdue.any():
        axes.set_yticks([])
        style.say_instead(axes, "Never overdue")
