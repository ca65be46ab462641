"""A firm's policy, with all that can be worked out before the run starts."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from chainsim.arithmetic import Array
from chainsim.errors import InputError, PolicyError
from chainsim.plugins import own_copy
from chainsim.policies.exposure import EndDemand
from chainsim.policies.planning import Planner
from chainsim.policies.policy import POLICIES, Policy, Thresholds
from chainsim.policies.rules import UpTo
from chainsim.scenario.network import FirmSetup, Network
from chainsim.scenario.reading import at
from chainsim.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Plan:
    firm: str
    policy: Policy
    thresholds: Array | None  # a row for each period, in the order of Thresholds
    expected_sales: Array  # by period: the part of W that is still to be sold

    @property
    def policy_name(self) -> str:
        return getattr(self.policy, "name", "") or type(self.policy).__name__

    def fresh_policy(self) -> Policy:
        """A plug-in may keep state, so each run gets its own copy."""
        return own_copy(self.policy)

    def thresholds_in(self, period: int) -> Thresholds:
        if self.thresholds is None:
            raise AttributeError(f"the policy {self.policy_name!r} has no thresholds")
        return self._unchanging or Thresholds(*self.thresholds[period - 1].tolist())

    @cached_property
    def _unchanging(self) -> Thresholds | None:
        levels = self.thresholds
        if levels is None or (levels != levels[0]).any():
            return None
        return Thresholds(*levels[0].tolist())

    def fail(self, period: int, cause: str, error: BaseException | None = None) -> NoReturn:
        raise PolicyError(
            f"firm {self.firm!r}, period {period}: policy {self.policy_name!r} {cause}"
        ) from error

    def refuse(self, period: int, order: object) -> NoReturn:
        self.fail(period, f"returned {order!r:.60}; an order is a finite number, not negative")


def make_plans(
    scenario: Scenario, network: Network, only: Container[str] | None = None
) -> dict[str, Plan]:
    """A plan for each firm that buys, or for `only` some of them."""
    demand = EndDemand(network)
    plans = {}
    for name, firm in network.firms.items():
        if firm.inputs and (only is None or name in only):
            with at(f"firms.{name}.policy"):
                plans[name] = _plan(firm, scenario.firms[name].policy, demand, network.periods)
    return plans


def _plan(firm: FirmSetup, written: Any, demand: EndDemand, periods: int) -> Plan:
    policy = POLICIES.create(written)
    planner = Planner(firm, demand)
    thresholds = None
    if isinstance(policy, UpTo):
        if policy.reads_capital and firm.unit_price <= 0:
            raise InputError(f"{policy.name!r} needs a `price` above 0 on what the firm buys")
        thresholds = np.column_stack([np.broadcast_to(x, periods) for x in policy.plan(planner)])
    return Plan(firm.name, policy, thresholds, planner.sales.mean)
