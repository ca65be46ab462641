"""What is read off the one firm as a run goes on. Arrays are (R,)."""

import numpy as np

from chainsim.books.charges import inventory_charges, money_charges
from chainsim.core.arithmetic import Array, Number, dust
from chainsim.engines.batch.one_firm.state import State
from chainsim.results.measures import Outcome


class Tally:
    """Running sums since the warm-up. Costs are linear in them, so they are priced at the end."""

    def __init__(self, state: State) -> None:
        self._state, count = state, len(state.net)
        self.stock, self.short, self.unfilled, self.overdue, self.cash = np.zeros((5, count))
        self.payables, self.receivables, self.peak, self.orders = np.zeros((4, count))
        self.position, self.lowest = np.zeros(count), np.full(count, np.inf)
        self.squared_order = np.zeros(count)
        self.is_sound = np.ones(count, dtype=bool)
        self.sound_periods = np.zeros(count, dtype=np.int32)
        self.backlog_before, self.position_before = state.backlog, state.position.copy()

    def paid(self, due: Number) -> None:
        """After a payment run, in which `due` fell due."""
        state = self._state
        if isinstance(state.overdue, np.ndarray):
            self.overdue += state.overdue
            np.maximum(self.peak, state.overdue, out=self.peak)
            # What was due in all is not kept, so dust is measured against today's largest invoice.
            if self.is_sound.any():
                self.is_sound &= state.overdue <= dust(float(np.max(due)))
        if self.is_sound.any():
            self.sound_periods += self.is_sound

    def close(self, stock: Array, short: Array, ordered: Array, demand: Array) -> None:
        state = self._state
        np.minimum(self.lowest, state.net, out=self.lowest)
        self.squared_order += ordered * ordered
        self.stock += stock
        self.short += short
        if not state.sold.loses_sales:
            self.unfilled += np.minimum(demand, short)
        if state.firm.order_cost:
            self.orders += ordered > 0
        if state.has_lead:
            self.position += state.position
        if state.firm.interest_rate:
            self.cash += state.cash_left
        if state.payables.amounts:
            self.payables += state.payables.total
        if state.receivables.amounts:
            self.receivables += state.receivables.total

    def totals(self, demands: Array, warm_up: int) -> Outcome:
        """`demands` are those of each period since the warm-up."""
        state = self._state
        firm, sold, demand = state.firm, state.sold, demands.sum(axis=0)
        penalty, _, interest = money_charges(firm, self.overdue, 0.0, self.cash)
        lost, waited = (self.short, state.zero) if sold.loses_sales else (state.zero, self.short)
        shipped = demand - lost + self.backlog_before - state.backlog
        ordered = state.position - self.position_before + demand - lost
        inbound = self.position - self.stock + waited if state.has_lead else 0.0
        totals = {
            "inventory_cost": sum(inventory_charges(firm, self.stock, self.short, self.orders)),
            "cash_cost": penalty - interest,
            "final_working_capital": state.working_capital,
            "final_total_payables": state.payables.total + state.overdue,
            "final_net_cash": state.net,
            "lowest_net_cash": self.lowest,
            "first_overdue": (warm_up + 1 + self.sound_periods) * ~self.is_sound,
            "peak_overdue": self.peak * ~self.is_sound,
            "sales": sold.price * (demand if sold.bills_on_order else shipped),
            "purchases": state.bought.price * ordered,
            "ordered": ordered,
            "squared_order": self.squared_order,
            "squared_demand": np.einsum("tr,tr->r", demands, demands),
            "lost_margin": (sold.price - firm.unit_price) * lost,
            "shipped": shipped,
            "summed_payables": self.payables + self.overdue,
            "summed_receivables": self.receivables,
            "summed_inventory": self.stock + inbound * firm.bought_share,
            "final_goods": state.owned + state.position - state.inventory,
        }
        totals |= dict.fromkeys(("demand", "customer_demand"), demand)
        totals |= dict.fromkeys(("unfilled", "customer_unfilled"), self.unfilled + lost)
        totals |= dict.fromkeys(
            ("bad_debt", "bankruptcy_probability", "stranded", "peak_credit_line"), state.zero
        )
        return {name: values[None] for name, values in totals.items()}
