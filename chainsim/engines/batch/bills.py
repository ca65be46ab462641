"""Invoices on a set of channels: by due date until they fall due, and then in a queue."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from chainsim.arithmetic import Array, Flags, Indices
from chainsim.engines.batch.arrays import Sum, indices
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.queues import Part, Queue
from chainsim.scenario.network import Channel, LinkSetup


@lru_cache(maxsize=2)
def _opening(channels: tuple[Channel, ...], slots: int) -> tuple[int, Array]:
    """The first due date, and from then on each date's opening invoices as a column."""
    first = min([1, *(channel.opening[0][0] for channel in channels if channel.opening)])
    amounts = np.zeros((slots - first, len(channels), 1))
    for row, channel in enumerate(channels):
        for due, amount in channel.opening:
            amounts[due - first, row, 0] += amount
    return first, amounts


class Bills:
    """What firms owe, or else what outsiders owe. The first rows are those of `link_rows`."""

    def __init__(self, layout: Layout, link_rows: slice, debtors: slice, count: int) -> None:
        network = layout.network
        self.link_rows, self.debtors = link_rows, debtors
        self.links: Sequence[LinkSetup] = layout.links[link_rows]
        linked = {link.invoices for link in network.links}
        self.channels = [link.invoices for link in self.links] + [
            channel
            for channel in network.channels
            if channel not in linked and debtors.start <= layout.row[channel.debtor] < debtors.stop
        ]
        self.row = {channel: row for row, channel in enumerate(self.channels)}
        self.size = size = len(self.channels)
        self.debtor = indices(layout.row[channel.debtor] for channel in self.channels)
        self.by_creditor = Sum((layout.firm_row(x.creditor) for x in self.channels), layout.count)
        self.slots = network.furthest_due + 1
        # The slots, their total and the penalties lie together, so one product sums any of them.
        self.block = np.zeros((self.slots + 2, size, count))
        self.pending, self.penalties = self.block[-2], self.block[-1]
        self.has_penalties = debtors.start == 0 and any(x.penalty_share for x in self.channels)
        self._terms = indices(link.terms.net for link in self.links)
        self._same_terms = len(set(self._terms.tolist())) == 1
        self._open_queue(layout, count)

    def _open_queue(self, layout: Layout, count: int) -> None:
        owners = self.debtors.stop - self.debtors.start
        owner_of = self.debtor - self.debtors.start
        owe_charges = self.debtors.start == 0
        if owe_charges:  # each firm has one more row, for what it owes to no one in the scenario
            owner_of = np.concatenate([owner_of, np.arange(owners)])
        self.owner_of: Indices = owner_of
        self.everyone = Part(range(len(owner_of)), owner_of, slice(0, owners))
        first, opening = _opening(tuple(self.channels), self.slots)
        dated = owe_charges or any(link.hold_after is not None for link in self.links)
        self.queue = Queue(owner_of, owners, count, dated, first)
        self.arrears = self.queue.total[: self.size]
        for due, amounts in enumerate(opening, first):
            if due >= 1:
                self.slot(due)[:] = amounts
                self.pending += amounts
                continue
            self.queue.add(slice(0, self.size), amounts)
            self.queue.close(self.queue.by_owner(self.queue.total))

    def slot(self, due: int) -> Array:
        slot: Array = self.block[due % self.slots]
        return slot

    @property
    def owed(self) -> Array:
        owed: Array = self.pending + self.arrears
        return owed + self.penalties if self.has_penalties else owed

    def raise_invoices(self, period: int, amounts: Array) -> None:
        linked = len(self.links)
        self.pending[:linked] += amounts
        if self._same_terms:
            self.slot(period + int(self._terms[0]))[:linked] += amounts
        else:
            self.block[(period + self._terms) % self.slots, np.arange(linked)] += amounts

    def mature(self, period: int) -> None:
        due = self.slot(period)
        self.pending -= due
        if self.has_penalties:
            due += self.penalties
            self.penalties[:] = 0.0
        self.queue.add(slice(0, self.size), due)
        due[:] = 0.0

    def set_off(self, credit: Array, next_run: int) -> Array:
        """Apply credit notes on the links, and return what is left to refund."""
        linked = len(self.links)
        for due in reversed(range(next_run, next_run + self.slots)):
            taken = np.minimum(credit, self.slot(due)[:linked])
            self.slot(due)[:linked] -= taken
            self.pending[:linked] -= taken
            credit = credit - taken
        for owed in (self.penalties[:linked], self.arrears[:linked]):
            taken = np.minimum(credit, owed)
            owed -= taken
            credit = credit - taken
        return credit

    def owe(self, channel: Channel, due: int, amounts: Array) -> None:
        self.slot(due)[self.row[channel]] += amounts
        self.pending[self.row[channel]] += amounts

    def accelerate(self, failed: Flags) -> None:
        """All that failed parties owe falls due."""
        rows, replications = np.nonzero(failed[self.debtor])
        owed = self.block[:, rows, replications]
        self.arrears[rows, replications] += owed[: self.slots].sum(axis=0) + owed[-1]
        self.block[:, rows, replications] = 0.0
