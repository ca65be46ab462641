"""Random draws, the same for both engines.

Each stream depends only on the seed, its purpose, its party's or group's name and a block of
replications. So replication k is the same however many are asked for, and whoever else is in
the scenario.
"""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chainsim.core.arithmetic import Array, Indices
from chainsim.demand.delays import Delay
from chainsim.demand.models import Group, StatedDemand
from chainsim.network.links import Channel, LinkSetup
from chainsim.network.network import Network
from chainsim.network.shocks import RandomShock, TimedShock
from chainsim.system.memory import check_room

# Part of what a seed means: changing it changes every published result.
_DRAWS_IN_BLOCK = 2**16


@dataclass(frozen=True)
class Draws:
    """For each party or link, a row for each replication and a column for each period."""

    demand: dict[str, Array]
    lateness: dict[str, Indices]  # by due period; only where it is random
    lead_times: dict[LinkSetup, Indices]  # by period of shipment; only where it is random
    # For a customer that `pays_early`: the period in which it pays each opening invoice.
    pay_days: dict[Channel, Indices]
    struck: dict[RandomShock, Indices]  # which of its candidates each replication suffers

    def shocks_of(self, row: int) -> list[TimedShock]:
        return [x.candidates[n] for x, struck in self.struck.items() for n in struck[row].tolist()]


def shocks_of(network: Network, seed: int, replication: int) -> list[TimedShock]:
    """How the random shocks turn out in one replication, counted from 0."""
    if not network.random_shocks:
        return []
    return draw(network, seed, range(replication, replication + 1)).shocks_of(0)


def draw(network: Network, seed: int, replications: range) -> Draws:
    if network.random_shocks and network.random_shocks[0].in_turns_of:
        return _in_turns(network, seed, replications)
    periods = network.periods
    streams = sum(x.demand.replayed is None for x in network.customers.values())
    streams += len(network.drawn_lead_times)
    check_room(
        8 * streams * periods * len(replications),
        f"periods: the draws of {streams:,} customers and lead times for {periods:,} periods",
    )
    block = 1 << max((_DRAWS_IN_BLOCK // periods).bit_length() - 1, 0)

    def stream(first: int, name: tuple[str, ...]) -> np.random.Generator:
        key = int.from_bytes(hashlib.sha256(json.dumps([seed, *name]).encode()).digest()[:16])
        return np.random.Generator(np.random.SFC64([first // block, key]))

    def rows(sample: Callable[..., NDArray[Any]], *name: str, group: Group | None = None) -> Any:
        every: Any = None  # stored period by period, which is how the batch engine reads it
        for first in range(replications.start // block * block, replications.stop, block):
            shared = [stream(first, ("common demand", group.name))] if group else []
            drawn = sample(stream(first, name), min(block, replications.stop - first), *shared)
            if every is None:
                every = np.empty((len(replications), drawn.shape[1]), drawn.dtype, order="F")
            place = first - replications.start
            every[max(place, 0) : place + block] = drawn[max(-place, 0) :]
        return every

    def delays(delay: Delay, *name: str, more: int = 0) -> Any:
        return rows(lambda generator, count: delay.draw(generator, (count, periods + more)), *name)

    def pay_days(late: Delay, link: LinkSetup) -> Any:
        dues = np.array([due for due, _ in link.invoices.opening])
        return rows(
            lambda x, count: dues + late.at_least(1 - dues, x.random((count, len(dues)))),
            *("opening invoices", link.seller, link.buyer),
        )

    demand, lateness = {}, {}
    for name, customer in network.customers.items():
        model = customer.demand
        if isinstance(model, StatedDemand) and model.is_constant:
            demand[name] = np.full((len(replications), periods), model.opening_mean, order="F")
        else:
            demand[name] = rows(model.draw, "demand", name, group=model.group)
        if customer.shocks.first is not None:
            demand[name] = demand[name] * customer.demand_factors()
        if customer.lateness.is_random:
            ahead = max(-customer.lateness.values[0], 0)  # bills due after the run are paid in it
            lateness[name] = delays(customer.lateness, "lateness", name, more=ahead)
    lead_times = {
        link: delays(link.lead_time, "lead time", link.seller, link.buyer)
        for link in network.drawn_lead_times
    }
    opening = {
        link.invoices: pay_days(customer.lateness, link)
        for customer in network.customers.values()
        for link in customer.inputs
        if customer.pays_early and link.invoices.opening
    }
    struck = {x: rows(partial(_chosen, x), "shock", *x.stream) for x in network.random_shocks}
    draws = Draws(demand, lateness, lead_times, opening, struck)
    if network.shared_past:
        _share_past(
            draws, draw(replace(network, shared_past=0), seed, range(1)), network.shared_past
        )
    return draws


def _chosen(shock: RandomShock, generator: np.random.Generator, count: int) -> Indices:
    """A row for each replication. A larger share strikes the same parties, and more."""
    size = len(shock.candidates)
    return np.array([generator.permutation(size)[: shock.count] for _ in range(count)], np.intp)


def _in_turns(network: Network, seed: int, replications: range) -> Draws:
    (shock,) = network.random_shocks
    calm = replace(network, random_shocks=())
    turns, numbers = np.divmod(np.array(replications), shock.in_turns_of)
    needed, places = np.unique(numbers, return_inverse=True)
    runs = np.split(needed, np.flatnonzero(np.diff(needed) > 1) + 1)
    parts = [vars(draw(calm, seed, range(run[0], run[-1] + 1))) for run in runs]
    repeated: dict[str, Any] = {
        kind: {name: np.concatenate([x[kind][name] for x in parts])[places] for name in streams}
        for kind, streams in parts[0].items()
    }
    return replace(Draws(**repeated), struck={shock: turns[:, None]})


def _share_past(draws: Draws, first: Draws, periods: int) -> None:
    for kind in ("demand", "lateness", "lead_times"):
        for name, drawn in getattr(draws, kind).items():
            drawn[:, :periods] = getattr(first, kind)[name][:, :periods]
    for shock, struck in draws.struck.items():
        if shock.candidates[0].start <= periods:
            struck[:] = first.struck[shock]
    for channel, days in draws.pay_days.items():
        past = first.pay_days[channel]
        days[:] = np.where(past <= periods, past, np.maximum(days, periods + 1))
