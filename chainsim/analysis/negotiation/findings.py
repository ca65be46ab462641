"""What a negotiation finds. Terms are in periods, and `label` gives them as people write them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from chainsim.results.estimates import Estimate, plain


class Present(NamedTuple):
    terms: int
    label: str
    price: float
    buyer_default_probability: Estimate | None
    seller_default_probability: Estimate | None


class Quote(NamedTuple):
    """The break-even prices of one of the terms. Each chance of default is at that side's price."""

    terms: int
    label: str
    buyer_max_price: float | None
    seller_min_price: float | None
    buyer_estimate: Estimate | None
    seller_estimate: Estimate | None
    room: Estimate | None
    buyer_default_probability: Estimate | None
    seller_default_probability: Estimate | None
    remark: str


class Effect(NamedTuple):
    gain: Estimate
    default_probability: Estimate | None
    default_probability_before: Estimate | None


class Deal(NamedTuple):
    """One offer, against the present terms and price."""

    terms: int
    label: str
    price: float
    buyer_gain: float | None
    seller_gain: float | None
    effects: dict[str, Effect]  # on both sides and on every other firm
    verdict: str


class Round(NamedTuple):
    round: int
    side: str
    terms: int
    label: str
    price: float
    buyer_gain: float
    seller_gain: float
    accepted: bool


class Talks(NamedTuple):
    transcript: list[Round]
    deal: Deal | None


@dataclass(frozen=True)
class Negotiation:
    seller: str
    buyer: str
    replications: int
    seed: int
    common_period: int  # at whose close everything is valued
    power: float
    baseline: Present
    offers: list[Quote]
    nash: Deal | None
    conclusion: str
    judged: list[Deal]
    bargaining: Talks | None
    notes: tuple[str, ...]
    # For each of the terms with room: its label, and the buyer's and seller's gains along it.
    _curves: list[tuple[str, list[float], list[float]]] = field(repr=False)

    def summary(self) -> dict[str, Any]:
        """What `negotiate --json` prints."""
        return {name: plain(value) for name, value in vars(self).items() if name != "_curves"}
