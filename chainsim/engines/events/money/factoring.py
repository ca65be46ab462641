"""Selling invoices to a factor."""

from collections.abc import Callable

from chainsim.books.charges import factoring_price
from chainsim.books.invoices import Invoice, OpenItem
from chainsim.books.receivables import Receivables
from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office
from chainsim.network.links import Channel, LinkSetup

Links = dict[Channel, LinkSetup]


class Factoring:
    """`book` enters the sale of some face value of an invoice, and what that cost."""

    def __init__(
        self,
        office: Office,
        receivables: Receivables,
        links: tuple[LinkSetup, ...],
        book: Callable[[Invoice, float, float], None],
    ) -> None:
        self._world, self._receivables, self._book = office.world, receivables, book
        self._by_rate: dict[float, Links] = {}
        self.always: dict[float, Links] = {}
        for factor, link in sorted(((x.factor, x) for x in links if x.factor), key=lambda x: x[0]):
            self._by_rate.setdefault(factor.rate, {})[link.invoices] = link
            if factor.always:
                self.always.setdefault(factor.rate, {})[link.invoices] = link

    def sell_always(self) -> None:
        for rate, links in self.always.items():
            for date in self._receivables.due_dates_from(self._world.period + 1):
                self._sell_date(rate, links, date, float("inf"))

    def sell(self, short: Callable[[], float]) -> None:
        """The cheapest rate first, and then the earliest date, for as long as cash is `short`."""
        for rate, links in self._by_rate.items():
            for date in self._receivables.due_dates_from(self._world.period):
                if not (needed := short()):
                    return
                self._sell_date(rate, links, date, needed)

    def _sell_date(self, rate: float, links: Links, date: int, needed: float) -> None:
        today = self._world.period
        items: list[tuple[LinkSetup, OpenItem]] = [
            (link, item)
            for item in self._receivables.falling_due(date)
            if (link := links.get(item.invoice.channel))
            if item.invoice.discount_until < today and item.invoice.memo != "penalty"
        ]
        price = factoring_price(rate, date - today)
        worth = price * sum(item.owed for _, item in items)
        for link, item in items:
            face = item.owed * (needed / worth if needed < worth else 1.0)
            self._book(item.invoice, face, face * (1 - price))
            part = Invoice(link.factored, today, date, face, "factored")
            self._world.send(msg.Assignment(link.seller, link.buyer, 0.0, face, item.invoice, part))
