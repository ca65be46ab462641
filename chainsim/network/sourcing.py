"""How each buyer uses its sellers, and so how end demand flows up the links."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from chainsim.core.errors import InputError
from chainsim.network.network import LinkSetup
from chainsim.network.terms import rounded_down
from chainsim.network.values import Reader
from chainsim.scenario.parts import Link
from chainsim.scenario.scenario import Scenario

Pair = tuple[str, str]  # seller and buyer


@dataclass(frozen=True)
class Use:
    """One link's part in its buyer's orders."""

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
        return any(link.units is not None for link in inputs)
    return firm.sourcing == "assemble" and bool(inputs)


def uses(buyer: str, inputs: Sequence[Link], assembling: bool, reader: Reader) -> dict[Pair, Use]:
    stray, verb = (
        ("share", "assembles its inputs") if assembling else ("units", "splits its orders")
    )
    for link in inputs:
        if getattr(link, stray) is not None:
            raise InputError(
                f"links.{link.seller}:{buyer}.{stray}: {buyer!r} {verb}, so this does not apply"
            )
    if assembling:
        return {(link.seller, buyer): Use(1.0, link.units or 1.0) for link in inputs}
    given = [link.share for link in inputs if link.share is not None]
    key = f"links.*:{buyer}.share"
    if given and (len(given) < len(inputs) or not sum(given)):
        raise InputError(f"{key}: give every link to {buyer!r} a share, not all 0, or give none")
    if given and abs(sum(given) - 1) > 1e-9:
        reader.note(key, f"the shares add up to {sum(given):g}, and are scaled to add up to 1.")
    shares = given or [1.0] * len(inputs)
    return {
        (link.seller, buyer): Use(share / sum(shares), 1.0)
        for link, share in zip(inputs, shares, strict=True)
    }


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
    sellers_first: Sequence[str],
    inputs: Mapping[str, Sequence[Link]],
    use: Mapping[Pair, Use],
    end_demand: Mapping[str, float],
) -> dict[Pair, float]:
    """The units that each link carries when customers want `end_demand`."""
    wanted = defaultdict(float, end_demand)
    flows = {}
    for buyer in reversed(sellers_first):
        for link in inputs[buyer]:
            pair = link.seller, buyer
            flows[pair] = wanted[buyer] * use[pair].per_unit
            wanted[link.seller] += flows[pair]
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
