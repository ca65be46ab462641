"""The quick path for one plain firm.

With one supplier that is never short and one punctual customer, it does not matter which bill
is paid first, so the books come down to the paper's state: stock, net cash, and two pipelines.
"""

from collections import deque

import numpy as np

from chainsim.books.charges import inventory_charges, money_charges
from chainsim.core.arithmetic import Array, Number, dust, is_zero, times
from chainsim.engines.batch.scalar_policies import Asker
from chainsim.engines.model import Advance, Model
from chainsim.engines.streams import Draws
from chainsim.network import keys
from chainsim.network.links import LinkSetup
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import placed
from chainsim.results.measures import Outcome
from chainsim.scenario.usage import declared
from chainsim.system.plugins import is_built_in

KEYS = (
    keys.PLAIN_FIRM
    | keys.OPERATIONS
    | keys.LEAD_TIMES
    | keys.LOST_SALES
    | keys.WARM_UP
    | keys.LOTS
    | keys.CORRELATED_DEMAND
    | declared(shocks="kind=demand party start end factor")
)


def can_run(model: Model) -> bool:
    """Whether a model has only the declared keys, with values that this path follows.

    An analysis may add shocks or change terms, so those are read from the network.
    """
    network = model.network
    if network.undeclared(KEYS) or model.values_claims or model.paths or network.random_shocks:
        return False
    if any(plan.limits_payments or plan.limits_shipments for plan in model.plans.values()):
        return False
    sizes = [len(x) for x in (network.firms, network.suppliers, network.customers, network.links)]
    return (
        sizes == [1, 1, 1, 2]
        and all(x.shocks.only_move_demand for x in network.parties.values())
        and not any(x.lead_time.is_random or x.offer for x in network.links)
        and all(x.terms.is_duration for x in network.links)
        and all(1 <= due <= x.terms.net for x in network.links for due, _ in x.invoices.opening)
    )


class Pipeline:
    """The invoices of one link that are not yet due, soonest first."""

    def __init__(self, link: LinkSetup, count: int) -> None:
        self.amounts: deque[Number] = deque([0.0] * link.terms.net)
        for due, amount in link.invoices.opening:
            self.amounts[due - 1] += amount
        self.total = np.full(count, float(sum(self.amounts)))

    def turn(self, invoiced: Array) -> Number:
        """Raise today's invoice, and return what falls due today."""
        self.amounts.append(invoiced)
        due = self.amounts.popleft()
        if len(self.amounts) == 1:
            self.total = invoiced
        elif self.amounts:
            self.total += invoiced
            self.total -= due
        return due

    def due_in(self, ahead: int) -> Array:
        amount = self.amounts[ahead] if 0 <= ahead < len(self.amounts) else 0.0
        return np.full(self.total.shape, amount)


class Sums:
    """Running sums since the warm-up. Costs are linear in them, so they are priced at the end."""

    def __init__(self, firm: "SingleFirm") -> None:
        count = len(firm.net)
        self.stock, self.short, self.unfilled, self.overdue, self.cash = np.zeros((5, count))
        self.payables, self.receivables, self.peak, self.orders = np.zeros((4, count))
        self.position, self.lowest = np.zeros(count), np.full(count, np.inf)
        self.squared_order = np.zeros(count)
        self.is_sound = np.ones(count, dtype=bool)
        self.sound_periods = np.zeros(count, dtype=np.int32)
        self.backlog_before, self.position_before = firm.backlog, firm.position.copy()


