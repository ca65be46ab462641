"""From a link and some terms to break-even prices, the Nash deal and a round of talks."""

from collections.abc import Mapping, Sequence
from typing import Any

from chainsim.analysis.negotiation.bargaining import Rules, bargain
from chainsim.analysis.negotiation.break_even import (
    BreakEven,
    break_even,
    has_room,
    room_between,
    rooms_of,
)
from chainsim.analysis.negotiation.findings import Deal, Negotiation, Present, Quote, Round, Talks
from chainsim.analysis.negotiation.frontier import Frontier, nash_deal
from chainsim.analysis.negotiation.offers import (
    check_count,
    check_power,
    listed,
    present_of,
    read_offer,
    read_terms,
    reader_for,
    terms_around,
    terms_label,
)
from chainsim.analysis.negotiation.valuation import Appraiser, Valuer
from chainsim.analysis.negotiation.verdicts import is_noise, judge
from chainsim.core.errors import InputError
from chainsim.core.numerals import number
from chainsim.engines.model import Model
from chainsim.engines.runner import Progress, Runner
from chainsim.network.links import LinkSetup
from chainsim.network.loading import network_of
from chainsim.network.terms import Terms
from chainsim.scenario.checks import find_link
from chainsim.scenario.scenario import Scenario, naming_file

_RUNS_FOR_TERMS = 25  # a rough count, for the sake of progress


