"""Paying early for a discount."""

from collections import defaultdict
from functools import cached_property

from chainsim.books import accounts as acc
from chainsim.books.books import Books
from chainsim.books.discounts import STANCES, reliance, reserve, stance_on, usual_spending
from chainsim.books.invoices import Allocation, Invoice
from chainsim.core.arithmetic import DUST, covers
from chainsim.engines.events.world import World
from chainsim.network.links import LinkSetup
from chainsim.network.parties import FirmSetup


class Discounts:
    def __init__(self, world: World, books: Books, setup: FirmSetup) -> None:
        self._world, self._books, self._setup = world, books, setup
        self.offers: defaultdict[int, list[tuple[LinkSetup, Invoice]]] = defaultdict(list)

    def consider(self, link: LinkSetup, invoice: Invoice) -> None:
        self.offers[invoice.discount_until].append((link, invoice))

    def take(self, running_costs: float, paid: Allocation) -> Allocation:
        """Take today's discounts that beat the cost of money, as far as the firm can afford to.

        Adds the payments to `paid`, and returns what they saved.
        """
        setup, ledger, payables = self._setup, self._books.ledger, self._books.payables
        own_cost = setup.line_rate if ledger.drawn > DUST else setup.interest_rate
        offers, kept_back = self.offers.pop(self._world.period), self._reserve(running_costs)
        discounts, stances = [], {link: stance_on(link, setup) for link, _ in offers}
        for stance in (x for x in STANCES if x in stances.values()):
            items = [
                (link.offer.discount, item)
                for link, invoice in offers
                if link.offer and stances[link] == stance and own_cost < link.cost_to_beat
                if (item := payables.items.get(invoice))
            ]
            room = max(setup.line_limit - ledger.drawn, 0.0) * stance.borrows
            means = ledger.cash + room - kept_back * stance.looks_ahead
            cost = sum(item.owed * (1 - discount) for discount, item in items)
            if not cost or means <= DUST:
                continue
            part = 1.0 if covers(means, cost) else means / cost
            drawing = min(max(cost * part - ledger.cash, 0.0), room)
            ledger.post(acc.CASH, acc.CREDIT_LINE, drawing, "drawing")
            for discount, item in items:
                saved = item.owed * part * discount
                amount = item.owed * part - saved
                payables.settle(item, saved, acc.DISCOUNTS_TAKEN, "discount")
                self._books.pay(item, amount)
                discounts.append((item.invoice, saved))
                paid.append((item.invoice, amount))
        return discounts

    def _reserve(self, running_costs: float) -> float:
        books, today, network = self._books, self._world.period, self._world.network
        shares, schedule = reliance(network), self._setup.schedule
        lags = (0, 1) if network.receipts_first else (1,)

        def net_bills(ahead: int) -> float:
            receipts = sum(
                item.owed * shares[channel]
                for lag in lags
                for item in books.receivables.falling_due(today + ahead - lag)
                if network.lag_of((channel := item.invoice.channel).debtor) == lag
                if books.receivables.claims[channel].overdue <= DUST
                if item.invoice.memo != "penalty"
            )
            receipts += schedule.net(today + ahead)
            return books.payables.due_in_run(today + ahead) - receipts

        needed: float = reserve(
            net_bills(ahead) + running_costs + usual + books.unbilled_charges * (ahead == 1)
            for ahead, usual in enumerate(self._usual_spending, 1)
        )
        return needed

    @cached_property
    def _usual_spending(self) -> list[float]:
        return usual_spending(self._setup, self._world.network)
