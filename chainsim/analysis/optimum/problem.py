"""The exact model, (2) to (10), as states and the moves between them.

A state is a row: net inventory, then the net cash foreseen after each payment run from today's
onward. This holds all that matters of the paper's (x, w', P, R), in at most max(m, n + 1) + 2
numbers. The cost to come is convex in the state, and falls as any one balance rises. That is
what keeps it convex when costs are paid out of cash, and when a backlog delays an invoice.

With a lead time of L, the state starts with the inventory position, and ends with the shipments
of the next L periods, the last of which is today's order. An order is charged at once with the
expected inventory cost of the period in which it arrives, which depends on the position alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chainsim.analysis.optimum.sums import Summed
from chainsim.analysis.paper.demand import Demand, Uncertain
from chainsim.analysis.paper.firm import SingleFirm, best_level, cost_of_level
from chainsim.core.arithmetic import Array, Number
from chainsim.policies.policy import View

STOCK, CASH = 0, 1  # columns of a state; CASH is today's run, and the later runs follow it
_FLAT = 1e-9  # a slope that is only rounding, beside the holding cost


@dataclass(frozen=True, eq=False)
class Problem:
    """With `runs_off`, the books stay open until the last order has had its effect.

    Nothing more is ordered, and sales go on bringing in cash, as in (23). The cash cost counts for
    m more periods, and the inventory cost for L more.
    """

    firm: SingleFirm
    runs_off: bool = False

    @property
    def periods(self) -> range:
        firm = self.firm
        return range(1, firm.periods + self.runs_off * max(firm.payment_period, firm.lead_time) + 1)

    @cached_property
    def ahead(self) -> Array:
        """How many periods from today each balance lies. Later runs add nothing to the last."""
        firm = self.firm
        made = firm.lead_time + 1 if firm.setup.unit_cost else 0
        reach = max(firm.payment_period, firm.collection_period + 1, made)
        return np.arange(min(reach, len(self.periods)) + 1.0)

    def _row(self, stock: float, balances: Number) -> Array:
        """A change in a state that leaves the shipments as they are."""
        cash = np.broadcast_to(balances, len(self.ahead))
        return np.concatenate([[stock], cash, np.zeros(self.firm.lead_time)])

    @cached_property
    def _shipments(self) -> list[int]:
        """The columns of what arrives in 1, ... L periods."""
        first = CASH + len(self.ahead)
        return list(range(first, first + self.firm.lead_time))

    @cached_property
    def in_stock(self) -> Array:
        """A state times this is its net inventory, with today's arrival."""
        weights = self._row(1.0, 0.0)
        weights[self._shipments] = -1.0
        return weights

    @cached_property
    def _making(self) -> Array:
        """For a unit that arrives in 0, 1, ... L periods: its `unit_cost` in each balance."""
        arrivals = np.arange(self.firm.lead_time + 1)[:, None]
        return np.asarray(self.firm.setup.unit_cost * (self.ahead > arrivals))

    @cached_property
    def ordering(self) -> Array:
        """What one unit ordered does to a state."""
        firm = self.firm
        billed = firm.purchases.price * (self.ahead >= firm.payment_period)
        change = self._row(1.0, -billed - self._making[-1])
        change[self._shipments[-1:]] = 1.0
        return change

    @cached_property
    def selling(self) -> Array:
        """What one unit of demand does to the next state."""
        firm = self.firm
        return self._row(-1.0, firm.sales.price * (self.ahead >= firm.collection_period))

    @cached_property
    def charging(self) -> Array:
        """What one unit of inventory or cash cost does to the next state."""
        return self._row(0.0, -float(self.firm.network.costs_in_cash))

    def backlogging(self, period: int) -> Array:
        """What one unit of backlog does to the next state: if unbilled, it misses one run."""
        missed = (self.ahead == self.firm.collection_period) * self.is_trading(period)
        return self._row(0.0, -self._unbilled_price * missed)

    @property
    def _unbilled_price(self) -> float:
        return 0.0 if self.firm.sales.bills_on_order else self.firm.sales.price

    def is_trading(self, period: int) -> bool:
        return period <= self.firm.periods + self.runs_off * self.firm.lead_time

    def counts_cash(self, period: int) -> bool:
        return period <= self.firm.periods + self.firm.payment_period

    def demand(self, period: int) -> Demand:
        return self.firm.demands[period - 1]

    def capacity(self, period: int) -> float:
        setup = self.firm.setup
        may_order = period <= self.firm.periods and not (period - 1) % setup.review_every
        return setup.capacity if may_order else 0.0

    def opening(self, count: int) -> Array:
        balances = [self.firm.opening_balance(1 + k) for k in range(len(self.ahead))]
        stock = np.full(count, self.firm.opening_stock)
        return self._state(stock, np.array([balances]), self.opening_shipments)

    @property
    def opening_shipments(self) -> list[Number]:
        """What arrives in periods 1 to L."""
        lead = self.firm.lead_time
        return [*self.firm.purchases.open_shipments, *[0.0] * lead][:lead]

    def seen_in(self, view: View, coming: Sequence[Number]) -> Array:
        """The states that a policy's view shows, a row for each replication.

        `coming` is what arrives today and in the next L - 1 periods.
        """
        changes = [view.net_cash - view.payables_due(0)]
        for k in range(1, len(self.ahead)):
            changes.append(view.receivables_due(k - 1) - view.payables_due(k))
        net_inventory = view.inventory_position - sum(coming)
        stock, *changes = map(np.ravel, np.broadcast_arrays(net_inventory, *changes))
        return self._state(stock, np.column_stack(changes).cumsum(axis=1), coming)

    def _state(self, stock: Array, balances: Array, coming: Sequence[Number]) -> Array:
        to_bill = self._unbilled_price * np.maximum(-stock, 0.0)
        in_time = self.ahead > self.firm.collection_period
        shipments = np.zeros((len(stock), self.firm.lead_time + 1))
        for place, units in enumerate(coming):
            shipments[:, place] = np.ravel(units)
        balances = balances + np.outer(to_bill, in_time) - shipments @ self._making
        return np.column_stack([stock + shipments.sum(axis=1), balances, shipments[:, 1:]])

    def after_order(self, states: Array, orders: Array) -> Array:
        return states + np.outer(orders, self.ordering)

    def inventory_cost(self, period: int, net_inventory: Number) -> Array:
        return self.is_trading(period) * self.firm.inventory_cost(net_inventory)

    @cached_property
    def _sums(self) -> dict[tuple[int, int], Summed]:
        return {}

    def demand_over(self, first: int, later: int) -> Uncertain:
        """Of one period, and of so many `later` ones."""
        if not later:
            return self.demand(first)
        if (first, later) not in self._sums:
            self._sums[first, later] = Summed(self.firm.demands[first - 1 : first + later])
        return self._sums[first, later]

    def expected_inventory_cost(self, period: int, level: Array, later: int = 0) -> Array:
        """Of the period that is so much `later`, if `level` is all that will have arrived."""
        if not self.is_trading(period + later):
            return np.zeros(len(level))
        return cost_of_level(self.firm.setup, self.demand_over(period, later), level)

    def committed_cost(self, period: int, states: Array) -> Array:
        """The expected inventory cost of the L periods before today's order can arrive."""
        level, total = states @ self.in_stock, np.zeros(len(states))
        for later, column in enumerate(self._shipments):
            total += self.expected_inventory_cost(period, level, later)
            level = level + states[:, column]
        return total

    def inventory_slope(self, period: int, chance_of_stock: Number) -> Array:
        """The slope of g in y, where stock is left over with that chance."""
        holding, backorder = self.firm.setup.holding_cost, self.firm.setup.backorder_cost
        slope = (holding + backorder) * chance_of_stock - backorder
        return np.asarray(self.is_trading(period) * slope)

    def order_levels(self, period: int, rises: Array) -> Array:
        """The position up to which to order, where later costs rise so much for each unit."""
        lead = self.firm.lead_time
        if self.is_trading(period + lead):
            return best_level(self.firm.setup, self.demand_over(period, lead), rises)
        # The order comes too late to bear an inventory cost, so a cost that falls goes on falling.
        return np.where(rises < -_FLAT * self.firm.setup.holding_cost, np.inf, -np.inf)

    @cached_property
    def cash_pieces(self) -> tuple[Array, Array]:
        """nu is the highest of some lines in the balance: their intercepts, and their rates."""
        setup = self.firm.setup
        saved = (setup.line_rate - setup.default_penalty) * setup.line_limit
        pieces = [(0.0, setup.interest_rate), (saved, setup.default_penalty)]
        intercepts, rates = np.array(pieces + [(0.0, setup.line_rate)] * (setup.line_limit > 0)).T
        return intercepts, rates

    def cash_cost(self, ordered: Array) -> Array:
        return self.firm.cash_cost(-ordered[:, CASH])

    def advance(self, period: int, ordered: Array, demand: Array) -> Array:
        """The next period's states, from this period's after the order: (2) to (5)."""
        left = ordered @ self.in_stock - demand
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
        """Each balance comes one period nearer, and the last also stays where it is.

        So does each shipment, until it joins the stock.
        """
        matrix, last = np.zeros((len(self.ordering),) * 2), len(self.ahead)
        matrix[range(CASH + 1, last + 1), range(CASH, last)] = 1.0
        matrix[self._shipments[1:], self._shipments[:-1]] = 1.0
        matrix[STOCK, STOCK] = matrix[last, last] = 1.0
        return matrix

    def _fixed_change(self, period: int) -> Array:
        """Overhead, and the opening invoices that only now come within reach."""
        firm, newest = self.firm, period + len(self.ahead)
        overhead = firm.setup.fixed_cost * self.is_trading(period)
        change = self._row(0.0, -overhead)
        change[len(self.ahead)] += firm.opening_balance(newest) - firm.opening_balance(newest - 1)
        return change
