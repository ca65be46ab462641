"""Selling invoices to a factor."""

from chainsim.books import accounts as acc
from chainsim.books.books import Books
from chainsim.books.charges import factoring_price
from chainsim.books.invoices import Invoice
from chainsim.core.arithmetic import covers
from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office
from chainsim.network.network import LinkSetup


class Factoring:
    def __init__(
        self, office: Office, books: Books, links: tuple[LinkSetup, ...], rate: float
    ) -> None:
        self._world, self._books, self._rate = office.world, books, rate
        self._sold_on = {link.invoices: link for link in links}

    def sell(self, need: float) -> None:
        """Sell the earliest invoices first, until cash meets the need."""
        ledger = self._books.ledger
        for date in self._books.receivables.due_dates_from(self._world.period):
            if covers(ledger.cash, need):
                break
            self._sell_date(date, need - ledger.cash)

    def _sell_date(self, date: int, needed: float) -> None:
        books, today = self._books, self._world.period
        items = [
            (link, item)
            for item in books.receivables.falling_due(date)
            if (link := self._sold_on.get(item.invoice.channel))
            and item.invoice.discount_until < today
            # What should have come in before this run is overdue.
            if date + self._world.network.lag_of(link.buyer) > today
            if item.invoice.memo != "penalty"
        ]
        price = factoring_price(self._rate, date - today)
        worth = price * sum(item.owed for _, item in items)
        for link, item in items:
            face = item.owed * (needed / worth if needed < worth else 1.0)
            books.settle_claims([(item.invoice, face)], acc.CASH, "factoring", link.buyer)
            books.post(acc.FINANCING, acc.CASH, face * (1 - price), "factoring")
            part = Invoice(link.factored, today, date, face, "factored")
            self._world.send(msg.Assignment(link.seller, link.buyer, 0.0, face, item.invoice, part))
