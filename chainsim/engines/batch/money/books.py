"""Every firm's balances of money, for a chunk of replications."""

import numpy as np

from chainsim.core.arithmetic import Array, is_zero
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.bills import Bills, Channels
from chainsim.engines.batch.queues import Part, Queue


class Books:
    """Balances are (F, R) unless they say otherwise."""

    def __init__(self, chunk: Chunk) -> None:
        layout, count = chunk.layout, chunk.count
        self.cash = chunk.zeros() + layout.firm.cash
        self.charges, self.drawn, self.accrued, self.unpaid = np.zeros((4, layout.count, count))
        self.drawn += layout.firm.drawn
        self._chunk = chunk
        self.has_line = not (is_zero(layout.firm.line_limit) and is_zero(layout.firm.drawn))
        self.making = chunk.zeros()  # charged in phase 3, for the next period's run
        self.inventory_cost, self.cash_cost, self.bad_debt = np.zeros((3, layout.count, count))
        inside, outside = (layout.once(Channels, of_firms) for of_firms in (True, False))
        # The firms' arrears: a row for each channel, and then one for each firm's charges.
        self.everyone = layout.once(_everyone)
        self.owner_of = np.concatenate([inside.debtor, np.arange(layout.count)])
        self.charge_rows = slice(inside.size, None)
        first = min([1, *inside.opening])
        self.queue = Queue(self.owner_of, layout.count, count, first, layout.network.grace > 0)
        for due in range(first, 1):
            self.queue.add(slice(0, inside.size), inside.opening.get(due, 0.0))
            self.queue.close(self.queue.by_owner(self.queue.total))
        self.overdue = self.queue.by_owner(self.queue.total).copy()
        slots = layout.network.furthest_due + 1
        self.firm_bills = Bills(inside, slots, self.queue.total[: inside.size])
        self.outside_bills = Bills(outside, slots, np.zeros((outside.size, count)))
        self.bills = self.firm_bills, self.outside_bills

    @property
    def net_cash(self) -> Array:
        net: Array = self.cash - self.overdue
        net -= self.charges
        channels = self.firm_bills.channels
        if channels.has_charges:
            net -= channels.by_debtor(self.firm_bills.charges)
        if self.has_line:
            net -= self.drawn
        if self._chunk.any_failed:
            net -= self.unpaid
        return net

    @property
    def credit_room(self) -> Array:
        return np.asarray(np.maximum(self._chunk.layout.firm.line_limit - self.drawn, 0.0))

    @property
    def payables(self) -> Array:
        return self.firm_bills.channels.by_debtor(self.firm_bills.pending)

    @property
    def receivables(self) -> Array:
        inside, outside = (bills.channels.by_creditor(bills.owed) for bills in self.bills)
        return inside + outside

    def working_capital(self, goods: Array) -> Array:
        return goods + self.net_cash - self.payables + self.receivables - self.accrued


def _everyone(layout: Layout) -> Part:
    owner_of = np.concatenate([layout.once(Channels, True).debtor, np.arange(layout.count)])
    priorities = [channel.priority for channel in layout.once(Channels, True).all]
    return Part(
        np.arange(len(owner_of)), owner_of, slice(0, layout.count), priorities + [0] * layout.count
    )
