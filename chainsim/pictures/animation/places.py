"""Where parties stand, and how the routes between them run."""

import math
from typing import NamedTuple

from chainsim.network.network import Network
from chainsim.pictures import layout
from chainsim.pictures.animation.timeline import Heading, Party, Route
from chainsim.pictures.orders import Tier, tiers_of
from chainsim.results.records import Record

Rooms = dict[str, tuple[float, float]]
Span = tuple[float, float]

_MOST_UNFOLDED = 400  # parties
_BEND = 0.45
_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples fill the space from 0 to 1 evenly


class Ground(NamedTuple):
    parties: list[Party]  # firms first
    folds: list[Span]  # of each tier, if they had to be folded
    headings: list[Heading]
    tiers: list[Tier]


def parties_of(network: Network) -> Ground:
    plain = layout.positions(network)
    columns = layout.columns_of(plain)
    folds: list[Span] = []
    if len(plain) > _MOST_UNFOLDED:
        places, rooms, folds = _folded(columns)
    else:
        places, rows = layout.spread(plain)
        rooms = {name: (1.0, x) for name, x in rows.items()}
    prices = {name: firm.unit_price for name, firm in network.firms.items()}
    parties = [
        Party(x, layout.role_of(network, x), *places[x], rooms[x], prices.get(x, 0.0))
        for x in (*network.firms, *network.suppliers, *network.customers)
    ]
    numbers = {party.name: number for number, party in enumerate(parties)}
    spans = folds or [(x, x) for x in range(len(columns))]
    headings = [
        Heading(numbers[names[0]], (left + right) / 2, right - left + 1, _told(network, names))
        for names, (left, right) in zip(columns, spans, strict=True)
    ]
    return Ground(parties, folds, headings, tiers_of(network, plain))


def _told(network: Network, names: list[str]) -> list[str]:
    return names if len(names) == 1 else [layout.heading_of(network, names), f"{len(names):,}"]


def _folded(columns: list[list[str]]) -> tuple[layout.Places, Rooms, list[Span]]:
    """Each tier as a block of short columns, since a column of hundreds fits no screen."""
    most_rows = math.ceil(math.sqrt(sum(map(len, columns)) / 2))
    least_span = most_rows // len(columns)  # so that a small tier has room for names
    places, rooms, folds, left = {}, {}, [], 0.0
    for names in columns:
        width = math.ceil(len(names) / most_rows)
        rows, span = math.ceil(len(names) / width), max(width, least_span)
        across, down = span / width, most_rows / rows
        for place, name in enumerate(names):
            row, column = divmod(place, width)
            places[name] = left + (column + 0.5) * across - 0.5, (row - (rows - 1) / 2) * down
            rooms[name] = across, down
        folds.append((left, left + span - 1))
        left += span + 1
    return places, rooms, folds


def routes_of(network: Network, parties: list[Party], record: Record | None) -> list[Route]:
    """One route for each pair that trades or owes, including refunds that the run brought."""
    numbers = {party.name: number for number, party in enumerate(parties)}
    links = {(link.seller, link.buyer): link for link in network.links}
    pairs = _first_uses(record) if record else {}
    pairs |= {(x.creditor, x.debtor): 0 for x in network.debts if x.creditor is not None}
    pairs |= dict.fromkeys(links, 0)
    taken = {(party.x, party.y) for party in parties}
    is_crowded = layout.is_crowded({party.name: (party.x, party.y) for party in parties})
    routes = []
    for count, ((seller, buyer), since) in enumerate(sorted(pairs.items())):
        ends, link = (numbers[seller], numbers[buyer]), links.get((seller, buyer))
        # Of two routes between one pair, those without goods give way, or else both.
        is_doubled = (buyer, seller) in (links if link else pairs)
        bend = _bend(parties[ends[0]], parties[ends[1]], taken, is_doubled)
        # In step, the shipments on many routes would line up like one more tier.
        haste = round(2 * (count * _GOLDEN % 1) - 1, 2) if is_crowded else 0.0
        is_random = bool(link and link.lead_time.is_random)
        routes.append(Route(*ends, link is not None, bend, haste, since, is_random))
    return routes


def _first_uses(record: Record) -> dict[tuple[str, str], int]:
    """By creditor and debtor, the period of the first invoice or payment."""
    uses = [(period, to, by) for period, kind, by, to, _, _ in record.events if kind == "payment"]
    for items in (*record.bills.values(), *record.claims.values()):
        channels = ((item.invoice.raised, item.invoice.channel) for item in items)
        uses += ((raised, x.creditor, x.debtor) for raised, x in channels if x.creditor is not None)
    return {(creditor, debtor): period for period, creditor, debtor in sorted(uses, reverse=True)}


def _bend(start: Party, end: Party, taken: set[tuple[float, float]], is_doubled: bool) -> float:
    """A route bows round the cards of its own column, round a third party, or off its twin."""
    if start.x == end.x:
        return -_BEND
    if _is_blocked(start, end, taken):
        return _BEND
    return -_BEND / 4 if is_doubled else 0.0


def _is_blocked(start: Party, end: Party, taken: set[tuple[float, float]]) -> bool:
    """Whether a straight line would run through a third party."""
    steps = round(abs(end.x - start.x))
    for step in range(1, steps):
        x = start.x + (end.x - start.x) * step / steps
        y = start.y + (end.y - start.y) * step / steps
        if (round(x), round(2 * y) / 2) in taken:
            return True
    return False
