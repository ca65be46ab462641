"""Which intervals rest on too few replications to be believed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from chainsim.core.arithmetic import Flags
from chainsim.core.errors import listing
from chainsim.network.network import Network
from chainsim.results.estimates import (
    FEWEST_EVENTS,
    Estimate,
    Estimates,
    Unsettled,
    by_party,
    estimates,
)
from chainsim.results.measures import MEASURES, Outcome

_MOST_NAMED = 3


def of_each_firm(outcome: Outcome, network: Network, measure: str) -> Estimates:
    """A measure's estimates. One whose event could happen, but never did, is unsettled too."""
    found = estimates(outcome, measure)
    if not network.is_random:
        return found
    return found.doubting(_never_seen(outcome, network, measure) & ~np.isnan(found.low))


def estimates_in(outcome: Outcome, network: Network, measure: str) -> list[Estimate]:
    return list(of_each_firm(outcome, network, measure))


def _never_seen(outcome: Outcome, network: Network, measure: str) -> Flags:
    firms = network.firms.values()
    if measure in ("fill_rate", "lost_margin") and "fill_rate" not in outcome:
        is_possible = [
            any(x.loses_sales or measure == "fill_rate" for x in y.outputs) for y in firms
        ]
        happened = outcome["demand"] - outcome["filled"]
    elif measure == "peak_overdue":
        is_possible, happened = [True] * len(firms), outcome[measure]
    elif measure == "bad_debt":
        frail = {firm.name for firm in firms if firm.fails_after}
        exposed = {x.creditor for x in network.channels if x.debtor in frail}
        is_possible, happened = [x.name in exposed for x in firms], outcome[measure]
    else:
        return np.zeros(len(firms), bool)
    return np.asarray(np.array(is_possible) & ~happened.any(axis=1))


def estimates_of_run(outcome: Outcome, network: Network) -> dict[str, dict[str, Estimate]]:
    """For each firm, an estimate of each measure."""
    return by_party(network.firms, {x: of_each_firm(outcome, network, x) for x in MEASURES})


def unsettled_among(
    parties: Sequence[str], columns: Mapping[str, Estimates]
) -> dict[str, dict[str, Estimate]]:
    """The part of `by_party` that `rare_notes` reads."""
    names, found = list(columns), defaultdict[str, dict[str, Estimate]](dict)
    flags = np.column_stack([x.is_unsettled for x in columns.values()])
    for row, place in np.argwhere(flags).tolist():
        found[parties[row]][names[place]] = columns[names[place]][row]
    return found


def rare_notes(*tables: dict[str, dict[str, Estimate]]) -> Iterator[str]:
    """One note for all the unsettled estimates of some tables, each by party and measure."""
    parties: dict[str, dict[str, None]] = {}
    for table in tables:
        for party, by_measure in table.items():
            for name, found in by_measure.items():
                if isinstance(found, Unsettled) and found.low is not None:
                    parties.setdefault(name, {})[party] = None
    if parties:
        which = "; ".join(f"`{x}` of {listing(y, _MOST_NAMED)}" for x, y in parties.items())
        yield (
            f"Too few replications met the event (under {FEWEST_EVENTS}) for these intervals to "
            f"mean anything: {which}. Those of the chances hold. If the event matters, add "
            "replications."
        )
