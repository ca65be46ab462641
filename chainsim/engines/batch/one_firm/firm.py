"""The one firm through the phases of a period. Arrays are (R,)."""

from collections import deque

import numpy as np

from chainsim.books.charges import inventory_charges, money_charges
from chainsim.core.arithmetic import Array, Number, is_zero, larger, times
from chainsim.engines.batch.one_firm.state import State
from chainsim.engines.batch.one_firm.tally import Tally
from chainsim.engines.batch.one_firm.view import SingleView
from chainsim.engines.batch.scalar_policies import Asker
from chainsim.engines.model import Advance, Model
from chainsim.engines.streams import Draws
from chainsim.policies.rules import placed
from chainsim.results.measures import Outcome


class SingleFirm(State):
    def __init__(self, model: Model, count: int) -> None:
        super().__init__(model, count)
        self._coming: deque[Number] = deque([0.0] * self.bought.lead_time.longest)
        self._asker, self._view = Asker(self.plan, count), SingleView(self)
        self.tally = Tally(self)

    def decide(self) -> Number | None:
        """Start a period. Returns what the policy wants, if it has a turn."""
        self.period += 1
        return None if (self.period - 1) % self.firm.review_every else self._asker.order(self._view)

    def trade(self, wanted: Number | None, demand: Array) -> None:
        ordered = self.zero if wanted is None else self._order(wanted)
        self._coming.append(ordered)
        arrived = self._coming.popleft()
        if self.has_lead:
            self.inventory += arrived
        self._pay(self.payables.turn(times(ordered, self.bought.price)))
        stock, short = self._sell(demand)
        self._close(stock, short, ordered, arrived)
        self.tally.close(stock, short, ordered, demand)

    def _order(self, wanted: Number) -> Array:
        # An order of dust matters here only if it is charged for.
        firm = self.firm
        is_plain = firm.capacity == np.inf and not (
            firm.order_cost or firm.minimum_order or firm.lot_size
        )
        ordered: Array = wanted if is_plain else placed(wanted, self.position, firm)
        self.position += ordered
        self.asked = self.zero
        return ordered

    def _pay(self, due: Number) -> None:
        self.net -= due
        if self.net.min() >= 0:
            self.cash_left, self.overdue = self.net.copy(), 0.0
        else:
            self.cash_left = larger(self.net, 0.0)
            self.overdue = self.cash_left - self.net
        self.tally.paid(due)

    def _sell(self, demand: Array) -> tuple[Array, Array]:
        """The stock left at the close, and the backlog or the lost sales."""
        self.inventory -= demand
        stock: Array = larger(self.inventory, 0.0)
        short: Array = stock - self.inventory
        if self.sold.loses_sales:
            self.inventory += short
            taken = billed = demand - short
        else:
            taken = billed = demand
            if not self.sold.bills_on_order:
                billed = demand + self.backlog - short
            self.backlog = short
        if self.has_lead:
            self.position -= taken
        self.collected = self.receivables.turn(times(billed, self.sold.price))
        self.net += self.collected
        if self._asker.reads_demand:
            self.asked = self.asked + demand
        return stock, short

    def _close(self, stock: Array, short: Array, ordered: Array, arrived: Number) -> None:
        firm = self.firm
        has_ordered = ordered > 0 if firm.order_cost else 0.0
        cost, backorder, ordering = inventory_charges(firm, stock, short, has_ordered)
        cost += backorder
        penalty, _, interest = money_charges(
            firm,
            self.overdue if firm.default_penalty else 0.0,
            0.0,
            self.cash_left if firm.interest_rate else 0.0,
        )
        if not is_zero(penalty):
            cost += penalty
        if not is_zero(interest):
            cost -= interest
        if firm.order_cost:
            cost += ordering
        if self.costs_in_cash:
            self.net -= cost
        else:
            self.accrued += cost
        if firm.fixed_cost or firm.unit_cost:
            self.net -= firm.fixed_cost + firm.unit_cost * arrived


def run(model: Model, draws: Draws, count: int, advance: Advance | None) -> Outcome:
    network, firm = model.network, SingleFirm(model, count)
    demand = np.ascontiguousarray(draws.demand[firm.sold.buyer].T)
    for period, today in enumerate(demand, 1):
        firm.trade(firm.decide(), today)
        if period == network.warm_up:
            firm.tally = Tally(firm)
        if advance:
            advance(count / network.periods)
    return firm.tally.totals(demand[network.warm_up :], network.warm_up)
