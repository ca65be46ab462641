"""The paper's Figures 2 to 5, drawn from our own numbers, and one of the gaps."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from curves import BALANCED, PENALTIES, RIVALS, SECTION_6_2, TERMS
from instances import OPENING
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from studies import Results

from chainsim.analysis import paper
from chainsim.analysis.paper.cash import awaited_sales
from chainsim.pictures import style
from chainsim.results.estimates import Estimate

# A penalty far above the test bed's, so that the thresholds stand apart.
_SKETCH = replace(SECTION_6_2, e=0.07, r=0.01)
_CAPTION = f"h = {_SKETCH.h}, b = {_SKETCH.b}, e = {_SKETCH.e}, r = {_SKETCH.r}, σ = {_SKETCH.sd}"
_CAPITALS = np.linspace(0, 20, 401)


def draw_all(results: Results, folder: Path) -> None:
    figure_2(folder / "figure-2.png")
    figure_3(folder / "figure-3.png")
    figure_4(results, folder / "figure-4.png")
    figure_5(results, folder / "figure-5.png")
    gaps(results, folder / "gaps.png")


def _optimal_levels(firm: paper.SingleFirm) -> np.ndarray:
    """Period 1's order-up-to levels by capital, from the dynamic program over three periods."""
    surfaces = paper.solve_simplified(firm, np.arange(0, 16, 0.02), _CAPITALS[::10])
    return np.asarray(surfaces.levels[0, 0])


def _name_levels(axes: Axes, levels: dict[str, float]) -> None:
    for name, level in levels.items():
        axes.axhline(level, color=style.GREY, linewidth=0.6, linestyle=":")
        axes.text(1.01, level, name, va="center", transform=axes.get_yaxis_transform())


def figure_2(path: Path) -> None:
    firm = paper.SingleFirm.of(_SKETCH.scenario({"periods": 3}))
    d, _, _, _, top = paper.thresholds(firm, 1)
    with style.drawing(path, 10, 4.2) as figure:
        figure.suptitle(f"Figure 2. The simplified model with m ≤ n ({_CAPTION})")
        costs, band = figure.subplots(1, 2)
        levels = np.linspace(2, 18, 321)
        for capital, case in ((4, "w ≤ cd"), (9, "cd < w ≤ cS"), (15, "w > cS")):
            curve = paper.period_cost(firm, 1, levels, capital)
            (line,) = costs.plot(levels, curve, label=f"w = {capital}: {case}")
            best = paper.myopic_level(firm, 1, capital), paper.myopic_cost(firm, 1, capital)
            costs.plot(*best, "o", color=line.get_color())
        costs.set(title="(a) One period's cost, and its least", xlabel="Order-up-to level y")
        costs.set_ylabel("G(y) + ν(cy, w)")
        costs.legend()
        myopic = paper.myopic_level(firm, 1, _CAPITALS)
        band.fill_between(_CAPITALS, 0, myopic, color=style.PALE, label="The band, x ≤ y*(w)")
        band.plot(_CAPITALS, myopic, label="(d, S) policy")
        band.plot(
            _CAPITALS[::10], _optimal_levels(firm), "x", color=style.INK, label="Program (15)"
        )
        _name_levels(band, {"d": d, "S": top})
        band.set(title="(b) The order-up-to level", xlabel="Effective working capital w")
        band.set(ylabel="Inventory", ylim=(0, 14), xlim=(0, 20))
        band.legend(loc="lower right", frameon=True)


