"""The cash that each firm foresees for the payment run at which today's order falls due."""

import copy
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from chainsim.core.arithmetic import Array, Flags
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.goods.late_orders import LateLinks
from chainsim.engines.batch.goods.side import Goods
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.bills import Bills, Channels
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.money.instalments import billed_at
from chainsim.engines.batch.money.schedule import net_scheduled

_ALL_PENDING, _CHARGES = -2, -1  # the last two layers of `Bills.block`


class Window:
    """The bills and receipts that fall within each firm's terms, as one sparse product."""

    def __init__(self, layout: Layout, of_firms: bool) -> None:
        channels, slots = layout.once(Channels, of_firms), layout.network.furthest_due + 1
        terms = []  # firm, sign, channel, and layer: the periods ahead, or one of the two above
        for row, channel in enumerate(channels.all):
            reach = max([1, *(due - 1 for due, _ in channel.opening)])
            if row < len(channels.links):
                reach = max(reach, channels.links[row].terms.longest - 1)
            elif not channel.opening:
                reach = slots - 1
            for name, sign in (channel.debtor, -1), (channel.creditor, 1):
                if (firm := layout.firm_row(name)) < 0:
                    continue
                last = layout.firms[firm].terms - (sign > 0) * layout.network.lag_of(channel.debtor)
                layers = [_ALL_PENDING] if last >= reach else list(range(last + 1))
                if sign > 0 and last >= 0 and channels.has_charges:
                    layers.append(_CHARGES)
                terms += [(firm, sign, row, layer) for layer in layers]
        owner, signs, self._row, self._layer = np.array(sorted(terms), np.intp).reshape(-1, 4).T
        starts = np.searchsorted(owner, np.arange(layout.count + 1))
        shape = layout.count, (slots + 2) * channels.size
        self._matrix = csr_array((signs.astype(float), self._row.copy(), starts), shape=shape)

    def total(self, bills: Bills, period: int) -> Array:
        """(F, R)."""
        ahead = (period + self._layer) % bills.slots
        layer = np.where(self._layer < 0, self._layer + len(bills.block), ahead)
        matrix = copy.copy(self._matrix)  # threads of one worker may share this window
        matrix.indices = (layer * bills.channels.size + self._row).astype(matrix.indptr.dtype)
        total: Array = matrix @ bills.block.reshape(-1, bills.block.shape[-1])
        return total


class Unbilled:
    """Orders that are not yet billed count as if billed today. From (L, R) to (F, R)."""

    def __init__(self, layout: Layout, period: int) -> None:
        network, links = layout.network, layout.links
        terms = {name: firm.terms for name, firm in network.firms.items()}
        received = [terms.get(x.seller, -1) - network.lag_of(x.buyer) for x in links]
        owed = [terms.get(x.buyer, -1) for x in links]
        early, late = (
            layout.once(billed_at, x, 0, len(links)) for x in ("at_order", "at_shipment")
        )
        coming = late.due_between(period, 0, received)
        self.backlog = (
            layout.by_seller(coming).matrix
            - layout.by_buyer(late.due_between(period, 0, owed)).matrix
        )
        whole = early.due_between(period, 0, owed) + late.due_between(period, 0, owed)
        self.travelling = layout.by_buyer(whole).matrix[:, layout.once(LateLinks).rows]
        is_from_firm = layout.once(_comes_at_once)
        today = layout.by_seller((coming + early.due_between(period, 0, received)) * is_from_firm)
        self.today = {x.start: today.matrix[x] for x in layout.policy_groups}


def _comes_at_once(layout: Layout) -> Flags:
    """The links whose orders a seller has seen when it orders."""
    return np.array([not (x.to_customer or x.is_deferred) for x in layout.links], dtype=bool)


def _first_alike(layout: Layout) -> list[int]:
    """For each period, the first in which every invoice has the same time to its due date."""
    parts = {part for link in layout.links for part in link.terms.parts if part.dates}
    periods, firsts = range(1, layout.network.periods + 1), dict[tuple[int, ...], int]()
    return [firsts.setdefault(tuple(part.wait(x) for part in parts), x) for x in periods]


def _foreseen(layout: Layout) -> Array:
    """(periods, F, 1)."""
    plans, none = layout.model.plans, np.zeros(layout.network.periods)
    by_firm = [plans[x.name].foreseen if x.name in plans else none for x in layout.firms]
    return np.stack(by_firm, axis=-1)[..., None]


class Foresight:
    """Arrays are (F, R). They are worked out only if a policy asks, and then once a period."""

    def __init__(self, chunk: Chunk, goods: Goods, books: Books) -> None:
        self._chunk, self._sales, self._books = chunk, goods.sales, books
        self._late_orders = goods.purchasing.late_orders

    def start_period(self) -> None:
        for name in "net_cash", "overdue_from_customers", "_before_orders":
            vars(self).pop(name, None)

    @cached_property
    def overdue_from_customers(self) -> Array:
        bills = self._books.outside_bills
        on_links = np.arange(bills.channels.size)[:, None] < len(bills.channels.links)
        return bills.channels.by_creditor(bills.arrears * on_links)

    @cached_property
    def net_cash(self) -> Array:
        return self._books.net_cash

    @property
    def _unbilled(self) -> Unbilled:
        layout = self._chunk.layout
        return layout.once(Unbilled, layout.once(_first_alike)[self._chunk.period - 1])

    @cached_property
    def _before_orders(self) -> Array:
        layout, period = self._chunk.layout, self._chunk.period
        cash: Array = self.net_cash + layout.once(_foreseen)[period - 1]
        for bills in self._books.bills:
            if bills.channels.size:
                cash += layout.once(Window, bills is self._books.firm_bills).total(bills, period)
        if (unbilled := self._unbilled.backlog).nnz:
            cash += unbilled @ self._sales.orders.total
        if self._late_orders.can_wait and (unreceived := self._unbilled.travelling).nnz:
            cash -= unreceived @ self._late_orders.travelling
        return cash

    def cash(self, rows: slice) -> Array:
        """For some firms of one tier, with the orders that they have had today."""
        matrix = self._unbilled.today[rows.start]
        cash = self._before_orders[rows]
        return cash + matrix @ self._sales.today if matrix.nnz else cash

    def payables_due(self, ahead: int) -> Array:
        bills = self._books.firm_bills
        if not 0 <= ahead < bills.slots:
            return self._chunk.zeros()
        return bills.channels.by_debtor(bills.slot(self._chunk.period + ahead))

    def receivables_due(self, ahead: int) -> Array:
        layout, due = self._chunk.layout, self._chunk.zeros()
        for bills in self._books.bills if 0 <= ahead < self._books.firm_bills.slots else ():
            amounts = bills.slot(self._chunk.period + ahead) + bills.charges * (ahead == 0)
            due += bills.channels.by_creditor(amounts)
        early = layout.once(billed_at, "at_order", 0, len(layout.links))
        billed = early.due_between(self._chunk.period, ahead, ahead)
        billed *= layout.once(_comes_at_once)
        return due + layout.by_seller(billed)(self._sales.today) if billed.any() else due

    def scheduled(self, ahead: int) -> Array:
        net = net_scheduled(self._chunk.layout, self._chunk.period + ahead) if ahead > 0 else 0.0
        return np.asarray(self._chunk.zeros() + net)
