"""Shocks as written, turned into the periods in which each party is hit."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from chainsim.core import limits
from chainsim.core.errors import InputError
from chainsim.network.links import LinkSetup
from chainsim.network.network import Network
from chainsim.network.shocks import RandomShock, Shocks, TimedShock
from chainsim.network.sizes import check_stoppages
from chainsim.network.values import Reader
from chainsim.scenario.parts import Shock
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.units import parse_rate


def timed_shocks(
    scenario: Scenario, outputs: Mapping[str, Sequence[LinkSetup]], reader: Reader
) -> tuple[tuple[TimedShock, ...], tuple[RandomShock, ...]]:
    """Those that strike every replication, and those that are drawn."""
    fixed: list[TimedShock] = []
    drawn: list[RandomShock] = []
    for number, shock in enumerate(scenario.shocks, 1):
        key = f"shocks[{number}]"
        parties = [shock.party] if shock.party else _members(scenario, shock, outputs, key)
        hits = _hits(key, shock, parties, outputs, reader)
        if shock.share is None:
            fixed += hits
        elif hits and shock.share:
            count = max(round(shock.share * len(hits)), 1)
            reader.note(key, f"strikes {count:,} of {len(hits):,} in each replication.")
            stream = shock.kind, shock.group or "*", str(hits[0].start)
            twins = sum(x.stream[:3] == stream for x in drawn)
            drawn.append(RandomShock(tuple(hits), count, (*stream, str(twins))))
        if len(fixed) + sum(len(x.candidates) for x in drawn) > limits.LINKS:
            raise InputError(f"shocks: they strike past the limit of {limits.LINKS:,} times in all")
    check_stoppages([hit for shock in drawn for hit in shock.candidates[: shock.count]])
    return tuple(fixed), tuple(drawn)


def _members(
    scenario: Scenario, shock: Shock, outputs: Mapping[str, Sequence[LinkSetup]], key: str
) -> list[str]:
    """A group's firms; or for a shock to demand, their customers."""
    firms = [x for x, firm in scenario.firms.items() if shock.group in (None, "*", firm.group)]
    if shock.kind != "demand":
        return sorted(firms)
    if shock.share is not None:
        raise InputError(f"{key}.share: a shock to demand cannot strike a random share")
    if customers := {link.buyer for name in firms for link in outputs[name] if link.to_customer}:
        return sorted(customers)
    raise InputError(f"{key}.group: no firm of {shock.group!r} has a customer")


def _hits(
    key: str,
    shock: Shock,
    parties: list[str],
    outputs: Mapping[str, Sequence[LinkSetup]],
    reader: Reader,
) -> list[TimedShock]:
    start = reader.period_in_run(f"{key}.start", shock.start)
    end = reader.period(f"{key}.end", shock.end or start)
    if end < start:
        raise InputError(f"{key}: `end` (period {end}) is before `start` (period {start})")
    if start > reader.periods:
        reader.note(key, "starts after the last period, and has no effect.")
        return []
    if shock.kind == "cash-loss" and shock.amount is None:
        reader.note(key, "has no `amount`, so no cash is lost.")
    # Money moves on after the horizon in a negotiation, but no longer than this.
    end = min(end, reader.periods + limits.DURATION)

    def amount(party: str) -> float | None:
        if not isinstance(shock.amount, str):
            return shock.amount
        return parse_rate(shock.amount).size * sum(link.mean_flow for link in outputs[party])

    return [
        TimedShock(shock.kind, x, start, end, amount(x), shock.factor, shock.recovery)
        for x in parties
    ]


def struck_by(network: Network, hits: Sequence[TimedShock]) -> Network:
    """The network of one replication, in which the random shocks have turned out as `hits`."""
    struck = {hit.party for hit in hits}
    shocks = by_party([*(x for x in network.timetable if x.party in struck), *hits])
    changed = network.with_parties(
        lambda x: replace(x, shocks=shocks[x.name]) if x.name in struck else x
    )
    return replace(changed, timetable=(*network.timetable, *hits), random_shocks=())


def by_party(timetable: Sequence[TimedShock]) -> dict[str, Shocks]:
    check_stoppages(timetable)
    hits = defaultdict(list)
    for hit in timetable:
        hits[hit.party].append(hit)
    return defaultdict(Shocks, {name: _schedule(theirs) for name, theirs in hits.items()})


def _schedule(hits: list[TimedShock]) -> Shocks:
    def of(kind: str) -> list[TimedShock]:
        chosen = (shock for shock in hits if shock.kind == kind)
        return sorted(
            chosen, key=lambda x: (x.start, x.amount or 0, x.recovery is None, x.recovery)
        )

    outages: dict[int, float] = {}
    for shock in of("outage"):
        for period in range(shock.start, shock.end + 1):
            outages[period] = min(outages.get(period, math.inf), shock.amount or 0.0)
    losses: dict[int, float] = {}
    for shock in of("cash-loss"):
        losses[shock.start] = losses.get(shock.start, 0.0) + (shock.amount or 0.0)
    factors = ((x.start, x.end, x.factor or 0.0) for x in of("demand"))
    failure = next(iter(of("bankruptcy")), None)
    return Shocks(
        payment_stops=frozenset(t for x in of("payment-stop") for t in range(x.start, x.end + 1)),
        outages=outages,
        cash_losses=losses,
        demand_factors=tuple(sorted(factors)),
        fails_at=failure.start if failure else None,
        recovery=failure.recovery if failure else None,
        first=min(shock.start for shock in hits),
    )
