"""A scenario's keys as a networkx graph, and back."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from chainsim.core.errors import InputError, suggest

if TYPE_CHECKING:
    import networkx

_ROLES = ("supplier", "firm", "customer")


def to_graph(keys: dict[str, Any]) -> "networkx.DiGraph[Any]":
    import networkx

    graph: networkx.DiGraph[Any] = networkx.DiGraph()
    for role in _ROLES:
        for name, party in keys.pop(f"{role}s", {}).items():
            graph.add_node(name, role=role, **party)
    for link in keys.pop("links", []):
        graph.add_edge(link.pop("seller"), link.pop("buyer"), **link)
    graph.graph.update(keys)
    return graph


def from_graph(graph: "networkx.DiGraph[Any]", given: Mapping[str, Any]) -> dict[str, Any]:
    """`given` has the scenario's other keys, and the defaults for each role and for links."""
    given = dict(given)
    defaults = {kind: given.pop(kind, None) or {} for kind in (*_ROLES, "link")}
    for kind, table in defaults.items():
        if not isinstance(table, Mapping):
            raise InputError(f"{kind}: should be a table of default keys, not {table!r:.60}")
    if not graph.is_directed():
        raise InputError("the graph must be directed, with each edge from seller to buyer")
    if len({str(node) for node in graph}) < len(graph):
        raise InputError("two nodes of the graph have the same name when written as text")
    keys = {key: value for key, value in graph.graph.items() if key != "name"}
    for node, attributes in graph.nodes(data=True):
        party = dict(attributes)
        role = party.pop("role", "firm")
        if role not in _ROLES:
            raise InputError(f"node {node!r}: unknown role {role!r}; {suggest(role, _ROLES)}")
        usual = dict(defaults[role])
        if not graph.in_degree(node):
            usual.pop("policy", None)  # a firm that buys nothing can have none
        keys.setdefault(f"{role}s", {})[str(node)] = usual | party
    keys["links"] = [
        {"seller": str(seller), "buyer": str(buyer), **defaults["link"], **attributes}
        for seller, buyer, attributes in graph.edges(data=True)
    ]
    return keys | given
