"""A firm cannot pay all three of its suppliers while a customer is late. Whom should it pay?"""

import numpy as np

import chainsim
from chainsim.core.numerals import percent
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.results.estimates import mean_of

SUPPLIERS = ["strict", "fragile", "patient"]
RULES = {"Oldest bill first": None} | {f"{name.capitalize()} first": name for name in SUPPLIERS}
RULES |= {"Patient last": "patient"}


def link(seller, buyer, price, **keys):
    return {"seller": seller, "buyer": buyer, "price": price, "open_invoices": "steady", **keys}


def firm(cash, level, **keys):
    policy = {"kind": "base-stock", "level": level}
    return {"cash": cash, "holding_cost": 0.01, "default_penalty": 0.005, "policy": policy, **keys}


# The maker needs a part from each. One stops shipping to a buyer that is two weeks late, one fails
# after three weeks of not paying its own bills, and one can wait.
chain = chainsim.Scenario(
    periods=40,
    period="1 week",
    suppliers={"mine": {}},
    firms={
        "maker": firm(200, 14, inventory=4, sourcing="assemble"),
        "strict": firm(500, 0),
        "fragile": firm(50, 0, fails_after=3),
        "patient": firm(500, 0),
    },
    customers={
        name: {"demand": {"kind": "normal", "mean": 5, "sd": 1}, "shortage": "lost"}
        for name in ("shop", "store")
    },
    links=[
        *(link("mine", name, 2.7, terms=3) for name in SUPPLIERS),
        link("strict", "maker", 3, terms=2, hold_after=1),
        link("fragile", "maker", 3, terms=2),
        link("patient", "maker", 3, terms=2),
        *(link("maker", name, 10, terms=2) for name in ("shop", "store")),
    ],
    shocks=[{"kind": "payment-stop", "party": "shop", "start": 4, "end": 11}],
)

print("| The maker pays | Fill rate | Fragile fails | The maker's loss | Loss in all |")
print("|---|--:|--:|--:|--:|")
calm = chainsim.simulate(chain.replace({"shocks": []}), 1000)
with style.drawing("plots/whom-to-pay.png", 9, 4) as figure:
    axes = figure.subplots()
    for place, (rule, name) in enumerate(RULES.items()):
        rank = -1 if rule.endswith("last") else 1
        ranked = chain.replace({f"links.{name}:maker.pay_priority": rank} if name else {})
        hit = chainsim.simulate(ranked, 1000)
        lost = [
            calm.values(x, "final_working_capital") - hit.values(x, "final_working_capital")
            for x in ("maker", *SUPPLIERS)
        ]
        own, total = mean_of(lost[0]), mean_of(sum(lost))
        axes.barh(place, own.mean, color=style.BLUE, label="The maker" * (not place))
        look = {"color": style.ORANGE, "hatch": "//", "edgecolor": "white", "left": own.mean}
        axes.barh(place, total.mean - own.mean, label="Its suppliers" * (not place), **look)
        ends = [own.mean, total.mean], [place - 0.15, place + 0.15]
        axes.errorbar(*ends, xerr=error_bars([own, total]), fmt="none", ecolor=style.INK, capsize=3)
        chances = (
            hit.firms["maker"]["fill_rate"].mean,
            hit.firms["fragile"]["bankruptcy_probability"].mean,
        )
        cells = *map(percent, chances), f"{own.mean:,.0f}", f"{total.mean:,.0f}"
        print(f"| {rule} | {' | '.join(cells)} |")
    axes.set_yticks(np.arange(len(RULES)), RULES)
    axes.invert_yaxis()
    axes.set_title("A customer pays nothing for eight weeks")
    axes.set_xlabel("Working capital lost, with 95% intervals for the maker and for all")
    axes.legend()
