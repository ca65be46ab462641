"""A strong buyer stretches its terms. Who ends up financing it?"""

from pathlib import Path

import numpy as np

import chainsim
from chainsim.core.numerals import number, percent
from chainsim.pictures import style

FIRMS = ["retailer", "wholesaler", "factory", "mill", "smelter"]
DAYS = [14, 28, 42, 56, 70, 84]

# The retailer is rich, and every run starts from the books of net 14.
chain = chainsim.load(Path(__file__).with_name("cascade.toml")).replace(
    {"shocks": [], "periods": 52, "firms.retailer.cash": 400}
    | {"links.wholesaler:retailer.open_invoices": [18, 18]}
)
runs = [
    chainsim.simulate(chain.replace({"links.wholesaler:retailer.terms": f"net {x}"}), 2000)
    for x in DAYS
]


def change(firm, measure):
    means = np.array([run.firms[firm][measure].mean for run in runs])
    return means - means[0]


print(
    f"| Firm, at net {DAYS[-1]} | Chance of default | More overdue at the peak "
    "| Change in working capital |"
)
print("|---|--:|--:|--:|")
with style.drawing("plots/stretched-terms.png", 11, 4) as figure:
    overdue_axes, capital_axes = figure.subplots(1, 2)
    for firm, marker in zip(FIRMS, style.MARKERS, strict=False):
        overdue, capital = change(firm, "peak_overdue"), change(firm, "final_working_capital")
        overdue_axes.plot(DAYS, overdue, marker=marker, label=firm)
        capital_axes.plot(DAYS, capital, marker=marker)
        chance = percent(runs[-1].firms[firm]["default_probability"].mean)
        print(f"| {firm} | {chance} | {number(overdue[-1], 2)} | {number(capital[-1], 2)} |")
    for axes, title in (
        (overdue_axes, "Peak of overdue bills"),
        (capital_axes, "Final working capital"),
    ):
        axes.set(
            title=title,
            xlabel="The retailer's terms (days)",
            ylabel="Change from net 14 (money)",
            xticks=DAYS,
        )
    overdue_axes.legend()
    figure.suptitle("A rich retailer pays its wholesaler later")
