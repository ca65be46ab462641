"""Loops that stand still, because each firm waits for another and none has stock."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import compress

import numpy as np

from chainsim.core.arithmetic import DUST, Array, dust
from chainsim.core.errors import InputError, listing
from chainsim.network.network import FirmSetup, LinkSetup, Network
from chainsim.results.details import Details, first_trace
from chainsim.results.measures import Outcome
from chainsim.results.records import Close

_MOST_REPLAYED = 50_000  # (firms + links) x periods
_MOST_SEARCHED = 200  # replications


def stuck_notes(network: Network, outcome: Outcome, details: Details) -> Iterator[str]:
    """From the opening stock, or else from the periods of the replications that can be seen."""
    looped = {link.buyer for link in network.links if link.in_loop}
    if never := list(never_starts(network)):
        yield from never
        return
    # Only a firm that ends with unfilled orders can be holding up another.
    is_behind = outcome["demand"] - outcome["shipped"] > dust(outcome["demand"])
    is_behind = is_behind[[name in looped for name in network.firms]]
    suspects = np.flatnonzero(is_behind.sum(axis=0) > 1)
    trace = outcome.get("trace")
    if trace is None and 0 in suspects and network.journal_size <= _MOST_REPLAYED:
        with suppress(InputError):  # a plug-in that does not repeat itself
            trace = first_trace(details, network)
    if trace is None:
        return
    for number in suspects[suspects < trace.shape[-1]][:_MOST_SEARCHED]:
        if found := _standstill(network, trace[..., number], looped):
            names, period = found
            yield (
                f"In replication {number + 1}, the loop of {listing(names)} is stuck from "
                f"{network.calendar.named(period)}: each waits for another, and none has stock. "
                "Give them more stock, or give the links in the loop a higher `ship_priority`."
            )
            return


def never_starts(network: Network) -> Iterator[str]:
    looped = {link.buyer for link in network.links if link.in_loop}
    empty = {name for name in looped if not network.firms[name].stock}
    if names := _waiting(network, empty, at_start=True):
        yield (
            f"The loop of {listing(names)} is stuck from the start: each waits for another, and "
            'none has stock. Give one an `inventory`, or its links open_shipments = "steady".'
        )


def _standstill(network: Network, trace: Array, looped: set[str]) -> tuple[list[str], int] | None:
    """The firms that end the run stuck, and the first period in which none of them shipped."""
    series = dict(zip(Close._fields, trace, strict=True))
    shipped = series["shipped"]
    periods = np.arange(1, len(shipped) + 1)[:, None]
    last = dict(zip(network.firms, ((shipped > DUST) * periods).max(axis=0).tolist(), strict=True))
    # Stock is recorded less the backlog, which hides any that a firm holds back.
    asked = series["demand"].sum(axis=0)
    hidden = (asked - shipped.sum(axis=0)).clip(0) * _may_hold_back(network)
    is_empty = (series["net_inventory"][-1] + hidden <= dust(asked)) & (series["bankrupt"][-1] == 0)
    empty = looped.intersection(compress(network.firms, is_empty))
    # After the longest lead time, nothing that they shipped can still be on its way.
    idle = {x for x in empty if last[x] + _longest_wait(network.firms[x]) < len(shipped)}
    names = _waiting(network, idle, at_start=False)
    return (names, 1 + max(last[x] for x in names)) if names else None


def _may_hold_back(network: Network) -> list[bool]:
    """For each firm, whether an outage, a limit or a hold may keep it from shipping at the end."""
    shocks = (*network.timetable, *(x for y in network.random_shocks for x in y.candidates))
    stopped = {x.party for x in shocks if x.kind == "outage" and x.end >= network.periods}
    return [x in stopped or any(z.is_guarded for z in y.outputs) for x, y in network.firms.items()]


def _longest_wait(firm: FirmSetup) -> int:
    links = (*firm.inputs, *firm.outputs)
    return max(max(x.lead_time.longest + x.order_delay, len(x.open_shipments)) for x in links)


def _waiting(network: Network, empty: set[str], at_start: bool) -> list[str]:
    """The most of these firms that each have an input which only the others supply."""

    def can_come(firm: FirmSetup, link: LinkSetup) -> bool:
        is_used = bool(link.share) or firm.switch_after is not None
        is_coming = at_start and any(link.open_shipments)
        return is_coming or (is_used and not (link.in_loop and link.seller in stuck))

    stuck, suspects = set(empty), list(empty)
    while suspects:
        firm = network.firms[suspects.pop()]
        if firm.name in stuck and all(any(can_come(firm, x) for x in y) for y in firm.by_input):
            stuck.remove(firm.name)
            suspects += [link.buyer for link in firm.outputs if link.buyer in stuck]
    return sorted(stuck)
