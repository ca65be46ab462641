"""What moves along each route, and what is stuck on it."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

import numpy as np

from chainsim.books.invoices import OpenItem
from chainsim.core.arithmetic import Array, dust
from chainsim.network.network import Network
from chainsim.pictures.animation.timeline import NEVER, Table
from chainsim.results.records import Record

Routes = dict[tuple[str, str], int]  # numbers, by seller and buyer


def table(names: Sequence[str], rows: Sequence[Sequence[float]]) -> Table:
    return dict(zip(names, np.array(rows, dtype=float).reshape(-1, len(names)).T, strict=True))


def shipments_of(record: Record, network: Network, routes: Routes) -> Table:
    """Each shipment, with its arrival. One still on its way at the end gets its longest lead."""
    longest = {(x.seller, x.buyer): x.lead_time.longest for x in network.links}
    rows: list[list[float]] = []
    under_way: defaultdict[tuple[str, str, float], deque[list[float]]] = defaultdict(deque)
    for link in network.links:
        ends = link.seller, link.buyer
        for sent, arrives, quantity in _opening(link.open_shipments, link.lead_time.longest):
            rows.append([routes[ends], sent, arrives, quantity])
            under_way[*ends, quantity].append(rows[-1])
    rows.sort(key=lambda row: row[1])
    for period, kind, seller, buyer, quantity, _ in record.events:
        if kind == "shipment":
            rows.append([routes[seller, buyer], period, period + longest[seller, buyer], quantity])
            under_way[seller, buyer, quantity].append(rows[-1])
        elif kind == "arrival":
            under_way[seller, buyer, quantity].popleft()[2] = period
    return table(("route", "sent", "arrives", "quantity"), rows)


def _opening(units: Sequence[float], delay: int) -> Iterator[tuple[int, int, float]]:
    """What is on its way at the start: when it would have left, when it arrives, and how much."""
    return ((min(period - delay, 0), period, x) for period, x in enumerate(units, 1) if x)


def late_orders_of(record: Record, network: Network, routes: Routes) -> Table:
    """The orders that take time to reach their sellers. One is `lost` when it is withdrawn."""
    delays = {(x.seller, x.buyer): x.order_delay for x in network.links}
    rows: defaultdict[tuple[str, str], list[list[float]]] = defaultdict(list)
    for link in network.links:
        ends = link.seller, link.buyer
        rows[ends] += (
            [routes[ends], *x, NEVER] for x in _opening(link.open_orders, link.order_delay)
        )
    for period, kind, buyer, seller, quantity, _ in record.events:
        if kind == "order" and (delay := delays[seller, buyer]):
            rows[seller, buyer].append(
                [routes[seller, buyer], period, period + delay, quantity, NEVER]
            )
        elif kind == "withdrawal":
            for row in rows[seller, buyer]:
                row[-1] = period
    every = [row for on_route in rows.values() for row in on_route]
    return table(("route", "sent", "arrives", "quantity", "lost"), every)


def paid_of(record: Record, network: Network, routes: Routes) -> Array:
    paid = np.zeros((len(routes), network.periods))
    for period, kind, debtor, creditor, _, amount in record.events:
        if kind == "payment":
            paid[routes[creditor, debtor], period - 1] += amount
    return paid


def closed_in(item: OpenItem) -> int:
    """The period in which the last of an item was settled."""
    is_closed = item.settlements and item.owed <= dust(item.invoice.amount)
    return item.settlements[-1][0] if is_closed else NEVER


def late_of(record: Record, network: Network, routes: Routes) -> Array:
    """What is overdue on each route at each close."""
    last = network.periods
    changes, counts = np.zeros((2, len(routes), last + 1))
    for route, item in _items_once(record, network, routes):
        first, closed = max(item.due, item.invoice.raised, 1), closed_in(item)
        if first > last or closed <= first:
            continue
        changes[route, first - 1] += item.invoice.amount
        for period, amount, _ in item.settlements:
            changes[route, max(period, first) - 1] -= amount
        counts[route, first - 1] += 1
        counts[route, min(closed - 1, last)] -= 1
    # Counting the items keeps rounding dust from showing as a late bill.
    return np.where(counts.cumsum(axis=1) > 0, changes.cumsum(axis=1), 0.0)[:, :last]


def _items_once(record: Record, network: Network, routes: Routes) -> Iterator[tuple[int, OpenItem]]:
    """Each invoice from its creditor's books, or from its debtor's where only that keeps any."""
    for creditor, claims in record.claims.items():
        for item in claims:
            yield routes[creditor, item.invoice.channel.debtor], item
    for debtor, bills in record.bills.items():
        for item in bills:
            outsider = item.invoice.channel.creditor
            if outsider is not None and outsider not in network.firms:
                yield routes[outsider, debtor], item
