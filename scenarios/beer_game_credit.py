"""The beer game on credit: does a cash limit damp the bullwhip or feed it, and who defaults?"""

from pathlib import Path

import numpy as np

import chainsim
from chainsim.core.numerals import number, percent
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.policies.adaptive import Adaptive
from chainsim.results.estimates import ratio_of

FIRMS = ["retailer", "wholesaler", "distributor", "factory"]


class WithinMeans(Adaptive):
    """The same rule, but never an order past what working capital pays for."""

    def order(self, view):
        affordable = view.effective_working_capital / view.unit_price - view.inventory_position
        return np.clip(affordable, 0, super().order(view))


game = chainsim.load(Path(__file__).with_name("beer-game-credit.toml"))
CASES = {
    "No limit": {},
    "Orders within its means": {"firms.*.policy.kind": "WithinMeans"},
    "Sellers hold late payers": {
        f"links.{seller}:{buyer}.hold_after": 0
        for buyer, seller in zip(FIRMS, [*FIRMS[1:], "brewhouse"], strict=True)
    },
}

defaulters = " | ".join(FIRMS)
print(f"| | Factory's swing | Fill rate | Default: {defaulters} | Final working capital |")
print("|---|" + "--:|" * 7)
with style.drawing("plots/beer-game-credit.png", 11, 4) as figure:
    swing_axes, default_axes = figure.subplots(1, 2)
    for place, (case, changes) in enumerate(CASES.items()):
        result = chainsim.simulate(game.replace(changes), 1000)
        rows = result.table("replications")
        orders, demand = (
            {firm: np.array([x[column] for x in rows if x["firm"] == firm]) for firm in FIRMS}
            for column in ("order_variation", "demand_variation")
        )
        # Against the drinkers' demand, so that the tiers can be compared.
        swings = [ratio_of([(orders[firm], demand["retailer"])]) for firm in FIRMS]
        defaults = [result.firms[firm]["default_probability"] for firm in FIRMS]
        capital = sum(result.firms[firm]["final_working_capital"].mean for firm in FIRMS)
        for axes, found in (swing_axes, swings), (default_axes, defaults):
            look = {"color": style.COLOURS[place], "hatch": ["", "//", ".."][place]}
            spots, means = np.arange(4) + 0.27 * (place - 1), [x.mean for x in found]
            axes.bar(spots, means, 0.27, label=case, edgecolor="white", **look)
            axes.errorbar(spots, means, error_bars(found), fmt="none", ecolor=style.INK, capsize=3)
            axes.set_xticks(range(4), FIRMS)
        fill = percent(result.customers["drinkers"]["fill_rate"].mean)
        chances = (percent(x.mean) for x in defaults)
        cells = number(swings[-1].mean, 2), fill, *chances, number(capital, 3)
        print(f"| {case} | {' | '.join(cells)} |")
    swing_axes.set(title="Variance of orders, over that of the drinkers' demand", ylabel="Ratio")
    default_axes.set_title("Chance of default")
    style.amount_axis(default_axes, "Share of replications", is_share=True)
    swing_axes.legend()
    figure.suptitle("The beer game on two weeks' credit, with 95% intervals")
