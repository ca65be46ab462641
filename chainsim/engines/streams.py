"""Random draws, the same for both engines.

Each stream depends only on the seed, its purpose, its party's or group's name and a block of
replications. So replication k is the same however many are asked for, and whoever else is in
the scenario.
"""

import hashlib
import json
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from chainsim.core.arithmetic import Array, Indices
from chainsim.demand.delays import Delay
from chainsim.demand.models import StatedDemand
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

    drawn: dict[str, dict[Any, NDArray[Any]]] = {x.name: {} for x in fields(Draws)}
    for first in range(replications.start // block * block, replications.stop, block):
        start, stop = max(first, replications.start), min(first + block, replications.stop)
        rows = slice(start - replications.start, stop - replications.start)
        for kind, owner, values in _rows_of_block(
            network, seed, first // block, start - first, stop - first
        ):
            if not rows.start:  # stored period by period, which is how the batch engine reads it
                shape = len(replications), values.shape[1]
                drawn[kind][owner] = np.empty(shape, values.dtype, order="F")
            drawn[kind][owner][rows] = values
    draws = Draws(**drawn)
    for name, customer in network.customers.items():
        if customer.shocks.first is not None:
            draws.demand[name] *= customer.demand_factors()
    if network.shared_past:
        _share_past(
            draws, draw(replace(network, shared_past=0), seed, range(1)), network.shared_past
        )
    return draws


class _Block:
    """The streams of one block of replications. Each goes on from the row where it stopped."""

    def __init__(self, network: Network, seed: int, number: int) -> None:
        self.network, self.seed, self.number, self.reached = network, seed, number, 0
        self._samplers = list(self._each_sampler())
        # By group and width: its stream, and what that has given for the rows now being drawn.
        self._common_streams: dict[tuple[str, int], Generator] = {}
        self._common_draws: dict[tuple[str, int], Array] = {}

    def rows(self, start: int, stop: int) -> Iterator[tuple[str, Hashable, NDArray[Any]]]:
        """For each stream: its field of `Draws`, its key there, and its rows."""
        for kind, owner, sample in self._samplers:
            yield kind, owner, sample(stop - self.reached)[start - self.reached :]
        self.reached = stop
        self._common_draws.clear()

    def _stream(self, *name: str) -> Generator:
        key = int.from_bytes(hashlib.sha256(json.dumps([self.seed, *name]).encode()).digest()[:16])
        return Generator(np.random.SFC64([self.number, key]))

    def _common(self, group: str, shape: tuple[int, int]) -> Array:
        if (key := (group, shape[1])) not in self._common_streams:
            self._common_streams[key] = self._stream("common demand", group)
        if key not in self._common_draws:
            self._common_draws[key] = self._common_streams[key].standard_normal(shape)
        return self._common_draws[key]

    def _each_sampler(self) -> Iterator[tuple[str, Hashable, Callable[[int], NDArray[Any]]]]:
        network, stream, periods = self.network, self._stream, self.network.periods
        for name, customer in network.customers.items():
            model, late = customer.demand, customer.lateness
            if isinstance(model, StatedDemand) and model.is_constant:
                yield "demand", name, partial(_constant, model.opening_mean, periods)
            else:
                common = partial(self._common, model.group.name) if model.group else None
                yield "demand", name, model.sampler(stream("demand", name), common)
            if late.is_random:
                ahead = max(-late.values[0], 0)  # bills due after the run are paid in it
                yield (
                    "lateness",
                    name,
                    partial(_delays, late, periods + ahead, stream("lateness", name)),
                )
            for link in customer.inputs:
                if customer.pays_early and link.invoices.opening:
                    own = stream("opening invoices", link.seller, link.buyer)
                    yield "pay_days", link.invoices, partial(_pay_days, late, link, own)
        for link in network.drawn_lead_times:
            own = stream("lead time", link.seller, link.buyer)
            yield "lead_times", link, partial(_delays, link.lead_time, periods, own)
        for shock in network.random_shocks:
            yield "struck", shock, partial(_chosen, shock, stream("shock", *shock.stream))


# The block last drawn from. A large network runs a block in many chunks, and each would otherwise
# have to draw all the rows before its own.
_paused: deque[_Block] = deque(maxlen=1)


def _rows_of_block(
    network: Network, seed: int, number: int, start: int, stop: int
) -> Iterator[tuple[str, Hashable, NDArray[Any]]]:
    block = None
    with suppress(IndexError):
        block = _paused.pop()  # taken out, so that no other thread draws from it meanwhile
    is_same = block and block.network is network and (block.seed, block.number) == (seed, number)
    if block is None or not is_same or block.reached > start:
        block = _Block(network, seed, number)
    yield from block.rows(start, stop)
    _paused.append(block)


def _constant(demand: float, periods: int, count: int) -> Array:
    return np.full((count, periods), demand)


def _delays(delay: Delay, periods: int, generator: Generator, count: int) -> Indices:
    return delay.draw(generator, (count, periods))


def _pay_days(late: Delay, link: LinkSetup, generator: Generator, count: int) -> Indices:
    dues = np.array([due for due, _ in link.invoices.opening])
    return np.asarray(dues + late.at_least(1 - dues, generator.random((count, len(dues)))))


def _chosen(shock: RandomShock, generator: Generator, count: int) -> Indices:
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
