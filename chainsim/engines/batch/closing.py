"""Phase 7: interest and charges."""

from chainsim.arithmetic import Array, Number
from chainsim.books.charges import inventory_charges, money_charges
from chainsim.engines.batch.arrays import column, is_zero
from chainsim.engines.batch.shipping import Shipping
from chainsim.engines.batch.state import State


class Closing:
    def __init__(self, state: State, shipping: Shipping) -> None:
        self._state, self._shipping = state, shipping
        firms = state.layout.network.firms
        channels = state.firm_bills.channels
        self._shared_rate = column(
            x.penalty_share * firms[x.debtor].default_penalty for x in channels
        )

    def run(self, cash_left: Array, is_trading: bool) -> None:
        state, firm = self._state, self._state.layout.firm
        alive: Number = ~state.firm_failed if state.any_failed else None
        drawn = 0.0 if is_zero(firm.line_rate) else state.drawn
        money_cost, financing, interest = money_charges(firm, state.overdue, drawn, cash_left)
        if alive is not None:
            money_cost *= alive
        if not is_zero(drawn):
            money_cost += financing
        state.cash_cost += money_cost
        state.cash_cost -= interest
        costs = money_cost
        if is_trading:
            costs += self._trading_costs(alive)
        in_cash = state.layout.network.costs_in_cash
        if state.firm_bills.has_penalties:
            costs -= self._share_penalties(in_cash)
        if in_cash:
            state.cash += interest
            state.charges += costs
        else:
            state.accrued += costs - interest

    def _trading_costs(self, alive: Number) -> Number:
        state, firm, shipping = self._state, self._state.layout.firm, self._shipping
        has_ordered = 0.0 if is_zero(firm.order_cost) else state.ordered > 0
        short = shipping.short
        if state.is_stranded is not None:
            state.stranded += (spared := state.backlog * state.is_stranded)
            short = short - spared
        cost, backorder, ordering = inventory_charges(firm, shipping.held_stock, short, has_ordered)
        cost += backorder
        if not is_zero(ordering):
            cost += ordering
        if alive is not None:
            cost *= alive
        state.inventory_cost += cost
        if not is_zero(firm.fixed_cost):
            state.charges += firm.fixed_cost if alive is None else firm.fixed_cost * alive
        return cost

    def _share_penalties(self, in_cash: bool) -> Number:
        """Credit creditors with their part of the penalty. Returns what is now a bill to them."""
        state, bills = self._state, self._state.firm_bills
        shares = bills.arrears * self._shared_rate * ~state.failed[bills.debtor]
        if not in_cash:
            state.accrued -= bills.by_creditor(shares)
            return 0.0
        bills.penalties[:] = shares
        return state.owed_by_firms(shares)
