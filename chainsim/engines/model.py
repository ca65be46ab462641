"""All that an engine needs, in a form that can travel to a worker."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.network.shocks import Shocks, TimedShock
from chainsim.network.timetable import struck_by
from chainsim.policies.plan import Plan, make_plans, notes_on
from chainsim.scenario.scenario import Scenario, naming_file
from chainsim.system.plugins import is_built_in

Advance = Callable[[float], None]  # told of each part of a replication that is done


@dataclass(frozen=True, eq=False)
class Model:
    network: Network
    plans: dict[str, Plan]
    values_claims: bool = False  # also report who owes whom at the end
    paths: tuple[str, ...] = ()  # the columns of `Close` to keep for every replication

    @classmethod
    def of(cls, scenario: Scenario) -> "Model":
        network = network_of(scenario)
        with naming_file(scenario):
            plans = make_plans(scenario, network)
        if cautions := notes_on(plans):
            network = replace(network, notes=(*network.notes, *cautions))
        return cls(network, plans)

    @property
    def plug_ins(self) -> list[Plan]:
        """The plans whose policy is a user's own."""
        return [plan for plan in self.plans.values() if not is_built_in(type(plan.policy))]

    def with_parties(self, changes: Mapping[str, Mapping[str, Any]]) -> "Model":
        """A copy in which parties have other cash or shocks, on which no plan depends."""
        network = self.network.with_parties(
            lambda x: replace(x, **changes[x.name]) if x.name in changes else x
        )
        return replace(self, network=network)

    def without_shocks(self) -> "Model":
        struck = (name for name, x in self.network.parties.items() if x.shocks.first is not None)
        calm = self.with_parties({name: {"shocks": Shocks()} for name in struck})
        return replace(calm, network=replace(calm.network, timetable=(), random_shocks=()))

    def struck_by(self, hits: Sequence[TimedShock]) -> "Model":
        """A copy with one replication's random shocks, as if they had been written."""
        return replace(self, network=struck_by(self.network, hits)) if hits else self

    def until(self, period: int) -> "Model":
        """A copy whose horizon is earlier."""
        customers = {
            name: replace(customer, demand=customer.demand.until(period))
            for name, customer in self.network.customers.items()
        }
        plans = {x: replace(y, foreseen=y.foreseen[:period]) for x, y in self.plans.items()}
        return replace(
            self, network=replace(self.network, periods=period, customers=customers), plans=plans
        )
