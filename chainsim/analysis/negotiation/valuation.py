"""The value of an offer to every firm: its working capital at a common date."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from chainsim.analysis.negotiation.offers import Offer, Offers, factor_under, present_of
from chainsim.analysis.worth import has_defaulted, run_off_of, with_valued_suppliers, worth_of
from chainsim.core.arithmetic import Array, difference
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network import sourcing
from chainsim.network.links import LinkSetup
from chainsim.network.loading import network_of
from chainsim.network.network import Network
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


class Appraiser:
    """Runs the network under offers on any links, on the same draws and from the same books."""

    def __init__(
        self, scenario: Scenario, longest: int, runner: Runner, seller: str | None = None
    ) -> None:
        """`longest` are the longest terms to come. The `seller` is valued even if it is no firm."""
        self._scenario, self._runner, network = scenario, runner, network_of(scenario)
        supplier = network.suppliers.get(seller or "")
        if supplier and supplier.interest_rate is not None:
            network = with_valued_suppliers(network, {supplier.name: supplier.interest_rate})
        self.network = replace(network, run_off=run_off_of(network, longest))

    def run(self, offers: Offers) -> Valued:
        network = _under(self.network, offers)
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


class Valuer:
    """Values offers on one link against its present terms, while `others` hold elsewhere."""

    def __init__(self, appraiser: Appraiser, link: LinkSetup, others: Offers | None = None) -> None:
        self.link, self.present, self.network = link, present_of(link), appraiser.network
        self._appraiser, self._others = appraiser, dict(others or {})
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
        return self._appraiser.run(self._others | {self.link: offer})


def _under(network: Network, offers: Offers) -> Network:
    """The network under some offers. The books go on valuing goods at the present price."""
    offered = {
        link: replace(link, terms=x.terms, price=x.price, factor=factor_under(x.terms, link))
        for link, x in offers.items()
    }
    sellers, buyers = {x.seller for x in offers}, {x.buyer for x in offers}

    def swapped(links: tuple[LinkSetup, ...]) -> tuple[LinkSetup, ...]:
        return tuple(offered.get(x, x) for x in links)

    def changed(party: Any) -> Any:
        if party.name in sellers:
            party = replace(party, outputs=swapped(party.outputs))
        if party.name not in buyers:
            return party
        inputs = swapped(party.inputs)
        if party.name in network.customers:
            return replace(party, inputs=inputs)
        price = sourcing.input_cost(inputs) + party.unit_cost
        return replace(party, inputs=inputs, unit_price=price, terms=sourcing.mean_terms(inputs))

    return replace(network.with_parties(changed), links=swapped(network.links))
