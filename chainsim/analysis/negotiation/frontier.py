"""The deals that leave neither side worse off, and Nash's choice among them."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from chainsim.analysis.negotiation.offers import Offer
from chainsim.analysis.negotiation.valuation import Valuer
from chainsim.core.arithmetic import Array
from chainsim.network.terms import Terms

SIDES = ("buyer", "seller")
# Where in the room each curve is sampled: just inside the ends, so that no gain is negative.
EDGE = 1e-5
_SAMPLES = (EDGE, 0.25, 0.5, 0.75, 1 - EDGE)
_CONTENDING = 0.8  # terms whose samples reach this share of the best are searched closely

Rooms = Mapping[Terms, tuple[float, float]]  # the lowest and highest price of each


class Curve(NamedTuple):
    """One of the terms, at rising prices: the seller's gain rises and the buyer's falls."""

    terms: Terms
    prices: Array
    buyer: Array
    seller: Array


def gains_of(valuer: Valuer, offer: Offer) -> tuple[float, float]:
    return valuer.gain(offer, valuer.link.buyer), valuer.gain(offer, valuer.link.seller)


def _inside(rooms: Rooms, terms: Terms, part: float) -> Offer:
    low, high = rooms[terms]
    return Offer(terms, low + (high - low) * float(part))


def nash_product(valuer: Valuer, power: float, offer: Offer) -> float:
    """(buyer's gain)^power x (seller's gain)^(1 - power), or the worse gain if one has none."""
    buyer, seller = gains_of(valuer, offer)
    worst = min(buyer, seller)
    return float(buyer**power * seller ** (1 - power)) if worst > 0 else worst


def nash_deal(valuer: Valuer, rooms: Rooms, power: float) -> Offer | None:
    """The offer with the largest Nash product."""
    from scipy.optimize import minimize_scalar

    product = partial(nash_product, valuer, power)

    def loss(part: float, terms: Terms) -> float:
        return -product(_inside(rooms, terms, part))

    tried = [_inside(rooms, terms, part) for terms in rooms for part in _SAMPLES]
    leading = max(map(product, tried), default=0.0)
    for terms in dict.fromkeys(x.terms for x in tried if product(x) >= _CONTENDING * leading):
        best = minimize_scalar(loss, bounds=(0, 1), args=(terms,), options={"xatol": 1e-3})
        tried.append(_inside(rooms, terms, best.x))
    return max((offer for offer in tried if product(offer) > 0), key=product, default=None)


class Frontier:
    """Gains between the simulated prices are read off straight lines."""

    def __init__(self, curves: list[Curve]) -> None:
        self.curves = curves

    @classmethod
    def of(cls, valuer: Valuer, rooms: Rooms) -> "Frontier":
        curves = []
        for terms in rooms:
            offers = (_inside(rooms, terms, part) for part in _SAMPLES)
            points = [(offer.price, *gains_of(valuer, offer)) for offer in offers]
            efficient = [
                (price, buyer, seller)
                for price, buyer, seller in points
                if min(buyer, seller) > 0
                and not any(x > buyer and y > seller for _, x, y in points)
            ]
            if efficient:
                curves.append(Curve(terms, *np.array(sorted(efficient, key=lambda x: x[2])).T))
        return cls(curves)

    def most(self, side: str) -> float:
        return max(float(getattr(curve, side).max()) for curve in self.curves)

    def best_for_other(self, side: str, gain: float) -> tuple[Offer, float, float]:
        """The offer that gives the other side most while `side` gains at least `gain`, if it can.

        Returns it, the gain of `side`, and the gain of the other.
        """
        gain, options = min(gain, self.most(side)), []
        for curve in self.curves:
            columns = np.array([curve.prices, curve.buyer, curve.seller])
            price, own, other = columns[:, ::-1] if side == "buyer" else columns[[0, 2, 1]]
            if gain <= own[-1]:
                at, mine, theirs = (float(np.interp(gain, own, x)) for x in (price, own, other))
                options.append((Offer(curve.terms, at), mine, theirs))
        return max(options, key=lambda option: option[2])
