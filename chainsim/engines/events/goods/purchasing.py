"""A firm's purchasing: its orders, and what arrives."""

from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office
from chainsim.network.network import FirmSetup, LinkSetup


def shares_without(links: tuple[LinkSetup, ...], failed: set[str]) -> list[tuple[LinkSetup, float]]:
    """Each link's part of a split order, once the failed sellers' shares move to the others."""
    alive = [link for link in links if link.seller not in failed]
    total = sum(link.share for link in alive)
    shares = [(link, link.share / total if total else 1 / len(alive)) for link in alive]
    return [(link, share) for link, share in shares if share]


class Purchasing:
    def __init__(self, office: Office, setup: FirmSetup) -> None:
        self._office, self._setup, inputs = office, setup, setup.inputs
        self.arrived = dict.fromkeys(inputs, 0.0)  # and not yet made into product
        self.unbilled = {x: x.opening_backlog * (1 - x.prebilled) for x in inputs}
        self.pipeline = sum((x.opening_backlog * setup.in_position(x) for x in inputs), 0.0)
        self.inbound = sum(  # sets of inputs that are billed, and not yet made into product
            (x.opening_backlog * setup.in_sets(x) * x.prebilled for x in inputs), 0.0
        )
        self.holds = 0
        self._failed_sellers: set[str] = set()
        self._parts = (
            [(x, x.units) for x in inputs] if setup.assembles else shares_without(inputs, set())
        )
        self._has_arrivals = False
        office.mailbox |= {
            msg.Shipment: self._on_arrival,
            msg.Cancellation: self._on_cancellation,
            msg.Hold: self._on_hold,
            msg.Release: self._on_hold,
        }

    @property
    def is_reviewing(self) -> bool:
        """Whether the firm decides on an order today."""
        office = self._office
        is_due = not (office.world.period - 1) % self._setup.review_every
        return is_due and bool(self._parts) and not office.has_failed

    def order(self, quantity: float) -> None:
        self.pipeline += quantity
        for link, per_unit in self._parts:
            part = quantity * per_unit
            self.unbilled[link] += part
            self._office.world.send(
                msg.Order(link.buyer, link.seller, part, part * link.price, link)
            )

    def count_billed(self, link: LinkSetup, quantity: float) -> None:
        self.unbilled[link] -= quantity
        self.inbound += quantity * self._setup.in_sets(link)

    def count_credited(self, link: LinkSetup, quantity: float) -> None:
        self.inbound -= quantity * self._setup.in_sets(link)

    def _on_arrival(self, shipment: msg.Shipment) -> None:
        self.arrived[shipment.link] += shipment.quantity
        self._has_arrivals = True

    def make(self) -> float:
        """Turn what has arrived into product."""
        if not self._has_arrivals:
            return 0.0
        self._has_arrivals, arrived = False, self.arrived
        if self._setup.assembles:
            made = min(quantity / link.units for link, quantity in arrived.items())
            for link, quantity in arrived.items():
                arrived[link] = max(quantity - made * link.units, 0.0)
        else:
            made = sum(arrived.values())
            self.arrived = dict.fromkeys(arrived, 0.0)
        self.pipeline -= made
        self.inbound -= made
        return made

    @property
    def parts_held(self) -> float:
        """The parts that wait for others, by value, in units of product."""
        setup = self._setup
        if not (setup.assembles and setup.unit_value):
            return 0.0
        return sum(x.input_value * held for x, held in self.arrived.items()) / setup.unit_value

    def _on_cancellation(self, notice: msg.Cancellation) -> None:
        self.unbilled[notice.link] = 0.0
        self.pipeline -= notice.quantity * self._setup.in_position(notice.link)

    def _on_hold(self, notice: msg.OnLink) -> None:
        self.holds += 1 if isinstance(notice, msg.Hold) else -1

    def lose_seller(self, seller: str) -> None:
        setup = self._setup
        if any(link.seller == seller for link in setup.inputs):
            self._failed_sellers.add(seller)
            # An assembler can make nothing without that part, so it stops buying the others.
            self._parts = (
                [] if setup.assembles else shares_without(setup.inputs, self._failed_sellers)
            )
