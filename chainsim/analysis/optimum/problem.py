"""The exact model, (2) to (10), as states and the moves between them.

A state is a row: net inventory, then the net cash foreseen after each payment run from today's
onward. This holds all that matters of the paper's (x, w', P, R), in at most max(m, n + 1) + 2
numbers. The cost to come is convex in the state, and falls as any one balance rises. That is
what keeps it convex when costs are paid out of cash, and when a backlog delays an invoice.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chainsim.analysis.paper.demand import Demand
from chainsim.analysis.paper.firm import SingleFirm
from chainsim.core.arithmetic import Array, Number
from chainsim.policies.policy import View

STOCK, CASH = 0, 1  # columns of a state; CASH is today's run, and the later runs follow it


@dataclass(frozen=True, eq=False)
class Problem:
    """With a `run_off`, the books stay open that many periods more.

    In those periods sales go on bringing in cash, as in (23), but nothing is ordered and no
    inventory cost is charged.
    """

    firm: SingleFirm
    run_off: int = 0

    @property
    def periods(self) -> range:
        return range(1, self.firm.periods + self.run_off + 1)

    @cached_property
    def ahead(self) -> Array:
        """How many periods from today each balance lies. Later runs add nothing to the last."""
        reach = max(self.firm.payment_period, self.firm.collection_period + 1)
        return np.arange(min(reach, len(self.periods)) + 1.0)

    @cached_property
    def ordering(self) -> Array:
        """What one unit ordered does to a state."""
        firm = self.firm
        billed = firm.purchases.price * (self.ahead >= firm.payment_period)
        return np.array([1.0, *(-billed - firm.setup.unit_cost * (self.ahead >= 1))])

    @cached_property
    def selling(self) -> Array:
        """What one unit of demand does to the next state."""
        firm = self.firm
        return np.array([-1.0, *(firm.sales.price * (self.ahead >= firm.collection_period))])

    @cached_property
    def charging(self) -> Array:
        """What one unit of inventory or cash cost does to the next state."""
        return np.array([0.0, *np.full(len(self.ahead), -float(self.firm.network.costs_in_cash))])

    def backlogging(self, period: int) -> Array:
        """What one unit of backlog does to the next state: if unbilled, it misses one run."""
        missed = (self.ahead == self.firm.collection_period) * self.is_trading(period)
        return np.array([0.0, *(-self._unbilled_price * missed)])

    @property
    def _unbilled_price(self) -> float:
        return 0.0 if self.firm.sales.bills_on_order else self.firm.sales.price

    def is_trading(self, period: int) -> bool:
        return period <= self.firm.periods

    def demand(self, period: int) -> Demand:
        return self.firm.demands[period - 1]

    def capacity(self, period: int) -> float:
        setup = self.firm.setup
        may_order = self.is_trading(period) and not (period - 1) % setup.review_every
        return setup.capacity if may_order else 0.0

    def opening(self, count: int) -> Array:
        balances = [self.firm.opening_balance(1 + k) for k in range(len(self.ahead))]
        return self._state(np.full(count, self.firm.opening_stock), np.array([balances]))

    def seen_in(self, view: View) -> Array:
        """The states that a policy's view shows, a row for each replication."""
        changes = [view.net_cash - view.payables_due(0)]
        for k in range(1, len(self.ahead)):
            changes.append(view.receivables_due(k - 1) - view.payables_due(k))
        stock, *changes = map(np.ravel, np.broadcast_arrays(view.inventory_position, *changes))
        return self._state(stock, np.column_stack(changes).cumsum(axis=1))

    def _state(self, stock: Array, balances: Array) -> Array:
        to_bill = self._unbilled_price * np.maximum(-stock, 0.0)
        in_time = self.ahead > self.firm.collection_period
        return np.column_stack([stock, balances + np.outer(to_bill, in_time)])

    def after_order(self, states: Array, orders: Array) -> Array:
        return states + np.outer(orders, self.ordering)

    def inventory_cost(self, period: int, net_inventory: Number) -> Array:
        return self.is_trading(period) * self.firm.inventory_cost(net_inventory)

    def expected_inventory_cost(self, period: int, level: Number) -> Array:
        return self.is_trading(period) * self.firm.expected_inventory_cost(period, level)

    def inventory_slope(self, period: int, chance_of_stock: Number) -> Array:
        """The slope of g in y, where stock is left over with that chance."""
        holding, backorder = self.firm.setup.holding_cost, self.firm.setup.backorder_cost
        slope = (holding + backorder) * chance_of_stock - backorder
        return np.asarray(self.is_trading(period) * slope)

    def cash_cost(self, ordered: Array) -> Array:
        return self.firm.cash_cost(-ordered[:, CASH])

    def advance(self, period: int, ordered: Array, demand: Array) -> Array:
        """The next period's states, from this period's after the order: (2) to (5)."""
        left = ordered[:, STOCK] - demand
        cost = self.inventory_cost(period, left) + self.cash_cost(ordered)
        moves = np.array([self.selling, self.charging, self.backlogging(period)])
        states = ordered @ self.shifting + self._fixed_change(period)
        states += np.column_stack([demand, cost, np.maximum(-left, 0.0)]) @ moves
        return states

    def advance_on_each(self, period: int, ordered: Array, demands: Array) -> Array:
        """Every state advanced on every demand, with demand changing fastest."""
        repeated = ordered.repeat(len(demands), axis=0)
        return self.advance(period, repeated, np.tile(demands, len(ordered)))

    @cached_property
    def shifting(self) -> Array:
        """Each balance comes one period nearer, and the last also stays where it is."""
        matrix = np.eye(len(self.ahead) + 1, k=-1)
        matrix[CASH, STOCK], matrix[STOCK, STOCK], matrix[-1, -1] = 0.0, 1.0, 1.0
        return matrix

    def _fixed_change(self, period: int) -> Array:
        """Overhead, and the opening invoices that only now come within reach."""
        firm, newest = self.firm, period + len(self.ahead)
        overhead = firm.setup.fixed_cost * self.is_trading(period)
        change = np.array([0.0, *np.full(len(self.ahead), -overhead)])
        change[-1] += firm.opening_balance(newest) - firm.opening_balance(newest - 1)
        return change