class SingleFirm:
    def __init__(self, model: Model, count: int) -> None:
        (self.plan,) = model.plans.values()
        self.firm = firm = model.network.firms[self.plan.firm]
        self.bought, self.sold = firm.inputs[0], firm.outputs[0]
        self.period = 0
        self.costs_in_cash = model.network.costs_in_cash
        self.backlog = np.full(count, self.sold.opening_backlog)
        self.inventory = firm.stock - self.backlog
        # With no lead time the two never differ, and are one array.
        self._has_lead = self.bought.lead_time.longest > 0
        self.position: Array = self.inventory.copy() if self._has_lead else self.inventory
        self.net = np.full(count, float(firm.cash))
        self.accrued, self._zero = np.zeros((2, count))
        self.payables, self.receivables = Pipeline(self.bought, count), Pipeline(self.sold, count)
        self._coming: deque[Number] = deque([0.0] * self.bought.lead_time.longest)
        self._asker, self._view = Asker(self.plan, count), SingleView(self)
        self.overdue: Number = 0.0
        # For the view: demand since its last turn, and the last period's cash and receipts.
        self.asked, self.cash_left, self.collected = self._zero, self.net.copy(), self._zero
        self.sums = Sums(self)

    def advance(self, demand: Array) -> None:
        self.trade(self.decide(), demand)

    def decide(self) -> Number | None:
        """Start a period. Returns what the policy wants, if it has a turn."""
        self.period += 1
        return None if (self.period - 1) % self.firm.review_every else self._asker.order(self._view)

    def trade(self, wanted: Number | None, demand: Array) -> None:
        ordered = self._zero if wanted is None else self._order(wanted)
        self._coming.append(ordered)
        arrived = self._coming.popleft()
        if self._has_lead:
            self.inventory += arrived
        self.cash_left = cash = self._pay(self.payables.turn(times(ordered, self.bought.price)))
        stock, short = self._sell(demand)
        self._close(stock, short, cash, ordered, arrived)

    def _order(self, wanted: Number) -> Array:
        # An order of dust matters here only if it is charged for.
        firm = self.firm
        is_plain = firm.capacity == np.inf and not (
            firm.order_cost or firm.minimum_order or firm.lot_size
        )
        ordered: Array = wanted if is_plain else placed(wanted, self.position, firm)
        self.position += ordered
        self.asked = self._zero
        return ordered

    def _pay(self, due: Number) -> Array:
        """The cash left after the payment run."""
        sums = self.sums
        self.net -= due
        if self.net.min() >= 0:
            self.overdue = 0.0
            sums.sound_periods += sums.is_sound
            return self.net.copy()
        cash: Array = np.maximum(self.net, self._zero)
        self.overdue = cash - self.net
        sums.overdue += self.overdue
        np.maximum(sums.peak, self.overdue, out=sums.peak)
        # The sum due is not kept, so dust is measured against the largest of today's invoices.
        sums.is_sound &= self.overdue <= dust(float(np.max(due)))
        sums.sound_periods += sums.is_sound
        return cash

    def _sell(self, demand: Array) -> tuple[Array, Array]:
        """The stock left at the close, and the backlog or the lost sales."""
        self.inventory -= demand
        stock: Array = np.maximum(self.inventory, self._zero)
        short: Array = stock - self.inventory
        if self.sold.loses_sales:
            self.inventory += short
            taken = billed = demand - short
        else:
            taken = billed = demand
            if not self.sold.bills_on_order:
                billed = demand + self.backlog - short
            self.backlog = short
            self.sums.unfilled += np.minimum(demand, short)
        if self._has_lead:
            self.position -= taken
        self.collected = self.receivables.turn(times(billed, self.sold.price))
        self.net += self.collected
        if self._asker.reads_demand:
            self.asked = self.asked + demand
        return stock, short

    def _close(
        self, stock: Array, short: Array, cash: Array, ordered: Array, arrived: Number
    ) -> None:
        firm, sums = self.firm, self.sums
        has_ordered = ordered > 0 if firm.order_cost else 0.0
        cost, backorder, ordering = inventory_charges(firm, stock, short, has_ordered)
        cost += backorder
        penalty, _, interest = money_charges(
            firm,
            self.overdue if firm.default_penalty else 0.0,
            0.0,
            cash if firm.interest_rate else 0.0,
        )
        if not is_zero(penalty):
            cost += penalty
        if not is_zero(interest):
            cost -= interest
        if firm.order_cost:
            cost += ordering
            sums.orders += has_ordered
        if self.costs_in_cash:
            self.net -= cost
        else:
            self.accrued += cost
        if firm.fixed_cost or firm.unit_cost:
            self.net -= firm.fixed_cost + firm.unit_cost * arrived
        np.minimum(sums.lowest, self.net, out=sums.lowest)
        sums.squared_order += ordered * ordered
        sums.stock += stock
        sums.short += short
        if self._has_lead:
            sums.position += self.position
        if firm.interest_rate:
            sums.cash += cash
        if self.payables.amounts:
            sums.payables += self.payables.total
        if self.receivables.amounts:
            sums.receivables += self.receivables.total

    @property
    def _owned(self) -> Array:
        return np.asarray(self.inventory + (0.0 if self.sold.bills_on_order else self.backlog))

    @property
    def working_capital(self) -> Array:
        coming = self.position - self.inventory
        goods = self.firm.unit_value * self._owned + self.bought.input_value * coming
        owed = self.receivables.total - self.payables.total
        return np.asarray(goods + self.net + owed - self.accrued)

    def totals(self, demands: Array, warm_up: int) -> Outcome:
        """`demands` are those of each period since the warm-up."""
        firm, sums, sold, demand = self.firm, self.sums, self.sold, demands.sum(axis=0)
        penalty, _, interest = money_charges(firm, sums.overdue, 0.0, sums.cash)
        lost, waited = (sums.short, self._zero) if sold.loses_sales else (self._zero, sums.short)
        shipped = demand - lost + sums.backlog_before - self.backlog
        ordered = self.position - sums.position_before + demand - lost
        inbound = sums.position - sums.stock + waited if self._has_lead else 0.0
        totals = {
            "inventory_cost": sum(inventory_charges(firm, sums.stock, sums.short, sums.orders)),
            "cash_cost": penalty - interest,
            "final_working_capital": self.working_capital,
            "final_total_payables": self.payables.total + self.overdue,
            "final_net_cash": self.net,
            "lowest_net_cash": sums.lowest,
            "first_overdue": (warm_up + 1 + sums.sound_periods) * ~sums.is_sound,
            "peak_overdue": sums.peak * ~sums.is_sound,
            "sales": sold.price * (demand if sold.bills_on_order else shipped),
            "purchases": self.bought.price * ordered,
            "ordered": ordered,
            "squared_order": sums.squared_order,
            "squared_demand": np.einsum("tr,tr->r", demands, demands),
            "lost_margin": (sold.price - firm.unit_price) * lost,
            "shipped": shipped,
            "summed_payables": sums.payables + sums.overdue,
            "summed_receivables": sums.receivables,
            "summed_inventory": sums.stock + inbound * firm.bought_share,
            "final_goods": self._owned + self.position - self.inventory,
        }
        totals |= dict.fromkeys(("demand", "customer_demand"), demand)
        totals |= dict.fromkeys(("unfilled", "customer_unfilled"), sums.unfilled + lost)
        totals |= dict.fromkeys(
            ("bad_debt", "bankruptcy_probability", "stranded", "peak_credit_line"), self._zero
        )
        return {name: values[None] for name, values in totals.items()}


