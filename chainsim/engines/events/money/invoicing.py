"""A seller's invoices and credit notes, and the credit that it allows its buyers."""

import math
from typing import Protocol

from chainsim.books.invoices import Invoice
from chainsim.books.receivables import Receivables
from chainsim.core.arithmetic import DUST
from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office
from chainsim.network.links import LinkSetup
from chainsim.network.terms import Instalment


class Bookkeeper(Protocol):
    """What a seller does in its own books about a sale."""

    def billed(
        self, link: LinkSetup, quantity: float, invoice: Invoice, is_shipped: bool
    ) -> None: ...

    def delivered(self, link: LinkSetup, quantity: float) -> None:
        """Goods that were billed on the order have been shipped."""

    def credited(self, note: msg.CreditNote) -> None: ...


class Invoicing:
    def __init__(self, office: Office, receivables: Receivables, keeper: Bookkeeper) -> None:
        self._office, self._world = office, office.world
        self._receivables, self._keeper = receivables, keeper
        self._held: set[LinkSetup] = set()

    def ordered(self, link: LinkSetup, quantity: float) -> None:
        for part in link.at_order:
            self._bill(link, part, quantity * part.share, False)

    def shipped(self, link: LinkSetup, quantity: float) -> None:
        if link.prebilled:
            self._keeper.delivered(link, quantity * link.prebilled)
        for part in link.at_shipment:
            self._bill(link, part, quantity * part.share, True)

    def _bill(self, link: LinkSetup, part: Instalment, quantity: float, is_shipped: bool) -> None:
        """An instalment bills its share of the units."""
        period, amount = self._world.period, quantity * link.price
        memo = "deposit" if part.on_order else "goods"
        invoice = Invoice(link.invoices, period, period + part.wait(period), amount, memo)
        if part is link.offer:
            invoice.discount_until = period + part.early
        if amount:
            self._receivables.add(invoice)
        self._keeper.billed(link, quantity, invoice, is_shipped)
        self._world.send(msg.Bill(link.seller, link.buyer, quantity, amount, link, invoice))

    def cancelled(self, link: LinkSetup, quantity: float) -> None:
        if not link.prebilled:
            return
        quantity *= link.prebilled
        period, credit = self._world.period, quantity * link.price
        set_off = self._receivables.set_off(link.invoices, credit, period)
        paid = credit - sum(amount for _, amount in set_off)
        due = self._world.clock.next_run()
        refund = Invoice(link.refunds, period, due, paid, "refund") if paid > DUST else None
        note = msg.CreditNote(link.seller, link.buyer, quantity, credit, link, set_off, refund)
        self._keeper.credited(note)
        self._world.send(note)

    def review_hold(self, link: LinkSetup) -> None:
        assert link.hold_after is not None
        oldest = self._receivables.oldest_overdue(link.invoices)
        is_held = oldest is not None and self._world.period - oldest > link.hold_after
        if is_held != (link in self._held):
            self._held ^= {link}
            self._office.tell_buyer(msg.Hold if is_held else msg.Release, link)

    def credit_room(self, link: LinkSetup, backlog: float) -> float:
        if link in self._held:
            return 0.0
        if link.credit_limit is None or not link.price:
            return math.inf
        owed = self._receivables.claims[link.invoices].owed
        return (link.credit_limit - owed) / link.price + backlog * link.prebilled
