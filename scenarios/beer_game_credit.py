"""The beer game on credit: does a cash limit damp the bullwhip or feed it, and who defaults?"""

from pathlib import Path

import numpy as np

import chainsim
from chainsim.core.numerals import number, percent
from chainsim.pictures import style
from chainsim.policies.adaptive import Adaptive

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
        # Against the drinkers' demand, so that the tiers can be compared.
        swing = np.array([sum(x["order_variation"] for x in rows if x["firm"] == y) for y in FIRMS])
        swing /= sum(x["demand_variation"] for x in rows if x["firm"] == "retailer")
        defaults = [result.firms[firm]["default_probability"].mean for firm in FIRMS]
        capital = sum(result.firms[firm]["final_working_capital"].mean for firm in FIRMS)
        for axes, values in (swing_axes, swing), (default_axes, 100 * np.array(defaults)):
            look = {"color": style.COLOURS[place], "hatch": ["", "//", ".."][place]}
            spots = np.arange(4) + 0.27 * (place - 1)
            axes.bar(spots, values, 0.27, label=case, edgecolor="white", **look)
            axes.set_xticks(range(4), FIRMS)
        fill = percent(result.customers["drinkers"]["fill_rate"].mean)
        cells = number(swing[-1], 2), fill, *map(percent, defaults), number(capital, 3)
        print(f"| {case} | {' | '.join(cells)} |")
    swing_axes.set(title="Variance of orders, over that of the drinkers' demand", ylabel="Ratio")
    default_axes.set(title="Chance of default", ylabel="Per cent")
    swing_axes.legend()
    figure.suptitle("The beer game on two weeks' credit")
