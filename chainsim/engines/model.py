"""All that an engine needs, in a form that can travel to a worker."""

from collections.abc import Callable
from dataclasses import dataclass

from chainsim.policies.plan import Plan, make_plans
from chainsim.scenario.network import Network
from chainsim.scenario.scenario import Scenario, naming_file, network_of

Advance = Callable[[float], None]  # told of each part of a replication that is done


@dataclass(frozen=True, eq=False)
class Model:
    network: Network
    plans: dict[str, Plan]
    values_claims: bool = False  # also report who owes whom at the end

    @classmethod
    def of(cls, scenario: Scenario) -> "Model":
        network = network_of(scenario)
        with naming_file(scenario):
            return cls(network, make_plans(scenario, network))
