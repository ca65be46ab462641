"""A deal that suits both sides, and harms the tier above."""

from pathlib import Path

import chainsim
from chainsim.core.numerals import number, percent
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars

FIRMS = ["shop", "maker", "mill"]

# The maker has little to spare, and paying the mill late costs it little.
scenario = chainsim.load(Path(__file__).with_name("negotiation.toml")).replace(
    {
        "firms.maker.cash": 1600,
        "firms.maker.fixed_cost": 140,
        "firms.maker.default_penalty": "6%/year",
    }
    | {"firms.mill.fixed_cost": 140}
)
deal = chainsim.negotiate(scenario, "maker:shop", ["net 40", "net 60", "net 80"], 500).nash
effects = [deal.effects[firm] for firm in FIRMS]

print(f"| On {deal.label} at {deal.price:.2f} | Gain | Chance of default before | After |")
print("|---|--:|--:|--:|")
for firm, x in zip(FIRMS, effects, strict=True):
    chances = " | ".join(
        percent(y.mean) for y in (x.default_probability_before, x.default_probability)
    )
    print(f"| {firm} | {number(x.gain.mean, 2)} | {chances} |")

with style.drawing("plots/harm-upstream.png", 8, 3.4) as figure:
    axes = figure.subplots()
    gains = [x.gain.mean for x in effects]
    names = ["shop (the buyer)", "maker (the seller)", "mill (not at the table)"]
    colours = [style.BLUE if x > 0 else style.RED for x in gains]
    reach = error_bars([x.gain for x in effects])
    bars = axes.barh(names, gains, 0.6, color=colours, xerr=reach, ecolor=style.INK, capsize=3)
    axes.bar_label(bars, [f"{x:+,.0f}" for x in gains], padding=4)
    axes.margins(x=0.15)
    axes.set(
        title=f"The Nash deal: {deal.label} at {deal.price:.2f}",
        xlabel="Gain in working capital (money, with 95% intervals)",
    )
