"""The sales desks of firms and suppliers: orders in, and shipments out."""

from typing import Protocol

import numpy as np

from chainsim.core.arithmetic import Array, Number, is_zero, times
from chainsim.engines.batch.arrays import Sum, in_rows
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.queues import Part, Queue, within
from chainsim.engines.streams import Draws


class Billing(Protocol):
    """All that the goods side tells the money side, and asks of it. Units are (links, R)."""

    def ordered(self, links: slice, units: Array) -> None: ...

    def shipped(self, links: slice, units: Array) -> None: ...

    def cancelled(self, units: Array, next_run: int) -> None: ...

    def review_holds(self) -> None: ...

    def credit_room(self, backlog: Array) -> Array | None:
        """The units that holds and credit limits let through; None where there are none."""


class Sales:
    def __init__(self, chunk: Chunk, draws: Draws, billing: Billing) -> None:
        self._chunk, self._billing, layout = chunk, billing, chunk.layout
        is_watched = any(firm.switch_after is not None for firm in layout.firms)
        self.orders = Queue(layout.seller, layout.suppliers.stop, chunk.count, 0, is_watched)
        self.orders.add(slice(None), layout.link.opening_backlog)
        # (L, R): today's orders; and so far, what was cancelled or lost, what failed sellers turned
        # away, and what was not shipped at once.
        self.today, self.dropped, self.refused, self.unfilled = np.zeros(
            (4, *self.orders.total.shape)
        )
        self._refused_today: Number = 0.0  # (F, R)
        self.lost: Number = 0.0  # (F, R), today
        self.backlog = chunk.zeros()
        self._close_orders()
        self.most_shipped: Array | None = None  # (P, R): what outages still let out today
        links = layout.links[layout.to_customers]
        demands = [draws.demand[link.buyer].T for link in links]
        self._demand = np.stack(demands, axis=1) if links else None  # (periods, links, R)
        self.customer_shares: Number = in_rows(layout.link.share, layout.to_customers)
        self._loses = np.flatnonzero(
            np.broadcast_to(layout.link.loses_sales, (len(layout.links), 1))
        )
        self._lost_by_firm = Sum(layout.seller[self._loses], layout.count)

    def take_orders(self, links: slice) -> None:
        """Enter what `today` holds for some links."""
        self.orders.add(links, self.today[links])
        self._billing.ordered(links, self.today[links])

    def take_demand(self) -> None:
        """Phase 5: each customer divides its demand among its sellers."""
        chunk, layout = self._chunk, self._chunk.layout
        assert self._demand is not None
        links = layout.to_customers
        self.today[links] = times(self._demand[chunk.period - 1], self.customer_shares)
        if chunk.any_failed:
            self.today[links] *= ~chunk.failed[layout.buyer[links]]
            refused = self.today[links] * chunk.failed[layout.seller[links]]
            self.refused[links] += refused
            self.today[links] -= refused
            self._refused_today = layout.once(desk_of, 0, layout.count, links.start).sum(refused)
        self.take_orders(links)

    def allowed(self) -> Array | None:
        """(L, R): how much of each backlog holds and credit limits let through."""
        backlog = self.orders.total
        room = self._billing.credit_room(backlog)
        return None if room is None else within(np.minimum(room, backlog), backlog)

    def ship(
        self, part: Part, stock: Array, allowed: Array | None, is_pro_rata: bool = False
    ) -> Array:
        """Fill by priority, the oldest first, and pro rata within a period: (part's links, R)."""
        left = None if self.most_shipped is None else self.most_shipped[part.owners]
        wanted = None if allowed is None else allowed[part.rows]
        means = stock if left is None else np.minimum(stock, left)
        sent = self.orders.serve(part, means, wanted, equal=is_pro_rata)[0]
        if left is not None:
            left -= np.minimum(part.sum(sent), left)
        return sent

    def end_trading(self) -> None:
        """Count what of today's orders still waits, and give up on the lost sales."""
        orders = self.orders
        waiting = orders.by_owner(orders.total)
        rows = orders.rows_behind(waiting)
        self.unfilled[rows] += np.minimum(self.today[rows], orders.total[rows])
        if len(self._loses):
            lost = orders.total[self._loses]
            self.dropped[self._loses] += lost
            orders.total[self._loses] = 0.0
            self.lost = self._lost_by_firm(lost)
        self._close_orders(None if len(self._loses) else waiting)

    def _close_orders(self, waiting: Array | None = None) -> None:
        waiting = self.orders.by_owner(self.orders.total) if waiting is None else waiting
        self.backlog[:] = waiting[: len(self.backlog)]
        self.orders.close(waiting)

    def cancel(self, is_broken: Number, next_run: int) -> Array:
        """Cancel the unshipped orders on some links, and return them. Both are (L, R)."""
        cancelled: Array = self.orders.total * is_broken
        self.orders.total -= cancelled
        self.dropped += cancelled
        self.backlog[:] = self.orders.by_owner(self.orders.total)[: len(self.backlog)]
        self._billing.cancelled(cancelled, next_run)
        return cancelled

    @property
    def demand_today(self) -> Array:
        """(F, R)."""
        taken = self.orders.by_owner(self.today)[: len(self.backlog)]
        return taken if is_zero(self._refused_today) else taken + self._refused_today

    @property
    def shipped(self) -> Array:
        """(L, R), so far."""
        shipped: Array = self.orders.entered - self.dropped - self.orders.total
        return shipped

    @property
    def billed(self) -> Array:
        """(L, R): the units invoiced so far, or before the start, less credit notes."""
        billed: Array = self.shipped + self.orders.total * self._chunk.layout.link.prebilled
        return billed

    @property
    def lost_margin(self) -> Array:
        """(F, R), so far. A link that loses sales has nothing to cancel."""
        layout = self._chunk.layout
        links = [layout.links[row] for row in self._loses]
        margins = (x.price - layout.network.firms[x.seller].unit_price for x in links)
        return Sum(layout.seller[self._loses], layout.count, margins)(self.dropped[self._loses])


def desk_of(layout: Layout, first: int, stop: int, first_link: int = 0) -> Part:
    """The links, from `first_link` on, on which some adjacent parties sell."""
    is_theirs = (layout.seller >= first) & (layout.seller < stop)
    rows = np.flatnonzero(is_theirs[first_link:]) + first_link
    return Part(
        rows, layout.seller, slice(first, stop), [layout.links[x].ship_priority for x in rows]
    )
