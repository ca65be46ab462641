"""Asking a firm's policy, and what the policy sees of both sides of the firm."""

from chainsim.books.books import Books
from chainsim.engines.events.goods.side import Goods
from chainsim.engines.events.world import World
from chainsim.network.network import FirmSetup, share_due
from chainsim.policies.plan import Plan
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import BuiltIn, placed
from chainsim.results.records import Decision


class Manager:
    def __init__(
        self, world: World, setup: FirmSetup, plan: Plan, goods: Goods, books: Books
    ) -> None:
        self._setup, self._plan, self._policy = setup, plan, plan.fresh_policy()
        self._view = FirmView(world, setup, plan, goods, books)
        record = world.record
        self._decisions = record.decisions if record and record.keeps_reasons else None

    def order(self, position: float) -> float:
        self._view._position = position
        wanted = self._plan.ask(self._policy, self._view)
        quantity: float = placed(wanted, position, self._setup.capacity)
        if self._decisions is not None:
            self._decisions.append(self._explained(wanted, quantity))
        return quantity

    def _explained(self, wanted: float, quantity: float) -> Decision:
        view, policy = self._view, self._policy
        rule = (
            policy.explain(view)
            if isinstance(policy, BuiltIn)
            else f"Chosen by the policy {self._plan.policy_name!r}."
        )
        if wanted > self._setup.capacity:
            rule += f" Capacity caps the order at {quantity:g}."
        return Decision(
            period=view.period,
            firm=self._setup.name,
            order=quantity,
            inventory_position=view.inventory_position,
            net_cash=view.net_cash,
            effective_working_capital=view.effective_working_capital,
            unit_price=view.unit_price,
            thresholds=None if self._plan.thresholds is None else view.thresholds,
            rule=rule,
        )


class FirmView:
    """The `View` of one firm in one replication."""

    __slots__ = ("_books", "_goods", "_plan", "_position", "_setup", "_world")

    def __init__(
        self, world: World, setup: FirmSetup, plan: Plan, goods: Goods, books: Books
    ) -> None:
        self._world, self._setup, self._plan = world, setup, plan
        self._goods, self._books, self._position = goods, books, 0.0

    @property
    def period(self) -> int:
        return self._world.period

    @property
    def inventory_position(self) -> float:
        return self._position

    @property
    def net_cash(self) -> float:
        return self._books.ledger.net_cash

    @property
    def unit_price(self) -> float:
        return self._setup.unit_price

    @property
    def thresholds(self) -> Thresholds:
        return self._plan.thresholds_in(self._world.period)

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
        for link, quantity in self._goods.purchasing.unbilled.items():
            if quantity and link.at_shipment:
                due = share_due(link.at_shipment, today, terms) / (1 - link.prebilled)
                cash -= quantity * link.price * due
        for link, quantity in self._goods.sales.orders.backlog.items():
            in_time = terms - network.lag_of(link.buyer)
            cash += quantity * link.price * share_due(link.at_shipment, today, in_time)
        cash += self._plan.foreseen.item(today - 1)
        return self._setup.unit_price * self._position + cash
