"""Which intervals rest on too few replications to be believed."""

from collections.abc import Iterator

from chainsim.core.errors import listing
from chainsim.network.network import Network
from chainsim.results.estimates import FEWEST_EVENTS, Estimate, Unsettled, estimate
from chainsim.results.measures import MEASURES, Outcome

_MOST_NAMED = 3


def estimates_in(outcome: Outcome, network: Network, measure: str) -> list[Estimate]:
    """A measure of each firm. One whose event could happen, but never did, is unsettled too."""
    found = [estimate(outcome, measure, row) for row in range(len(network.firms))]
    if not network.is_random:
        return found
    unseen = _never_seen(outcome, network, measure)
    return [
        Unsettled(*x) if y and x.low is not None else x for x, y in zip(found, unseen, strict=True)
    ]


def _never_seen(outcome: Outcome, network: Network, measure: str) -> list[bool]:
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
        return [False] * len(firms)
    return [x and not y.any() for x, y in zip(is_possible, happened, strict=True)]


def estimates_of_run(outcome: Outcome, network: Network) -> dict[str, dict[str, Estimate]]:
    """For each firm, an estimate of each measure."""
    by_measure = [estimates_in(outcome, network, name) for name in MEASURES]
    return {
        firm: dict(zip(MEASURES, found, strict=True))
        for firm, *found in zip(network.firms, *by_measure, strict=True)
    }


def rare_notes(*tables: dict[str, dict[str, Estimate]]) -> Iterator[str]:
    """One note for all the unsettled estimates of some tables, each by party and measure."""
    parties: dict[str, dict[str, None]] = {}
    for table in tables:
        for party, estimates in table.items():
            for name, found in estimates.items():
                if isinstance(found, Unsettled) and found.low is not None:
                    parties.setdefault(name, {})[party] = None
    if parties:
        which = "; ".join(f"`{x}` of {listing(y, _MOST_NAMED)}" for x, y in parties.items())
        yield (
            f"Too few replications met the event (under {FEWEST_EVENTS}) for these intervals to "
            f"mean anything: {which}. Those of the chances hold. If the event matters, add "
            "replications."
        )
