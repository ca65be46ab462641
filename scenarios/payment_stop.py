"""A payment stop that climbs four tiers."""

from pathlib import Path

import chainsim
from chainsim.core.numerals import number, percent

scenario = chainsim.load(Path(__file__).with_name("cascade.toml"))
found = chainsim.contagion(scenario, buffer="5%")
chainsim.plot(found, "plots/payment-stop.png")

print(
    "| Firm | Chance of default | Without the stop | Mean first period | Extra cash that it needs |"
)
print("|---|--:|--:|--:|--:|")
for firm in ("retailer", "wholesaler", "factory", "mill", "smelter"):
    risk = found.firms[firm]
    chances = " | ".join(percent(x.mean) for x in (risk.default_probability, risk.without_shocks))
    period, cash = number(risk.mean_first_overdue.mean, 2), number(found.buffers[firm].alone, 2)
    print(f"| {firm} | {chances} | {period} | {cash} |")
