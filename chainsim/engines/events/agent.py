"""What every party does: hold claims, hear of failures, and announce its own."""

from abc import ABC, abstractmethod
from collections.abc import Generator

import simpy

from chainsim.books.invoices import Allocation, Invoice
from chainsim.books.receivables import Receivables
from chainsim.engines.events import messages as msg
from chainsim.engines.events.world import Handlers, World
from chainsim.scenario.network import LinkSetup, Shocks

Process = Generator[simpy.Event, object, None]


class Agent(ABC):
    def __init__(self, name: str, shocks: Shocks, world: World, receivables: Receivables) -> None:
        self.name = name
        self.shocks = shocks
        self.world = world
        self.clock = world.clock
        self.receivables = receivables
        self.period = 0
        self.has_failed = False
        self.mailbox: Handlers = {msg.Failure: self.on_failure}
        world.mailboxes[name] = self.mailbox

    @abstractmethod
    def live(self) -> Process:
        """The party's process on the clock."""

    @abstractmethod
    def owe(self, invoice: Invoice) -> None:
        """Take on a bill that was open at the start."""

    def hold(self, invoice: Invoice) -> None:
        """Take on a claim that was open at the start."""
        self.receivables.add(invoice)

    def on_failure(self, notice: msg.Failure) -> None:
        self.receivables.call_in(notice.source, self.clock.next_run())

    def announce_failure(self) -> None:
        self.has_failed = True
        self.world.count_failure(self.name)
        for contact in sorted(self.world.contacts[self.name]):
            self.world.send(msg.Failure(self.name, contact, 0.0, 0.0), self.period)

    def remit(
        self, paid: Allocation, discounts: Allocation, arrives: tuple[int, int] | None
    ) -> None:
        """Send each creditor one payment."""
        payments: dict[str | None, msg.Payment] = {}
        for part in paid:
            creditor = part[0].channel.creditor
            if payment := payments.get(creditor):
                payment.amount += part[1]
                payment.paid.append(part)
            elif creditor is not None:
                payments[creditor] = msg.Payment(self.name, creditor, 0.0, part[1], [part], [])
        for invoice, amount in discounts:
            payments[invoice.channel.creditor].discounts.append((invoice, amount))
        for payment in payments.values():
            self.world.send(payment, self.period, arrives)

    def disclaim(self, lost: Allocation, arrives: tuple[int, int] | None) -> None:
        """Tell each creditor what it will never get."""
        by_creditor: dict[str, Allocation] = {}
        for invoice, amount in lost:
            if invoice.channel.creditor is not None:
                by_creditor.setdefault(invoice.channel.creditor, []).append((invoice, amount))
        for creditor, part in by_creditor.items():
            total = sum(amount for _, amount in part)
            self.world.send(
                msg.WriteOff(self.name, creditor, 0.0, total, part), self.period, arrives
            )


def shares_without(links: tuple[LinkSetup, ...], failed: set[str]) -> list[tuple[LinkSetup, float]]:
    """Each link's part of a split order, once the failed sellers' shares move to the others."""
    alive = [link for link in links if link.seller not in failed]
    total = sum(link.share for link in alive)
    shares = [(link, link.share / total if total else 1 / len(alive)) for link in alive]
    return [(link, share) for link, share in shares if share]
