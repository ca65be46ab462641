"""Asking policies for their caps on payments and shipments."""

from collections.abc import Mapping

import numpy as np

from chainsim.core.arithmetic import Array, Number
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.goods.side import Goods
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.queues import within
from chainsim.engines.batch.scalar_policies import Asker
from chainsim.policies.limit_views import PaymentView, ShipmentView


class Limiter:
    """`askers` are by row. A firm whose policy sets caps is a group of its own."""

    def __init__(
        self, chunk: Chunk, goods: Goods, books: Books, askers: Mapping[int, Asker]
    ) -> None:
        self._chunk, self._goods, self._books, self._askers = chunk, goods, books, askers
        self._shippers = [row for row, asker in askers.items() if asker.plan.limits_shipments]

    def payments(self, row: int, due: Array, due_to: dict[str, Array]) -> dict[str, Number]:
        books, chunk = self._books, self._chunk
        cash, room, overdue = (
            x[row].copy() for x in (books.cash, books.credit_room, books.overdue)
        )
        view = PaymentView(chunk.period, cash, room, overdue, due, due_to)
        return self._askers[row].limits(view, ~chunk.failed[row])

    def shipments(
        self, sellers: slice, only_customers: bool, allowed: Array | None
    ) -> Array | None:
        """(L, R): how much of each backlog may go, once some sellers have set their caps."""
        backlog = self._goods.sales.orders.total
        for row in (x for x in self._shippers if sellers.start <= x < sellers.stop):
            layout = self._chunk.layout
            outputs = (x for x in layout.firms[row].outputs if x.to_customer or not only_customers)
            links = {link.buyer: layout.link_row[link] for link in outputs}
            if only_customers and not links:
                continue
            allowed = backlog.copy() if allowed is None else allowed
            sent = {name: self._goods.sent[x] * only_customers for name, x in links.items()}
            caps = self._askers[row].limits(self._view(row, links, sent), ~self._chunk.failed[row])
            for name, cap in caps.items():
                link = links[name]
                allowed[link] = within(np.minimum(allowed[link], cap - sent[name]), backlog[link])
        return allowed

    def _view(self, row: int, links: dict[str, int], sent: dict[str, Array]) -> ShipmentView:
        sides = [(x, len(x.channels.links)) for x in self._books.bills]
        owed = np.concatenate([bills.owed[:linked] for bills, linked in sides])
        overdue = np.concatenate([bills.arrears[:linked] for bills, linked in sides])
        ordered_by, owed_by, overdue_from = (
            {name: values[link].copy() for name, link in links.items()}
            for values in (self._goods.sales.orders.total, owed, overdue)
        )
        cash, stock = self._books.cash[row].copy(), self._goods.stock[row].copy()
        shipped_to = {name: units.copy() for name, units in sent.items()}
        return ShipmentView(
            self._chunk.period, cash, stock, ordered_by, shipped_to, owed_by, overdue_from
        )
