"""A firm's policy, with all that can be worked out before the run starts."""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import NoReturn

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Array, Number
from chainsim.core.errors import PolicyError, at, listing, suggest
from chainsim.network.links import LinkSetup
from chainsim.network.network import Network
from chainsim.policies.end_demand import EndDemand
from chainsim.policies.limit_views import PaymentView, ShipmentView
from chainsim.policies.planning import Planner
from chainsim.policies.policy import POLICIES, Policy, Thresholds, View
from chainsim.policies.prepared import Prepared
from chainsim.policies.rules import BuiltIn
from chainsim.scenario.scenario import Scenario
from chainsim.system.plugins import PLUGIN_FAULTS, account_of, own_copy


@dataclass(frozen=True, eq=False)
class Plan(Prepared):
    firm: str
    policy: Policy
    foreseen: Array  # by period: the part of W that is in no book yet

    @property
    def policy_name(self) -> str:
        return getattr(self.policy, "name", "") or type(self.policy).__name__

    def fresh_policy(self) -> Policy:
        """A policy may keep state, so each run gets its own copy."""
        return own_copy(self.policy)

    def thresholds_in(self, period: int) -> Thresholds:
        if self.thresholds is None:
            raise AttributeError(f"the policy {self.policy_name!r} has no thresholds")
        return self._unchanging or Thresholds(*self.thresholds[period - 1].tolist())

    def figures_in(self, period: int) -> list[float]:
        assert self.figures
        row: list[float] = self.figures.rows[self.figures.by_period[period - 1]].tolist()
        return row

    def weight_on(self, link: LinkSetup) -> float:
        """What a unit on a link to a firm `downstream` counts as, in the echelon's position."""
        weight = 1.0 if link.seller == self.firm else self.downstream.get(link.seller, 0.0)
        return 0.0 if link.in_loop else weight

    @cached_property
    def _unchanging(self) -> Thresholds | None:
        levels = self.thresholds
        if levels is None or (levels != levels[0]).any():
            return None
        return Thresholds(*levels[0].tolist())

    def ask(self, policy: Policy, view: View) -> float:
        """One replication's order, checked."""
        try:
            wanted = policy.order(view)
        except PLUGIN_FAULTS as error:
            self.fail(view.period, f"raised {account_of(error)}", error)
        if type(wanted) is not float:
            wanted = wanted.item() if getattr(wanted, "shape", None) == () else wanted
            if isinstance(wanted, bool) or not isinstance(wanted, Real):
                self.refuse(view.period, wanted)
        if not 0.0 <= wanted <= limits.ORDER:
            self.refuse(view.period, wanted)
        return float(wanted)

    @cached_property
    def limits_payments(self) -> bool:
        return callable(getattr(self.policy, "limit_payments", None))

    @cached_property
    def limits_shipments(self) -> bool:
        return callable(getattr(self.policy, "limit_shipments", None))

    def ask_limits(self, policy: Policy, view: PaymentView | ShipmentView) -> dict[str, Number]:
        """The caps that a policy sets, checked: numbers, or arrays if the view has those."""
        is_payment = isinstance(view, PaymentView)
        method = "limit_payments" if is_payment else "limit_shipments"
        parties = list(view.due_to if isinstance(view, PaymentView) else view.ordered_by)
        try:
            caps = getattr(policy, method)(view)
        except PLUGIN_FAULTS as error:
            self.fail(view.period, f"raised {account_of(error)}", error)
        if not isinstance(caps, Mapping | None):
            self.fail(view.period, f"returned {caps!r:.60} from {method}, and not a mapping")
        checked = {}
        for party, cap in (caps or {}).items():
            if party not in parties:
                whom = "creditor" if is_payment else "buyer"
                hint = suggest(party, parties) if parties else "it has none"
                self.fail(
                    view.period, f"named {party!r:.60} in {method}, which is no {whom}; {hint}"
                )
            values = np.asarray(cap if isinstance(cap, Real | np.ndarray) else None)
            is_number = values.dtype.kind in "fiu" and values.shape in ((), np.shape(view.cash))
            if not is_number or not ((values >= 0) & (values <= limits.ORDER)).all():
                self.fail(
                    view.period,
                    f"returned {cap!r:.60} for {party!r} from {method}; "
                    "a cap is a finite number, not negative",
                )
            checked[party] = values.astype(float) if values.ndim else float(values)
        return checked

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
    policies, lots, plans = {}, {}, {}
    for name, firm in network.firms.items():
        if firm.inputs and (only is None or name in only):
            with at(f"firms.{name}.policy"):
                policy = policies[name] = POLICIES.create(scenario.firms[name].policy)
            flow = firm.review_every * sum(link.mean_flow for link in firm.outputs)
            lot = policy.lot(flow) if isinstance(policy, BuiltIn) else 0.0
            if lot := max(lot, firm.lot_size, firm.minimum_order * (firm.minimum_order > flow)):
                lots[name] = lot
    demand = EndDemand(network, lots, briefly=True)
    for name, policy in policies.items():
        with at(f"firms.{name}.policy"):
            plans[name] = _plan(Planner(network.firms[name], demand, network), policy)
    return plans


def _plan(planner: Planner, policy: Policy) -> Plan:
    prepared = policy.prepare(planner) if isinstance(policy, BuiltIn) else Prepared()
    return Plan(planner.firm.name, policy, planner.foreseen(), **vars(prepared))


def notes_on(plans: Mapping[str, Plan]) -> list[str]:
    """Each caution once, with all the firms that it is about."""
    firms = defaultdict(list)
    for name, plan in plans.items():
        for caution in plan.cautions:
            firms[caution].append(f"firms.{name}.policy")
    return [f"{listing(keys)}: {caution}" for caution, keys in firms.items()]
