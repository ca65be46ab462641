"""Bankruptcy: cancelled orders, credit notes, liquidation and write-offs."""

from itertools import compress

import numpy as np

from chainsim.arithmetic import DUST, Flags, Number, dust, ratio
from chainsim.engines.batch.arrays import Sum, column
from chainsim.engines.batch.ordering import Ordering
from chainsim.engines.batch.shipping import Shipping
from chainsim.engines.batch.state import State


class Failures:
    def __init__(self, state: State, ordering: Ordering, shipping: Shipping) -> None:
        self._state, self._ordering, self._shipping = state, ordering, shipping
        layout = state.layout
        self._shocked: dict[int, list[int]] = {}
        for row, party in enumerate(layout.parties):
            if party.shocks.fails_at is not None:
                self._shocked.setdefault(party.shocks.fails_at, []).append(row)
        self._shock_recovery = column(
            firm.recovery if firm.shocks.recovery is None else firm.shocks.recovery
            for firm in layout.firms
        )
        self._patience = column(firm.fails_after or np.inf for firm in layout.firms)
        self._can_tire = any(firm.fails_after for firm in layout.firms)
        self._runs_missed = state.zeros()
        self._by_buyer = Sum(layout.buyer, len(layout.parties))

    def by_shock(self) -> None:
        if rows := self._shocked.get(self._state.period):
            failing = np.zeros_like(self._state.failed)
            failing[rows] = True
            self._fail(failing, self._shock_recovery, self._state.period)

    def by_default(self) -> None:
        state = self._state
        if self._can_tire:
            self._runs_missed = (self._runs_missed + 1) * (state.overdue > 0)
            failing = np.zeros_like(state.failed)
            failing[: state.layout.count] = self._runs_missed == self._patience
            self._fail(failing, state.layout.firm.recovery, state.period + 1)

    def _fail(self, failing: Flags, recovery: Number, next_run: int) -> None:
        state, layout = self._state, self._state.layout
        failing &= ~state.failed
        if not failing.any():
            return
        self._cancel(failing[layout.seller] | failing[layout.buyer], next_run)
        firms = failing[: layout.count]
        state.cash += recovery * state.goods_value.clip(0.0) * firms
        state.failed |= failing
        state.any_failed = True
        bills = state.firm_bills
        bills.queue.total[bills.size :] += (state.charges + state.drawn) * firms
        for balance in state.charges, state.drawn, state.stock, state.pipeline:
            balance *= ~firms
        for side in state.bills:
            side.accelerate(failing)
        state.overdue = state.owed_by_firms(bills.queue.total)
        self._move_shares()
        if layout.network.spares_stranded:
            self._find_stranded()

    def _find_stranded(self) -> None:
        """Once for each distinct set of failed parties."""
        state, layout = self._state, self._state.layout
        sets, which = np.unique(state.failed, axis=1, return_inverse=True)
        is_stranded = np.zeros((layout.count, sets.shape[1]), dtype=bool)
        for place, has_failed in enumerate(sets.T):
            failed = {party.name for party in compress(layout.parties, has_failed)}
            is_stranded[[layout.row[x] for x in layout.network.cut_off_by(failed)], place] = True
        state.is_stranded = is_stranded[:, which.reshape(-1)]

    def _cancel(self, is_broken: Flags, next_run: int) -> None:
        state, layout = self._state, self._state.layout
        cancelled = state.orders.total * is_broken
        state.orders.total -= cancelled
        state.dropped += cancelled
        state.pipeline -= state.in_product(cancelled) * ~state.firm_failed
        state.backlog = state.by_seller(state.orders.total).copy()
        credit = cancelled * layout.link.price * layout.bills_on_order[:, None]
        for bills in state.bills:
            if not credit[bills.link_rows].any():
                continue
            refunds = bills.set_off(credit[bills.link_rows], next_run)
            for link, refund in zip(bills.links, refunds * (refunds > DUST), strict=True):
                if refund.any():
                    seller_owes = state.bills[link.seller not in layout.network.firms]
                    seller_owes.owe(link.refunds, next_run, refund)

    def _move_shares(self) -> None:
        state, layout = self._state, self._state.layout
        alive = (~state.failed[layout.seller]).astype(float)
        weight, sellers = alive * layout.link.share, self._by_buyer(alive)
        total = self._by_buyer(weight)[layout.buyer]
        shares = np.where(total > 0, ratio(weight, total), ratio(alive, sellers[layout.buyer]))
        self._ordering.after_failures(shares, sellers > 0)
        asked = np.where(sellers[layout.buyer] > 0, shares, layout.link.share)
        self._shipping.customer_shares = asked[layout.to_customers]

    def wind_up(self) -> None:
        state, bills = self._state, self._state.firm_bills
        if not state.any_failed or not (state.firm_failed & (state.overdue > 0)).any():
            return
        is_over = state.firm_failed.copy()
        if state.period < state.layout.network.last_period:
            is_over &= state.cash + state.receivables <= dust(state.overdue)
        lost = bills.queue.total * is_over[bills.owner_of]
        bills.queue.total -= lost
        state.bad_debt += bills.by_creditor(lost[: bills.size])
        state.written_off = state.written_off + lost[: bills.size]
        state.unpaid += state.overdue * is_over
        state.overdue = state.overdue * ~is_over
