"""Invoices on a set of channels, by due date until they fall due."""

from itertools import chain

import numpy as np

from chainsim.core.arithmetic import Array, Flags, is_zero, times
from chainsim.engines.batch.arrays import Sum, indices
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.instalments import Layer
from chainsim.network.links import Channel


class Channels:
    """Those on which firms owe, or else outsiders. The first rows are those of `link_rows`."""

    def __init__(self, layout: Layout, of_firms: bool) -> None:
        network = layout.network
        self.link_rows = layout.to_firms if of_firms else layout.to_customers
        self.links = layout.links[self.link_rows]
        linked = {link.invoices for link in network.links}
        others = [
            x
            for x in network.channels
            if x not in linked and (x.debtor in network.firms) == of_firms
        ]
        others.sort(key=lambda channel: channel.debtor in network.suppliers)
        self.all = [link.invoices for link in self.links] + others
        first = sum(channel.debtor not in network.suppliers for channel in self.all)
        self.of_suppliers, self.of_others = slice(first, len(self.all)), slice(0, first)
        self.row = {channel: row for row, channel in enumerate(self.all)}
        self.size = len(self.all)
        self.debtor = indices(layout.row[channel.debtor] for channel in self.all)
        creditor = indices(-1 if x.creditor is None else layout.row[x.creditor] for x in self.all)
        # From (C, R) to (F, R); and to the firms and then the suppliers, for what they are paid.
        self.by_debtor = Sum(self.debtor if of_firms else np.full(self.size, -1), layout.count)
        self.by_creditor = Sum(np.where(creditor < layout.count, creditor, -1), layout.count)
        self.by_payee = Sum(
            np.where(creditor < layout.suppliers.stop, creditor, -1), layout.suppliers.stop
        )
        # Whether any charge is owed on a channel: a share of a penalty, or a sum with a priority.
        self.has_charges = of_firms and (
            bool(network.sums_channels) or any(x.penalty_share for x in self.all)
        )
        self.forgone = indices(x.offer.forgone if x.offer else 0 for x in self.links)[:, None]
        self.has_offers = any(link.offer for link in self.links)
        self.opening: dict[int, Array] = {}  # (C, 1), by due period
        rows = np.repeat(np.arange(self.size), [len(channel.opening) for channel in self.all])
        bills = chain.from_iterable(chain.from_iterable(channel.opening for channel in self.all))
        dues, amounts = np.fromiter(bills, float).reshape(-1, 2).T
        for due in np.unique(dues):
            sums = np.bincount(indices(rows[dues == due]), amounts[dues == due], self.size)
            self.opening[int(due)] = np.asarray(sums, dtype=float)[:, None]

    def overdue_at_start(self) -> list[tuple[int, Array]]:
        return sorted((x for x in self.opening.items() if x[0] < 1), key=lambda x: x[0])


class Bills:
    """What is owed on some channels. `arrears`, (C, R), is what has fallen due and is unpaid."""

    def __init__(self, channels: Channels, slots: int, arrears: Array) -> None:
        self.channels, self.slots, self.arrears = channels, slots, arrears
        # (slots + 2, C, R): a ring by due date, its total, and the charges due at the next run.
        # They lie together so that one sparse product can sum any of them.
        self.block = np.zeros((slots + 2, *arrears.shape))
        # (slots, links, R): the part of each date's invoices that was billed with a discount.
        self.offered = np.zeros(
            (slots, len(channels.links) * channels.has_offers, arrears.shape[1])
        )
        self.pending, self.charges = self.block[-2], self.block[-1]
        for due, amounts in channels.opening.items():
            if due >= 1:
                self.slot(due)[:] = amounts
        self.pending += sum(amounts for due, amounts in channels.opening.items() if due >= 1)

    def slot(self, due: int) -> Array:
        slot: Array = self.block[due % self.slots]
        return slot

    @property
    def owed(self) -> Array:
        owed: Array = self.pending + self.arrears
        return owed + self.charges if self.channels.has_charges else owed

    def raise_invoices(self, period: int, layer: Layer, units: Array) -> None:
        """Bill one instalment on some links. `units` has a row for every link."""
        amounts, waits = times(units[layer.rows], layer.price), layer.waits(period)
        self.pending[layer.rows] += amounts
        place = (
            (period + waits) % self.slots,
            layer.rows if isinstance(waits, int) else layer.places,
        )
        self.block[place] += amounts
        if not is_zero(layer.has_offer):
            self.offered[place] += amounts * layer.has_offer

    def with_open_discount(self, period: int, due: int) -> Array:
        """(C, R): the part of a date's invoices whose discount ends in this period or later."""
        amounts = np.zeros(self.arrears.shape)
        is_open = due - period >= self.channels.forgone
        amounts[: len(is_open)] = self.offered[due % self.slots] * is_open
        return amounts

    def falling_due(self, period: int) -> Array:
        """(C, R), which may share memory with the ring."""
        due = self.slot(period)
        return due + self.charges if self.channels.has_charges else due

    def clear(self, period: int, rows: slice = slice(None)) -> None:
        """What fell due in a period has been paid, or has joined the arrears."""
        due = self.slot(period)[rows]
        self.pending[rows] -= due
        due[:] = 0.0
        self.offered[period % self.slots] = 0.0
        if self.channels.has_charges:
            self.charges[:] = 0.0

    def set_off(self, credit: Array, next_run: int) -> tuple[Array, Array]:
        """Apply credit notes on the links: to what is not yet due, newest first, then to arrears.

        Returns what went against the arrears, and what is left to refund.
        """
        linked = len(credit)
        for due in reversed(range(next_run, next_run + self.slots)):
            taken = np.minimum(credit, self.slot(due)[:linked])
            self.slot(due)[:linked] -= taken
            self.pending[:linked] -= taken
            if self.channels.has_offers:  # within a date, those with a discount go first
                offered = self.offered[due % self.slots]
                offered -= np.minimum(offered, taken)
            credit = credit - taken
        for owed in (self.charges[:linked], self.arrears[:linked]):
            taken = np.minimum(credit, owed)
            owed -= taken
            credit = credit - taken
        return taken, credit

    def owe(self, channel: Channel, due: int, amounts: Array) -> None:
        row = self.channels.row[channel]
        self.slot(due)[row] += amounts
        self.pending[row] += amounts

    def accelerate(self, failing: Flags) -> None:
        """All that failing parties, (P, R), owe falls due."""
        rows, replications = np.nonzero(failing[self.channels.debtor])
        owed = self.block[:, rows, replications]
        self.arrears[rows, replications] += owed[: self.slots].sum(axis=0) + owed[-1]
        self.block[:, rows, replications] = 0.0
        if self.channels.has_offers:
            self.offered *= ~failing[self.channels.debtor[: len(self.channels.links)]]
