"""Asking a firm's policy, and what the policy sees of both sides of the firm."""

from chainsim.books.books import Books
from chainsim.core.arithmetic import covers
from chainsim.core.errors import listing
from chainsim.engines.events.goods.side import Goods
from chainsim.engines.events.world import World
from chainsim.network.links import LinkSetup, share_due
from chainsim.network.parties import FirmSetup
from chainsim.policies.limit_views import PaymentView, ShipmentView
from chainsim.policies.plan import Plan
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import BuiltIn, placed
from chainsim.results.records import Decision, Limit


class Manager:
    def __init__(
        self, world: World, setup: FirmSetup, plan: Plan, goods: Goods, books: Books
    ) -> None:
        self._setup, self.plan, self._policy = setup, plan, plan.fresh_policy()
        self._world, self._goods, self._books = world, goods, books
        self._view = FirmView(world, setup, plan, goods, books)
        world.reports[setup.name] = lambda: (goods.position, goods.purchasing.travelling())
        record = world.record
        self._decisions = record.decisions if record and record.keeps_reasons else None

    def order(self, position: float) -> float:
        self._view._position = position
        wanted = self.plan.ask(self._policy, self._view)
        quantity: float = placed(wanted, position, self._setup)
        if self._decisions is not None:
            self._decisions.append(self._explained(wanted, quantity))
        self._view._seen = self._goods.sales.received
        return quantity

    def limit_payments(self, due: float, due_to: dict[str, float]) -> dict[str, float]:
        view = self._view
        seen = PaymentView(
            view.period, view.cash, view.credit_room, view.overdue, due, due_to.copy()
        )
        caps = self.plan.ask_limits(self._policy, seen)
        self._keep("payment", due_to, caps)
        return caps

    def limit_shipments(self, only_customers: bool) -> dict[str, float]:
        sales, receivables = self._goods.sales, self._books.receivables
        links = [x for x in self._setup.outputs if x.to_customer or not only_customers]
        ordered = {x.buyer: sales.orders.backlog.get(x, 0.0) for x in links}
        sent = {x.buyer: sales.sent_today.get(x, 0.0) for x in links}
        view = ShipmentView(
            self._world.period,
            self._view.cash,
            self._goods.stock,
            ordered.copy(),
            sent.copy(),
            {x.buyer: receivables.claims[x.invoices].owed for x in links},
            {x.buyer: receivables.overdue_on(x.invoices) for x in links},
        )
        caps = self.plan.ask_limits(self._policy, view)
        self._keep("shipment", ordered, {x: max(cap - sent[x], 0.0) for x, cap in caps.items()})
        return caps

    def _keep(self, kind: str, asked: dict[str, float], caps: dict[str, float]) -> None:
        if (record := self._world.record) and record.keeps_reasons:
            record.limits += [
                Limit(self._world.period, self._setup.name, kind, party, asked[party], cap)
                for party, cap in caps.items()
                if not covers(cap, asked[party])
            ]

    def _explained(self, wanted: float, quantity: float) -> Decision:
        view, policy = self._view, self._policy
        rule = (
            policy.explain(view)
            if isinstance(policy, BuiltIn)
            else f"Chosen by the policy {self.plan.policy_name!r}."
        )
        if wanted > self._setup.capacity:
            rule += f" Capacity caps the order at {quantity:g}."
        elif not covers(wanted, quantity):
            rule += f" The minimum order or the size of a lot raises {wanted:g} to {quantity:g}."
        if late := self._goods.purchasing.late_sellers:
            rule += f" Orders with {listing(late)} are late, and count as no supply."
        return Decision(
            period=view.period,
            firm=self._setup.name,
            order=quantity,
            inventory_position=view.inventory_position,
            net_cash=view.net_cash,
            effective_working_capital=view.effective_working_capital,
            unit_price=view.unit_price,
            thresholds=None if self.plan.thresholds is None else view.thresholds,
            rule=rule,
        )


