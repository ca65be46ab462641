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
    """A changed copy, whose "steady" invoices and goods stay as the scenario itself has them."""
    setups = {(x.seller, x.buyer): x for x in network_of(scenario).links}
    links = scenario.to_dict().get("links", [])
    for link in links:
        setup = setups[link["seller"], link["buyer"]]
        opening = {
            "open_invoices": [{"due": x, "amount": y} for x, y in setup.invoices.opening],
            "open_shipments": list(setup.open_shipments),
            "open_orders": list(setup.open_orders),
        }
        link |= {key: value for key, value in opening.items() if link.get(key) == "steady"}
    return scenario.replace({"links": links, "variants": None}).replace(as_paths(changes))
