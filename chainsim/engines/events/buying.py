"""The buying side of a firm: its policy, its orders, and what arrives."""

from numbers import Real
from typing import TYPE_CHECKING

from chainsim import limits
from chainsim.engines.events import messages as msg
from chainsim.engines.events.agent import shares_without
from chainsim.plugins import PLUGIN_FAULTS, account_of
from chainsim.policies.plan import Plan
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import BuiltIn, placed
from chainsim.results.records import Decision
from chainsim.scenario.network import LinkSetup

if TYPE_CHECKING:
    from chainsim.engines.events.firm import Firm


class Purchasing:
    def __init__(self, firm: "Firm", plan: Plan) -> None:
        setup = firm.setup
        self.plan = plan
        self.arrived = dict.fromkeys(setup.inputs, 0.0)  # and not yet made into product
        self.unbilled = {x: x.opening_backlog * (not x.bills_on_order) for x in setup.inputs}
        self.purchases = 0.0
        self.position = 0.0  # as the policy last saw it
        self.pipeline = sum(x.opening_backlog * self._in_product(firm, x) for x in setup.inputs)
        self.holds = 0
        self.inbound = sum(  # sets of inputs that are billed, and not yet made into product
            (x.opening_backlog * setup.in_sets(x) for x in setup.inputs if x.bills_on_order), 0.0
        )
        self._firm = firm
        self._policy = plan.fresh_policy()
        self._view = FirmView(firm, self)
        self._failed_sellers: set[str] = set()
        self._parts = shares_without(setup.inputs, set())
        if setup.assembles:
            self._parts = [(link, link.units) for link in setup.inputs]
        self._has_arrivals = False
        firm.mailbox |= {
            msg.Shipment: self._on_arrival,
            msg.Cancellation: self._on_cancellation,
            msg.Hold: self._on_hold,
            msg.Release: self._on_hold,
        }

    @staticmethod
    def _in_product(firm: "Firm", link: LinkSetup) -> float:
        """What one unit of an input adds to the position."""
        return 1 / (link.units * len(firm.setup.inputs)) if firm.setup.assembles else 1.0

    def order(self) -> float:
        firm, period = self._firm, self._firm.period
        if not self._parts or (period - 1) % firm.setup.review_every:
            return 0.0
        self.position = firm.position
        wanted = self._ask_policy(period)
        quantity: float = placed(wanted, self.position, firm.setup.capacity)
        if firm.world.record and firm.world.record.keeps_reasons:
            firm.world.record.decisions.append(self._decision(wanted, quantity))
        if quantity:
            self.pipeline += quantity
            for link, per_unit in self._parts:
                part = quantity * per_unit
                self.unbilled[link] += part
                firm.world.send(
                    msg.Order(firm.name, link.seller, part, part * link.price, link), period
                )
        return quantity

    def _ask_policy(self, period: int) -> float:
        try:
            wanted = self._policy.order(self._view)
        except PLUGIN_FAULTS as error:
            self.plan.fail(period, f"raised {account_of(error)}", error)
        if type(wanted) is not float:
            wanted = wanted.item() if getattr(wanted, "shape", None) == () else wanted
            if isinstance(wanted, bool) or not isinstance(wanted, Real):
                self.plan.refuse(period, wanted)
        if not 0.0 <= wanted <= limits.ORDER:
            self.plan.refuse(period, wanted)
        return float(wanted)

    def _decision(self, wanted: float, quantity: float) -> Decision:
        view, policy = self._view, self._policy
        rule = (
            policy.explain(view)
            if isinstance(policy, BuiltIn)
            else f"Chosen by the policy {self.plan.policy_name!r}."
        )
        if wanted > self._firm.setup.capacity:
            rule += f" Capacity caps the order at {quantity:g}."
        return Decision(
            period=view.period,
            firm=self._firm.name,
            order=quantity,
            inventory_position=view.inventory_position,
            net_cash=view.net_cash,
            effective_working_capital=view.effective_working_capital,
            unit_price=view.unit_price,
            thresholds=None if self.plan.thresholds is None else view.thresholds,
            rule=rule,
        )

    def _on_arrival(self, shipment: msg.Shipment) -> None:
        self.arrived[shipment.link] += shipment.quantity
        self._has_arrivals = True

    def make(self) -> float:
        """Turn what has arrived into product."""
        if not self._has_arrivals:
            return 0.0
        self._has_arrivals, arrived = False, self.arrived
        if self._firm.setup.assembles:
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
        setup = self._firm.setup
        if not (setup.assembles and setup.unit_value):
            return 0.0
        return sum(x.input_value * held for x, held in self.arrived.items()) / setup.unit_value

    def _on_cancellation(self, notice: msg.Cancellation) -> None:
        self.unbilled[notice.link] = 0.0
        self.pipeline -= notice.quantity * self._in_product(self._firm, notice.link)

    def _on_hold(self, notice: msg.OnLink) -> None:
        self.holds += 1 if isinstance(notice, msg.Hold) else -1

    def lose_seller(self, seller: str) -> None:
        setup = self._firm.setup
        if any(link.seller == seller for link in setup.inputs):
            self._failed_sellers.add(seller)
            # An assembler can make nothing without that part, so it stops buying the others.
            self._parts = (
                [] if setup.assembles else shares_without(setup.inputs, self._failed_sellers)
            )


class FirmView:
    """What a policy sees of its firm."""

    __slots__ = ("_firm", "_purchasing")

    def __init__(self, firm: "Firm", purchasing: Purchasing) -> None:
        self._firm, self._purchasing = firm, purchasing

    @property
    def period(self) -> int:
        return self._firm.period

    @property
    def inventory_position(self) -> float:
        return self._purchasing.position

    @property
    def net_cash(self) -> float:
        return self._firm.ledger.net_cash

    @property
    def unit_price(self) -> float:
        return self._firm.setup.unit_price

    @property
    def thresholds(self) -> Thresholds:
        return self._purchasing.plan.thresholds_in(self._firm.period)

    def payables_due(self, ahead: int) -> float:
        return self._firm.books.payables.due_within(self.period + ahead, self.period + ahead)

    def receivables_due(self, ahead: int) -> float:
        return self._firm.receivables.due_within(self.period + ahead, self.period + ahead)

    @property
    def effective_working_capital(self) -> float:
        firm = self._firm
        today, terms = firm.period, firm.setup.terms
        cash = firm.ledger.net_cash - firm.books.payables.due_within(today, today + terms)
        cash += firm.receivables.due_within(today, today + terms - 1)
        for link, quantity in self._purchasing.unbilled.items():
            if link.terms.net <= terms:
                cash -= quantity * link.price
        for link, quantity in firm.desk.orders.backlog.items():
            if not link.bills_on_order and link.terms.net < terms:
                cash += quantity * link.price
        cash += self._purchasing.plan.expected_sales.item(today - 1)
        return firm.setup.unit_price * self.inventory_position + cash