def negotiate(
    scenario: Scenario,
    link: str,
    terms: Sequence[Any] = (),
    replications: int = 1000,
    *,
    offers: Sequence[Any] = (),
    power: float = 0.5,
    bargaining: Mapping[str, Any] | None = None,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Negotiation:
    """Find what other payment terms on one link are worth to its buyer and its seller.

    Args:
        scenario: The supply chain.
        link: Written "SELLER:BUYER".
        terms: Those to find break-even prices for, such as [0, "net 60"], or with reverse
            factoring, "net 90 with finance at 4%/year". The default is those of `offers`, or
            else up to seven from none to twice the present.
        replications: How many times to simulate each offer.
        offers: Terms with a price, to judge: "net 60@1.015", "net 60@+1.5%", or a pair.
        power: The buyer's share in the Nash deal, from 0 to 1.
        bargaining: If given, even as {}, two agents also talk. Its keys are `buyer_strategy` and
            `seller_strategy` ("rubinstein"), `buyer_patience` and `seller_patience` (0.95),
            `deadline` (no last round) and `first` ("buyer").
        seed, engine, workers, scheduler, progress: As for `simulate`.

    Returns:
        A `Negotiation`, with the break-even prices and the Nash deal.

    Example:
        >>> import chainsim
        >>> found = chainsim.negotiate(chainsim.line(2, periods=8), "f1:f2", [4], 20)
        >>> round(found.offers[0].buyer_max_price, 2)
        1.1
    """
    network, setup = Model.of(scenario).network, _link(scenario, link)
    check_power(power)
    rules = None if bargaining is None else Rules(**bargaining)
    reader, terms, offers = reader_for(scenario, network), listed(terms), listed(offers)
    check_count([*terms, *offers])
    given = [read_offer(offer, present_of(setup), reader) for offer in offers]
    asked = [read_terms(x, reader, "terms") for x in terms] or [x.terms for x in given]
    asked = list(dict.fromkeys(asked)) if reader.max_terms is not None else asked
    asked = asked or terms_around(setup.terms, reader.max_terms)
    longest = max(x.longest for x in (*asked, *(offer.terms for offer in given)))

    with Runner.of(scenario, replications, seed, engine, workers, scheduler, progress) as runner:
        runner.expect(_RUNS_FOR_TERMS * len(asked))
        valuer = Valuer(Appraiser(scenario, longest, runner, setup.seller), setup)
        sides = setup.buyer, setup.seller
        evens = {
            x: [break_even(valuer, x, y) if valuer.values(y) else None for y in sides]
            for x in asked
        }
        rooms = rooms_of(evens)
        best = nash_deal(valuer, rooms, power)
        nash = judge(valuer, best) if best else None
        frontier = Frontier.of(valuer, rooms)
        judged = [judge(valuer, offer) for offer in given]
        talks = _talks(valuer, frontier, rules) if rules else None
    chances = valuer.baseline.default_probability
    return Negotiation(
        seller=setup.seller,
        buyer=setup.buyer,
        replications=replications,
        seed=runner.seed,
        common_period=valuer.network.last_period,
        power=power,
        baseline=Present(
            setup.terms.net,
            _label(valuer, setup.terms),
            setup.price,
            *map(chances.get, sides),
            *map(valuer.baseline.lowest_cash.get, sides),
        ),
        offers=[_quote(valuer, x, *evens[x]) for x in asked],
        nash=nash,
        conclusion=_conclusion(valuer, nash),
        judged=judged,
        bargaining=talks,
        notes=(
            *dict.fromkeys((*network.notes, *reader.notes(), *runner.notes)),
            *_on_insolvency(valuer),
        ),
        _curves=[
            (_label(valuer, x.terms), x.buyer.tolist(), x.seller.tolist()) for x in frontier.curves
        ],
    )


def _link(scenario: Scenario, written: str) -> LinkSetup:
    with naming_file(scenario):
        link = scenario.links[find_link(scenario, written)]
        if not link.price:
            raise InputError(f"links.{written}.price: a link needs a price above 0 to negotiate")
    pair = link.seller, link.buyer
    return next(x for x in network_of(scenario).links if (x.seller, x.buyer) == pair)


def _label(valuer: Valuer, terms: Terms) -> str:
    return terms_label(terms, valuer.network.calendar)


def _insolvent(valuer: Valuer) -> list[str]:
    return list(filter(valuer.is_insolvent, (valuer.link.buyer, valuer.link.seller)))


def _on_insolvency(valuer: Valuer) -> list[str]:
    return [
        f"{name} ends with negative working capital on the present terms. What its valued "
        "creditors bear of that is their gain or loss, and not its own. Its break-even prices are "
        "those that leave its deficit as it is."
        for name in _insolvent(valuer)
    ]


def _quote(
    valuer: Valuer, terms: Terms, buyer: BreakEven | None, seller: BreakEven | None
) -> Quote:
    room = room_between(buyer, seller) if buyer and seller else None
    now = number(valuer.present.price, 5)
    remarks = [
        f"no price from {now} to {number(side.edge, 5)} breaks even for the {name}"
        for name, side in (("buyer", buyer), ("seller", seller))
        if side and side.price is None
    ]
    if terms == valuer.present.terms:
        remarks.append("the present terms")
    elif insolvent := _insolvent(valuer):
        remarks.append(f"{' and '.join(insolvent)} insolvent")
    elif room and is_noise(room):
        remarks.append("noise hides whether there is room")
    elif buyer and seller and not remarks:
        remarks.append("room for a deal" if has_room(buyer, seller) else "no room")
    high, low = (side.price if side else None for side in (buyer, seller))
    return Quote(
        terms=terms.net,
        label=_label(valuer, terms),
        buyer_max_price=high.mean if high else None,
        seller_min_price=low.mean if low else None,
        buyer_estimate=high,
        seller_estimate=low,
        room=room,
        buyer_default_probability=buyer.default_probability if buyer else None,
        seller_default_probability=seller.default_probability if seller else None,
        remark="; ".join(remarks),
        buyer_lowest_net_cash=buyer.lowest_cash if buyer else None,
        seller_lowest_net_cash=seller.lowest_cash if seller else None,
    )


def _conclusion(valuer: Valuer, nash: Deal | None) -> str:
    link = valuer.link
    if link.to_customer:
        return f"{link.buyer} is a customer and is not valued, so this is the seller's side alone."
    if not valuer.values(link.seller):
        return f"Give {link.seller} an `interest_rate` to value its side and find a deal."
    if nash is None:
        return "No deal: none of these terms has a price at which both sides gain."
    return f"The Nash deal: {nash.verdict}"


def _talks(valuer: Valuer, frontier: Frontier, rules: Rules) -> Talks:
    turns = bargain(frontier, rules)
    transcript = [
        Round(
            turn.round,
            turn.side,
            turn.offer.terms.net,
            _label(valuer, turn.offer.terms),
            turn.offer.price,
            turn.gains["buyer"],
            turn.gains["seller"],
            turn.accepted,
        )
        for turn in turns
    ]
    deal = judge(valuer, turns[-1].offer) if turns and turns[-1].accepted else None
    # The agents read gains off straight lines. Neither signs what the simulation shows to harm it.
    is_sound = deal is not None and min(deal.buyer_gain or 0.0, deal.seller_gain or 0.0) >= 0
    return Talks(transcript, deal if is_sound else None)
