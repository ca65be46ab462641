"""The value of an offer to every firm: its working capital at a common date."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from chainsim.analysis.negotiation.offers import Offer
from chainsim.arithmetic import DUST, Array, ratio
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.policies.plan import make_plans
from chainsim.results.estimates import Estimate, chance_of
from chainsim.results.measures import Outcome
from chainsim.scenario import sourcing
from chainsim.scenario.network import LinkSetup, Network
from chainsim.scenario.scenario import Scenario, naming_file, network_of

_ROUNDS_OF_LOSS = 200
_KEPT_IN_FULL = 4


class Valued(NamedTuple):
    """By party: its value in each replication, and for firms the chance of default."""

    values: dict[str, Array]
    default_probability: dict[str, Estimate]


class Valuer:
    """Runs offers on one link, on the same draws and from the same opening books."""

    def __init__(self, scenario: Scenario, link: LinkSetup, longest: int, runner: Runner) -> None:
        self.link, self.present = link, Offer(link.terms, link.price)
        self._scenario, self._runner = scenario, runner
        network = network_of(scenario)
        late = max((x.lateness.longest for x in network.customers.values()), default=0)
        run_off = max(longest, *(x.terms.net for x in network.links)) + late
        self.network = replace(_with_valued_supplier(network, link.seller), run_off=run_off)
        self._recent: dict[Offer, Valued] = {}
        self.baseline = self._run(self.present)
        self.means: dict[
            Offer, dict[str, float]
        ] = {}  # the two sides' gains, for every offer tried

    def values(self, party: str) -> bool:
        return party in self.baseline.values

    def of(self, offer: Offer) -> Valued:
        if offer == self.present:
            return self.baseline
        if offer not in self._recent:
            if len(self._recent) >= _KEPT_IN_FULL:
                del self._recent[next(iter(self._recent))]
            self._recent[offer] = self._run(offer)
        return self._recent[offer]

    def gains(self, offer: Offer, party: str) -> Array:
        """Against the present terms and price, in each replication."""
        return self.of(offer).values[party] - self.baseline.values[party]

    def gain(self, offer: Offer, side: str) -> float:
        if offer not in self.means:
            sides = filter(self.values, (self.link.buyer, self.link.seller))
            self.means[offer] = {x: float(self.gains(offer, x).mean()) for x in sides}
        return self.means[offer][side]

    def _run(self, offer: Offer) -> Valued:
        network = _under(self.network, self.link, offer)
        with naming_file(self._scenario):
            model = Model(network, make_plans(self._scenario, network), values_claims=True)
        ((outcome, _),) = self._runner.run([model])
        worth = zip(
            [*network.firms, *network.suppliers], _after_losses(outcome, network), strict=True
        )
        values = {x: y for x, y in worth if x in network.firms or network.suppliers[x].unit_costs}
        # After the horizon nothing is sold, so a default then says little about the firm.
        chances = map(chance_of, outcome["first_overdue"] <= network.periods)
        return Valued(values, dict(zip(network.firms, chances, strict=True)))


def _with_valued_supplier(network: Network, name: str) -> Network:
    """A supplier's goods are worth what it gets for them now, so volume alone is no gain."""
    supplier = network.suppliers.get(name)
    if supplier is None or supplier.interest_rate is None:
        return network
    costs = tuple(x.price / (1 + supplier.interest_rate) ** x.terms.net for x in supplier.outputs)
    return replace(
        network, suppliers=network.suppliers | {name: replace(supplier, unit_costs=costs)}
    )


def _under(network: Network, link: LinkSetup, offer: Offer) -> Network:
    """The network under an offer. The books go on valuing goods at the present price."""
    offered = replace(link, terms=offer.terms, price=offer.price)

    def swapped(links: tuple[LinkSetup, ...]) -> tuple[LinkSetup, ...]:
        return tuple(offered if x is link else x for x in links)

    def changed(party: Any) -> Any:
        if party.name == link.seller:
            return replace(party, outputs=swapped(party.outputs))
        if party.name != link.buyer:
            return party
        inputs = swapped(party.inputs)
        if link.to_customer:
            return replace(party, inputs=inputs)
        price = sourcing.input_cost(inputs) + party.unit_cost
        return replace(party, inputs=inputs, unit_price=price, terms=sourcing.mean_terms(inputs))

    return replace(network.with_parties(changed), links=swapped(network.links))


def _after_losses(outcome: Outcome, network: Network) -> Array:
    """Working capital, less each creditor's part of its debtors' negative working capital.

    A loss can put the creditor itself under water, and so travel on. What has been written off
    is not borne twice. The rows are the firms, and then the suppliers.
    """
    capital = outcome["final_working_capital"]
    row = {name: number for number, name in enumerate([*network.firms, *network.suppliers])}
    between = [
        (number, row[x.debtor], row[x.creditor])
        for number, x in enumerate(network.channels)
        if x.debtor in network.firms and x.creditor in row
    ]
    channels, debtors, creditors = np.array(between, dtype=np.intp).reshape(-1, 3).T
    borne = np.zeros((len(row), capital.shape[1]))
    for _ in range(_ROUNDS_OF_LOSS):
        deficit = borne[: len(capital)] - capital - outcome["written_off"]
        unpaid = ratio(deficit, outcome["liabilities"]).clip(0, 1)
        before, borne = borne, np.zeros_like(borne)
        np.add.at(borne, creditors, outcome["owed"][channels] * unpaid[debtors])
        if np.abs(borne - before).max() <= DUST:
            break
    return np.concatenate([capital, _with_open_invoices(outcome, network)]) - borne


def _with_open_invoices(outcome: Outcome, network: Network) -> Array:
    """Each supplier's value so far, with what it is still owed and still owes."""
    values = outcome["supplier_value"].copy()
    row = {name: number for number, name in enumerate(network.suppliers)}
    for channel, owed in zip(network.channels, outcome["owed"], strict=True):
        for party, sign in (channel.creditor, 1), (channel.debtor, -1):
            if party in row:
                values[row[party]] += sign * owed
    return values
