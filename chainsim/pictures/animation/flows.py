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
        pair = link.seller, link.buyer
        for arrives, quantity in enumerate(link.open_shipments, 1):
            if quantity:  # sent before the start
                rows.append([routes[pair], min(arrives - longest[pair], 0), arrives, quantity])
                under_way[*pair, quantity].append(rows[-1])
    for period, kind, seller, buyer, quantity, _ in record.events:
        if kind == "shipment":
            rows.append([routes[seller, buyer], period, period + longest[seller, buyer], quantity])
            under_way[seller, buyer, quantity].append(rows[-1])
        elif kind == "arrival":
            under_way[seller, buyer, quantity].popleft()[2] = period
    return table(("route", "sent", "arrives", "quantity"), rows)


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
