"""A cash-poor buyer with a rich seller, and the reverse."""

from pathlib import Path

import chainsim
from chainsim.core.numerals import number
from chainsim.pictures import style
from chainsim.pictures.negotiation import draw_negotiation

TERMS = [f"net {days}" for days in (0, 10, 30, 40, 60, 90)]

poor_buyer = chainsim.load(Path(__file__).with_name("negotiation.toml"))
poor_seller = poor_buyer.replace(
    {"firms.shop.cash": 12000, "firms.maker.cash": 0, "firms.maker.fixed_cost": 150}
)

print("| Case | Nash terms | Price, from 10 | Buyer gains | Seller gains |\n|---|---|--:|--:|--:|")
with style.drawing("plots/rich-and-poor.png", 11, 10.5) as figure:
    cases = {
        "A poor buyer and a rich seller": poor_buyer,
        "A rich buyer and a poor seller": poor_seller,
    }
    for (title, scenario), row in zip(cases.items(), figure.subfigures(2), strict=True):
        found = chainsim.negotiate(scenario, "maker:shop", TERMS, 500)
        draw_negotiation(row.subplots(1, 2), found)
        row.suptitle(title)
        deal = found.nash
        gains = " | ".join(number(x, 2) for x in (deal.buyer_gain, deal.seller_gain))
        print(f"| {title} | {deal.label} | {deal.price:.2f} | {gains} |")
