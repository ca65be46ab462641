"""A link in plain numbers, and the channels that carry its bills."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from chainsim.demand.delays import Delay
from chainsim.network.terms import Instalment, Terms


@dataclass(frozen=True, eq=False, slots=True)
class Channel:
    """The bills that one party owes another for one reason: a link, a debt, or refunds.

    A creditor of None stands for someone outside the scenario, such as a factor.
    """

    debtor: str
    creditor: str | None
    penalty_share: float = 0.0
    opening: tuple[tuple[int, float], ...] = ()  # due period and amount, oldest first
    priority: int = 0
    sold_by: str | None = None  # whose invoices these were, if a factor holds them

    @property
    def payee(self) -> str | None:
        """The party that the debtor takes these bills to be from."""
        return self.creditor or self.sold_by


class Factor(NamedTuple):
    rate: float
    always: bool  # the seller sells whether it is short or not


@dataclass(frozen=True, eq=False, slots=True)
class LinkSetup:
    seller: str
    buyer: str
    price: float
    input: int  # which of the buyer's inputs this supplies, from 0
    input_value: float  # what the buyer's books count a unit as worth
    terms: Terms
    take_discount: str
    lead_time: Delay
    order_delay: int
    in_loop: bool  # goods can flow from the buyer back to the seller
    bills_on_order: bool
    share: float  # of the orders for its input
    units: float  # 1 where the buyer splits
    credit_limit: float | None
    hold_after: int | None
    ship_priority: int
    factor: Factor | None
    to_customer: bool
    loses_sales: bool
    opening_backlog: float
    open_shipments: tuple[float, ...]  # by period of arrival, from 1
    open_orders: tuple[float, ...]
    mean_flow: float  # units a period, at the start
    invoices: Channel
    factored: Channel  # invoices that the seller has sold
    refunds: Channel  # for cancelled goods that were paid for
    # What follows from those: the instalments billed at each moment, the share of the price that is
    # billed before shipment, and the instalment whose discount may be taken.
    at_order: tuple[Instalment, ...] = field(init=False)
    at_shipment: tuple[Instalment, ...] = field(init=False)
    prebilled: float = field(init=False)
    offer: Instalment | None = field(init=False)

    def __post_init__(self) -> None:
        terms = self.terms
        if self.bills_on_order or self.loses_sales:  # a lost sale bears no deposit
            early, late = (terms.parts, ()) if self.bills_on_order else ((), terms.parts)
        else:
            early, late = terms.deposits, terms.balances
        put = object.__setattr__
        put(self, "at_order", early)
        put(self, "at_shipment", late)
        put(self, "prebilled", sum((part.share for part in early), 0.0) if late else 1.0)
        put(self, "offer", None if self.take_discount == "never" else terms.discounted)

    @property
    def is_deferred(self) -> bool:
        """Whether its orders reach the seller only after every firm has ordered."""
        return self.in_loop or self.order_delay > 0

    @property
    def opening_supply(self) -> float:
        return self.opening_backlog + sum(self.open_shipments) + sum(self.open_orders)

    @property
    def opening_billed(self) -> float:
        """The units that the buyer has been billed for at the start, and does not have."""
        return self.opening_backlog * self.prebilled + sum(self.open_shipments)

    @property
    def is_guarded(self) -> bool:
        return self.credit_limit is not None or self.hold_after is not None

    @property
    def cost_to_beat(self) -> float:
        """The buyer takes the discount while its own money costs less than this."""
        assert self.offer
        return math.inf if self.take_discount == "always" else self.offer.implied_rate


def share_due(parts: tuple[Instalment, ...], period: int, within: int) -> float:
    """How much of the price, if billed in a period, would be due at most `within` periods later."""
    share = 0.0
    for part in parts:
        if part.wait(period) <= within:
            share += part.share
    return share
