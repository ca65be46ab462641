"""Every balance of every firm, for a chunk of replications."""

import numpy as np

from chainsim.arithmetic import Array, Flags
from chainsim.engines.batch.bills import Bills
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.queues import Queue


class State:
    def __init__(self, layout: Layout, count: int) -> None:
        self.layout, self.count = layout, count
        self.period = 0
        firms, links, parties = layout.count, layout.links, len(layout.parties)
        self.failed: Flags = np.zeros((parties, count), dtype=bool)
        self.firm_failed = self.failed[:firms]
        self.any_failed = False
        self.is_stranded: Flags | None = None  # the firms whose backlog is not charged
        self.stranded = self.zeros()

        self.stock = self.zeros() + layout.firm.stock
        self.made = self.zeros()
        opening = np.array([link.opening_backlog for link in links]).reshape(-1, 1)
        is_shared = any(len(firm.outputs) > 1 for firm in layout.firms)
        self.orders = Queue(layout.seller, layout.suppliers.stop, count, is_shared, first=0)
        self.orders.add(slice(None), opening)
        self.orders.close(self.orders.by_owner(self.orders.total))
        self.by_seller = layout.by_seller()
        self.backlog = self.by_seller(self.orders.total).copy()
        self.in_product = layout.by_buyer(
            1 / (x.units * len(firm.inputs))
            if (firm := layout.network.firms.get(x.buyer)) and firm.assembles
            else 1.0
            for x in links
        )
        self.pipeline = self.in_product(self.orders.total).copy()
        # For each link: today's orders, what is not yet invoiced of today's trade, what was
        # cancelled or lost, and what failed sellers turned away.
        self.new_orders, self.to_bill, self.dropped, self.refused = np.zeros((4, len(links), count))
        self.ordered = self.zeros()

        self.cash = self.zeros() + layout.firm.cash
        self.charges, self.drawn, self.accrued, self.unpaid = np.zeros((4, firms, count))
        self.making = self.zeros()  # charged in phase 3, for the next period's run
        self.inventory_cost, self.cash_cost, self.bad_debt = np.zeros((3, firms, count))
        self.firm_bills = Bills(layout, layout.to_firms, slice(0, firms), count)
        self.outside_bills = Bills(layout, layout.to_customers, slice(firms, parties), count)
        self.bills = self.firm_bills, self.outside_bills
        self.written_off = np.zeros((self.firm_bills.size, 1))  # by channel
        self.overdue = self.owed_by_firms(self.firm_bills.queue.total)

        self._bought = layout.by_buyer(link.input_value for link in links)
        self._billed_unshipped = layout.by_seller(layout.bills_on_order)
        buyers = layout.network.firms
        self._in_sets = layout.by_buyer(
            buyers[x.buyer].in_sets(x) if x.buyer in buyers else 0.0 for x in links
        )

    def zeros(self) -> Array:
        return np.zeros((self.layout.count, self.count))

    def owed_by_firms(self, by_channel: Array) -> Array:
        matrix = self.firm_bills.queue.by_owner.matrix
        sums: Array = (
            matrix if len(by_channel) == matrix.shape[1] else matrix[:, : len(by_channel)]
        ) @ by_channel
        return sums

    @property
    def shipped(self) -> Array:
        """On each link, so far."""
        shipped: Array = self.orders.entered - self.dropped - self.orders.total
        return shipped

    @property
    def billed(self) -> Array:
        """The units invoiced on each link so far, or before the start, less credit notes."""
        billed: Array = self.shipped + self.orders.total * self.layout.bills_on_order[:, None]
        return billed

    @property
    def net_cash(self) -> Array:
        net: Array = self.cash - self.overdue - self.charges
        if self.firm_bills.has_penalties:
            net -= self.owed_by_firms(self.firm_bills.penalties)
        return net - self.drawn - self.unpaid

    @property
    def payables(self) -> Array:
        return self.owed_by_firms(self.firm_bills.pending)

    @property
    def receivables(self) -> Array:
        inside, outside = (bills.by_creditor(bills.owed) for bills in self.bills)
        return inside + outside

    @property
    def inbound(self) -> Array:
        """Sets of inputs that are billed, and not yet made into product."""
        sets: Array = (self._in_sets(self.billed) - self.made) * ~self.firm_failed
        return sets

    @property
    def goods(self) -> Array:
        goods: Array = self.stock + self.inbound - self._billed_unshipped(self.orders.total)
        return goods

    @property
    def goods_value(self) -> Array:
        firm = self.layout.firm
        inbound = self._bought(self.billed) - self.made * (firm.unit_value - firm.unit_cost)
        held = firm.unit_value * (self.stock - self._billed_unshipped(self.orders.total))
        value: Array = (inbound + held) * ~self.firm_failed
        return value

    @property
    def working_capital(self) -> Array:
        return self.goods_value + self.net_cash - self.payables + self.receivables - self.accrued
