"""What the one firm's policy sees. Arrays are (R,), and a plug-in gets copies."""

import numpy as np

from chainsim.books.charges import money_charges
from chainsim.core.arithmetic import Array, times
from chainsim.engines.batch.one_firm.state import State
from chainsim.policies.policy import Thresholds
from chainsim.system.plugins import is_built_in


class SingleView:
    def __init__(self, state: State) -> None:
        self._state = state
        self._is_trusted = is_built_in(type(state.plan.policy))

    @property
    def period(self) -> int:
        return self._state.period

    @property
    def inventory_position(self) -> Array:
        return self._state.position if self._is_trusted else self._state.position.copy()

    @property
    def stock(self) -> Array:
        return np.asarray(self._state.inventory.clip(0.0))

    @property
    def backlog(self) -> Array:
        return self._state.backlog.copy()

    @property
    def on_order(self) -> Array:
        return np.asarray(self._state.position - self._state.inventory)

    @property
    def demand(self) -> Array:
        return self._state.asked.copy()

    @property
    def cash(self) -> Array:
        state = self._state
        *_, interest = money_charges(state.firm, 0.0, 0.0, state.cash_left)
        is_credited = state.costs_in_cash and state.period > 1
        return np.asarray(state.cash_left + interest * is_credited + state.collected)

    @property
    def overdue(self) -> Array:
        return np.asarray(self._state.overdue + np.zeros(len(self._state.net)))

    @property
    def credit_room(self) -> Array:
        return np.zeros(len(self._state.net))

    @property
    def net_cash(self) -> Array:
        return self._state.net.copy()

    @property
    def unit_price(self) -> float:
        return self._state.firm.unit_price

    @property
    def thresholds(self) -> Thresholds:
        return self._state.plan.thresholds_in(self.period)

    @property
    def figures(self) -> list[float]:
        return self._state.plan.figures_in(self.period)

    @property
    def overdue_from_customers(self) -> float:
        return 0.0

    @property
    def echelon_position(self) -> Array:
        return self.inventory_position

    def payables_due(self, ahead: int) -> Array:
        return self._state.payables.due_in(ahead)

    def receivables_due(self, ahead: int) -> Array:
        return self._state.receivables.due_in(ahead)

    def scheduled(self, ahead: int) -> Array:
        return np.zeros(len(self._state.net))

    @property
    def effective_working_capital(self) -> Array:
        state, sold = self._state, self._state.sold
        capital: Array = times(state.position, self.unit_price) + state.net
        capital -= state.payables.total
        if sold.terms.net <= state.firm.terms:
            capital += state.receivables.total
        else:
            for ahead in range(state.firm.terms):
                capital += state.receivables.amounts[ahead]
        if sold.terms.net < state.firm.terms:
            capital += state.plan.foreseen[self.period - 1]
            if not sold.bills_on_order:
                capital += sold.price * state.backlog
        return capital
