"""A firm's purchasing: its orders, and what arrives."""

import math
from collections.abc import Collection, Sequence

from chainsim.core.arithmetic import dust
from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office
from chainsim.network.links import LinkSetup
from chainsim.network.parties import FirmSetup

_TIDY_AT = 64


def shares_without(
    links: Sequence[LinkSetup], left_out: Collection[str]
) -> list[tuple[LinkSetup, float]]:
    """Each link's part of a split order, once some sellers' shares move to the others."""
    used = [link for link in links if link.seller not in left_out]
    total = sum(link.share for link in used)
    shares = [(link, link.share / total if total else 1 / len(used)) for link in used]
    return [(link, share) for link, share in shares if share]


class Input:
    """One of the things that a firm makes its product from, and the links that supply it."""

    __slots__ = ("links", "shares", "standing", "supply", "units", "waiting")

    def __init__(self, links: list[LinkSetup]) -> None:
        self.links, self.units = links, links[0].units
        self.shares = shares_without(links, ())
        self.waiting = 0.0  # what has arrived, and is not yet made into product
        self.supply = sum((x.opening_supply for x in links), 0.0)  # that, and all that is to come
        self.standing = 0.0  # the orders with late sellers, which count as no supply


class Purchasing:
    def __init__(self, office: Office, setup: FirmSetup) -> None:
        self._office, self._world, self._setup, links = office, office.world, setup, setup.inputs
        self._inputs = [Input(links) for links in setup.by_input]
        # What the sellers have been asked for and have not billed, and what is on its way to them.
        self.unbilled = {x: x.opening_backlog * (1 - x.prebilled) for x in links}
        self._in_sets = {x: setup.in_sets(x) for x in links}
        self._posted: list[tuple[int, msg.LateOrder]] = []
        # Sets of inputs that are billed, and not yet made into product.
        self.inbound = sum((x.opening_billed * self._in_sets[x] for x in links), 0.0)
        self.holds = 0
        self.late_sellers: list[str] = []
        self._failed_sellers: set[str] = set()
        self._has_arrivals, self._can_buy = False, bool(links)
        office.mailbox |= {
            msg.Shipment: self._on_arrival,
            msg.Cancellation: self._on_cancellation,
            msg.Hold: self._on_hold,
            msg.Release: self._on_hold,
        }
        for link in links:
            self._open(link)

    def _open(self, link: LinkSetup) -> None:
        world = self._world
        for period, units in enumerate(link.open_shipments, 1):
            if units:
                shipment = msg.Shipment(link.seller, link.buyer, units, units * link.price, link)
                world.deliver(shipment, (period, world.clock.supply))
        for period, units in enumerate(link.open_orders, 1):
            if units:
                world.deliver(*self._late_order(link, units, period))

    def _late_order(
        self, link: LinkSetup, units: float, period: int
    ) -> tuple[msg.LateOrder, tuple[int, int]]:
        order, network = (
            msg.LateOrder(link.buyer, link.seller, units, units * link.price, link),
            self._world.network,
        )
        self._posted.append((period, order))
        self.unbilled[link] += units
        # No goods move after the horizon, so an order that would arrive then never does.
        return order, (
            period if period <= network.periods else network.last_period + 1,
            self._world.clock.late_orders,
        )

    def travelling(self) -> dict[LinkSetup, float]:
        """When the firm orders: the orders that have not yet reached their sellers."""
        units: dict[LinkSetup, float] = {}
        if not self._posted:
            return units
        self._posted = [entry for entry in self._posted if entry[0] >= self._world.period]
        for _, order in self._posted:
            units[order.link] = units.get(order.link, 0.0) + order.quantity
        return units

    @property
    def is_reviewing(self) -> bool:
        """Whether the firm decides on an order today."""
        is_due = not (self._world.period - 1) % self._setup.review_every
        return is_due and self._can_buy and not self._office.has_failed

    @property
    def on_order(self) -> float:
        """The least supply of any input, in units of product."""
        least = math.inf if self._inputs else 0.0
        for each in self._inputs:
            if (supply := (each.supply - each.standing) / each.units) < least:
                least = supply
        return least

    def review_sellers(self, switch_after: int) -> None:
        """Turn away from sellers that hold an order for too long, unless all of an input's do."""
        books, latest = self._world.order_books, self._world.period - switch_after
        travelling, self.late_sellers = self.travelling(), []
        for each in self._inputs:
            alive = [link for link in each.links if link.seller not in self._failed_sellers]
            late = [link for link in alive if books[link.seller].oldest(link) < latest]
            late = late if len(late) < len(alive) else []
            self.late_sellers += [link.seller for link in late]
            each.standing = sum(books[x.seller].backlog[x] + travelling.get(x, 0.0) for x in late)
            each.shares = shares_without(alive, {link.seller for link in late})

    def order(self, quantity: float) -> None:
        """Of each input, what lifts its supply to that which is on order, and `quantity` more."""
        least, world = self.on_order if len(self._inputs) > 1 else None, self._world
        for each in self._inputs:
            units = quantity * each.units
            if least is not None:
                ahead = each.supply - each.standing - least * each.units
                units -= ahead * (ahead > dust(each.supply))
                if units <= dust(each.supply) and ahead > dust(each.supply):
                    continue
            each.supply += units
            for link, share in each.shares:
                part = units * share
                if link.in_loop or link.order_delay:
                    world.send(*self._late_order(link, part, world.period + link.order_delay))
                else:
                    self.unbilled[link] += part
                    world.send(msg.Order(link.buyer, link.seller, part, part * link.price, link))
        if len(self._posted) > _TIDY_AT:
            self.travelling()

    def count_billed(self, link: LinkSetup, quantity: float) -> None:
        self.unbilled[link] -= quantity
        self.inbound += quantity * self._in_sets[link]

    def count_credited(self, link: LinkSetup, quantity: float) -> None:
        self.inbound -= quantity * self._in_sets[link]

    def _on_arrival(self, shipment: msg.Shipment) -> None:
        self._inputs[shipment.link.input].waiting += shipment.quantity
        self._has_arrivals = True

    def make(self) -> float:
        """Turn what has arrived into product."""
        if not self._has_arrivals:
            return 0.0
        self._has_arrivals, made = False, math.inf
        for each in self._inputs:
            if (sets := each.waiting / each.units) < made:
                made = sets
        for each in self._inputs:
            used = made * each.units
            each.waiting = each.waiting - used if each.waiting > used else 0.0
            each.supply -= used
        self.inbound -= made
        return made

    @property
    def parts_held(self) -> float:
        """An assembler's parts that wait for others, by value, in units of product."""
        setup = self._setup
        if not setup.unit_value:
            return 0.0
        return sum(x.links[0].input_value * x.waiting for x in self._inputs) / setup.unit_value

    def _on_cancellation(self, notice: msg.Cancellation) -> None:
        self.unbilled[notice.link] = 0.0
        self._inputs[notice.link.input].supply -= notice.quantity

    def _on_hold(self, notice: msg.OnLink) -> None:
        self.holds += 1 if isinstance(notice, msg.Hold) else -1

    def withdraw(self, seller: str | None = None) -> None:
        """Cancel the orders that are on their way to one seller, or to all."""
        for period, order in self._posted:
            if period >= self._world.clock.next_run() and seller in (None, order.target):
                link, units = order.link, order.quantity
                order.quantity = order.amount = 0.0
                if units:
                    self._inputs[link.input].supply -= units
                    self.unbilled[link] = 0.0
                    self._world.note("withdrawal", link.buyer, units * link.price, link.seller)

    def lose_seller(self, seller: str) -> None:
        self._failed_sellers.add(seller)
        self.withdraw(seller)
        for each in self._inputs:
            each.shares = shares_without(each.links, self._failed_sellers)
        # Without one input it can make nothing, so it stops buying the others.
        self._can_buy = self._can_buy and all(each.shares for each in self._inputs)
