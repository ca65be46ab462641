"""The network with its results, for Gephi, yEd, Cytoscape or networkx."""

from pathlib import Path
from typing import Any

import networkx
import numpy as np

from chainsim.core.errors import InputError
from chainsim.exports.xml_text import xml_text
from chainsim.network.links import LinkSetup
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.results.estimates import Estimate
from chainsim.results.result import Result
from chainsim.results.run_data import has_table, table_of
from chainsim.scenario.scenario import Scenario

Edges = dict[tuple[str, str], dict[str, Any]]  # by seller and buyer, or creditor and debtor

_FLOWS = {"shipment": "shipped", "invoice": "invoiced", "collection": "paid"}


def check(scenario: Scenario) -> None:
    for name in network_of(scenario).parties:
        if xml_text(name) != name:
            raise InputError(f"the name {name!r} holds a character that GraphML forbids")


def write(result: Result, path: Path) -> None:
    network = network_of(result.scenario)
    graph: networkx.DiGraph[str] = networkx.DiGraph(
        version=result.version,
        periods=network.periods,
        replications=result.replications,
        seed=result.seed,
    )
    estimates = result.firms | result.customers
    for role in ("supplier", "firm", "customer"):
        for name in getattr(network, f"{role}s"):
            graph.add_node(name, label=name, role=role, **_flat(estimates.get(name, {})))
    edges = _edges(network)
    if has_table(result, "events"):
        _add_flows(edges, result)
    graph.add_edges_from((*pair, attributes) for pair, attributes in edges.items())
    networkx.write_graphml_xml(graph, path, named_key_ids=True)


def _flat(estimates: dict[str, Estimate]) -> dict[str, float]:
    """GraphML has no empty value, so a measure or an interval that does not apply is left out."""
    return {
        measure if end == "mean" else f"{measure}_{end}": float(value)
        for measure, estimate in estimates.items()
        for end, value in estimate.to_dict().items()
        if value is not None
    }


def _edges(network: Network) -> Edges:
    edges = {(link.seller, link.buyer): _link(link) for link in network.links}
    for debt in network.debts:
        edge = edges.setdefault((debt.creditor or "", debt.debtor), {"kind": "debt"})
        edge["debt"] = edge.get("debt", 0.0) + sum(amount for _, amount in debt.opening)
    return edges


def _link(link: LinkSetup) -> dict[str, Any]:
    return {
        "kind": "link",
        "price": float(link.price),
        "terms": link.terms.net,
        "terms_written": xml_text(str(link.terms.written)),
        "lead_time": float(np.dot(link.lead_time.values, link.lead_time.chances)),
    }


def _add_flows(edges: Edges, result: Result) -> None:
    for edge in edges.values():
        edge.update(dict.fromkeys(_FLOWS.values(), 0.0))
    for _, kind, source, target, quantity, amount, *_ in table_of(result, "events")[1]:
        pair = (target, source) if kind == "collection" else (source, target)
        if kind in _FLOWS and pair in edges:
            edges[pair][_FLOWS[kind]] += float(quantity if kind == "shipment" else amount)
