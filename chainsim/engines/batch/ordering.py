"""Phase 2: firms order, buyers before sellers."""

from typing import Any

import numpy as np

from chainsim.arithmetic import Array, Number
from chainsim.engines.batch.arrays import Columns, Sum, column, indices, rows_of
from chainsim.engines.batch.asking import ask
from chainsim.engines.batch.foresight import Foresight
from chainsim.engines.batch.state import State
from chainsim.plugins import is_built_in
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import placed


class Group:
    """Adjacent firms that one call of a policy serves."""

    def __init__(self, state: State, rows: slice) -> None:
        layout = state.layout
        self.rows, self.firm = rows, Columns(layout.firms[rows])
        plans = [layout.model.plans[firm.name] for firm in layout.firms[rows]]
        self.plan, self.policy = plans[0], plans[0].fresh_policy()
        self.review_every = layout.firms[rows.start].review_every
        self.is_plugin = not is_built_in(type(self.policy))
        levels = [plan.thresholds for plan in plans if plan.thresholds is not None]
        self.thresholds = np.stack(levels, axis=-1)[..., None] if levels else None


class Ordering:
    def __init__(self, state: State) -> None:
        self._state, layout = state, state.layout
        self.position = state.zeros()
        self.foresight = Foresight(state)
        self._can_order: Number = None  # where failures have made that differ
        self.parts: Number = column(
            link.share * link.units for link in layout.links[layout.to_firms]
        )
        self._tiers = [self._tier(rows) for rows in reversed([layout.suppliers, *layout.tiers])]

    def _tier(self, rows: slice) -> tuple[Any, ...]:
        layout = self._state.layout
        seller = layout.seller[layout.to_firms]
        links = np.flatnonzero((seller >= rows.start) & (seller < rows.stop))
        groups = [
            Group(self._state, group)
            for group in layout.policy_groups
            if rows.start <= group.start < rows.stop and layout.firms[group.start].inputs
        ]
        demand = Sum(seller[links] - rows.start, rows.stop - rows.start)
        return rows, rows_of(links), rows_of(layout.buyer[links]), demand, groups

    def run(self) -> None:
        state, layout = self._state, self._state.layout
        self.foresight.start_period()
        np.add(state.stock, state.pipeline, out=self.position)
        self.position -= state.backlog
        for rows, links, buyers, demand, groups in self._tiers:
            if not demand.is_empty:
                parts = self.parts if isinstance(self.parts, float) else self.parts[links]
                state.new_orders[links] = state.ordered[buyers] * parts
                if rows is not layout.suppliers:
                    self.position[rows] -= demand(state.new_orders[links])
            for group in groups:
                state.ordered[group.rows] = self._order(group)
        state.pipeline += state.ordered
        state.orders.add(layout.to_firms, state.new_orders[layout.to_firms])

    def _order(self, group: Group) -> Number:
        state, rows = self._state, group.rows
        if (state.period - 1) % group.review_every:
            return 0.0
        can_order = True if self._can_order is None else self._can_order[rows]
        view = GroupView(state, self, group)
        wanted = ask(group.plan, group.policy, view, state.count, can_order)
        orders = placed(wanted, self.position[rows], group.firm.capacity)
        return orders if can_order is True else orders * can_order

    def after_failures(self, shares: Array, has_seller: Any) -> None:
        """`shares` is each link's part of a split order now, and `has_seller` is by party."""
        state, layout = self._state, self._state.layout
        links = layout.links[layout.to_firms]
        assembles = indices(layout.network.firms[link.buyer].assembles for link in links)[:, None]
        self.parts = np.where(assembles, column(x.units for x in links), shares[layout.to_firms])
        lost_one = layout.by_buyer()(state.failed[layout.seller].astype(float)) > 0
        is_stuck = lost_one * layout.firm.assembles > 0
        self._can_order = has_seller[: layout.count] & ~is_stuck & ~state.firm_failed


class GroupView:
    """What a policy sees. A plug-in sees one firm, and gets arrays of its own."""

    def __init__(self, state: State, ordering: Ordering, group: Group) -> None:
        self._state, self._ordering, self._group = state, ordering, group

    def _shown(self, values: Array) -> Array:
        return values[0].copy() if self._group.is_plugin else values

    @property
    def period(self) -> int:
        return self._state.period

    @property
    def inventory_position(self) -> Array:
        return self._shown(self._ordering.position[self._group.rows])

    @property
    def net_cash(self) -> Array:
        return self._shown(self._ordering.foresight.net_cash[self._group.rows])

    @property
    def unit_price(self) -> Number:
        return self._group.firm.unit_price

    @property
    def thresholds(self) -> Thresholds:
        levels = self._group.thresholds
        if levels is None or self._group.is_plugin:
            return self._group.plan.thresholds_in(self.period)
        return Thresholds._make(levels[self.period - 1])

    @property
    def effective_working_capital(self) -> Array:
        rows = self._group.rows
        foreseen = self._ordering.foresight.cash(rows)
        return self._shown(self.unit_price * self._ordering.position[rows] + foreseen)

    def payables_due(self, ahead: int) -> Array:
        return self._shown(self._ordering.foresight.payables_due(ahead)[self._group.rows])

    def receivables_due(self, ahead: int) -> Array:
        return self._shown(self._ordering.foresight.receivables_due(ahead)[self._group.rows])
