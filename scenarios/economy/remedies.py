"""A cap on terms, netting, reverse factoring and a credit line, on the same shocks."""

from belgium import SLUMP, UNPAID, economy

from chainsim.analysis.remedies import compare_remedies
from chainsim.engines.runner import Runner
from chainsim.network.loading import network_of
from chainsim.pictures.remedies import plot_remedies
from chainsim.results.estimates import Estimate

WEEKS, REPLICATIONS = 26, 6

scenario = economy(WEEKS)
keys, firms = scenario.to_dict(), network_of(scenario).firms
sales = {name: sum(link.mean_flow for link in firm.outputs) for name, firm in firms.items()}
largest = set(sorted(sales, key=sales.get)[-len(sales) // 10 :])
factor = {"rate": "5%/year", "when": "always"}
for firm in keys["firms"].values():
    firm |= {"interest_rate": "3%/year", "default_penalty": "12%/year"}
keys["shocks"] = [SLUMP, UNPAID]
keys["variants"] = {
    "Cap on terms": {"max_terms": "4 weeks"},
    "Netting": {"netting": {"every": 1}},
    "Reverse factoring": {
        "links": [
            x | {"factoring": factor} if x["buyer"] in largest and x["seller"] in firms else x
            for x in keys["links"]
        ]
    },
    "Credit line": {
        f"firms.{name}.credit_line": {"limit": 2 * weekly, "rate": "7%/year"}
        for name, weekly in sales.items()
    },
}
scenario = type(scenario)(**keys)
# This is `contagion(scenario, variants=True)`, less its slow search for whom to blame.
with Runner.of(scenario, REPLICATIONS, None, "auto", 1, None, None) as runner:
    remedies, _ = compare_remedies(scenario, runner)


def text(found: Estimate | None, digits: int = 0) -> str:
    if found is None:
        return "-"
    reach = f"{found.half_width:,.{digits}f}"
    return f"{round(found.mean, digits) + 0.0:,.{digits}f}" + f" ± {reach}" * bool(
        reach.strip("0.")
    )


print(f"With no remedy, {text(remedies[0].defaults)} firms default.\n")
print("| Remedy | Prevented, net | Caused | Cost | With no shock | Cost for each prevented |")
print("|---|--:|--:|--:|--:|--:|")
for x in remedies[1:]:
    cells = (
        *map(text, (x.prevented, x.caused, x.cost, x.cost_without_shocks)),
        text(x.cost_per_default, 1),
    )
    print(f"| {x.variant} | {' | '.join(cells)} |")
plot_remedies(remedies, "plots/economy-remedies.png")
