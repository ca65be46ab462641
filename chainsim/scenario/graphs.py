"""A scenario's keys as a networkx graph, and back."""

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


def from_graph(graph: "networkx.DiGraph[Any]") -> dict[str, Any]:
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
        keys.setdefault(f"{role}s", {})[str(node)] = party
    keys["links"] = [
        {"seller": str(seller), "buyer": str(buyer), **attributes}
        for seller, buyer, attributes in graph.edges(data=True)
    ]
    return keys
