"""The price at which other terms are worth nothing to one side, and the room between two."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chainsim.analysis.negotiation.offers import Offer
from chainsim.analysis.negotiation.valuation import Valuer
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError, PolicyError
from chainsim.network.terms import Terms
from chainsim.results.estimates import Estimate, mean_of

# The search goes out from the present price by these factors, up or down.
WIDEST = 2.0
_STEPS = (1.0, 1.02, 1.1, 1.4, WIDEST)
_TOLERANCE = 1e-8
_NUDGE = 1e-3


class BreakEven(NamedTuple):
    price: Estimate | None  # None where no price in the range breaks even
    edge: float  # the price, or else the end of the range at which the search stopped
    prices: Array | None  # each replication's own, to first order
    default_probability: Estimate | None
    lowest_cash: Estimate | None


def break_even(valuer: Valuer, terms: Terms, side: str) -> BreakEven:
    """An insolvent side may have nothing to lose, so its price is that which keeps its deficit."""
    from scipy.optimize import brentq

    present, in_books = valuer.present.price, valuer.is_insolvent(side)

    def gain(price: float) -> float:
        return valuer.gain(Offer(terms, price), side, in_books)

    if not gain(present):
        return _with_interval(valuer, Offer(terms, present), side)
    goes_up = (gain(present) > 0) == (side == valuer.link.buyer)
    far = present
    for near, step in pairwise(present * x if goes_up else present / x for x in _STEPS):
        try:
            is_crossed = gain(near) * gain(step) <= 0
        except PolicyError:
            raise
        except InputError:  # at this price some policy has no finite level
            break
        if is_crossed:
            price = float(brentq(gain, near, step, xtol=_TOLERANCE * present))
            return _with_interval(valuer, Offer(terms, price), side)
        far = step
    return BreakEven(None, far, None, None, None)


def _with_interval(valuer: Valuer, offer: Offer, side: str) -> BreakEven:
    """The delta method: the noise in the gain, over the gain's slope in the price."""
    in_books = valuer.is_insolvent(side)
    gains, valued = valuer.gains(offer, side, in_books), valuer.of(offer)
    risk = valued.default_probability.get(side), valued.lowest_cash.get(side)
    prices = np.full(len(gains), offer.price)
    if np.ptp(gains):
        step = offer.price * _NUDGE
        cheaper = valuer.gain(offer._replace(price=offer.price - step), side, in_books)
        slope = (gains.mean() - cheaper) / step
        if not slope:
            return BreakEven(Estimate(offer.price), offer.price, None, *risk)
        prices -= (gains - gains.mean()) / slope
    return BreakEven(mean_of(prices)._replace(mean=offer.price), offer.price, prices, *risk)


def room_between(buyer: BreakEven, seller: BreakEven) -> Estimate | None:
    """How far the most that the buyer would pay is above the least that the seller would take."""
    if buyer.price is None or seller.price is None:
        return None
    if buyer.prices is None or seller.prices is None:
        return Estimate(buyer.edge - seller.edge)
    room = buyer.prices - seller.prices
    return mean_of(room * (np.abs(room) > 10 * _TOLERANCE * buyer.edge))


def has_room(buyer: BreakEven, seller: BreakEven) -> bool:
    return is_room(seller.edge, buyer.edge)


def is_room(low: float, high: float) -> bool:
    return high - low > 10 * _TOLERANCE * high


def rooms_of(evens: Mapping[Terms, Sequence[BreakEven | None]]) -> dict[Terms, tuple[float, float]]:
    """The lowest and highest price of each of the terms with room, from buyer's and seller's."""
    return {
        x: (low.edge, high.edge)
        for x, (high, low) in evens.items()
        if high and low and has_room(high, low)
    }
