"""Where parties stand, and how the routes between them run."""

import math
from collections import Counter, defaultdict

from chainsim.network.network import Network
from chainsim.pictures.animation.timeline import Party, Route
from chainsim.pictures.layout import positions
from chainsim.results.records import Record

Places = dict[str, tuple[float, float]]

_MOST_UNFOLDED = 400  # parties
_TALL = 12  # rows
_BEND = 0.45


def parties_of(network: Network) -> tuple[list[Party], list[tuple[float, float]]]:
    """The parties, firms first, and the span of each tier if they had to be folded."""
    places = positions(network)
    tiers: list[tuple[float, float]] = []
    if len(places) > _MOST_UNFOLDED:
        places, tiers = _folded(places)
    else:
        places = _spread(places)
    firms = [Party(x, "firm", *places[x], firm.unit_price) for x, firm in network.firms.items()]
    suppliers = [Party(name, "supplier", *places[name], 0.0) for name in network.suppliers]
    customers = [Party(name, "customer", *places[name], 0.0) for name in network.customers]
    return firms + suppliers + customers, tiers


def _spread(places: Places) -> Places:
    """Beside a tall tier, a short one stands more loosely, so that its links can be told apart."""
    heights = Counter(x for x, _ in places.values())
    tallest = max(heights.values())
    if tallest <= _TALL:
        return places
    return {name: (x, y * math.sqrt(tallest / heights[x])) for name, (x, y) in places.items()}


def _folded(places: Places) -> tuple[Places, list[tuple[float, float]]]:
    """Each tier as a block of short columns, since a column of hundreds fits no screen."""
    columns: defaultdict[float, list[str]] = defaultdict(list)
    for name in sorted(places, key=places.__getitem__):
        columns[places[name][0]].append(name)
    most_rows = math.ceil(math.sqrt(len(places) / 2))
    folded, tiers, left = {}, [], 0.0
    for names in columns.values():
        width = math.ceil(len(names) / most_rows)
        rows = math.ceil(len(names) / width)
        for place, name in enumerate(names):
            folded[name] = left + place % width, place // width - (rows - 1) / 2
        tiers.append((left, left + width - 1))
        left += width + 1
    return folded, tiers


def routes_of(network: Network, parties: list[Party], record: Record | None) -> list[Route]:
    """One route for each pair that trades or owes, including refunds that the run brought."""
    numbers = {party.name: number for number, party in enumerate(parties)}
    channels = set(network.debts)
    pairs: dict[tuple[str, str], bool] = {}
    if record:
        for items in (*record.bills.values(), *record.claims.values()):
            channels.update(item.invoice.channel for item in items)
        pairs = {(to, by): False for _, kind, by, to, _, _ in record.events if kind == "payment"}
    pairs |= {(x.creditor, x.debtor): False for x in channels if x.creditor is not None}
    pairs |= {(link.seller, link.buyer): True for link in network.links}
    taken = {(party.x, party.y) for party in parties}
    routes = []
    for (seller, buyer), has_goods in sorted(pairs.items()):
        ends = numbers[seller], numbers[buyer]
        # Of two routes between one pair, those without goods give way, or else both.
        is_doubled = (buyer, seller) in pairs and (not has_goods or pairs[buyer, seller])
        bend = _bend(parties[ends[0]], parties[ends[1]], taken, is_doubled)
        routes.append(Route(*ends, has_goods, bend))
    return routes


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
