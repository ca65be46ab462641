"""One link's Nash deal in few simulations, since a network needs so many of them."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from chainsim.analysis.negotiation.break_even import WIDEST, break_even, is_room, rooms_of
from chainsim.analysis.negotiation.frontier import EDGE, gains_of, nash_deal, nash_product
from chainsim.analysis.negotiation.offers import Offer
from chainsim.analysis.negotiation.valuation import Valuer
from chainsim.core.errors import InputError, PolicyError
from chainsim.network.terms import Terms

_FIRST_STEP = 1.01
_MOST_STEPS = 6
_CLOSE = 2e-3  # of the room


class Struck(NamedTuple):
    offer: Offer
    room: float = 0.0  # between the two break-even prices

    def is_like(self, other: "Struck", part: float) -> bool:
        """Whether the terms are the same, and the prices within a `part` of the room."""
        apart = abs(self.offer.price - other.offer.price)
        return self.offer.terms == other.offer.terms and apart <= part * max(self.room, other.room)


def strike(valuer: Valuer, choices: Sequence[Terms], power: float) -> Struck:
    """The Nash deal, or the present terms and price if there is none."""
    others = (x for x in choices if x != valuer.present.terms)
    deals = filter(None, (_deal_on(valuer, terms, power) for terms in others))
    product = partial(nash_product, valuer, power)
    return max(deals, key=lambda x: product(x.offer), default=Struck(valuer.present))


def _deal_on(valuer: Valuer, terms: Terms, power: float) -> Struck | None:
    """Gains are nearly straight in the price, so secants find the deal. Else search in full."""
    now = valuer.present.price
    before, last = Offer(terms, now), Offer(terms, now * _FIRST_STEP)
    for step in range(_MOST_STEPS):
        if (ends := _ends(valuer, before, last)) is None:
            break
        low, high = ends
        price = low + (high - low) * min(max(1 - power, EDGE), 1 - EDGE)
        if not now / WIDEST <= price <= now * WIDEST:
            break
        is_near = abs(price - last.price) <= _CLOSE * abs(high - low)
        is_deal = is_room(low, high) and nash_product(valuer, power, last) > 0
        if is_near and is_deal:
            return Struck(last, high - low)
        # Between prices at which neither side gains, no price suits both.
        if step and not is_room(low, high) and (is_near or max(gains_of(valuer, last)) <= 0):
            return None
        before, last = last, Offer(terms, price)
    sides = valuer.link.buyer, valuer.link.seller
    rooms = rooms_of({terms: [break_even(valuer, terms, side) for side in sides]})
    offer = nash_deal(valuer, rooms, power)
    return offer and Struck(offer, rooms[terms][1] - rooms[terms][0])


def _ends(valuer: Valuer, one: Offer, other: Offer) -> tuple[float, float] | None:
    """The seller's and the buyer's break-even prices, on straight lines through two offers."""
    try:
        gains = list(zip(gains_of(valuer, one), gains_of(valuer, other), strict=True))
    except PolicyError:
        raise
    except InputError:  # at this price some policy has no finite level
        return None
    if one.price == other.price:
        return None
    slopes = [(second - first) / (other.price - one.price) for first, second in gains]
    if not slopes[0] < 0 < slopes[1]:
        return None
    high, low = (other.price - x[1] / slope for x, slope in zip(gains, slopes, strict=True))
    return low, high
