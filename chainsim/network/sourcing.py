"""How each buyer uses its sellers, and so how end demand flows up the links."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from chainsim.core.errors import InputError
from chainsim.network.flows import Pair, around_loop
from chainsim.network.links import LinkSetup
from chainsim.network.terms import rounded_down
from chainsim.network.values import Reader
from chainsim.scenario.parts import Link
from chainsim.scenario.scenario import Scenario


class Use(NamedTuple):
    """One link's part in its buyer's orders."""

    input: int  # which of the buyer's inputs it supplies, from 0
    share: float
    units: float

    @property
    def per_unit(self) -> float:
        return self.share * self.units


def assembles(scenario: Scenario, buyer: str, inputs: Sequence[Link]) -> bool:
    firm = scenario.firms.get(buyer)
    if firm is None:
        return False
    if firm.sourcing is None and len(inputs) > 1:
        raise InputError(
            f"firms.{buyer}.sourcing: this firm has {len(inputs)} sellers, so say how it uses "
            'them: "split" or "assemble"'
        )
    if firm.sourcing is None:
        return any(link.units is not None or link.input for link in inputs)
    return firm.sourcing == "assemble" and bool(inputs)


def uses(buyer: str, inputs: Sequence[Link], assembling: bool, reader: Reader) -> dict[Pair, Use]:
    """A buyer that splits has one input. An assembler has one for each link, or each `input`."""
    groups: dict[object, list[Link]] = defaultdict(list)
    for link in inputs:
        strays = (["share"] * (not link.input)) if assembling else ["units", "input"]
        for stray in (key for key in strays if getattr(link, key) is not None):
            verb = "assembles its inputs" if assembling else "splits its orders"
            raise InputError(
                f"links.{link.seller}:{buyer}.{stray}: {buyer!r} {verb}, so this does not apply"
                + " without an `input`" * assembling
            )
        groups[(link.input or (link.seller,)) if assembling else None].append(link)
    found = {}
    for number, links in enumerate(groups.values()):
        units = {link.units or 1.0 for link in links}
        if len(units) > 1:
            raise InputError(
                f"links.*:{buyer}.units: give the links of the input {links[0].input!r} the same"
            )
        for link, share in zip(links, _shares(buyer, links, reader), strict=True):
            found[link.seller, buyer] = Use(number, share, link.units or 1.0)
    return found


def _shares(buyer: str, links: Sequence[Link], reader: Reader) -> list[float]:
    given = [link.share for link in links if link.share is not None]
    key = f"links.*:{buyer}.share"
    if given and (len(given) < len(links) or not sum(given)):
        which = f"of the input {links[0].input!r} " * bool(links[0].input)
        raise InputError(
            f"{key}: give every link {which}to {buyer!r} a share, not all 0, or give none"
        )
    if given and abs(sum(given) - 1) > 1e-9:
        reader.note(key, f"the shares add up to {sum(given):g}, and are scaled to add up to 1.")
    shares = given or [1.0] * len(links)
    return [share / sum(shares) for share in shares]


def input_cost(inputs: Sequence[LinkSetup]) -> float:
    """What a firm pays its sellers for one unit of product."""
    return sum((link.price * link.share * link.units for link in inputs), 0.0)


def mean_terms(inputs: Sequence[LinkSetup]) -> int:
    """A firm's terms on its purchases, weighted by spend and rounded down."""
    is_free = not input_cost(inputs)
    weights = [link.share if is_free else input_cost([link]) for link in inputs]
    total = sum(weight * link.terms.mean for weight, link in zip(weights, inputs, strict=True))
    return rounded_down(total / sum(weights)) if inputs else 0


def mean_flows(
    groups: Sequence[Sequence[str]],
    inputs: Mapping[str, Sequence[Link]],
    use: Mapping[Pair, Use],
    end_demand: Mapping[str, float],
) -> dict[Pair, float]:
    """The units that each link carries when customers want `end_demand`."""
    wanted = defaultdict(float, end_demand)
    flows = {}
    for group in reversed(groups):
        pairs = [(link.seller, buyer) for buyer in group for link in inputs[buyer]]
        within = set(group)
        if len(group) > 1:
            among = [(*pair, use[pair].per_unit) for pair in pairs if pair[0] in within]
            made = around_loop(group, among, np.array([wanted[name] for name in group]))
            wanted.update(zip(group, made.tolist(), strict=True))
        for pair in pairs:
            flows[pair] = wanted[pair[1]] * use[pair].per_unit
            if pair[0] not in within:
                wanted[pair[0]] += flows[pair]
    return flows


def opening_backlogs(
    scenario: Scenario, outputs: Mapping[str, Sequence[Link]], flows: Mapping[Pair, float]
) -> dict[Pair, float]:
    """A negative opening stock is owed to the buyers that wait, in proportion to their trade."""
    backlogs = {}
    for name, firm in scenario.firms.items():
        if firm.inventory >= 0:
            continue
        waiting = [(name, x.buyer) for x in outputs[name] if not loses_sales(scenario, x)]
        if not waiting:
            raise InputError(
                f"firms.{name}.inventory: a negative stock is a backlog, "
                "but this firm has no buyer that backorders"
            )
        total = sum(flows[pair] for pair in waiting)
        for pair in waiting:
            backlogs[pair] = -firm.inventory * (flows[pair] / total if total else 1 / len(waiting))
    return backlogs


def loses_sales(scenario: Scenario, link: Link) -> bool:
    customer = scenario.customers.get(link.buyer)
    return customer is not None and customer.shortage == "lost"
