"""The sellers' invoices and credit notes, and the credit that they allow their buyers."""

import numpy as np

from chainsim.core.arithmetic import DUST, Array, Flags, is_zero
from chainsim.engines.batch.arrays import column, indices
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.money.instalments import billed_at
from chainsim.engines.batch.money.outsiders import Outsiders


class Guards:
    """The links with a credit limit or a hold."""

    def __init__(self, layout: Layout) -> None:
        links = layout.links
        self.are_used = any(link.is_guarded for link in links)
        self.limit = column(
            np.inf if x.credit_limit is None or not x.price else x.credit_limit for x in links
        )
        patient = [(row, x.hold_after) for row, x in enumerate(links) if x.hold_after is not None]
        rows, patience = indices(x for x, _ in patient), indices(x for _, x in patient)
        is_firm = rows < layout.to_firms.stop
        self.holds = [(rows[side], patience[side]) for side in (is_firm, ~is_firm)]


class Invoicing:
    def __init__(self, chunk: Chunk, books: Books, outsiders: Outsiders) -> None:
        self._chunk, self._books, self._outsiders = chunk, books, outsiders
        self._link, self._guards = chunk.layout.link, chunk.layout.once(Guards)
        self.held: Flags = np.zeros((len(chunk.layout.links), chunk.count), dtype=bool)

    def ordered(self, links: slice, units: Array) -> None:
        self._bill(links, units, "at_order")

    def shipped(self, links: slice, units: Array) -> None:
        self._bill(links, units, "at_shipment")

    def _bill(self, links: slice, units: Array, moment: str) -> None:
        for bills in self._books.bills:
            rows = bills.channels.link_rows
            if links.start <= rows.start < rows.stop <= links.stop:
                theirs = units[rows.start - links.start : rows.stop - links.start]
                for layer in self._chunk.layout.once(
                    billed_at, moment, rows.start, rows.stop
                ).layers:
                    bills.raise_invoices(self._chunk.period, layer, theirs)

    def cancelled(self, units: Array, next_run: int) -> None:
        """What was billed is credited, and what that leaves is refunded at the next run."""
        if is_zero(self._link.prebilled):
            return
        books, firms = self._books, self._chunk.layout.network.firms
        credit = units * self._link.price * self._link.prebilled
        for bills in books.bills:
            if not credit[bills.channels.link_rows].any():
                continue
            against_arrears, refunds = bills.set_off(credit[bills.channels.link_rows], next_run)
            if bills is books.outside_bills:
                self._outsiders.credit(against_arrears)
            for link, refund in zip(bills.channels.links, refunds * (refunds > DUST), strict=True):
                if refund.any():
                    books.bills[link.seller not in firms].owe(link.refunds, next_run, refund)

    def review_holds(self) -> None:
        """A link is held while an invoice on it is more than `hold_after` periods overdue."""
        (of_firms, patience), (of_customers, their_patience) = self._guards.holds
        before = self._chunk.period - 1
        if len(of_firms):
            self.held[of_firms] = self._books.queue.older(of_firms, before - patience) > 0
        if len(of_customers):
            rows = of_customers - self._chunk.layout.to_customers.start
            self.held[of_customers] = self._outsiders.has_older(rows, before - their_patience)

    def credit_room(self, backlog: Array) -> Array | None:
        """(L, R). A limit is on the unpaid invoices for goods that have been shipped."""
        if not self._guards.are_used:
            return None
        link, room = self._link, np.inf
        if np.isfinite(self._guards.limit).any():
            owed = np.concatenate([x.owed[: len(x.channels.links)] for x in self._books.bills])
            price = np.where(link.price, link.price, 1.0)
            room = (self._guards.limit - owed) / price + backlog * link.prebilled
        return np.where(self.held, 0.0, room)
