"""Phases 4 and 6: the payment run, and collection."""

import numpy as np

from chainsim.arithmetic import Array, Number, covers
from chainsim.engines.batch.arrays import Columns
from chainsim.engines.batch.financing import Discounts, Factoring
from chainsim.engines.batch.state import State
from chainsim.engines.streams import Draws
from chainsim.scenario.network import CustomerSetup


class Lateness:
    """What has fallen due from late customers, until the day on which they pay it."""

    def __init__(self, state: State, draws: Draws) -> None:
        self._state, network, bills = state, state.layout.network, state.outside_bills
        self._drawn = {name: late.T for name, late in draws.lateness.items()}
        self._rows = [
            (row, customer)
            for row, channel in enumerate(bills.channels)
            if (customer := network.customers.get(channel.debtor)) and customer.lateness.longest
        ]
        slots = 1 + max((customer.lateness.longest for _, customer in self._rows), default=0)
        self._waiting = np.zeros((slots, bills.size if self._rows else 0, state.count))
        self._total = np.zeros(self._waiting.shape[1:])

    def of(self, customer: CustomerSetup, due: int) -> Number:
        drawn = self._drawn.get(customer.name)
        return customer.lateness.longest if drawn is None else drawn[(due - 1) % len(drawn)]

    def hold_back(self) -> Array | None:
        """Call before today's bills mature. Returns all that is not to be paid yet."""
        if not self._rows:
            return None
        state, bills, slots = self._state, self._state.outside_bills, len(self._waiting)
        due = bills.slot(state.period)
        if state.period == 1:
            due = due + bills.arrears
        every = np.arange(state.count)
        for row, customer in self._rows:
            self._waiting[(state.period + self.of(customer, state.period)) % slots, row, every] += (
                due[row]
            )
            self._total[row] += due[row]
        self._total -= self._waiting[state.period % slots]
        self._waiting[state.period % slots] = 0.0
        return self._total


class Paying:
    def __init__(self, state: State, draws: Draws) -> None:
        self._state, layout = state, state.layout
        self._stops = layout.hit_by("payment_stops")
        self._lateness = Lateness(state, draws)
        self._has_lines = any(firm.line_limit for firm in layout.firms)
        self._factoring = Factoring(state)
        self._discounts = Discounts(state)
        self._prices = [Columns(bills.links) for bills in state.bills]
        self.cash_left = state.zeros()
        self.paid: list[Array] = [np.zeros(bills.arrears.shape) for bills in state.bills]

    def _raise_invoices(self, side: int) -> None:
        state, bills = self._state, self._state.bills[side]
        if bills.links:
            quantity = state.to_bill[bills.link_rows]
            bills.raise_invoices(state.period, quantity * self._prices[side].price)
            quantity[:] = 0.0

    def run(self) -> None:
        state, bills, firm = self._state, self._state.firm_bills, self._state.layout.firm
        self._raise_invoices(0)
        self._queue_charges()
        today = bills.slot(state.period)
        need = state.owed_by_firms(today + bills.penalties if bills.has_penalties else today)
        need += bills.queue.by_owner(bills.queue.total)
        stopped = [row for row in self._stops.get(state.period, ()) if row < len(need)]
        is_free = ~state.firm_failed
        is_free[stopped] = False
        if self._has_lines:
            room = np.maximum(firm.line_limit - state.drawn, 0.0)
            drawing = np.minimum(need - state.cash, room) * (is_free & ~covers(state.cash, need))
            state.drawn += drawing
            state.cash += drawing
        if self._factoring.is_used or self._discounts.looks_ahead:
            self._raise_invoices(1)
        if self._factoring.is_used:
            self._factoring.sell(need, is_free)
        if self._discounts.looks_ahead:
            self._discounts.look_ahead()
        bills.mature(state.period)
        means = state.cash.copy()
        means[stopped] = 0.0
        estates = state.firm_failed if state.any_failed else None
        equal = False if estates is None else estates
        paid, state.overdue = bills.queue.serve(bills.everyone, means, equal=equal, need=need)
        bills.queue.close(state.overdue, estates)
        state.cash -= np.minimum(means, need)
        self.paid[0] = paid[: bills.size]
        self._discounts.take_for_firms(self.paid[0], is_free)
        if self._has_lines:
            repaid = np.minimum(state.cash, state.drawn) * is_free
            state.drawn -= repaid
            state.cash -= repaid
        self.cash_left[:] = state.cash

    def _queue_charges(self) -> None:
        """Charges wait a period, and what was charged today for making has not yet."""
        state = self._state
        state.firm_bills.queue.add(slice(state.firm_bills.size, None), state.charges)
        state.charges[:] = state.making
        state.making[:] = 0.0

    def collect(self) -> None:
        state = self._state
        if state.outside_bills.size:
            self._collect_from_outsiders()
        for bills, paid in zip(state.bills, self.paid, strict=True):
            if not bills.by_creditor.is_empty:
                state.cash += bills.by_creditor(paid)

    def _collect_from_outsiders(self) -> None:
        state, layout, bills = self._state, self._state.layout, self._state.outside_bills
        self._raise_invoices(1)
        not_yet = self._lateness.hold_back()
        bills.mature(state.period)
        stopped = [
            row - layout.count for row in self._stops.get(state.period, ()) if row >= layout.count
        ]
        paid = bills.arrears.copy() if not_yet is None else np.maximum(bills.arrears - not_yet, 0.0)
        if stopped:
            paid[np.isin(bills.owner_of, stopped)] = 0.0
        for customer in layout.network.customers.values() if state.any_failed else ():
            if customer.shocks.fails_at == state.period:
                rows = bills.debtor == layout.row[customer.name]
                paid[rows] = bills.arrears[rows] * (customer.shocks.recovery or 0.0)
                state.bad_debt += bills.by_creditor((bills.arrears - paid) * rows[:, None])
                bills.arrears[rows] = paid[rows]
        bills.arrears -= paid
        bills.queue.close(bills.queue.by_owner(bills.queue.total))
        self._discounts.take_for_customers(paid, self._lateness.of)
        self.paid[1] = paid