class FirmView:
    """The `View` of one firm in one replication."""

    __slots__ = ("_books", "_goods", "_in_time", "_plan", "_position", "_seen", "_setup", "_world")

    def __init__(
        self, world: World, setup: FirmSetup, plan: Plan, goods: Goods, books: Books
    ) -> None:
        self._world, self._setup, self._plan = world, setup, plan
        self._goods, self._books, self._position = goods, books, 0.0
        self._seen = 0.0  # all that had been ordered from the firm at its last turn
        self._in_time: dict[LinkSetup, float] = {}  # of the links whose terms are no dates

    @property
    def period(self) -> int:
        return self._world.period

    @property
    def inventory_position(self) -> float:
        return self._position

    @property
    def stock(self) -> float:
        return self._goods.stock

    @property
    def backlog(self) -> float:
        return self._goods.sales.orders.total

    @property
    def on_order(self) -> float:
        return self._goods.on_order

    @property
    def demand(self) -> float:
        return self._goods.sales.received - self._seen

    @property
    def cash(self) -> float:
        return self._books.ledger.cash

    @property
    def overdue(self) -> float:
        return self._books.payables.overdue

    @property
    def credit_room(self) -> float:
        return max(self._setup.line_limit - self._books.ledger.drawn, 0.0)

    @property
    def net_cash(self) -> float:
        return self._books.ledger.net_cash

    @property
    def unit_price(self) -> float:
        return self._setup.unit_price

    @property
    def thresholds(self) -> Thresholds:
        return self._plan.thresholds_in(self._world.period)

    @property
    def figures(self) -> list[float]:
        return self._plan.figures_in(self._world.period)

    @property
    def overdue_from_customers(self) -> float:
        overdue_on = self._books.receivables.overdue_on
        return sum((overdue_on(x.invoices) for x in self._setup.outputs if x.to_customer), 0.0)

    @property
    def echelon_position(self) -> float:
        total = self._position
        for name, weight in self._plan.downstream.items():
            position, travelling = self._world.reports[name]()
            total += weight * position
            total -= sum(self._plan.weight_on(x) * units for x, units in travelling.items())
        return total

    def payables_due(self, ahead: int) -> float:
        return self._books.payables.due_within(self.period + ahead, self.period + ahead)

    def receivables_due(self, ahead: int) -> float:
        return self._books.receivables.due_within(self.period + ahead, self.period + ahead)

    def scheduled(self, ahead: int) -> float:
        return self._setup.schedule.net(self.period + ahead) if ahead > 0 else 0.0

    @property
    def effective_working_capital(self) -> float:
        books, today, terms = self._books, self._world.period, self._setup.terms
        cash = books.ledger.net_cash - books.payables.due_within(today, today + terms)
        cash += books.receivables.due_within(today, today + terms - 1)
        network = self._world.network
        if network.receipts_first:
            for item in books.receivables.falling_due(today + terms):
                if not network.lag_of(item.invoice.channel.debtor):
                    cash += item.owed
        # Orders that are not yet billed count as if billed today.
        travelling = self._goods.purchasing.travelling()
        for link, quantity in travelling.items():
            cash -= quantity * link.price * share_due(link.terms.parts, today, terms)
        known = self._in_time
        for link, quantity in self._goods.purchasing.unbilled.items():
            if quantity and link.at_shipment:
                share = known[link] if link in known else self._due_in_time(link)
                due = share / (1 - link.prebilled)
                cash -= (quantity - travelling.get(link, 0.0)) * link.price * due
        for link, quantity in self._goods.sales.orders.backlog.items():
            share = known[link] if link in known else self._due_in_time(link)
            cash += quantity * link.price * share
        cash += self._plan.foreseen.item(today - 1)
        return self._setup.unit_price * self._position + cash

    def _due_in_time(self, link: LinkSetup) -> float:
        """The share of the price that a shipment today would bring into W."""
        lag = self._world.network.lag_of(link.buyer) if link.seller == self._setup.name else 0
        share = share_due(link.at_shipment, self._world.period, self._setup.terms - lag)
        if not any(part.dates for part in link.at_shipment):
            self._in_time[link] = share
        return share
