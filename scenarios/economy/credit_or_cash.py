"""The same shocks on trade credit and with cash on delivery."""

import numpy as np
from belgium import FIRMS, SLUMP, TERMS, economy

import chainsim
from chainsim.network.loading import network_of
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.results.estimates import mean_of

WEEKS, REPLICATIONS = 39, 12
SHOCKS = {
    "Demand falls 40% for 13 weeks": SLUMP,
    "5% of firms stop for 8 weeks": {"kind": "outage", "share": 0.05, "start": 2, "end": 9},
    "2% of firms fail": {"kind": "bankruptcy", "share": 0.02, "start": 2},
}

credit, cash = economy(WEEKS), economy(WEEKS, terms=0)
firms = network_of(credit).firms.values()
sales = {x.name: sum(link.mean_flow for link in x.outputs) for x in firms}
lent = {
    x.name: TERMS * (sales[x.name] - sum(y.mean_flow * y.price for y in x.inputs)) for x in firms
}
richer = {name: firm.model_dump(exclude_unset=True) for name, firm in cash.firms.items()}
for name, firm in richer.items():
    firm |= {"cash": firm["cash"] + lent[name], "policy": cash.firms[name].policy}
WORLDS = {
    "Trade credit": (credit, {}),
    "Cash on delivery": (cash, {}),
    "Cash on delivery, same capital": (cash, {"firms": richer}),
}


def damage(scenario: chainsim.Scenario) -> np.ndarray:
    """In each replication: the percentage of sales lost, the defaults and the bankruptcies."""
    rows = chainsim.simulate(scenario, REPLICATIONS).table("replications")
    columns = ("sales", "default_probability", "bankruptcy_probability")
    totals = np.array([[x[y] for y in columns] for x in rows]).reshape(-1, FIRMS, 3).sum(axis=1).T
    return np.array([100 - 100 * totals[0] / (WEEKS * sum(sales.values())), *totals[1:]])


def text(values: np.ndarray, sign: str = "") -> str:
    found = mean_of(values)
    mean = f"{round(found.mean, 1) + 0.0:{sign}.1f}"
    return mean + f" ± {found.half_width:.1f}" * (found.half_width >= 0.05)


found = {
    (shock, world): damage(scenario.replace(changes | {"shocks": [{"group": "*"} | keys]}))
    for shock, keys in SHOCKS.items()
    for world, (scenario, changes) in WORLDS.items()
}
TITLES = "Sales lost, %", "Defaults", "Bankruptcies"
print(f"| Shock | Terms | {' | '.join(TITLES)} |\n|---|---|--:|--:|--:|")
for (shock, world), values in found.items():
    if world == "Trade credit":
        base = values
        print(f"| {shock} | {world} | {' | '.join(map(text, values))} |")
    else:
        print(f"| | {world} | {' | '.join(text(x, '+') for x in values - base)} |")

with style.drawing("plots/credit-or-cash.png", 12, 3.9) as figure:
    panels = figure.subplots(1, 3, sharey=True)
    for column, (axes, title) in enumerate(zip(panels, TITLES, strict=True)):
        for place, (world, hatch) in enumerate(zip(WORLDS, ("", "//", ".."), strict=True)):
            means = [mean_of(found[shock, world][column], 0) for shock in SHOCKS]
            rows, look = np.arange(3) + 0.27 * (place - 1), {"hatch": hatch, "ec": "white"}
            axes.barh(
                rows, [x.mean for x in means], 0.27, xerr=error_bars(means), label=world, **look
            )
        axes.set(title=title, yticks=range(3), yticklabels=list(SHOCKS), ylim=(2.5, -0.5))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.suptitle(f"{FIRMS} synthetic firms over {WEEKS} weeks, with 95% intervals")
