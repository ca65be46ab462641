"""The sales desk of a firm or a supplier: orders in, and shipments out."""

from typing import Protocol

from chainsim.books.orders import OrderBook
from chainsim.core.arithmetic import DUST, covers
from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office
from chainsim.network.links import LinkSetup


class Billing(Protocol):
    """All that the sales desk tells the money side, and asks of it."""

    def ordered(self, link: LinkSetup, quantity: float) -> None: ...

    def shipped(self, link: LinkSetup, quantity: float) -> None: ...

    def cancelled(self, link: LinkSetup, quantity: float) -> None: ...

    def review_hold(self, link: LinkSetup) -> None: ...

    def credit_room(self, link: LinkSetup, backlog: float) -> float:
        """The units that holds and credit limits let through."""


class Sales:
    def __init__(self, office: Office, links: tuple[LinkSetup, ...], billing: Billing) -> None:
        self.orders = OrderBook(links)
        self.today: dict[LinkSetup, float] = {}  # ordered in this period
        self.received = self.shipped = 0.0
        self._sent: dict[LinkSetup, float] = {}
        self._sent_in = 0
        self._is_guarded = any(link.is_guarded for link in links)
        self.can_be_held = [link for link in links if link.hold_after is not None]
        self._office, self._world, self._billing = office, office.world, billing
        self._outages = office.shocks.outages
        office.mailbox |= {msg.Order: self._on_order, msg.LateOrder: self._on_order}
        office.world.order_books[office.name] = self.orders
        for link in links:
            if link.opening_backlog:
                self.orders.add(link, 0, link.opening_backlog)

    def _on_order(self, order: msg.Order) -> None:
        link, quantity = order.link, order.quantity
        if not quantity:
            return
        self.today[link] = self.today.get(link, 0.0) + quantity
        self.received += quantity
        if self._office.has_failed:
            self._office.tell_buyer(msg.Cancellation, link, quantity)
            return
        self.orders.add(link, self._world.period, quantity)
        if link.prebilled:
            self._billing.ordered(link, quantity)

    def review_holds(self) -> None:
        for link in self.can_be_held:
            self._billing.review_hold(link)

    @property
    def sent_today(self) -> dict[LinkSetup, float]:
        if self._sent_in != self._world.period:
            self._sent, self._sent_in = {}, self._world.period
        return self._sent

    def ship(
        self, stock: float, only_customers: bool = False, caps: dict[str, float] | None = None
    ) -> float:
        """Ship what stock, credit and any caps allow, and return how much that was."""
        world, period = self._world, self._world.period
        if is_out := period in self._outages:
            stock = min(stock, max(self._outages[period] - sum(self.sent_today.values()), 0.0))
        if not (stock and self.orders.backlog):
            return 0.0
        is_capped = caps is not None
        allowed = self._allowed(only_customers, caps) if self._is_guarded or is_capped else None
        sent = self.sent_today if is_capped or is_out else None
        total = 0.0
        for link, quantity in self.orders.fill(stock, allowed).items():
            total += quantity
            if sent is not None:
                sent[link] = sent.get(link, 0.0) + quantity
            self._billing.shipped(link, quantity)
            leads = link.lead_time.values
            lead = leads[0] if len(leads) == 1 else world.drawn_lead_time(link, period)
            shipment = msg.Shipment(link.seller, link.buyer, quantity, quantity * link.price, link)
            world.send(shipment, (period + lead, world.clock.supply) if lead else None)
        self.shipped += total
        return total

    def _allowed(
        self, only_customers: bool, caps: dict[str, float] | None
    ) -> dict[LinkSetup, float]:
        allowed = {}
        for link, backlog in self.orders.backlog.items():
            if link.to_customer or not only_customers:
                room = self._billing.credit_room(link, backlog)
                if caps and link.buyer in caps:
                    room = min(room, caps[link.buyer] - self.sent_today.get(link, 0.0))
                if room >= backlog > 0:
                    allowed[link] = backlog
                elif room > DUST or (room > 0 and covers(room, backlog)):
                    allowed[link] = backlog if covers(room, backlog) else room
        return allowed

    def lose(self, link: LinkSetup) -> float:
        """Give up on what could not be shipped at once."""
        lost = self.orders.cancel(link)
        if lost:
            self._office.tell_buyer(msg.LostSale, link, lost)
        return lost

    def cancel(self, buyer: str | None = None) -> None:
        """Cancel the unshipped orders of one buyer, or of all."""
        for link in [x for x in self.orders.backlog if buyer in (None, x.buyer)]:
            quantity = self.orders.cancel(link)
            self._office.tell_buyer(msg.Cancellation, link, quantity)
            self._billing.cancelled(link, quantity)