def figure_3(path: Path) -> None:
    firm = paper.SingleFirm.of(replace(_SKETCH, m=2).scenario({"periods": 3}))
    d, d_bar, _, _, top = paper.thresholds(firm, 1)
    with style.drawing(path, 10, 4.2) as figure:
        figure.suptitle(f"Figure 3. Approximations for m = n + 1 ({_CAPTION})")
        costs, policies = figure.subplots(1, 2)
        u = awaited_sales(firm, 1).mean + np.linspace(-7, 7, 281)
        costs.plot(u, paper.two_piece_cash_cost(firm, 1, u), label="Two pieces")
        costs.plot(u, paper.three_piece_cash_cost(firm, 1, u), label="Three pieces")
        costs.plot(u, paper.expected_cash_cost(firm, 1, u), ":", color=style.INK, label="M(u)")
        costs.set(title="(a) The expected cash cost", xlabel="u = cy − w", ylabel="Cost")
        costs.legend()
        for pieces, name in ((2, "(d, S) policy"), (3, "(d, a, S) policy")):
            policies.plot(_CAPITALS, paper.myopic_level(firm, 1, _CAPITALS, pieces), label=name)
        optimal = _optimal_levels(firm)
        policies.plot(_CAPITALS[::10], optimal, "x", color=style.INK, label="Program (23)")
        _name_levels(policies, {"d": d, "d-bar": d_bar, "S": top})
        policies.set(title="(b) The order-up-to level", ylabel="Inventory")
        policies.set_xlabel("Effective working capital, with expected sales")
        policies.legend(loc="center right", bbox_to_anchor=(1, 0.25))


def _curve(axes: Axes, places: Sequence[float], points: Sequence[Estimate], label: str) -> None:
    means, lows, highs = np.array(points).T
    (line,) = axes.plot(places, means, marker=style.MARKERS[len(axes.lines)], label=label)
    axes.fill_between(places, lows, highs, color=line.get_color(), alpha=0.2, linewidth=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def figure_4(results: Results, path: Path) -> None:
    with style.drawing(path, 10, 6.5) as figure:
        figure.suptitle("Figure 4. Extra cost over the (d, S) policy, with m = n = 1")
        grid = figure.subplots(2, 2, sharex=True)
        for name, (ours, others) in zip(RIVALS, grid.T, strict=True):
            _curve(ours, PENALTIES, results.penalties[OPENING][name], str(OPENING))
            ours.set_title(f"{name.capitalize()}, from {OPENING}")
            for opening in sorted(results.penalties, key=lambda x: x != OPENING):
                _curve(others, PENALTIES, results.penalties[opening][name], str(opening))
            others.set(title="From each opening", xlabel="Default penalty e, a period")
            others.xaxis.set_major_formatter(PercentFormatter(1, decimals=1))
        figure.legend(*others.get_legend_handles_labels(), loc="outside lower center", ncols=5)


def figure_5(results: Results, path: Path) -> None:
    ways = {
        "Steady opening invoices": results.terms[OPENING],
        f"Opening books held as at m = n = {BALANCED}": results.terms_books_fixed,
    }
    with style.drawing(path, 10, 6.5) as figure:
        figure.suptitle(f"Figure 5. Extending the terms, from {OPENING}")
        for (way, curves), (saved, added) in zip(ways.items(), figure.subplots(2, 2), strict=True):
            _curve(saved, TERMS, [curves.saving(0, m) for m in TERMS], "Ours")
            saved.plot([3, 6], [0.05, 0.07], "x", color=style.INK, label="The paper's text")
            saved.set(title=f"(a) {way}", xlabel=f"Payment period m (n = {BALANCED})")
            saved.set_ylabel("Cost saved")
            saved.legend(loc="upper left")
            _curve(added, TERMS, [curves.increase(0, n) for n in TERMS], "Ours")
            added.set(title=f"(b) {way}", xlabel=f"Collection period n (m = {BALANCED})")
            added.set_ylabel("Cost added")


def gaps(results: Results, path: Path) -> None:
    errors = {x.instance: x.scaled_error.mean for x in results.main.growing + results.main.falling}
    beds = {"Growing demand": results.main.solved, "Table 2's demand": results.solved_falling}
    with style.drawing(path, 10, 4.2) as figure:
        figure.suptitle("How far the paper's policy is above two lower bounds, all orders paid for")
        for axes, (title, solved) in zip(
            figure.subplots(1, 2, sharey=True), beds.items(), strict=True
        ):
            rows = sorted(solved, key=lambda x: errors[x.instance])
            places = range(1, len(rows) + 1)
            axes.plot(places, [errors[x.instance] for x in rows], "o", ms=4, label="The paper's")
            ours = [x.lead_all_paid.mean + x.solver_gap_all_paid.mean for x in rows]
            axes.plot(places, ours, "s", ms=4, label="That of chainsim optimum")
            axes.set(title=title, xlabel="Sampled instances, in order of the paper's error")
            axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
            axes.legend(loc="upper left")