class SingleView:
    def __init__(self, firm: SingleFirm) -> None:
        self._firm = firm
        self._is_trusted = is_built_in(type(firm.plan.policy))

    @property
    def period(self) -> int:
        return self._firm.period

    @property
    def inventory_position(self) -> Array:
        return self._firm.position if self._is_trusted else self._firm.position.copy()

    @property
    def stock(self) -> Array:
        return np.asarray(self._firm.inventory.clip(0.0))

    @property
    def backlog(self) -> Array:
        return self._firm.backlog.copy()

    @property
    def on_order(self) -> Array:
        return np.asarray(self._firm.position - self._firm.inventory)

    @property
    def demand(self) -> Array:
        return self._firm.asked.copy()

    @property
    def cash(self) -> Array:
        firm = self._firm
        *_, interest = money_charges(firm.firm, 0.0, 0.0, firm.cash_left)
        is_credited = firm.costs_in_cash and firm.period > 1
        return np.asarray(firm.cash_left + interest * is_credited + firm.collected)

    @property
    def overdue(self) -> Array:
        return np.asarray(self._firm.overdue + np.zeros(len(self._firm.net)))

    @property
    def credit_room(self) -> Array:
        return np.zeros(len(self._firm.net))

    @property
    def net_cash(self) -> Array:
        return self._firm.net.copy()

    @property
    def unit_price(self) -> float:
        return self._firm.firm.unit_price

    @property
    def thresholds(self) -> Thresholds:
        return self._firm.plan.thresholds_in(self.period)

    @property
    def figures(self) -> list[float]:
        return self._firm.plan.figures_in(self.period)

    @property
    def overdue_from_customers(self) -> float:
        return 0.0

    @property
    def echelon_position(self) -> Array:
        return self.inventory_position

    def payables_due(self, ahead: int) -> Array:
        return self._firm.payables.due_in(ahead)

    def receivables_due(self, ahead: int) -> Array:
        return self._firm.receivables.due_in(ahead)

    def scheduled(self, ahead: int) -> Array:
        return np.zeros(len(self._firm.net))

    @property
    def effective_working_capital(self) -> Array:
        firm, sold = self._firm, self._firm.sold
        capital: Array = times(firm.position, self.unit_price) + firm.net
        capital -= firm.payables.total
        if sold.terms.net <= firm.firm.terms:
            capital += firm.receivables.total
        else:
            for ahead in range(firm.firm.terms):
                capital += firm.receivables.amounts[ahead]
        if sold.terms.net < firm.firm.terms:
            capital += firm.plan.foreseen[self.period - 1]
            if not sold.bills_on_order:
                capital += sold.price * firm.backlog
        return capital


def run(model: Model, draws: Draws, count: int, advance: Advance | None) -> Outcome:
    network, firm = model.network, SingleFirm(model, count)
    demand = np.ascontiguousarray(draws.demand[firm.sold.buyer].T)
    for period, today in enumerate(demand, 1):
        firm.advance(today)
        if period == network.warm_up:
            firm.sums = Sums(firm)
        if advance:
            advance(count / network.periods)
    return firm.totals(demand[network.warm_up :], network.warm_up)
