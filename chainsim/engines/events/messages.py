"""What agents say to each other. `kind` is a message's name among the events."""

from dataclasses import dataclass
from typing import ClassVar

from chainsim.books.invoices import Allocation, Invoice
from chainsim.network.links import LinkSetup


@dataclass(slots=True)
class Message:
    kind: ClassVar[str]
    kind_on_arrival: ClassVar[str | None] = None
    source: str
    target: str
    quantity: float
    amount: float


@dataclass(slots=True)
class OnLink(Message):
    link: LinkSetup


class Order(OnLink):
    __slots__ = ()
    kind = "order"


class LateOrder(Order):
    """One that reaches the seller after every firm has ordered. A failure empties it on its way."""

    __slots__ = ()
    kind_on_arrival = "order-arrival"


class Shipment(OnLink):
    __slots__ = ()
    kind = "shipment"
    kind_on_arrival = "arrival"


class Cancellation(OnLink):
    __slots__ = ()
    kind = "cancellation"


class LostSale(OnLink):
    __slots__ = ()
    kind = "lost-sale"


class Hold(OnLink):
    __slots__ = ()
    kind = "hold"


class Release(OnLink):
    __slots__ = ()
    kind = "release"


@dataclass(slots=True)
class Bill(OnLink):
    kind = "invoice"
    invoice: Invoice


@dataclass(slots=True)
class CreditNote(OnLink):
    kind = "credit-note"
    set_off: Allocation
    refund: Invoice | None


@dataclass(slots=True)
class Payment(Message):
    kind = "payment"
    kind_on_arrival = "collection"
    paid: Allocation
    discounts: Allocation


@dataclass(slots=True)
class PenaltyShare(Message):
    """A debtor's acknowledgement of its creditor's part of the penalty."""

    kind = "penalty"
    invoice: Invoice | None  # None where costs only accrue


@dataclass(slots=True)
class Assignment(Message):
    """Part of an invoice has been sold, and is now owed to the factor."""

    kind = "factoring"
    invoice: Invoice
    part: Invoice


@dataclass(slots=True)
class SetOff(Message):
    """Netting has cancelled some of a debtor's bills."""

    kind = "netting"
    cancelled: Allocation


@dataclass(slots=True)
class Failure(Message):
    kind = "bankruptcy-notice"


@dataclass(slots=True)
class WriteOff(Message):
    """A failed debtor will pay no more."""

    kind = "write-off"
    lost: Allocation
