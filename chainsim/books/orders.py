"""A seller's unshipped orders, and the order in which stock fills them."""

import math
from collections import deque

from chainsim.core.arithmetic import DUST, covers
from chainsim.network.links import LinkSetup


class OrderBook:
    def __init__(self, links: tuple[LinkSetup, ...]) -> None:
        self.backlog: dict[LinkSetup, float] = {}  # only the links that wait for something
        self._orders: dict[LinkSetup, deque[list[float]]] = {link: deque() for link in links}
        self._ranks = sorted({link.ship_priority for link in links}, reverse=True)

    @property
    def total(self) -> float:
        return sum(self.backlog.values(), 0.0) if self.backlog else 0.0

    def add(self, link: LinkSetup, period: int, quantity: float) -> None:
        orders = self._orders[link]
        if orders and orders[-1][0] == period:  # a period's orders rank alike
            orders[-1][1] += quantity
        else:
            orders.append([period, quantity])
        self.backlog[link] = self.backlog.get(link, 0.0) + quantity

    def cancel(self, link: LinkSetup) -> float:
        self._orders[link].clear()
        return self.backlog.pop(link, 0.0)

    def fill(self, stock: float, allowed: dict[LinkSetup, float] | None) -> dict[LinkSetup, float]:
        """Fill all orders, or those `allowed`, the highest priority first."""
        if allowed is None and stock >= sum(self.backlog.values()):
            everything, self.backlog = self.backlog, {}
            for link in everything:
                self._orders[link].clear()
            return everything
        wanted = self.backlog.copy() if allowed is None else allowed
        if len(self._ranks) == 1:
            return self._fill(stock, wanted)
        filled: dict[LinkSetup, float] = {}
        for rank in self._ranks:
            turn = {link: x for link, x in wanted.items() if link.ship_priority == rank}
            filled |= self._fill(max(stock - sum(filled.values()), 0.0), turn)
        return filled

    def oldest(self, link: LinkSetup) -> float:
        """The period in which a link's oldest order that is more than dust was received."""
        return next((period for period, units in self._orders[link] if units > DUST), math.inf)

    def _fill(self, stock: float, wanted: dict[LinkSetup, float]) -> dict[LinkSetup, float]:
        """The oldest first, and pro rata within a period."""
        total = sum(wanted.values(), 0.0)
        if stock >= total or covers(stock, total):
            for link, quantity in wanted.items():
                self._take(link, quantity)
            return wanted
        if len(wanted) == 1 and stock > DUST:
            (link,) = wanted
            self._take(link, stock)
            return {link: stock}
        filled: dict[LinkSetup, float] = {}
        while stock > DUST and wanted:
            oldest = min(self._orders[link][0][0] for link in wanted)
            turn = {
                link: min(quantity, self._orders[link][0][1])
                for link, quantity in wanted.items()
                if self._orders[link][0][0] == oldest
            }
            total = sum(turn.values())
            for link, quantity in turn.items():
                part = quantity * min(stock / total, 1.0)
                self._take(link, part)
                filled[link] = filled.get(link, 0.0) + part
                wanted[link] -= part
                if wanted[link] <= 0 or link not in self.backlog:
                    del wanted[link]
            stock -= total
        return filled

    def _take(self, link: LinkSetup, quantity: float) -> None:
        orders, left = self._orders[link], self.backlog[link] - quantity
        if left > 0:
            while orders and orders[0][1] <= quantity:
                quantity -= orders.popleft()[1]
        if left > 0 and orders:
            orders[0][1] -= quantity
            self.backlog[link] = left
        else:
            orders.clear()
            del self.backlog[link]
