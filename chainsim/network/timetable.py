"""Shocks as written, turned into the periods in which each party is hit."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from chainsim.core import limits
from chainsim.core.errors import InputError
from chainsim.network.network import LinkSetup, Shocks, TimedShock
from chainsim.network.sizes import check_stoppages
from chainsim.network.values import Reader
from chainsim.scenario.parts import Shock
from chainsim.scenario.units import parse_rate


def timed_shocks(
    shocks: Sequence[Shock], outputs: Mapping[str, Sequence[LinkSetup]], reader: Reader
) -> tuple[TimedShock, ...]:
    hits, periods = [], reader.periods
    for number, shock in enumerate(shocks, 1):
        key = f"shocks[{number}]"
        start = reader.period_in_run(f"{key}.start", shock.start)
        end = reader.period(f"{key}.end", shock.end or start)
        if end < start:
            raise InputError(f"{key}: `end` (period {end}) is before `start` (period {start})")
        if start > periods:
            reader.note(key, "starts after the last period, and has no effect.")
            continue
        if shock.kind == "cash-loss" and shock.amount is None:
            reader.note(key, "has no `amount`, so no cash is lost.")
        # Money moves on after the horizon in a negotiation, but no longer than this.
        end = min(end, periods + limits.DURATION)
        amount = shock.amount
        if isinstance(amount, str):
            amount = parse_rate(amount).size * sum(x.mean_flow for x in outputs[shock.party])
        hits.append(
            TimedShock(shock.kind, shock.party, start, end, amount, shock.factor, shock.recovery)
        )
    return tuple(hits)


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
