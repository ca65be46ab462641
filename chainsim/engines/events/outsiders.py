"""Suppliers and customers. They keep no ledger, and are never short of goods or money."""

import math
from functools import partial

import simpy

from chainsim.books.invoices import Allocation, Invoice
from chainsim.books.receivables import Receivables
from chainsim.engines.events import messages as msg
from chainsim.engines.events.agent import Agent, Process
from chainsim.engines.events.goods.purchasing import shares_without
from chainsim.engines.events.goods.sales import Sales
from chainsim.engines.events.money.factoring import Factoring
from chainsim.engines.events.money.invoicing import Invoicing
from chainsim.engines.events.money.remittance import disclaim, remit
from chainsim.engines.events.office import Office
from chainsim.engines.events.world import World
from chainsim.network.links import LinkSetup
from chainsim.network.parties import CustomerSetup, SupplierSetup
from chainsim.network.shocks import Shocks


class Outsider(Agent):
    """Pays each bill in full when its time comes."""

    def __init__(self, name: str, shocks: Shocks, world: World) -> None:
        super().__init__(Office(name, shocks, world), Receivables())
        self.owed: dict[Invoice, float] = {}
        self._ready: list[tuple[Invoice, float]] = []  # with the discount that each earns
        self.office.mailbox |= {
            msg.Payment: self.on_payment,
            msg.PenaltyShare: self._on_penalty,
            msg.WriteOff: lambda notice: self._settle(notice.lost, "write-off"),
            msg.Assignment: self._on_assignment,
        }

    def on_payment(self, payment: msg.Payment) -> None:
        if payment.discounts:
            self._settle(payment.discounts, "discount")
        self._settle(payment.paid, "payment")

    def _settle(self, allocation: Allocation, means: str) -> None:
        for invoice, amount in allocation:
            self.receivables.settle(invoice, amount, self.world.period, means)

    def _on_penalty(self, share: msg.PenaltyShare) -> None:
        if share.invoice:
            self.receivables.add(share.invoice)

    def _on_assignment(self, notice: msg.Assignment) -> None:
        self.reduce(notice.invoice, notice.amount)
        self.owe(notice.part)

    def reduce(self, invoice: Invoice, amount: float) -> None:
        self.owed[invoice] -= amount
        if self.owed[invoice] <= 0:
            del self.owed[invoice]

    def lateness(self, due: int) -> int:
        return 0

    def owe(self, invoice: Invoice) -> None:
        self.owed[invoice] = invoice.amount
        due = invoice.due if invoice.due > 1 else 1
        self.pay_in(due + self.lateness(due), invoice)

    def pay_in(self, period: int, invoice: Invoice, discount: float = 0.0) -> None:
        if period > self.world.period:
            wake = partial(self._wake, invoice, discount)
            self.world.clock.at(period, self.world.clock.demand).callbacks.append(wake)
        else:
            self._ready.append((invoice, discount))

    def _wake(self, invoice: Invoice, discount: float, _: simpy.Event) -> None:
        self._ready.append((invoice, discount))

    def pay(self) -> float:
        if not self._ready or self.office.is_stopped:
            return 0.0
        paid, discounts, total = [], [], 0.0
        for invoice, discount in self._ready:
            if amount := self.owed.pop(invoice, 0.0):
                if discount:
                    discounts.append((invoice, amount * discount))
                    amount -= amount * discount
                paid.append((invoice, amount))
                total += amount
        self._ready.clear()
        remit(self.office, paid, discounts, None)
        return total


