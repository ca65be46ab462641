"""What a comparison of remedies finds. Every change is from the scenario as it stands."""

from typing import NamedTuple

from chainsim.results.estimates import Estimate

UNGROUPED = "(other firms)"


class Burden(NamedTuple):
    """What a remedy means for one party, or for a group. A negative cost is a gain.

    Attributes:
        role: "firm", "supplier", "customer" or "lenders".
        prevented: How many fewer defaults it has with the shocks. For one firm, that is a chance.
        cost: The working capital that it loses by the remedy, with the shocks.
        cost_without_shocks: The same in normal times.
        credit: How much more trade credit it gives, less what it takes, on average in normal times.
    """

    role: str
    prevented: Estimate
    cost: Estimate
    cost_without_shocks: Estimate
    credit: Estimate


class Remedy(NamedTuple):
    """One variant, on the same shocks and draws as the scenario. A negative cost is a gain.

    Attributes:
        variant: Its name, or "base" for the scenario as it stands.
        defaults, bankruptcies: How many firms default, and how many fail, with the shocks.
        defaults_without_shocks: How many default in normal times.
        prevented, bankruptcies_prevented: How many fewer those are than in the base.
        caused: How many firms default that do not in the base. `prevented` is net of them.
        cost: The working capital that all parties together lose by it, with the shocks.
        cost_without_shocks: The same in normal times.
        cost_per_default: `cost` over `prevented`. None unless it clearly prevents some.
        funds: The cash, stock and scheduled sums that it adds from outside, as a loan would.
        borrowed: How much more the firms draw on credit lines with the shocks, each at its peak.
        parties: A `Burden` for each firm, supplier and customer, by name, and for "(lenders)".
        groups: A `Burden` for each `group`, and for "(other firms)", "(suppliers)",
            "(customers)" and "(lenders)". Their costs add up to the whole.
    """

    variant: str
    defaults: Estimate
    bankruptcies: Estimate
    defaults_without_shocks: Estimate
    prevented: Estimate
    bankruptcies_prevented: Estimate
    caused: Estimate
    cost: Estimate
    cost_without_shocks: Estimate
    cost_per_default: Estimate | None
    funds: float
    borrowed: Estimate
    parties: dict[str, Burden]
    groups: dict[str, Burden]


def has_groups(remedy: Remedy) -> bool:
    return any(x.role == "firm" and name != UNGROUPED for name, x in remedy.groups.items())


def payers(burdens: dict[str, Burden], most: int) -> list[str]:
    """The most affected, from the one that pays most to the one that gains most."""

    def moved(name: str) -> tuple[float, ...]:
        x = burdens[name]
        return tuple(abs(y.mean) for y in (x.cost, x.cost_without_shocks, x.credit, x.prevented))

    chosen = sorted((x for x in burdens if any(moved(x))), key=moved, reverse=True)[:most]
    return sorted(chosen, key=lambda name: -burdens[name].cost.mean)
