"""Ordering up to a level for a firm's own stock and all that is downstream of it."""

from dataclasses import dataclass, replace

from chainsim.core.arithmetic import Number, larger
from chainsim.core.numerals import number
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup
from chainsim.policies.clark_scarf import echelon_level
from chainsim.policies.planning import Planner
from chainsim.policies.policy import Thresholds, View
from chainsim.policies.prepared import Prepared, inside
from chainsim.policies.rules import BaseStock

_IN_LOOP = (
    "echelon does not follow a link in a loop, where a firm would be downstream of itself. "
    "The buyer on such a link counts as a customer."
)


@dataclass(frozen=True)
class Echelon(BaseStock):
    name = "echelon"
    gives_way = True

    def plan(self, planner: Planner) -> Thresholds:
        top = echelon_level(planner) if self.level is None else float(self.level)
        return Thresholds(top, top, 0.0, 0.0, top)

    def prepare(self, planner: Planner) -> Prepared:
        network, firm = planner.network, planner.firm
        downstream = _downstream(network, firm)
        members = [firm, *(network.firms[name] for name in downstream)]
        cautions = (_IN_LOOP,) * any(link.in_loop for x in members for link in x.outputs)
        return replace(super().prepare(planner), downstream=downstream, cautions=cautions)

    def order(self, view: View) -> Number:
        return larger(self.target(view) - inside(view).echelon_position, 0.0)

    def explain(self, view: View) -> str:
        return (
            f"With all that is downstream, its position is {number(inside(view).echelon_position)}"
            ": order what lifts that to the echelon level S, whatever the cash."
        )


def _downstream(network: Network, top: FirmSetup) -> dict[str, float]:
    """How many units of a firm's product go into one unit of each firm below it."""
    weights: dict[str, float] = {}
    waiting = {top.name: 1.0}
    while waiting:
        # Tiers rise along a link, so every path to the lowest firm here has been counted.
        name = min(waiting, key=lambda x: network.firms[x].tier)
        weights[name] = weight = waiting.pop(name)
        for link in network.firms[name].outputs:
            if not (link.to_customer or link.in_loop):
                used = weight * link.share * link.units
                waiting[link.buyer] = waiting.get(link.buyer, 0.0) + used
    del weights[top.name]
    return weights
