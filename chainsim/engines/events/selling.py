"""The selling side of a firm or a supplier: orders in, shipments and invoices out."""

import math
from typing import Protocol

from chainsim.arithmetic import DUST, covers
from chainsim.books.invoices import Invoice
from chainsim.books.orders import OrderBook
from chainsim.engines.events import messages as msg
from chainsim.engines.events.agent import Agent
from chainsim.scenario.network import LinkSetup


class Bookkeeper(Protocol):
    """What a seller does in its own books about a sale."""

    def billed(self, link: LinkSetup, quantity: float, invoice: Invoice) -> None: ...

    def shipped(self, link: LinkSetup, quantity: float) -> None: ...

    def credited(self, note: msg.CreditNote) -> None: ...


class SalesDesk:
    def __init__(self, agent: Agent, links: tuple[LinkSetup, ...], keeper: Bookkeeper) -> None:
        self.orders = OrderBook(links)
        self.today: dict[LinkSetup, float] = {}  # ordered in this period
        self._agent, self._keeper, self._world = agent, keeper, agent.world
        self.guarded = [link for link in links if link.is_guarded]
        self._held: set[LinkSetup] = set()
        agent.mailbox[msg.Order] = self._on_order
        for link in links:
            if link.opening_backlog:
                self.orders.add(link, 0, link.opening_backlog)

    def _on_order(self, order: msg.Order) -> None:
        link, quantity = order.link, order.quantity
        self.today[link] = quantity
        if self._agent.has_failed:
            self._tell(msg.Cancellation, link, quantity)
            return
        self.orders.add(link, self._agent.period, quantity)
        if link.bills_on_order:
            self._bill(link, quantity)

    def _tell(self, kind: type[msg.OnLink], link: LinkSetup, quantity: float = 0.0) -> None:
        message = kind(link.seller, link.buyer, quantity, quantity * link.price, link)
        self._world.send(message, self._agent.period)

    def _bill(self, link: LinkSetup, quantity: float) -> None:
        period, amount = self._agent.period, quantity * link.price
        invoice = Invoice(link.invoices, period, period + link.terms.net, amount, "goods")
        if amount:
            self._agent.receivables.add(invoice)
        self._keeper.billed(link, quantity, invoice)
        self._world.send(msg.Bill(link.seller, link.buyer, quantity, amount, link, invoice), period)

    def review_holds(self) -> None:
        for link in self.guarded:
            if link.hold_after is None:
                continue
            oldest = self._agent.receivables.oldest_overdue(link.invoices)
            is_held = oldest is not None and self._agent.period - oldest > link.hold_after
            if is_held != (link in self._held):
                self._held ^= {link}
                self._tell(msg.Hold if is_held else msg.Release, link)

    def ship(self, stock: float, only_customers: bool = False) -> float:
        """Ship what stock and credit allow, and return how much that was."""
        period, world = self._agent.period, self._world
        if not (stock and self.orders.backlog) or period in self._agent.shocks.outages:
            return 0.0
        allowed = self._all_allowed(only_customers) if self.guarded else None
        total = 0.0
        for link, quantity in self.orders.fill(stock, allowed).items():
            total += quantity
            self._keeper.shipped(link, quantity)
            if not link.bills_on_order:
                self._bill(link, quantity)
            leads = link.lead_time.values
            lead = leads[0] if len(leads) == 1 else world.drawn_lead_time(link, period)
            shipment = msg.Shipment(link.seller, link.buyer, quantity, quantity * link.price, link)
            world.send(shipment, period, (period + lead, world.clock.supply) if lead else None)
        return total

    def _all_allowed(self, only_customers: bool) -> dict[LinkSetup, float]:
        allowed = {link: self._allowed(link, only_customers) for link in self.orders.backlog}
        return {link: quantity for link, quantity in allowed.items() if quantity > 0}

    def _allowed(self, link: LinkSetup, only_customers: bool) -> float:
        if link in self._held or (only_customers and not link.to_customer):
            return 0.0
        backlog, room = self.orders.backlog[link], math.inf
        if link.credit_limit is not None and link.price:
            owed = self._agent.receivables.claims[link.invoices].owed
            room = (link.credit_limit - owed) / link.price + backlog * link.bills_on_order
        return backlog if covers(room, backlog) else room * (room > DUST)

    def lose(self, link: LinkSetup) -> float:
        """Give up on what could not be shipped at once."""
        lost = self.orders.cancel(link)
        if lost:
            self._tell(msg.LostSale, link, lost)
        return lost

    def cancel(self, buyer: str | None = None) -> None:
        """Cancel the unshipped orders of one buyer, or of all."""
        for link in [x for x in self.orders.backlog if buyer in (None, x.buyer)]:
            quantity = self.orders.cancel(link)
            self._tell(msg.Cancellation, link, quantity)
            if link.bills_on_order:
                self._credit(link, quantity)

    def _credit(self, link: LinkSetup, quantity: float) -> None:
        period, credit = self._agent.period, quantity * link.price
        set_off = self._agent.receivables.set_off(link.invoices, credit, period)
        paid = credit - sum(amount for _, amount in set_off)
        due = self._world.clock.next_run()
        refund = Invoice(link.refunds, period, due, paid, "refund") if paid > DUST else None
        note = msg.CreditNote(link.seller, link.buyer, quantity, credit, link, set_off, refund)
        self._keeper.credited(note)
        self._world.send(note, period)
