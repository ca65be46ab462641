"""What the agents of one replication share: the clock, the post and the record."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import simpy

from chainsim.books.orders import OrderBook
from chainsim.engines.events.clock import Clock
from chainsim.engines.events.messages import Message
from chainsim.engines.model import Model
from chainsim.engines.streams import Draws
from chainsim.network.links import Channel, LinkSetup
from chainsim.results.records import Record

Moment = tuple[int, int]  # a period, and a tick in it
Handlers = dict[type[Message], Callable[[Any], None]]


class World:
    def __init__(self, model: Model, draws: Draws, row: int, record: Record | None) -> None:
        self.network = network = model.network
        self.clock = Clock(network.tiers, network.receipts_first)
        self.record = record
        self.period = 0
        self.mailboxes: dict[str, Handlers] = {}
        self.order_books: dict[str, OrderBook] = {}  # a buyer may ask after its orders
        # What a firm tells those upstream: its position, and its orders that are still on the way.
        self.reports: dict[str, Callable[[], tuple[float, dict[LinkSetup, float]]]] = {}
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
        self._failed: set[str] = set()
        self.stranded: set[str] = set()  # the firms whose backlog is not charged

    def count_failure(self, party: str) -> None:
        self.note("bankruptcy", party)
        if self.network.spares_stranded:
            self._failed.add(party)
            self.stranded = self.network.cut_off_by(self._failed)

    def send(self, message: Message, arrives: Moment | None = None) -> None:
        """Deliver a message now, or when it `arrives`."""
        period = self.period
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
        if arrives is not None:
            self.deliver(message, arrives)
        elif self._events is not None and message.kind_on_arrival:
            self._arrive(message, period)
        else:
            self.mailboxes[message.target][type(message)](message)

    def deliver(self, message: Message, arrives: Moment) -> None:
        """Have a message arrive later. One that is on its way at the start was never sent."""
        period, tick = arrives
        self.clock.at(period, tick).callbacks.append(partial(self._arrive, message, period))

    def _arrive(self, message: Message, period: int, _: simpy.Event | None = None) -> None:
        if self._events is not None and (kind := message.kind_on_arrival):
            self._events.append(
                (period, kind, message.source, message.target, message.quantity, message.amount)
            )
        self.mailboxes[message.target][type(message)](message)

    def note(self, kind: str, source: str, amount: float = 0.0, about: str = "") -> None:
        """Record something that happened to one party."""
        if self._events is not None:
            self._events.append((self.period, kind, source, about, 0.0, amount))

    def demand(self, customer: str) -> list[float]:
        demand: list[float] = self._draws.demand[customer][self._row].tolist()
        return demand

    def lateness(self, customer: str) -> Sequence[int]:
        """By due period, from 1. It repeats, so one value serves if it is not drawn."""
        drawn = self._draws.lateness.get(customer)
        if drawn is None:
            return self.network.customers[customer].lateness.values
        return list(drawn[self._row].tolist())

    def pay_days(self, channel: Channel) -> list[int]:
        """When each opening invoice is paid, where each draws that for itself."""
        drawn = self._draws.pay_days.get(channel)
        return [] if drawn is None else list(drawn[self._row].tolist())

    def drawn_lead_time(self, link: LinkSetup, period: int) -> int:
        return int(self._draws.lead_times[link][self._row, period - 1])
