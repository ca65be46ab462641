"""The paper's state of one firm: stock, net cash, and two pipelines. Arrays are (R,)."""

from collections import deque

import numpy as np

from chainsim.core.arithmetic import Array, Number
from chainsim.engines.model import Model
from chainsim.network.links import LinkSetup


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


class State:
    def __init__(self, model: Model, count: int) -> None:
        (self.plan,) = model.plans.values()
        self.firm = firm = model.network.firms[self.plan.firm]
        self.bought, self.sold = firm.inputs[0], firm.outputs[0]
        self.period = 0
        self.costs_in_cash = model.network.costs_in_cash
        self.backlog = np.full(count, self.sold.opening_backlog)
        self.inventory = firm.stock - self.backlog
        # With no lead time the two never differ, and are one array.
        self.has_lead = self.bought.lead_time.longest > 0
        self.position: Array = self.inventory.copy() if self.has_lead else self.inventory
        self.net = np.full(count, float(firm.cash))
        self.accrued, self.zero = np.zeros((2, count))
        self.payables, self.receivables = Pipeline(self.bought, count), Pipeline(self.sold, count)
        self.overdue: Number = 0.0
        # For the view: demand since its last turn, and the last period's cash and receipts.
        self.asked, self.cash_left, self.collected = self.zero, self.net.copy(), self.zero

    @property
    def owned(self) -> Array:
        return np.asarray(self.inventory + (0.0 if self.sold.bills_on_order else self.backlog))

    @property
    def working_capital(self) -> Array:
        coming = self.position - self.inventory
        goods = self.firm.unit_value * self.owned + self.bought.input_value * coming
        owed = self.receivables.total - self.payables.total
        return np.asarray(goods + self.net + owed - self.accrued)
