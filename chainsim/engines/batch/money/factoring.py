"""Selling invoices to a factor."""

from itertools import compress

import numpy as np

from chainsim.books.charges import factoring_price
from chainsim.core.arithmetic import Array, Flags, Number, covers, ratio
from chainsim.engines.batch.arrays import Sum, column, indices, ranks_of
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.bills import Bills, Channels
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.money.outsiders import Outsiders
from chainsim.network.links import LinkSetup


class Saleable:
    """Some links with a factor, to firms or else to customers, that are sold in one turn.

    Turn k holds each seller's links at its kth cheapest rate. Turn None holds those always sold.
    """

    def __init__(self, layout: Layout, to_firms: bool, turn: int | None) -> None:
        channels, turns = layout.once(Channels, to_firms), layout.once(_turns)
        sold = [
            (link, link.factor.rate)
            for link in channels.links
            if link.factor and (link.factor.always if turn is None else turns[link] == turn)
        ]
        self.rows = indices(channels.row[link.invoices] for link, _ in sold)
        self.sold_rows = indices(channels.row[link.factored] for link, _ in sold)
        self.rate = column(rate for _, rate in sold)
        self.seller = indices(layout.row[link.seller] for link, _ in sold)
        self.by_seller = Sum(self.seller, layout.suppliers.stop)


def _turns(layout: Layout) -> dict[LinkSetup, int]:
    rates = {link: link.factor.rate for link in layout.links if link.factor}
    ranks = ranks_of(indices(layout.row[link.seller] for link in rates), list(rates.values()))
    return {link: turn for turn, rank in enumerate(ranks) for link in compress(rates, rank[:, 0])}


class Factoring:
    def __init__(self, chunk: Chunk, books: Books, outsiders: Outsiders) -> None:
        self._chunk, self._books, self._opening, layout = (
            chunk,
            books,
            outsiders.opening,
            chunk.layout,
        )

        def sides(turn: int | None) -> list[tuple[Bills, Saleable]]:
            both = ((x, layout.once(Saleable, x is books.firm_bills, turn)) for x in books.bills)
            return [(bills, links) for bills, links in both if len(links.rows)]

        self._always = sides(None)
        self._turns = [sides(turn) for turn in sorted(set(layout.once(_turns).values()))]
        self.to_suppliers: Number = 0.0  # (suppliers, R): what today's sales have fetched them

    def sell_always(self) -> None:
        """All that is due in a later period, unless its seller has failed."""
        self.to_suppliers = 0.0
        for ahead in range(1, self._books.firm_bills.slots) if self._always else ():
            for bills, links in self._always:
                offered = self._saleable(bills, links, ahead)
                self._sell(bills, links, ahead, offered, 1.0 - self._chunk.failed[links.seller])

    def sell(self, need: Array, is_free: Flags) -> None:
        """The cheapest rate first, then the earliest date, pro rata, until cash meets the need."""
        books, fraction = (
            self._books,
            np.zeros((self._chunk.layout.suppliers.stop, self._chunk.count)),
        )
        for sides in self._turns:
            for ahead in range(books.firm_bills.slots):
                is_short = is_free & ~covers(books.cash, need)
                if not is_short.any():
                    return
                offers = [(*side, self._saleable(*side, ahead)) for side in sides]
                worth = sum(x.by_seller(y * factoring_price(x.rate, ahead)) for _, x, y in offers)
                needed = ratio((need - books.cash) * is_short, np.asarray(worth)[: len(need)])
                fraction[: len(need)] = np.minimum(needed, 1.0)
                for bills, links, offered in offers:
                    self._sell(bills, links, ahead, offered, fraction[links.seller])

    def _saleable(self, bills: Bills, links: Saleable, ahead: int) -> Array:
        """(links, R). An invoice cannot be sold while its discount is open."""
        period = self._chunk.period
        amounts: Array = bills.slot(period + ahead)[links.rows]
        if bills.channels.has_offers:
            amounts = (amounts - bills.with_open_discount(period, period + ahead)[links.rows]).clip(
                0.0
            )
        return amounts

    def _sell(
        self, bills: Bills, links: Saleable, ahead: int, offered: Array, fraction: Number
    ) -> None:
        books, due, count = self._books, self._chunk.period + ahead, self._chunk.layout.count
        face = offered * fraction
        if not face.any():
            return
        cost = links.by_seller(face * (1 - factoring_price(links.rate, ahead)))
        proceeds = links.by_seller(face) - cost
        books.cash += proceeds[:count]
        books.cash_cost += cost[:count]
        self.to_suppliers = self.to_suppliers + proceeds[count:]
        for balances in bills.slot(due), bills.pending:
            balances[links.rows] -= face
            balances[links.sold_rows] += face
        if bills is books.outside_bills:
            self._opening.sold(due, links.rows, fraction)
