"""From a network and some terms to every link's deal, beside today's terms and the best."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from chainsim.analysis.negotiation import offers as written
from chainsim.analysis.negotiation.findings import Effect
from chainsim.analysis.negotiation.network.best import best_for_chain
from chainsim.analysis.negotiation.network.conclusion import named, on_gains, on_rounds
from chainsim.analysis.negotiation.network.deals import Struck, strike
from chainsim.analysis.negotiation.network.effort import expected_runs
from chainsim.analysis.negotiation.network.findings import LinkTerms, Settlement
from chainsim.analysis.negotiation.network.rounds import Reply, in_rounds
from chainsim.analysis.negotiation.offers import Offer, Offers, present_of
from chainsim.analysis.negotiation.valuation import Appraiser, Valued, Valuer
from chainsim.analysis.negotiation.verdicts import effect_on
from chainsim.core.arithmetic import Array, difference
from chainsim.core.errors import InputError, PolicyError, listing
from chainsim.engines.model import Model
from chainsim.engines.runner import Progress, Runner
from chainsim.network.links import LinkSetup
from chainsim.network.network import Network
from chainsim.network.terms import Terms
from chainsim.results.estimates import Estimate, mean_of
from chainsim.scenario.scenario import Scenario


def negotiate_all(
    scenario: Scenario,
    terms: Sequence[Any] = (),
    replications: int = 1000,
    *,
    power: float = 0.5,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Settlement:
    """Let each link between firms strike its Nash deal, given the others, until none changes.

    Args:
        scenario: The supply chain.
        terms: Those that a link may agree, as for `negotiate`. It may also keep its own. The
            default is none, or twice its own.
        replications: How many times to simulate each offer.
        power: The buyer's share in each deal, from 0 to 1.
        seed, engine, workers, scheduler, progress: As for `simulate`.

    Returns:
        A `Settlement`, with the deals, today's terms and the best found for the whole chain.

    Example:
        >>> import chainsim
        >>> chain = chainsim.line(2, periods=8).replace({"firms.f2.interest_rate": 0.01})
        >>> [link.terms for link in chainsim.negotiate_all(chain, [0, 4], 5).links]
        [4]
    """
    written.check_power(power)
    written.check_count(terms := written.listed(terms))
    model = Model.of(scenario)
    network, reader = model.network, written.reader_for(scenario, model.network)
    asked = list(dict.fromkeys(written.read_terms(x, reader, "terms") for x in terms))
    links, free = _in_turn(network)
    choices = {x: asked or _extremes(x.terms, reader.max_terms) for x in links}
    longest = max(x.longest for each in choices.values() for x in each)
    with Runner.of(scenario, replications, seed, engine, workers, scheduler, progress) as runner:
        runner.expect(expected_runs(model, choices, runner))
        appraiser = Appraiser(scenario, longest, runner)
        chain, reply = _Chain(appraiser), _replies(appraiser, choices, power)
        forward, backward = (in_rounds(order, reply) for order in (links, links[::-1]))
        today = {link: present_of(link) for link in links}
        options = {x: _options(x, choices[x], forward.offers[x]) for x in links}
        best, is_exhaustive = best_for_chain(options, [today, forward.offers], chain.mean_gain)
        (gain, effects), (best_gain, best_effects) = map(chain.judge, (forward.offers, best))

    def described(offers: Offers) -> list[LinkTerms]:
        return [_described(link, offers[link], network) for link in links]

    notes = *network.notes, *reader.notes(), *runner.notes, *_cautions(chain.today, free)
    return Settlement(
        power=power,
        replications=replications,
        seed=runner.seed,
        common_period=appraiser.network.last_period,
        links=described(forward.offers),
        today=described(today),
        best=described(best),
        gain=gain,
        best_gain=best_gain,
        effects=effects,
        best_effects=best_effects,
        best_is_exhaustive=is_exhaustive,
        rounds=forward.held,
        settled=not forward.unsettled,
        order_matters=bool(forward.differences(backward)),
        reversed_links=described(backward.offers),
        conclusion=" ".join([*on_rounds(forward, backward), *on_gains(gain, best_gain, effects)]),
        notes=tuple(dict.fromkeys(notes)),
    )


def _in_turn(network: Network) -> tuple[list[LinkSetup], list[LinkSetup]]:
    """The links between firms, from the top of the chain down; and those with no price."""
    sellers = (network.firms[name] for group in network.groups for name in group)
    between = [link for firm in sellers for link in firm.outputs if not link.to_customer]
    if not any(link.price for link in between):
        raise InputError(
            "there is no link between two firms with a price above 0; for a link with a supplier "
            "or a customer, use --link"
        )
    return [x for x in between if x.price], [x for x in between if not x.price]


def _extremes(present: Terms, cap: int | None) -> list[Terms]:
    around = written.terms_around(present, cap)
    return list(dict.fromkeys([around[0], around[-1]]))


def _options(link: LinkSetup, choices: list[Terms], agreed: Offer) -> list[Offer]:
    """With any price, the chain would gain just by enriching whoever earns most on cash."""
    return list(dict.fromkeys([present_of(link), agreed, *(Offer(x, link.price) for x in choices)]))


def _replies(appraiser: Appraiser, choices: dict[LinkSetup, list[Terms]], power: float) -> Reply:
    @cache
    def deal(link: LinkSetup, others: frozenset[tuple[LinkSetup, Offer]]) -> Struck:
        return strike(Valuer(appraiser, link, dict(others)), choices[link], power)

    return lambda link, others: deal(link, frozenset(others.items()))


class _Chain:
    """All the firms together, against today's terms."""

    def __init__(self, appraiser: Appraiser) -> None:
        self._appraiser, self.today = appraiser, appraiser.run({})
        self._scale = float(np.abs(list(self.today.books.values())).sum(axis=0).max())

    def _gains(self, valued: Valued) -> Array:
        after, before = (np.sum(list(x.values.values()), axis=0) for x in (valued, self.today))
        return difference(after, before, self._scale)

    def mean_gain(self, offers: Offers) -> float:
        try:
            return float(self._gains(self._appraiser.run(offers)).mean())
        except PolicyError:
            raise
        except InputError:  # on these terms some policy has no finite level
            return -np.inf

    def judge(self, offers: Offers) -> tuple[Estimate, dict[str, Effect]]:
        after, before = self._appraiser.run(offers), self.today
        effects = {
            x: effect_on(x, difference(after.values[x], y, self._scale), after, before)
            for x, y in before.values.items()
        }
        return mean_of(self._gains(after)), effects


def _described(link: LinkSetup, offer: Offer, network: Network) -> LinkTerms:
    terms, factor = offer.terms, written.factor_under(offer.terms, link)
    return LinkTerms(
        link.seller,
        link.buyer,
        terms.net,
        written.terms_label(terms, network.calendar),
        offer.price,
        offer.price * link.mean_flow * terms.mean,
        bool(factor and factor.always),
    )


def _cautions(today: Valued, free: list[LinkSetup]) -> Iterator[str]:
    if free:
        yield f"With no price to bargain over, these keep their terms: {named(free)}."
    if insolvent := [name for name, books in today.books.items() if (books < 0).all()]:
        yield (
            f"Working capital ends below 0 on today's terms at {listing(insolvent)}. Creditors "
            "bear that, so such a firm may have nothing to gain from any deal."
        )
    if failing := [name for name, chance in today.bankruptcy_probability.items() if chance]:
        yield f"{listing(failing)} can go bankrupt; mind that a failed firm's costs stop."
