"""Where each party stands in a picture of the network."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import fmean

import networkx as nx

from chainsim.core.numerals import counted
from chainsim.network.network import Network

Places = dict[str, tuple[float, float]]

_TALL = 12  # rows
_SWEEPS = 8
_ROUNDS = 20


def positions(network: Network) -> dict[str, tuple[float, float]]:
    """Each party's column and row.

    Columns count from 0, with sellers to the left of their buyers, as far as loops allow. A party
    that only owes or is owed stands so that money flows leftwards too. Rows are one apart, and
    centred on 0.
    """
    return _placed(_graph(network), _rounds_left(network))


def along_the_chain(network: Network) -> list[str]:
    """The firms in the order of the picture: sellers first, and a tier from the top."""
    return [x for names in columns_of(positions(network)) for x in names if x in network.firms]


def along_links(links: Iterable[tuple[str, str]]) -> list[str]:
    """Likewise, where only some sellers and their buyers are known."""
    return [x for names in columns_of(_placed(nx.DiGraph(sorted(links)), {})) for x in names]


def columns_of(places: Places) -> list[list[str]]:
    columns: defaultdict[float, list[str]] = defaultdict(list)
    for name in sorted(places, key=places.__getitem__):
        columns[places[name][0]].append(name)
    return list(columns.values())


def is_crowded(places: Places) -> bool:
    return max(Counter(x for x, _ in places.values()).values()) > _TALL


def spread(places: Places) -> tuple[Places, dict[str, float]]:
    """Short tiers stretched to the height of a tall one, and the rows that each party then has."""
    heights = Counter(x for x, _ in places.values())
    tallest, is_spread = max(heights.values()), is_crowded(places)
    rooms = {name: tallest / heights[x] if is_spread else 1.0 for name, (x, _) in places.items()}
    return {name: (x, y * rooms[name]) for name, (x, y) in places.items()}, rooms


def role_of(network: Network, name: str) -> str:
    return (
        "firm" if name in network.firms else "supplier" if name in network.suppliers else "customer"
    )


def heading_of(network: Network, names: list[str]) -> str:
    """What stands in a column, such as "60 customers"."""
    roles = Counter(role_of(network, name) for name in names)
    return ", ".join(counted(count, role) for role, count in roles.most_common())


def _placed(graph: "nx.DiGraph[str]", upstream: dict[str, float]) -> Places:
    columns: defaultdict[int, list[str]] = defaultdict(list)
    for name, column in _columns(graph, upstream).items():
        columns[column].append(name)
    ordered = [sorted(columns[column], key=_as_counted) for column in sorted(columns)]
    rows = _untangled(ordered, graph)
    return {name: (float(x), rows[name]) for x, names in enumerate(ordered) for name in names}


def _as_counted(name: str) -> tuple[str, str]:
    """A key that puts "shop 2" before "shop 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name), name


def _graph(network: Network) -> "nx.DiGraph[str]":
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(sorted(network.parties))
    graph.add_edges_from((link.seller, link.buyer) for link in network.links)
    traders = {name for edge in graph.edges for name in edge}
    for debt in network.debts:
        if debt.creditor is not None and not {debt.creditor, debt.debtor} <= traders:
            graph.add_edge(debt.creditor, debt.debtor, is_debt=True)
    # Debts may not tie a seller and its buyer into one ring.
    for ring in list(nx.strongly_connected_components(graph)):
        if len(ring & traders) > 1:
            inside = graph.subgraph(ring).edges(data="is_debt")
            graph.remove_edges_from([(x, y) for x, y, is_debt in inside if is_debt])
    return graph


def _rounds_left(network: Network) -> dict[str, float]:
    """How many more links of its loop a firm's goods pass on average, before they leave it."""
    onward = {}
    for name, firm in network.firms.items():
        if links := [x for x in firm.outputs if x.in_loop]:
            flow = sum(x.mean_flow for x in firm.outputs)
            shares = (x.mean_flow / flow if flow else 1 / len(firm.outputs) for x in links)
            onward[name] = [(x.buyer, share) for x, share in zip(links, shares, strict=True)]
    left = dict.fromkeys(onward, 0.0)
    for _ in range(_ROUNDS):
        left = {x: sum(share * (1 + left[y]) for y, share in onward[x]) for x in onward}
    return left


def _columns(graph: "nx.DiGraph[str]", upstream: dict[str, float]) -> dict[str, int]:
    """Each party right of all that it buys from. A loop, or a ring of debts, makes a block."""
    rings = nx.condensation(graph)
    members = {
        ring: sorted(names, key=lambda name: (-upstream.get(name, 0.0), name))
        for ring, names in rings.nodes(data="members")
    }
    widths = {ring: math.ceil(math.sqrt(len(names))) for ring, names in members.items()}
    starts: dict[int, int] = {}
    for ring in nx.topological_sort(rings):
        starts[ring] = max((starts[x] + widths[x] for x in rings.predecessors(ring)), default=0)
    for ring in rings:
        if not rings.in_degree(ring) and rings.out_degree(ring):  # beside its first buyer
            starts[ring] = min(starts[x] for x in rings.successors(ring)) - widths[ring]
    return {
        name: starts[ring] + place * widths[ring] // len(names)
        for ring, names in members.items()
        for place, name in enumerate(names)
    }


def _untangled(columns: list[list[str]], graph: "nx.DiGraph[str]") -> dict[str, float]:
    """Sugiyama's barycentre sweeps: sort each column by where its neighbours stand."""
    rows: dict[str, float] = {}
    for names in columns:
        rows |= _centred(names)
    for sweep in range(_SWEEPS):
        is_forward = sweep % 2 == 1
        neighbours = graph.pred if is_forward else graph.succ
        for names in columns if is_forward else reversed(columns):
            pull = {x: fmean([rows[y] for y in neighbours[x]] or [rows[x]]) for x in names}
            names.sort(key=pull.__getitem__)
            rows |= _centred(names)
    return rows


def _centred(names: list[str]) -> dict[str, float]:
    return {name: row - (len(names) - 1) / 2 for row, name in enumerate(names)}
