"""One product of a firm: its stock, between purchasing and sales."""

from collections.abc import Callable

from chainsim.books.charges import inventory_charges
from chainsim.engines.events.goods.purchasing import Purchasing
from chainsim.engines.events.goods.sales import Billing, Sales
from chainsim.engines.events.office import Office
from chainsim.network.parties import FirmSetup

# Given whether only customers are served: the most to ship to some buyers in this period.
AskCaps = Callable[[bool], dict[str, float]]


class Goods:
    def __init__(
        self, office: Office, setup: FirmSetup, billing: Billing, book_made: Callable[[float], None]
    ) -> None:
        self.stock = float(setup.stock)
        self.purchasing = Purchasing(office, setup)
        self.sales = Sales(office, setup.outputs, billing)
        self.ordered = 0.0  # today
        # So far: what was asked for on each link, and what of it was not shipped at once.
        self.demand = dict.fromkeys(setup.outputs, 0.0)
        self.unfilled = dict.fromkeys(setup.outputs, 0.0)
        self.demand_today = self.lost_margin = 0.0
        self.stranded = 0.0  # the backlog that was not charged, summed over periods
        self._office, self._setup, self._book_made = office, setup, book_made
        self._lost_today = 0.0
        self._lost_sales_links = [link for link in setup.outputs if link.loses_sales]

    @property
    def on_order(self) -> float:
        return 0.0 if self._office.has_failed else self.purchasing.on_order

    @property
    def position(self) -> float:
        return self.stock + self.on_order - self.sales.orders.total

    @property
    def inbound(self) -> float:
        return 0.0 if self._office.has_failed else self.purchasing.inbound

    def order(self, quantity: float) -> None:
        self.ordered, self.demand_today, self._lost_today = quantity, 0.0, 0.0
        if quantity:
            self.purchasing.order(quantity)

    def ship(self, ask_caps: AskCaps | None) -> None:
        if self.sales.can_be_held:
            self.sales.review_holds()
        if self._office.has_failed:
            return
        if made := self.purchasing.make():
            self.stock += made
            self._book_made(made)
        if self.sales.orders.backlog or ask_caps:
            self._ship(False, ask_caps)

    def _ship(self, only_customers: bool, ask_caps: AskCaps | None) -> None:
        caps = ask_caps(only_customers) if ask_caps else None
        left = self.stock - self.sales.ship(self.stock, only_customers, caps)
        self.stock = 0.0 if left < 0 else left

    def serve_customers(self, ask_caps: AskCaps | None) -> None:
        if not self._office.has_failed:
            self._ship(True, ask_caps)
        self._count_unfilled()
        for link in self._lost_sales_links:
            lost = self.sales.lose(link)
            self._lost_today += lost
            self.lost_margin += lost * (link.price - self._setup.unit_price)

    def _count_unfilled(self) -> None:
        """Today's orders that have not been shipped, once no more can be today."""
        sales = self.sales
        for link, quantity in sales.today.items():
            waiting = quantity if self._office.has_failed else sales.orders.backlog.get(link, 0.0)
            self.demand_today += quantity
            self.demand[link] += quantity
            if waiting:
                self.unfilled[link] += min(quantity, waiting)
        sales.today.clear()

    def close(self) -> tuple[float, float, float]:
        """The period's holding, backorder and order costs."""
        if self.sales.today:
            self._count_unfilled()
        held = self.stock + self.purchasing.parts_held if self._setup.assembles else self.stock
        backlog = self.sales.orders.total
        if backlog and self._office.name in self._office.world.stranded:
            self.stranded, backlog = self.stranded + backlog, 0.0
        return inventory_charges(self._setup, held, backlog + self._lost_today, self.ordered > 0)

    def give_up(self) -> None:
        """The firm has failed."""
        self.sales.cancel()
        self.purchasing.withdraw()
        self.stock = 0.0

    def lose_contact(self, party: str) -> None:
        """A buyer or a seller has failed."""
        self.sales.cancel(party)
        self.purchasing.lose_seller(party)
