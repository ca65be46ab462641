"""The value of an offer to every firm: its working capital at a common date."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from chainsim.analysis.negotiation.offers import Offer
from chainsim.analysis.worth import has_defaulted, run_off_of, with_valued_suppliers, worth_of
from chainsim.core.arithmetic import Array, difference
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network import sourcing
from chainsim.network.loading import network_of
from chainsim.network.network import LinkSetup, Network
from chainsim.policies.plan import make_plans
from chainsim.results.estimates import Estimate, chance_of, mean_of
from chainsim.scenario.scenario import Scenario, naming_file

_KEPT_IN_FULL = 4


class Valued(NamedTuple):
    """By party: its value in each replication, and for firms the chance of default."""

    values: dict[str, Array]
    books: dict[str, Array]  # the same, but with all of a firm's own deficit left in
    default_probability: dict[str, Estimate]
    bankruptcy_probability: dict[str, float]
    lowest_cash: dict[str, Estimate]


class Valuer:
    """Runs offers on one link, on the same draws and from the same opening books."""

    def __init__(self, scenario: Scenario, link: LinkSetup, longest: int, runner: Runner) -> None:
        self.link, self.present = link, Offer(link.terms, link.price)
        self._scenario, self._runner = scenario, runner
        network = network_of(scenario)
        supplier = network.suppliers.get(link.seller)
        if supplier and supplier.interest_rate is not None:
            network = with_valued_suppliers(network, {supplier.name: supplier.interest_rate})
        self.network = replace(network, run_off=run_off_of(network, longest))
        self._recent: dict[Offer, Valued] = {}
        self.baseline = self._run(self.present)
        self._means: dict[Offer, dict[str, tuple[float, float]]] = {}  # for every offer tried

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

    def is_insolvent(self, party: str) -> bool:
        """Whether a firm ends with a deficit in every replication, on the present terms."""
        return party in self.network.firms and bool((self.baseline.books[party] < 0).all())

    def gains(self, offer: Offer, party: str, in_books: bool = False) -> Array:
        """Against the present terms and price, in each replication."""
        after, before = (x.books if in_books else x.values for x in (self.of(offer), self.baseline))
        return difference(after[party], before[party], self._scale)

    def gain(self, offer: Offer, side: str, in_books: bool = False) -> float:
        if offer not in self._means:
            self._means[offer] = {
                x: (float(self.gains(offer, x).mean()), float(self.gains(offer, x, True).mean()))
                for x in filter(self.values, (self.link.buyer, self.link.seller))
            }
        return self._means[offer][side][in_books]

    @cached_property
    def _scale(self) -> float:
        """The size of the sums in which values are worked out, and so of their rounding."""
        sides = filter(self.values, (self.link.buyer, self.link.seller))
        return max((float(np.abs(self.baseline.books[x]).max()) for x in sides), default=0.0)

    def _run(self, offer: Offer) -> Valued:
        network = _under(self.network, self.link, offer)
        with naming_file(self._scenario):
            model = Model(network, make_plans(self._scenario, network), values_claims=True)
        ((outcome, _),) = self._runner.run([model])
        values, own = worth_of(outcome, network, self.network)
        chances = map(chance_of, has_defaulted(outcome, network))
        failures = outcome["bankruptcy_probability"].mean(axis=1).tolist()
        return Valued(
            values,
            own,
            dict(zip(network.firms, chances, strict=True)),
            dict(zip(network.firms, failures, strict=True)),
            dict(zip(network.firms, map(mean_of, outcome["lowest_net_cash"]), strict=True)),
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
