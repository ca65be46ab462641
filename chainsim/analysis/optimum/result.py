"""What `optimum` returns."""

from dataclasses import dataclass, field, fields
from typing import Any

from chainsim.policies.policy import Policy
from chainsim.results.display import Displayed, Tables
from chainsim.results.estimates import Estimate
from chainsim.results.manifest import FORMAT


@dataclass(frozen=True)
class Bracket:
    """The least expected cost lies between `lower_bound` and `optimal_cost`.

    A share is of `optimal_cost`, or of that policy's inventory cost where this is the larger.

    Attributes:
        lower_bound: On the expected cost of every policy. It has no sampling error.
        optimal_cost: The cost of `policy`.
        policy_cost: The cost of the scenario's own policy.
        lead: `policy_cost` less `optimal_cost`, on the same demand.
        lead_share: That as a share.
        gap_share: `optimal_cost` less `lower_bound`, as a share.
        policy: The `Policy` that was found, which `simulate` can run.
    """

    lower_bound: float
    optimal_cost: Estimate
    policy_cost: Estimate
    lead: Estimate
    lead_share: Estimate
    gap_share: Estimate
    policy: Policy = field(repr=False)

    def summary(self) -> dict[str, Any]:
        """The figures as plain data."""
        estimates = ("optimal_cost", "policy_cost", "lead", "lead_share", "gap_share")
        return {"lower_bound": self.lower_bound} | {
            name: getattr(self, name).to_dict() for name in estimates
        }


@dataclass(frozen=True, repr=False)
class Optimum(Displayed, Bracket):
    """What `optimum` returns: a `Bracket` for `total_cost`, and more.

    That cost is the paper's (9), which never pays for the last m orders.

    Attributes:
        lead_once_paid: The same policy's lead, with those payments counted.
        all_orders_paid: The `Bracket` when solved again with those payments counted.
        periods, engine, replications, seed: What was run.
        notes: What was rounded or assumed, and what to mind.
    """

    lead_once_paid: Estimate
    all_orders_paid: Bracket
    periods: int
    replications: int
    seed: int
    engine: str
    notes: tuple[str, ...]

    def _tables(self) -> Tables:
        names = [x.name for x in fields(Bracket) if x.repr]
        brackets = {"total_cost": self, "all_orders_paid": self.all_orders_paid}
        return {
            "brackets": [
                {"cost": x} | {z: getattr(y, z) for z in names} for x, y in brackets.items()
            ]
        }

    def summary(self) -> dict[str, Any]:
        """The figures as plain data: what `optimum --json` prints."""
        return {
            "format": FORMAT,
            "periods": self.periods,
            "replications": self.replications,
            "seed": self.seed,
            "engine": self.engine,
            "notes": list(self.notes),
            **super().summary(),
            "lead_once_paid": self.lead_once_paid.to_dict(),
            "all_orders_paid": self.all_orders_paid.summary(),
        }
