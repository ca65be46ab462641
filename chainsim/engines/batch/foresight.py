"""The cash that each firm foresees for the payment run at which today's order falls due."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from chainsim.arithmetic import Array
from chainsim.engines.batch.bills import Bills
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.state import State


class Window:
    """The bills and receipts that fall within each firm's terms, as one sparse product."""

    def __init__(self, layout: Layout, bills: Bills) -> None:
        self._bills = bills
        terms = []  # firm, sign, row of the bills, and slot: periods ahead, or -2 or -1
        for row, channel in enumerate(bills.channels):
            reach = max([1, *(due - 1 for due, _ in channel.opening)])
            if row < len(bills.links):
                reach = max(reach, bills.links[row].terms.net - 1)
            elif not channel.opening:
                reach = bills.slots - 1
            for name, sign in (channel.debtor, -1), (channel.creditor, 1):
                if (firm := layout.firm_row(name)) < 0:
                    continue
                last = layout.firms[firm].terms - (sign > 0)  # receipts come after the run
                slots = [-2] if last >= reach else list(range(last + 1))
                if sign > 0 and last >= 0 and bills.has_penalties:
                    slots.append(-1)
                terms += [(firm, sign, row, slot) for slot in slots]
        owner, sign_of, self._row, self._slot = (
            np.array(sorted(terms), dtype=np.intp).reshape(-1, 4).T
        )
        starts = np.searchsorted(owner, np.arange(layout.count + 1))
        shape = layout.count, len(bills.block) * bills.size
        self._matrix = csr_array((sign_of.astype(float), self._row.copy(), starts), shape=shape)

    def total(self, period: int) -> Array:
        bills = self._bills
        slot = np.where(
            self._slot < 0, self._slot + len(bills.block), (period + self._slot) % bills.slots
        )
        self._matrix.indices[:] = slot * bills.size + self._row
        total: Array = self._matrix @ bills.block.reshape(-1, bills.block.shape[-1])
        return total


class Foresight:
    """Worked out only if a policy asks, and then once a period."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._from_new_orders: dict[int, Any] = {}

    def start_period(self) -> None:
        vars(self).pop("net_cash", None)
        vars(self).pop("_before_orders", None)

    @cached_property
    def net_cash(self) -> Array:
        return self._state.net_cash

    @cached_property
    def _windows(self) -> list[Window]:
        return [Window(self._state.layout, bills) for bills in self._state.bills if bills.size]

    @cached_property
    def _in_time(self) -> Array:
        """Each link's price, where a sale billed today is collected within the seller's terms."""
        layout = self._state.layout
        firms = layout.network.firms
        return np.array(
            [
                x.price * (x.seller in firms and x.terms.net < firms[x.seller].terms)
                for x in layout.links
            ]
        )

    @cached_property
    def _unbilled(self) -> Any:
        layout = self._state.layout
        firms, waits = layout.network.firms, ~layout.bills_on_order
        due = [
            x.price * (x.buyer in firms and x.terms.net <= firms[x.buyer].terms)
            for x in layout.links
        ]
        return layout.by_seller(self._in_time * waits).matrix - layout.by_buyer(due * waits).matrix

    @cached_property
    def _expected_sales(self) -> Array:
        layout = self._state.layout
        plans, none = layout.model.plans, np.zeros(layout.network.periods)
        by_firm = [plans[x.name].expected_sales if x.name in plans else none for x in layout.firms]
        return np.stack(by_firm, axis=-1)[..., None]

    @cached_property
    def _before_orders(self) -> Array:
        state = self._state
        cash: Array = self.net_cash + self._expected_sales[state.period - 1]
        for window in self._windows:
            cash += window.total(state.period)
        if self._unbilled.nnz:
            cash += self._unbilled @ state.orders.total
        return cash

    def cash(self, rows: slice) -> Array:
        """For some firms of one tier, with the orders that they have had today."""
        layout = self._state.layout
        if rows.start not in self._from_new_orders:
            from_firms = self._in_time * (np.arange(len(layout.links)) < layout.to_firms.stop)
            self._from_new_orders[rows.start] = layout.by_seller(from_firms).matrix[rows]
        matrix, cash = self._from_new_orders[rows.start], self._before_orders[rows]
        return cash + matrix @ self._state.new_orders if matrix.nnz else cash

    def payables_due(self, ahead: int) -> Array:
        state, bills = self._state, self._state.firm_bills
        is_held = 0 <= ahead < bills.slots
        return state.owed_by_firms(bills.slot(state.period + ahead)) if is_held else state.zeros()

    def receivables_due(self, ahead: int) -> Array:
        state, layout = self._state, self._state.layout
        due = state.zeros()
        for bills in state.bills if 0 <= ahead < state.firm_bills.slots else ():
            due += bills.by_creditor(
                bills.slot(state.period + ahead) + bills.penalties * (ahead == 0)
            )
        billed = [
            x.price * (x.bills_on_order and not x.to_customer and x.terms.net == ahead)
            for x in layout.links
        ]
        return due + layout.by_seller(billed)(state.new_orders) if any(billed) else due
