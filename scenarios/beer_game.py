"""The beer game under three ways of ordering: how much does a step in demand grow upstream?"""

from pathlib import Path

import chainsim
from chainsim.pictures import style

FIRMS = ["retailer", "wholesaler", "distributor", "factory"]
ALIKE = {"kind": "adaptive", "expected": 4, "steady_until": 5}
# Slow to learn and to correct, and counting a third of what is already on order.
FORGETFUL = ALIKE | {"smoothing": 0.36, "adjustment": 0.26, "supply_line": 0.34, "target": 17}
RULES = {
    "Counts all that is on order": {},
    "Slow, and counts a third of it": {"firms.*.policy": FORGETFUL},
    "Counts all, and extrapolates": {
        "firms.*.policy": ALIKE | {"window": 4, "cover": 4, "target": 12},
        "firms.factory.policy": ALIKE | {"window": 4, "cover": 3, "target": 12},
    },
}

game = chainsim.load(Path(__file__).with_name("beer-game.toml"))

print(f"| Cost of 36 weeks | {' | '.join(FIRMS)} | In all | Largest order at the factory |")
print("|---|" + "--:|" * 6)
with style.drawing("plots/beer-game.png", 12, 4) as figure:
    for axes, (rule, changes) in zip(figure.subplots(1, 3), RULES.items(), strict=True):
        result = chainsim.simulate(game.replace(changes))
        weeks = {x: [row for row in result.table("periods") if row["firm"] == x] for x in FIRMS}
        orders = {firm: [row["order"] for row in rows] for firm, rows in weeks.items()}
        demand = [row["demand"] for row in weeks["retailer"]]
        axes.plot(range(1, 37), demand, "-", color=style.INK, lw=1, label="drinkers' demand")
        for firm, colour in zip(FIRMS, style.COLOURS, strict=False):
            axes.plot(range(1, 37), orders[firm], color=colour, label=firm)
        axes.set(title=rule, xlabel="Week", ylabel="Cases ordered", ylim=(0, None))
        costs = [result.firms[firm]["inventory_cost"].mean for firm in FIRMS]
        cells = (f"{x:,.0f}" for x in (*costs, sum(costs), max(orders["factory"])))
        print(f"| {rule} | {' | '.join(cells)} |")
    figure.axes[0].legend(loc="lower right")
    figure.suptitle("Demand steps from 4 cases to 8 in week 5. Each chart has its own scale.")
