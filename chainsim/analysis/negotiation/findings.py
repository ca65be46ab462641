"""What a negotiation finds. Terms are in periods, and `label` gives them as people write them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from chainsim.results.display import Displayed, Tables, nested, records
from chainsim.results.estimates import Estimate, plain


class Present(NamedTuple):
    """A link as it is now.

    Attributes:
        terms: The mean periods to payment, rounded down.
        label: Those terms as people write them.
        price: Of a unit.
        buyer_default_probability, seller_default_probability: None for a party that is no firm.
        buyer_lowest_net_cash, seller_lowest_net_cash: The least net cash at any close.
    """

    terms: int
    label: str
    price: float
    buyer_default_probability: Estimate | None
    seller_default_probability: Estimate | None
    buyer_lowest_net_cash: Estimate | None = None
    seller_lowest_net_cash: Estimate | None = None


class Quote(NamedTuple):
    """The break-even prices of one of the terms. None where a side is not valued, or has none.

    Attributes:
        terms: The mean periods to payment, rounded down.
        label: Those terms as people write them.
        buyer_max_price: The most that the buyer would pay.
        seller_min_price: The least that the seller would take.
        buyer_estimate, seller_estimate: Those prices with their intervals.
        room: The buyer's price less the seller's.
        buyer_default_probability, seller_default_probability: Each at that side's price.
        remark: Whether there is room for a deal, in words.
        buyer_lowest_net_cash, seller_lowest_net_cash: Each at that side's price.
    """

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
    buyer_lowest_net_cash: Estimate | None = None
    seller_lowest_net_cash: Estimate | None = None


class Effect(NamedTuple):
    """What an offer does to one party.

    Attributes:
        gain: In its expected working capital.
        default_probability: With the offer.
        default_probability_before: On the present terms and price.
        lowest_net_cash, lowest_net_cash_before: Likewise, the least net cash at any close.
    """

    gain: Estimate
    default_probability: Estimate | None
    default_probability_before: Estimate | None
    lowest_net_cash: Estimate | None = None
    lowest_net_cash_before: Estimate | None = None


class Deal(NamedTuple):
    """One offer, against the present terms and price.

    Attributes:
        terms: The mean periods to payment, rounded down.
        label: Those terms as people write them.
        price: Of a unit.
        buyer_gain, seller_gain: In expected working capital. None for a side that is not valued.
        effects: An `Effect` for both sides and every other firm, by name.
        verdict: Who gains, in words.
    """

    terms: int
    label: str
    price: float
    buyer_gain: float | None
    seller_gain: float | None
    effects: dict[str, Effect]
    verdict: str


class Round(NamedTuple):
    """One offer in the agents' talks.

    Attributes:
        round: Its number, from 1.
        side: Who made it: "buyer" or "seller".
        terms, label, price, buyer_gain, seller_gain: As in a `Deal`.
        accepted: Whether the other side took it.
    """

    round: int
    side: str
    terms: int
    label: str
    price: float
    buyer_gain: float
    seller_gain: float
    accepted: bool


class Talks(NamedTuple):
    """What the bargaining agents did.

    Attributes:
        transcript: Each `Round`, in order.
        deal: The `Deal` that they agreed, or None.
    """

    transcript: list[Round]
    deal: Deal | None


@dataclass(frozen=True, repr=False)
class Negotiation(Displayed):
    """What `negotiate` returns.

    Attributes:
        seller, buyer: The link's two parties.
        power, replications, seed: What was run.
        common_period: The period at whose close everything is valued.
        baseline: The `Present` terms and price.
        offers: A `Quote` for each of the terms.
        nash: The Nash `Deal`, or None if there is none.
        conclusion: That outcome, in words.
        judged: A `Deal` for each of the offers that were given.
        bargaining: The agents' `Talks`, if asked for.
        notes: What was rounded or assumed, and what to mind.
    """

    seller: str
    buyer: str
    replications: int
    seed: int
    common_period: int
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

    def _tables(self) -> Tables:
        deals = [deal for deal in (self.nash, *self.judged) if deal]
        return {
            "offers": records(self.offers),
            "deals": records(deals),
            "effects": nested(deals, "effects", "label", "price", key="party"),
            "transcript": records(self.bargaining and self.bargaining.transcript),
        }

    def summary(self) -> dict[str, Any]:
        """What `negotiate --json` prints."""
        return {name: plain(value) for name, value in vars(self).items() if name != "_curves"}
