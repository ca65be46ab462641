"""What is read off the state as a run goes on."""

import numpy as np

from chainsim.arithmetic import Array
from chainsim.engines.batch.arrays import Sum, column, indices
from chainsim.engines.batch.shipping import Shipping
from chainsim.engines.batch.state import State
from chainsim.results.measures import Outcome
from chainsim.results.records import Close


class Tally:
    def __init__(self, state: State, shipping: Shipping, traced: int) -> None:
        self._state, self._shipping, layout = state, shipping, state.layout
        self._by_name = indices(layout.row[name] for name in layout.network.firms)
        self._sales = layout.by_seller(link.price for link in layout.links)
        self._purchases = layout.by_buyer(link.price for link in layout.links)
        self._on_hold = layout.by_buyer()
        first_customer, customers = layout.suppliers.stop, len(layout.network.customers)
        self._by_customer = Sum(np.maximum(layout.buyer - first_customer, -1), customers)
        shape = len(Close._fields), layout.network.last_period, layout.count, traced
        self._trace = np.empty(shape) if traced else None
        self._start_measuring()
        self._at_last_close = self._flows()

    def _start_measuring(self) -> None:
        state = self._state
        self._unfilled = np.zeros(state.new_orders.shape)
        self._peak, self._summed_stock, self._summed_overdue = np.zeros((3, *state.stock.shape))
        self._sound_periods = np.zeros(state.stock.shape, dtype=np.int32)
        self._summed_owed = [np.zeros(bills.pending.shape) for bills in state.bills]
        self._summed_pending = np.zeros(state.firm_bills.pending.shape)
        self._before = self._running_totals()

    def _flows(self) -> Outcome:
        state = self._state
        return {
            "inventory_cost": state.inventory_cost.copy(),
            "cash_cost": state.cash_cost.copy(),
            "shipped": state.by_seller(state.shipped),
            "demand": state.by_seller(state.orders.entered + state.refused),
        }

    def _running_totals(self) -> Outcome:
        state, billed = self._state, self._state.billed
        return self._flows() | {
            "bad_debt": state.bad_debt.copy(),
            "stranded": state.stranded.copy(),
            "lost_margin": self._shipping.lost_margin,
            "sales": self._sales(billed),
            "purchases": self._purchases(billed),
            "unfilled": state.by_seller(state.refused + self._unfilled),
            "customer_demand": self._by_customer(state.orders.entered + state.refused),
            "customer_unfilled": self._by_customer(state.refused + self._unfilled),
        }

    def count_unfilled(self) -> None:
        self._unfilled += np.minimum(self._state.new_orders, self._state.orders.total)

    def close(self, overdue: Array, position: Array) -> None:
        """`overdue` is as the payment run left it, and `position` as it was before ordering."""
        state = self._state
        np.maximum(self._peak, overdue, out=self._peak)
        self._sound_periods += self._peak <= 0
        self._summed_stock += state.stock + state.inbound * state.layout.firm.bought_share
        self._summed_overdue += state.overdue
        self._summed_pending += state.firm_bills.pending
        for summed, bills in zip(self._summed_owed, state.bills, strict=True):
            summed += bills.owed
        if self._trace is not None:
            closes = np.array(self._closes(overdue, position))
            self._trace[:, state.period - 1] = closes[:, self._by_name, : self._trace.shape[-1]]
        if state.period == state.layout.network.warm_up:
            self._start_measuring()

    def _closes(self, overdue: Array, position: Array) -> Close:
        state, before, payables = self._state, self._at_last_close, self._state.payables
        self._at_last_close = now = self._flows()
        is_held = self._on_hold(self._shipping.held.astype(float)) > 0
        columns = {name: now[name] - before[name] for name in now} | {
            "order": state.ordered,
            "net_inventory": state.stock - state.backlog,
            "cash": state.cash,
            "overdue": overdue,
            "net_cash": state.net_cash,
            "payables": payables,
            "receivables": state.receivables,
            "working_capital": state.working_capital,
            "total_payables": payables + state.overdue,
            "position": position + state.ordered,
            "credit_line": state.drawn,
            "on_hold": is_held & ~state.firm_failed,
            "bankrupt": state.firm_failed,
        }
        return Close._make(columns[name] for name in Close._fields)

    def totals(self) -> Outcome:
        state, now = self._state, self._running_totals()
        first = state.layout.network.warm_up + 1 + self._sound_periods
        owed = zip(state.bills, self._summed_owed, strict=True)
        totals = {name: now[name] - self._before[name] for name in now} | {
            "final_working_capital": state.working_capital,
            "final_total_payables": state.payables + state.overdue,
            "bankruptcy_probability": state.firm_failed.astype(float),
            "first_overdue": first * (self._peak > 0),
            "peak_overdue": self._peak,
            "summed_payables": state.owed_by_firms(self._summed_pending) + self._summed_overdue,
            "summed_receivables": sum((bills.by_creditor(x) for bills, x in owed), state.zeros()),
            "summed_inventory": self._summed_stock,
            "final_goods": state.goods,
        }
        return {x: y if x.startswith("customer") else y[self._by_name] for x, y in totals.items()}

    def trace(self) -> Outcome:
        return {} if self._trace is None else {"trace": self._trace}


class Claims:
    """Who is owed what at the end, and what each valued supplier has gained."""

    def __init__(self, state: State) -> None:
        self._state, layout = state, state.layout
        suppliers = list(layout.network.suppliers.values())
        valued = {x.name: row for row, x in enumerate(suppliers) if x.unit_costs}
        cost = {
            link: y for x in suppliers for link, y in zip(x.outputs, x.unit_costs, strict=False)
        }
        sellers = (valued.get(link.seller, -1) for link in layout.links)
        self._cost = Sum(sellers, len(suppliers), (cost.get(link, 0.0) for link in layout.links))
        inside, outside = (bills.channels for bills in state.bills)
        self._received = Sum((valued.get(x.creditor or "", -1) for x in inside), len(suppliers))
        self._refunded = Sum((valued.get(x.debtor, -1) for x in outside), len(suppliers))
        self._growth = 1 + column(x.interest_rate or 0.0 for x in suppliers)
        self._value = np.zeros((len(suppliers), state.count))
        self._cost_so_far = self._cost(state.billed)

    def close(self, paid: list[Array]) -> None:
        if not self._cost.is_empty:
            before, self._cost_so_far = self._cost_so_far, self._cost(self._state.billed)
            gain = self._received(paid[0]) - self._refunded(paid[1]) + before - self._cost_so_far
            self._value = self._value * self._growth + gain

    def totals(self) -> Outcome:
        state, layout = self._state, self._state.layout
        by_name = indices(layout.row[name] for name in layout.network.firms)
        owed = {
            x: y for bills in state.bills for x, y in zip(bills.channels, bills.owed, strict=True)
        }
        rows = [owed[x] * (x.creditor is not None) for x in layout.network.channels]
        lost = np.zeros((len(rows), state.count))
        for row, channel in enumerate(layout.network.channels):
            if channel.creditor and channel in state.firm_bills.row:
                lost[row] = state.written_off[state.firm_bills.row[channel]]
        return {
            "lost": lost,
            "owed": np.array(rows).reshape(-1, state.count),
            "liabilities": (state.cash - state.net_cash - state.unpaid + state.payables)[by_name],
            "written_off": state.unpaid[by_name],
            "supplier_value": self._value,
        }
