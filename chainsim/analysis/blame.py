"""Why a firm defaulted, in one replication."""

from collections.abc import Mapping
from typing import NamedTuple

from chainsim.arithmetic import covers, dust
from chainsim.results.records import Default, Record
from chainsim.scenario.network import Network


class Cause(NamedTuple):
    first_overdue: int
    cause: str  # "own", "contagion" or "trade"
    caused_by: str | None
    shortfall: float
    unpaid: float  # what `caused_by` had failed to pay


def debtor_to_blame(default: Default) -> str | None:
    """The debtor that failed to pay most, if what all failed to pay would have covered it."""
    unpaid = default.unpaid_by
    # A firm under a payment stop would have paid nothing, whatever had come in.
    if default.was_stopped or not unpaid or not covers(sum(unpaid.values()), default.shortfall):
        return None
    most = max(unpaid.values())
    return min(name for name, amount in unpaid.items() if most - amount <= dust(most))


def first_defaults(record: Record) -> dict[str, Default]:
    firsts: dict[str, Default] = {}
    for default in record.defaults:
        firsts.setdefault(default.firm, default)
    return firsts


def causes(network: Network, shocked: Record, calm: Record) -> dict[str, Cause]:
    """The cause of each firm's first default. `calm` is the same replication without shocks."""
    anyway = first_defaults(calm)
    found = {}
    for name, default in first_defaults(shocked).items():
        debtor = debtor_to_blame(default)
        first_hit = network.firms[name].shocks.first
        was_hit = first_hit is not None and first_hit <= default.period
        was_bound_to = name in anyway and anyway[name].period <= default.period
        cause = "contagion" if debtor else "own" if was_hit or was_bound_to else "trade"
        unpaid = default.unpaid_by[debtor] if debtor else 0.0
        found[name] = Cause(default.period, cause, debtor, default.shortfall, unpaid)
    return found


def chain_of_blame(firm: str, found: Mapping[str, Cause]) -> list[str]:
    """From where the trouble began, through each debtor, to `firm`."""
    chain = [firm]
    while (cause := found.get(chain[0])) and cause.caused_by and cause.caused_by not in chain:
        chain.insert(0, cause.caused_by)
    return chain


def chains_of_blame(found: Mapping[str, Cause]) -> list[list[str]]:
    """The fewest chains that hold every default by contagion, rings of blame included."""
    blamed = {cause.caused_by for cause in found.values()}
    chains: list[list[str]] = []
    covered: set[str] = set()
    for firm in sorted(found, key=lambda name: (name in blamed, name)):
        if found[firm].caused_by and firm not in covered:
            chains.append(chain_of_blame(firm, found))
            covered.update(chains[-1])
    return sorted(chains)
