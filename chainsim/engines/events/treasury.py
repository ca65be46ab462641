"""A firm's payment run: finding cash, paying what is due, and using what is left."""

from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING

import simpy

from chainsim.arithmetic import DUST, covers
from chainsim.books import accounts as acc
from chainsim.books.charges import factoring_price
from chainsim.books.discounts import (
    STANCES,
    reliance,
    reserve,
    running_costs,
    stance_on,
    usual_spending,
)
from chainsim.books.invoices import Allocation, Invoice
from chainsim.engines.events import messages as msg
from chainsim.scenario.network import LinkSetup

if TYPE_CHECKING:
    from chainsim.engines.events.firm import Firm


class Treasury:
    def __init__(self, firm: "Firm") -> None:
        self._firm, self._books, self._ledger = firm, firm.books, firm.books.ledger
        self._payables = firm.books.payables
        self._discounts: defaultdict[int, list[tuple[LinkSetup, Invoice]]] = defaultdict(list)
        self.can_raise_cash = bool(firm.setup.line_limit) or firm.setup.factoring_rate is not None
        self._sold_on = {link.invoices: link for link in firm.setup.outputs}

    def expect(self, invoice: Invoice, account: str) -> None:
        """Open an item for a bill, and wait for its due date."""
        if self._payables.add(invoice, account) and invoice.due > 0:
            clock = self._firm.clock
            clock.before(invoice.due, clock.pay, self._mature)

    def _mature(self, _: simpy.Event) -> None:
        self._payables.mature(self._firm.period)

    def consider_discount(self, link: LinkSetup, invoice: Invoice) -> None:
        self._discounts[invoice.raised + link.terms.early].append((link, invoice))

    @property
    def _is_stopped(self) -> bool:
        return self._firm.period in self._firm.shocks.payment_stops

    def run(self) -> float:
        """Pay, and return how much was due."""
        firm, ledger, is_stopped = self._firm, self._ledger, self._is_stopped
        due = self._payables.due_now
        is_free = not (is_stopped or firm.has_failed)
        paid: Allocation = []
        for item, amount in self._payables.ration(0.0 if is_stopped else ledger.cash, due):
            self._books.pay(item, amount)
            paid.append((item.invoice, amount))
        self._payables.end_run()
        offers = self._discounts.pop(firm.period, None)
        discounts = self._pay_early(offers, paid) if offers and is_free else []
        if is_free and firm.setup.line_limit:
            ledger.post(acc.CREDIT_LINE, acc.CASH, min(ledger.cash, ledger.drawn), "repayment")
        firm.remit(paid, discounts, (firm.period, firm.clock.collect))
        return due

    def raise_cash(self) -> None:
        """Draw on the line, and then sell invoices, as far as today's run needs."""
        setup, ledger = self._firm.setup, self._ledger
        due = self._payables.overdue + self._payables.due_in_run(self._firm.period)
        if due <= ledger.cash or self._is_stopped or self._firm.has_failed:
            return
        if setup.line_limit and not covers(ledger.cash, due):
            drawing = min(due - ledger.cash, max(setup.line_limit - ledger.drawn, 0.0))
            ledger.post(acc.CASH, acc.CREDIT_LINE, drawing, "drawing")
        if setup.factoring_rate is not None:
            for date in self._books.receivables.due_dates_from(self._firm.period):
                if covers(ledger.cash, due):
                    break
                self._factor(date, due - ledger.cash, setup.factoring_rate)

    def _factor(self, date: int, needed: float, rate: float) -> None:
        """Sell the invoices of one due date, pro rata, as far as cash is needed."""
        firm, books = self._firm, self._books
        ahead = date - firm.period
        items = [
            (link, item)
            for item in books.receivables.falling_due(date)
            if (link := self._sold_on.get(item.invoice.channel)) and ahead <= link.factoring_reach
            if item.invoice.memo != "penalty"
        ]
        price = factoring_price(rate, ahead)
        worth = price * sum(item.owed for _, item in items)
        for link, item in items:
            face = item.owed * (needed / worth if needed < worth else 1.0)
            books.settle_claims([(item.invoice, face)], acc.CASH, "factoring", link.buyer)
            books.post(acc.FINANCING, acc.CASH, face * (1 - price), "factoring")
            part = Invoice(link.factored, firm.period, date, face, "factored")
            notice = msg.Assignment(firm.name, link.buyer, 0.0, face, item.invoice, part)
            firm.world.send(notice, firm.period)

    def _pay_early(self, offers: list[tuple[LinkSetup, Invoice]], paid: Allocation) -> Allocation:
        """Take the discounts that beat the firm's cost of money, as far as it can afford to."""
        setup, ledger, discounts = self._firm.setup, self._ledger, []
        own_cost = setup.line_rate if ledger.drawn > DUST else setup.interest_rate
        kept_back = self._reserve()
        for stance in STANCES:
            items = [
                (link.terms.discount, item)
                for link, invoice in offers
                if stance_on(link, setup) == stance and own_cost < link.cost_to_beat
                if (item := self._payables.items.get(invoice))
            ]
            if not (cost := sum(item.owed * (1 - discount) for discount, item in items)):
                continue
            room = max(setup.line_limit - ledger.drawn, 0.0) * stance.borrows
            means = ledger.cash + room - kept_back * stance.looks_ahead
            if means <= DUST:
                continue
            part = 1.0 if covers(means, cost) else means / cost
            drawing = min(max(cost * part - ledger.cash, 0.0), room)
            ledger.post(acc.CASH, acc.CREDIT_LINE, drawing, "drawing")
            for discount, item in items:
                saved = item.owed * part * discount
                amount = item.owed * part - saved
                self._payables.settle(item, saved, acc.DISCOUNTS_TAKEN, "discount")
                self._books.pay(item, amount)
                discounts.append((item.invoice, saved))
                paid.append((item.invoice, amount))
        return discounts

    def _reserve(self) -> float:
        firm, today = self._firm, self._firm.period
        network, receivables = firm.world.network, self._books.receivables

        def net_bills(ahead: int) -> float:
            receipts = sum(
                item.owed * reliance(network)[channel]
                for item in receivables.falling_due(today + ahead - 1)
                if receivables.claims[channel := item.invoice.channel].overdue <= DUST
                if item.invoice.memo != "penalty"
            )
            return self._payables.due_in_run(today + ahead) - receipts

        held, short = firm.stock, firm.desk.orders.total
        running = running_costs(firm.setup, held, short, network.costs_in_cash)
        made = self._books.unbilled_charges
        coming = (
            net_bills(ahead) + running + usual + made * (ahead == 1)
            for ahead, usual in enumerate(self._usual_spending, 1)
        )
        needed: float = reserve(coming)
        return needed

    @cached_property
    def _usual_spending(self) -> list[float]:
        return usual_spending(self._firm.setup, self._firm.world.network)
