"""Selling invoices to a factor."""

import numpy as np

from chainsim.books.charges import factoring_price
from chainsim.core.arithmetic import Array, Flags, covers, ratio
from chainsim.engines.batch.arrays import Sum, column, indices
from chainsim.engines.batch.layout import Chunk, Layout
from chainsim.engines.batch.money.bills import Bills, Channels
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.money.outsiders import Outsiders


class Saleable:
    """The links, to firms or else to customers, whose seller has a factor."""

    def __init__(self, layout: Layout, to_firms: bool) -> None:
        channels = layout.once(Channels, to_firms)
        links = [link for link in channels.links if link.factored in channels.row]
        self.rows = indices(channels.row[link.invoices] for link in links)
        self.sold_rows = indices(channels.row[link.factored] for link in links)
        self.seller = indices(layout.row[link.seller] for link in links)
        self.by_seller = Sum(self.seller, layout.count)


class Factoring:
    def __init__(self, chunk: Chunk, books: Books, outsiders: Outsiders) -> None:
        self._chunk, self._books, firms = chunk, books, chunk.layout.firms
        self._opening = outsiders.opening
        self._rate = column(firm.factoring_rate or 0.0 for firm in firms)
        self._has_factor = column(firm.factoring_rate is not None for firm in firms) > 0
        sides = ((x, chunk.layout.once(Saleable, x is books.firm_bills)) for x in books.bills)
        self._sides = [(bills, links) for bills, links in sides if len(links.rows)]
        self.is_used = bool(self._sides)

    def sell(self, need: Array, is_free: Flags) -> None:
        """Sell the earliest invoices first, pro rata within a date, until cash meets the need."""
        books = self._books
        for ahead in range(books.firm_bills.slots):
            is_short = is_free & self._has_factor & ~covers(books.cash, need)
            if not is_short.any():
                return
            due, price = self._chunk.period + ahead, factoring_price(self._rate, ahead)
            offered = [self._saleable(bills, due)[x.rows] for bills, x in self._sides]
            face = sum(x.by_seller(y) for (_, x), y in zip(self._sides, offered, strict=True))
            fraction = np.minimum(ratio((need - books.cash) * is_short, face * price), 1.0)
            books.cash += fraction * face * price
            books.cash_cost += fraction * face * (1 - price)
            for (bills, links), amounts in zip(self._sides, offered, strict=True):
                sold = amounts * fraction[links.seller]
                for balances in bills.slot(due), bills.pending:
                    balances[links.rows] -= sold
                    balances[links.sold_rows] += sold
                if bills is books.outside_bills:
                    self._opening.sold(due, links.rows, fraction[links.seller])

    def _saleable(self, bills: Bills, due: int) -> Array:
        """(C, R). An invoice cannot be sold while its discount is open."""
        if not bills.channels.has_offers:
            return bills.slot(due)
        return (bills.slot(due) - bills.with_open_discount(self._chunk.period, due)).clip(0.0)
