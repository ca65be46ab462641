"""The value of an offer to every firm: its working capital at a common date."""

from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from chainsim.analysis.negotiation.offers import Offer
from chainsim.analysis.unsold import margin_on_unsold
from chainsim.core.arithmetic import Array, Flags, difference, ratio
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network import sourcing
from chainsim.network.loading import network_of
from chainsim.network.network import LinkSetup, Network
from chainsim.policies.plan import make_plans
from chainsim.results.estimates import Estimate, chance_of, mean_of
from chainsim.results.measures import Outcome
from chainsim.scenario.scenario import Scenario, naming_file

_ROUNDS_OF_LOSS = 200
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
        late = max((x.lateness.longest for x in network.customers.values()), default=0)
        run_off = max(longest, *(x.terms.longest for x in network.links)) + max(late, 0)
        self.network = replace(_with_valued_supplier(network, link.seller), run_off=run_off)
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
        names = [*network.firms, *network.suppliers]
        is_valued = np.array(
            [x in network.firms or bool(network.suppliers[x].unit_costs) for x in names]
        )
        books, passed_on = _after_losses(outcome, network, is_valued)
        # Margins at the present price, since that is what the buyers' books value the goods at.
        books[: len(network.firms)] -= margin_on_unsold(self.network, outcome["final_goods"])
        values, own = (
            dict(compress(zip(names, x, strict=True), is_valued))
            for x in (books + passed_on, books)
        )
        # After the horizon nothing is sold, so a default then says little about the firm.
        chances = map(chance_of, outcome["first_overdue"] <= network.periods)
        failures = outcome["bankruptcy_probability"].mean(axis=1).tolist()
        return Valued(
            values,
            own,
            dict(zip(network.firms, chances, strict=True)),
            dict(zip(network.firms, failures, strict=True)),
            dict(zip(network.firms, map(mean_of, outcome["lowest_net_cash"]), strict=True)),
        )


def _with_valued_supplier(network: Network, name: str) -> Network:
    """A supplier's goods are worth what it gets for them now, so volume alone is no gain."""
    supplier = network.suppliers.get(name)
    if supplier is None or supplier.interest_rate is None:
        return network
    growth = 1 + supplier.interest_rate
    costs = tuple(
        sum(x.price * part.share / growth**part.mean for part in x.terms.parts)
        for x in supplier.outputs
    )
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


def _after_losses(outcome: Outcome, network: Network, is_valued: Flags) -> tuple[Array, Array]:
    """Working capital, less each creditor's part of its debtors' negative working capital.

    A loss can put the creditor itself under water, and so travel on. Also returns how much of each
    party's deficit falls on valued creditors, written off or not, so that it is counted only once.
    The rows are the firms, and then the suppliers.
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
        losses = outcome["owed"][channels] * unpaid[debtors]
        np.add.at(borne, creditors, losses)
        if np.allclose(borne, before, rtol=1e-14, atol=0):
            break
    passed_on = np.zeros_like(borne)
    np.add.at(passed_on, debtors, (losses + outcome["lost"][channels]) * is_valued[creditors, None])
    return np.concatenate([capital, _with_open_invoices(outcome, network)]) - borne, passed_on


def _with_open_invoices(outcome: Outcome, network: Network) -> Array:
    """Each supplier's value so far, with what it is still owed and still owes."""
    values = outcome["supplier_value"].copy()
    row = {name: number for number, name in enumerate(network.suppliers)}
    for channel, owed in zip(network.channels, outcome["owed"], strict=True):
        for party, sign in (channel.creditor, 1), (channel.debtor, -1):
            if party in row:
                values[row[party]] += sign * owed
    return values