class Supplier(Outsider):
    def __init__(self, setup: SupplierSetup, world: World) -> None:
        super().__init__(setup.name, setup.shocks, world)
        self.sales = Sales(
            self.office, setup.outputs, Invoicing(self.office, self.receivables, self)
        )
        self._factoring = Factoring(self.office, self.receivables, setup.outputs, self._book_sale)
        self._sells = any(link.factor for link in setup.outputs)
        self.value = 0.0  # at the last period, of what it has received less what it gave
        self._unit_costs = dict(zip(setup.outputs, setup.unit_costs, strict=False))
        self._growth = 1 + (setup.interest_rate or 0.0)

    def live(self) -> Process:
        clock, network = self.world.clock, self.world.network
        is_debtor, has_failures = self.office.name in self.world.debtors, network.has_failures
        for period in range(1, network.last_period + 1):
            if period == self.office.shocks.fails_at:
                yield clock.at(period, clock.shocks)
                self.office.announce_failure()
                self.sales.cancel()
                self._ready += [(invoice, 0.0) for invoice in self.owed]
            yield clock.at(period, clock.supply)
            self.receivables.age(period - 1)
            self.sales.today.clear()
            if self.sales.can_be_held:
                self.sales.review_holds()
            if period <= network.periods:
                self.sales.ship(math.inf)
            if self._sells and not self.office.has_failed:
                yield clock.at(period, clock.finance)
                self._factoring.sell_always()
            if is_debtor:
                yield clock.at(period, clock.collect)
                if paid := self.pay():
                    self._gain(-paid)
            if has_failures:  # a credit note must know at once what is overdue
                yield clock.at(period, clock.close)
                self.receivables.age(period)

    def on_failure(self, notice: msg.Failure) -> None:
        super().on_failure(notice)
        self.sales.cancel(notice.source)

    def on_payment(self, payment: msg.Payment) -> None:
        super().on_payment(payment)
        self._gain(payment.amount)

    def _book_sale(self, invoice: Invoice, face: float, cost: float) -> None:
        self._settle([(invoice, face)], "factoring")
        self._gain(face - cost)

    def _gain(self, amount: float) -> None:
        if self._unit_costs:
            self.value += amount * self._growth ** (
                self.world.network.last_period - self.world.period
            )

    def billed(self, link: LinkSetup, quantity: float, invoice: Invoice, is_shipped: bool) -> None:
        if self._unit_costs:
            self._gain(-quantity * self._unit_costs.get(link, 0.0))

    def delivered(self, link: LinkSetup, quantity: float) -> None:
        """Its stock has no end, so there is nothing to count."""

    def credited(self, note: msg.CreditNote) -> None:
        self._gain(note.quantity * self._unit_costs.get(note.link, 0.0))
        if note.refund:
            self.owe(note.refund)


class Customer(Outsider):
    def __init__(self, setup: CustomerSetup, world: World) -> None:
        super().__init__(setup.name, setup.shocks, world)
        self._setup = setup
        self._failed_sellers: set[str] = set()
        self._lateness = world.lateness(setup.name)
        self._pay_days = {x.invoices: world.pay_days(x.invoices)[::-1] for x in setup.inputs}
        self._shares = shares_without(setup.inputs, set())
        self.office.mailbox |= {msg.Bill: self._on_bill, msg.CreditNote: self._on_credit_note}
        for kind in (msg.Shipment, msg.Cancellation, msg.LostSale, msg.Hold, msg.Release):
            self.office.mailbox[kind] = _no_answer

    def live(self) -> Process:
        clock = self.world.clock
        demand = self.world.demand(self.office.name)
        for period in range(1, self.world.network.last_period + 1):
            if period == self.office.shocks.fails_at:
                yield clock.at(period, clock.shocks)
                self.office.announce_failure()
                yield clock.at(period, clock.customers_pay)
                self._pay_dividend()
                return
            yield clock.at(period, clock.demand)
            if period <= len(demand) and demand[period - 1]:
                self._order(demand[period - 1])
            yield clock.at(period, clock.customers_pay)
            self.pay()

    def _order(self, quantity: float) -> None:
        for link, share in self._shares:
            part = quantity * share
            self.world.send(msg.Order(self.office.name, link.seller, part, part * link.price, link))

    def lateness(self, due: int) -> int:
        return self._lateness[(due - 1) % len(self._lateness)]

    def _on_bill(self, bill: msg.Bill) -> None:
        invoice, offer = bill.invoice, bill.link.offer
        if not invoice.amount:
            return
        early = invoice.discount_until
        is_prompt = early and early not in self.office.shocks.payment_stops
        if offer and is_prompt and self.lateness(invoice.due) <= 0:
            self.owed[invoice] = invoice.amount
            self.pay_in(early, invoice, offer.discount)
        else:
            self.owe(invoice)

    def owe(self, invoice: Invoice) -> None:
        days = self._pay_days.get(invoice.channel) if invoice.memo == "opening" else None
        if days:
            self.owed[invoice] = invoice.amount
            self.pay_in(days.pop(), invoice)
        else:
            super().owe(invoice)

    def _on_credit_note(self, note: msg.CreditNote) -> None:
        for invoice, amount in note.set_off:
            self.reduce(invoice, amount)
        if note.refund:
            self.receivables.add(note.refund)

    def on_failure(self, notice: msg.Failure) -> None:
        super().on_failure(notice)
        self._failed_sellers.add(notice.source)
        # With no seller left it still asks, so that the demand counts as unfilled.
        links = self._setup.inputs
        self._shares = shares_without(links, self._failed_sellers) or shares_without(links, set())

    def _pay_dividend(self) -> None:
        recovery = self.office.shocks.recovery or 0.0
        paid = [(invoice, owed * recovery) for invoice, owed in self.owed.items()]
        lost = [(invoice, self.owed.pop(invoice) - amount) for invoice, amount in paid]
        remit(self.office, [part for part in paid if part[1]], [], None)
        disclaim(self.office, [part for part in lost if part[1]], None)


def _no_answer(message: msg.Message) -> None:
    """A customer has no stock to count."""
