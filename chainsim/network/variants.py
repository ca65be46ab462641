"""A scenario's variants: named changes, from the same opening books."""

from collections.abc import Mapping
from typing import Any

from chainsim.core.errors import InputError, at, suggest
from chainsim.network.loading import network_of
from chainsim.scenario.changes import as_paths
from chainsim.scenario.scenario import Scenario


def variant_of(scenario: Scenario, name: str) -> Scenario:
    if name not in scenario.variants:
        hint = suggest(name, scenario.variants) if scenario.variants else "the scenario has none"
        raise InputError(f"unknown variant {name!r}; {hint}")
    with at(f"variants.{name}"):
        varied = from_same_books(scenario, scenario.variants[name])
        network_of(varied)
    return varied


def from_same_books(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """A changed copy, whose "steady" invoices stay as the scenario itself has them."""
    opening = {(x.seller, x.buyer): x.invoices.opening for x in network_of(scenario).links}
    links = scenario.to_dict().get("links", [])
    for link in links:
        if link.get("open_invoices") == "steady":
            invoices = opening[link["seller"], link["buyer"]]
            link["open_invoices"] = [{"due": due, "amount": amount} for due, amount in invoices]
    return scenario.replace({"links": links, "variants": None}).replace(as_paths(changes))
