"""Orders that reach their sellers only after every firm has ordered, today or later."""

import numpy as np

from chainsim.core.arithmetic import Array, Flags, Indices
from chainsim.engines.batch.arrays import indices, rows_of
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout


class LateLinks:
    """The links with an order delay, in a loop, or with orders on their way at the start."""

    def __init__(self, layout: Layout) -> None:
        links = {n: x for n, x in enumerate(layout.links) if x.is_deferred or x.open_orders}
        self.rows, self.delay = indices(links), indices(x.order_delay for x in links.values())
        self.is_deferred = np.array([x.is_deferred for x in links.values()], dtype=bool)
        slots = 1 + max((max(x.order_delay, len(x.open_orders)) for x in links.values()), default=0)
        self.opening = np.zeros((slots, len(links), 1))
        for place, link in enumerate(links.values()):
            self.opening[1 : 1 + len(link.open_orders), place, 0] = link.open_orders


class LateOrders:
    """Arrays have a row for each of `links`."""

    def __init__(self, chunk: Chunk) -> None:
        self._chunk, self._late = chunk, chunk.layout.once(LateLinks)
        self.links, deferred = self._late.rows, self._late.rows[self._late.is_deferred]
        self.deferred, self.buyers = rows_of(deferred), chunk.layout.buyer[deferred]
        self._ring = self._late.opening * np.ones(chunk.count)  # by period of arrival
        self.can_wait = len(self._ring) > 1  # or else every order arrives on its day

    @property
    def travelling(self) -> Array:
        return np.asarray(self._ring.sum(axis=0))

    def travelling_on(self, links: Indices) -> Array:
        """The same for any links, in order: (links, R)."""
        units, is_late = np.zeros((len(links), self._chunk.count)), np.isin(links, self.links)
        units[is_late] = self._ring[:, self.links.searchsorted(links[is_late])].sum(axis=0)
        return units

    def turn(self, orders: Array, today: Array) -> None:
        """Post the `orders` on the deferred links, and put what arrives into `today`, (L, R)."""
        late, period, slots = self._late, self._chunk.period, len(self._ring)
        if not self.can_wait:
            today[self.deferred] = orders
            return
        places = np.flatnonzero(late.is_deferred)
        self._ring[(period + late.delay[places]) % slots, places] += orders
        today[self.deferred] = 0.0
        today[self.links] += self._ring[period % slots]
        self._ring[period % slots] = 0.0

    def cancel(self, is_broken: Flags) -> Array:
        cancelled: Array = self.travelling * is_broken[self.links]
        self._ring *= ~is_broken[self.links]
        return cancelled
