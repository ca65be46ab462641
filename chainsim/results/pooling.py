"""The measures of many firms together: the whole network, or each group."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup
from chainsim.results.estimates import Estimate, by_party, estimates
from chainsim.results.measures import Outcome

# What the firms' measures are called once they are added up. A chance becomes a number of firms.
POOLED = {
    "default_probability": "defaults",
    "bankruptcy_probability": "bankruptcies",
    "fill_rate": "fill_rate",
    "sales": "sales",
    "lost_margin": "lost_margin",
    "bad_debt": "bad_debt",
    "total_cost": "total_cost",
    "final_working_capital": "final_working_capital",
}


def of_network(outcome: Outcome, network: Network) -> dict[str, Estimate]:
    return _pooled(outcome, network, {"": slice(None)})[""]


def of_groups(outcome: Outcome, network: Network) -> dict[str, dict[str, Estimate]]:
    """Firms with no group are left out."""
    rows = rows_by_group(network)
    return _pooled(outcome, network, rows) if rows else {}


def rows_by_group(network: Network) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, firm in enumerate(network.firms.values()):
        if firm.group is not None:
            rows[firm.group].append(row)
    return dict(sorted(rows.items()))


def selling_prices(network: Network) -> Array:
    """What makes different products add up."""
    return np.array([_selling_price(firm) for firm in network.firms.values()])


def _selling_price(firm: FirmSetup) -> float:
    if flow := sum(link.mean_flow for link in firm.outputs):
        return sum(link.price * link.mean_flow for link in firm.outputs) / flow
    return max((link.price for link in firm.outputs), default=0.0)


def _pooled(
    outcome: Outcome, network: Network, sets: Mapping[str, Sequence[int] | slice]
) -> dict[str, dict[str, Estimate]]:
    """Sums are taken in each replication, so the intervals allow for firms that fall together."""

    def summed(values: Array) -> Array:
        return np.array([values[rows].sum(axis=0) for rows in sets.values()])

    prices = selling_prices(network)[:, None]
    totals = {x: summed(prices * outcome[x]) for x in ("filled", "demand")}
    totals |= {new: summed(outcome[old]) for old, new in POOLED.items() if old != "fill_rate"}
    return by_party(sets, {name: estimates(totals, name) for name in POOLED.values()})
