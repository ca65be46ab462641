"""What the engine asks of every party."""

from abc import ABC, abstractmethod
from collections.abc import Generator

import simpy

from chainsim.books.invoices import Invoice
from chainsim.books.receivables import Receivables
from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office

Process = Generator[simpy.Event, object, None]


class Agent(ABC):
    def __init__(self, office: Office, receivables: Receivables) -> None:
        self.office, self.world, self.receivables = office, office.world, receivables
        office.mailbox[msg.Failure] = self.on_failure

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
        self.receivables.call_in(notice.source, self.world.clock.next_run())
