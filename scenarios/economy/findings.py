"""The model beside three published findings. Nothing is fitted to them."""

import numpy as np
from belgium import FIRMS, SLUMP, UNPAID, economy
from scipy.stats import spearmanr

import chainsim
from chainsim.network.loading import network_of
from chainsim.network.variants import from_same_books
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.results.estimates import Estimate, ratio_of

REPLICATIONS, TRUCKS = 30, "H49"  # land transport

scenario = economy(26)
firms = network_of(scenario).firms
sales = np.array([sum(link.mean_flow for link in x.outputs) for x in firms.values()])
cash = np.array([x.cash for x in firms.values()]) / sales
quarter = cash.argsort().argsort() * 4 // FIRMS


def passed_on() -> list[Estimate]:
    """By quarter of cash: the most left unpaid, over the most that debtors held back."""
    struck = scenario.replace({"shocks": [UNPAID], "periods": 14})
    result = chainsim.simulate(struck, REPLICATIONS, paths=["receivables", "overdue"])
    owed, overdue = (
        np.array([result.paths(x, y) for x in firms]) for y in ("receivables", "overdue")
    )
    is_spared = overdue[:, :, UNPAID["start"] - 1] == 0  # by the shock itself
    missed, passed = (x.max(axis=2) * is_spared for x in (owed - owed[:, :, :1], overdue))
    return [
        ratio_of([(passed[quarter == x].sum(0), missed[quarter == x].sum(0))], 0) for x in range(4)
    ]


def defaults_around_a_cap() -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Defaults in each replication, without a cap on the terms that hauliers give, and with it."""
    later = [x | {"start": x["start"] + 10, "end": x["end"] + 10} for x in (SLUMP, UNPAID)]
    # From the same books, so that the cap leaves the open invoices as they are.
    struck = from_same_books(scenario, {"shocks": later, "periods": 36})
    links = struck.to_dict()["links"]
    cap = [x | {"terms": 4} if x["seller"].startswith(f"{TRUCKS}_") else x for x in links]
    before, after = (
        np.array([result.paths(x, "overdue") > 0 for x in firms])
        for side in (struck, struck.replace({"links": cap}))
        for result in [chainsim.simulate(side, REPLICATIONS, paths=["overdue"])]
    )
    is_spared = ~before[:, :, later[1]["start"] - 1]  # a payment stop is a default in itself
    before, after = (x.any(axis=2) & is_spared for x in (before, after))
    trucks = np.array([x.group == TRUCKS for x in firms.values()])
    sets = {"Hauliers": trucks, "Other firms": ~trucks}
    return {x: (1.0 * before[y].sum(0), 1.0 * after[y].sum(0)) for x, y in sets.items()}


def systemic_risk() -> np.ndarray:
    """The working capital that each firm's failure costs the others."""
    ranking = chainsim.contagion(scenario.replace({"periods": 20}), 1, rank=True).ranking
    loss = {x.party: x.loss.mean for x in ranking}
    return np.array([loss[x] for x in firms]).clip(0)


def text(x: Estimate) -> str:
    return f"{x.mean:.0%} ({x.low:.0%} to {x.high:.0%})"


shares, counts, risk = passed_on(), defaults_around_a_cap(), systemic_risk()
capped = {name: ratio_of([(after, before)], 0) for name, (before, after) in counts.items()}
held = np.cumsum(np.sort(risk)[::-1]) / risk.sum()
sold = np.cumsum(np.sort(sales)[::-1]) / sales.sum()
top = FIRMS // 100
print("| In the model | |\n|---|--:|")
print(f"| Passed on by the quarter of firms with least cash | {text(shares[0])} |")
print(f"| Passed on by the quarter with most | {text(shares[3])} |")
for name, (before, after) in counts.items():
    totals = f"{before.sum():,.0f} and {after.sum():,.0f}"
    print(f"| {name}: defaults in all replications, without the cap and with it | {totals} |")
print(f"| Systemic risk of the riskiest 1% of firms | {held[top - 1]:.0%} |")
print(f"| Sales of the largest 1% | {sold[top - 1]:.0%} |")
print(f"| Firms that carry half of the risk | {(np.searchsorted(held, 0.5) + 1) / FIRMS:.1%} |")
print(f"| Rank correlation of risk with sales | {spearmanr(risk, sales).statistic:.2f} |")

with style.drawing("plots/economy-findings.png", 13, 4) as figure:
    left, middle, right = figure.subplots(1, 3)
    left.bar(
        ["least", "second", "third", "most"], [x.mean for x in shares], yerr=error_bars(shares)
    )
    left.axhline(
        0.25, color=style.RED, ls="--", label="Boissay and Gropp: over this, if constrained"
    )
    left.set(title="Unpaid bills that are passed on", xlabel="Firms by cash, in quarters")
    changes = list(capped.values())
    names = [f"{x}\n{y.sum():,.0f} defaults become {z.sum():,.0f}" for x, (y, z) in counts.items()]
    middle.bar(names, [x.mean - 1 for x in changes], 0.6, yerr=error_bars(changes))
    middle.axhline(-0.25, color=style.RED, ls="--", label="Barrot: hauliers")
    middle.set(title="Defaults, with hauliers' terms capped", ylabel="Change")
    ranks = np.arange(1, FIRMS + 1)
    right.semilogx(ranks, held, label="Systemic risk, the riskiest first")
    right.semilogx(ranks, sold, label="Sales, the largest first")
    right.set(title="The share that the first firms hold", xlabel="Firms")
    right.xaxis.set_major_formatter("{x:.0f}")
    for axes in left, middle, right:
        axes.yaxis.set_major_formatter("{x:.0%}")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18))
    figure.suptitle(f"{FIRMS} synthetic firms, with 95% intervals")
