"""What the agents of one replication share: the clock, the post and the record."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import simpy

from chainsim.engines.events.clock import Clock
from chainsim.engines.events.messages import Message
from chainsim.engines.model import Model
from chainsim.engines.streams import Draws
from chainsim.results.records import Record
from chainsim.scenario.delays import Delay
from chainsim.scenario.network import LinkSetup

Handlers = dict[type[Message], Callable[[Any], None]]


class World:
    def __init__(self, model: Model, draws: Draws, row: int, record: Record | None) -> None:
        self.network = network = model.network
        self.clock = Clock(network.tiers)
        self.record = record
        self.mailboxes: dict[str, Handlers] = {}
        self.contacts: defaultdict[str, set[str]] = defaultdict(set)
        for channel in network.channels:
            if channel.creditor is not None:
                self.contacts[channel.debtor].add(channel.creditor)
                self.contacts[channel.creditor].add(channel.debtor)
        self.debtors = {channel.debtor for channel in network.channels}
        # Only then can anything reach a firm between its close and the end of the period.
        self.has_aftermath = network.has_failures or any(x.penalty_share for x in network.channels)
        self._events = record.events if record and record.keeps_books else None
        self._draws, self._row = draws, row

    def send(self, message: Message, period: int, arrives: tuple[int, int] | None = None) -> None:
        """Deliver a message now, or at the period and tick at which it `arrives`."""
        if self._events is not None:
            self._events.append(
                (
                    period,
                    message.kind,
                    message.source,
                    message.target,
                    message.quantity,
                    message.amount,
                )
            )
        if arrives is None:
            self._deliver(message, period)
        else:
            self.clock.at(*arrives, (message, arrives[0])).callbacks.append(self._arrive)

    def _arrive(self, timer: simpy.Event) -> None:
        self._deliver(*timer.value)  # type: ignore[misc]

    def _deliver(self, message: Message, period: int) -> None:
        if self._events is not None and (kind := message.kind_on_arrival):
            self._events.append(
                (period, kind, message.source, message.target, message.quantity, message.amount)
            )
        self.mailboxes[message.target][type(message)](message)

    def note(self, kind: str, source: str, amount: float = 0.0) -> None:
        """Record something that happened to one party."""
        if self._events is not None:
            self._events.append((self.clock.period, kind, source, "", 0.0, amount))

    def demand(self, customer: str) -> list[float]:
        demand: list[float] = self._draws.demand[customer][self._row].tolist()
        return demand

    def lateness(self, customer: str, delay: Delay, due: int) -> int:
        if not delay.is_random:
            return delay.longest
        return int(self._draws.lateness[customer][self._row, (due - 1) % self.network.periods])

    def lead_time(self, link: LinkSetup, period: int) -> int:
        drawn = self._draws.lead_times.get(link)
        return link.lead_time.values[0] if drawn is None else int(drawn[self._row, period - 1])
