"""The same payment stop under three policies: does caution contain it, or pass it upstream?"""

from pathlib import Path

import numpy as np

import chainsim
from chainsim.core.numerals import number, percent
from chainsim.pictures import style

FIRMS = ["retailer", "wholesaler", "factory", "mill", "smelter"]
POLICIES = ["base-stock", "working-capital", "cash-constrained"]

# Stock matters: every delivery takes a week, waiting costs, and the shop's unmet demand is lost.
cascade = chainsim.load(Path(__file__).with_name("cascade.toml")).replace(
    {"links.*.lead_time": 1, "customers.shop.shortage": "lost", "firms.*.backorder_cost": 0.05}
    | {
        "firms.*.default_penalty": "100%/year",
        "firms.*.inventory": 14,
        "firms.retailer.inventory": 24,
    }
    | {f"firms.{firm}.cash": cash for firm, cash in zip(FIRMS, [45, 40, 36, 32, 400], strict=True)}
)

print(
    "| Policy | Firms that default | Peak overdue, summed | Fill rate at the shop "
    "| Loss upstream | Loss in all |"
)
print("|---|--:|--:|--:|--:|--:|")
with style.drawing("plots/cautious-ordering.png", 11, 4) as figure:
    overdue_axes, loss_axes = figure.subplots(1, 2)
    for place, (policy, hatch) in enumerate(zip(POLICIES, ["", "//", ".."], strict=True)):
        scenario = cascade.replace({"firms.*.policy": policy})
        hit, calm = (
            chainsim.simulate(x, 2000) for x in (scenario, scenario.replace({"shocks": []}))
        )

        def means(result, measure):
            return np.array([result.firms[firm][measure].mean for firm in FIRMS])

        overdue = means(hit, "peak_overdue")
        loss = means(calm, "final_working_capital") - means(hit, "final_working_capital")
        for axes, values in (overdue_axes, overdue), (loss_axes, loss):
            spots = np.arange(len(FIRMS)) + 0.27 * (place - 1)
            axes.bar(
                spots,
                values,
                0.27,
                label=policy,
                color=style.COLOURS[place],
                hatch=hatch,
                edgecolor="white",
            )
            axes.set_xticks(range(len(FIRMS)), FIRMS)
        fill = percent(hit.customers["shop"]["fill_rate"].mean)
        sums = means(hit, "default_probability").sum(), overdue.sum(), loss[1:].sum(), loss.sum()
        defaults, peak, upstream, total = (number(x, 2) for x in sums)
        print(f"| {policy} | {defaults} | {peak} | {fill} | {upstream} | {total} |")
    overdue_axes.set(title="Mean peak of overdue bills", ylabel="Money")
    loss_axes.set(title="Working capital lost to the stop", ylabel="Money")
    overdue_axes.legend()
    figure.suptitle("A customer stops paying for six weeks")
