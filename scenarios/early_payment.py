"""Net 30 against 2/10 net 30, as the buyer's cash grows."""

from pathlib import Path

import chainsim
from chainsim.core.numerals import number
from chainsim.pictures import style

CASH = [0, 1500, 3000, 4500, 6000, 9000]

chain = chainsim.load(Path(__file__).with_name("negotiation.toml"))
studies = [
    chainsim.negotiate(
        chain.replace({"firms.shop.cash": x}), "maker:shop", ["net 30"], 500, offers=["2/10 net 30"]
    )
    for x in CASH
]
buyer, seller = (
    [getattr(x.judged[0], side) for x in studies] for side in ("buyer_gain", "seller_gain")
)

print("| The buyer's opening cash | Buyer gains | Seller gains |\n|--:|--:|--:|")
for cash, *gains in zip(CASH, buyer, seller, strict=True):
    print(f"| {cash:,} | {' | '.join(number(gain, 2) for gain in gains)} |")

with style.drawing("plots/early-payment.png", 8, 4.2) as figure:
    axes = figure.subplots()
    axes.plot(CASH, buyer, marker="o", label="The buyer")
    axes.plot(CASH, seller, marker="s", label="The seller")
    axes.set(
        title="2/10 net 30 instead of net 30, at the same price",
        xlabel="The buyer's opening cash (money)",
    )
    style.amount_axis(axes, "Gain in working capital (money)")
    axes.legend()
