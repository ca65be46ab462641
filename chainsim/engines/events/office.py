"""What all the departments of one party share: who it is, and its post."""

from chainsim.engines.events import messages as msg
from chainsim.engines.events.world import Handlers, World
from chainsim.network.links import LinkSetup
from chainsim.network.shocks import Shocks


class Office:
    __slots__ = ("has_failed", "mailbox", "name", "shocks", "world")

    def __init__(self, name: str, shocks: Shocks, world: World) -> None:
        self.name, self.shocks, self.world = name, shocks, world
        self.has_failed = False
        self.mailbox: Handlers = {}
        world.mailboxes[name] = self.mailbox

    @property
    def is_stopped(self) -> bool:
        """Whether a shock keeps it from paying today."""
        return self.world.period in self.shocks.payment_stops

    def tell_buyer(self, kind: type[msg.OnLink], link: LinkSetup, quantity: float = 0.0) -> None:
        self.world.send(kind(link.seller, link.buyer, quantity, quantity * link.price, link))

    def announce_failure(self) -> None:
        self.has_failed = True
        self.world.count_failure(self.name)
        for contact in sorted(self.world.contacts[self.name]):
            self.world.send(msg.Failure(self.name, contact, 0.0, 0.0))
