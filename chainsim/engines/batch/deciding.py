"""Asking the firms' policies, and what a policy sees of both sides of its firm."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from chainsim.core.arithmetic import Array, Number
from chainsim.engines.batch.arrays import Columns
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.echelons import Echelons
from chainsim.engines.batch.foresight import Foresight
from chainsim.engines.batch.goods.side import Goods
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.scalar_policies import Asker
from chainsim.policies.policy import Thresholds
from chainsim.policies.prepared import Figures
from chainsim.policies.rules import placed


class Group:
    """Adjacent firms that one call of a policy serves."""

    def __init__(self, layout: Layout, first: int, stop: int) -> None:
        self.rows, firms = slice(first, stop), layout.firms[first:stop]
        self.firm, self.review_every = Columns(firms), firms[0].review_every
        plans = [layout.model.plans[firm.name] for firm in firms]
        self.plan, self._plans, self._layout = plans[0], plans, layout
        levels = [plan.thresholds for plan in plans if plan.thresholds is not None]
        if not any(table.strides[0] for table in levels):
            levels = [table[:1] for table in levels]
        # (periods, thresholds, firms, 1), with one period if they are all alike
        self.thresholds = np.stack(levels, axis=-1)[..., None] if levels else None

    @cached_property
    def echelons(self) -> Echelons:
        return Echelons(self._layout, self._plans)

    @cached_property
    def _figures(self) -> Figures:
        """The firms' rows one after another, and (periods, firms) the row of each."""
        each = [plan.figures for plan in self._plans if plan.figures]
        firsts = np.cumsum([0, *(len(x.rows) for x in each[:-1])])
        by_period = np.column_stack([x.by_period for x in each]) + firsts
        return Figures(np.vstack([x.rows for x in each]), by_period)

    def figures_in(self, period: int) -> list[Number]:
        if len(self._plans) == 1:
            return self.plan.figures_in(period)
        return list(self._figures.rows[self._figures.by_period[period - 1]].T[..., None])


class Managers:
    def __init__(self, chunk: Chunk, goods: Goods, books: Books) -> None:
        self._chunk, self._goods, self._books, layout = chunk, goods, books, chunk.layout
        self._foresight = Foresight(chunk, goods, books)
        groups = [
            layout.once(Group, rows.start, rows.stop)
            for rows in layout.policy_groups
            if layout.firms[rows.start].inputs
        ]
        self.askers = {x.rows.start: Asker(x.plan, chunk.count) for x in groups}
        self._by_tier = {
            tier.start: [x for x in groups if tier.start <= x.rows.start < tier.stop]
            for tier in layout.tiers
        }
        self._counts_demand = any(asker.reads_demand for asker in self.askers.values())
        # (F, R): all that has been ordered from each firm, by today's start and by its last turn.
        self._received = self._all_received()
        self._seen = self._received.copy()

    def _all_received(self) -> Array:
        orders = self._goods.sales.orders
        return orders.by_owner(orders.entered)[: self._chunk.layout.count].copy()

    def start_period(self) -> Callable[[slice], None]:
        """Returns what makes one tier's firms decide."""
        self._foresight.start_period()
        if self._counts_demand:
            self._received = self._all_received()
        return self._decide

    def _decide(self, tier: slice) -> None:
        ordered = self._goods.purchasing.ordered
        for group in self._by_tier[tier.start]:
            is_due = not (self._chunk.period - 1) % group.review_every
            ordered[group.rows] = self._order(group) if is_due else 0.0

    def _order(self, group: Group) -> Number:
        goods, rows, asker = self._goods, group.rows, self.askers[group.rows.start]
        can_order, demand = goods.purchasing.can_order, None
        is_asked = True if can_order is None else can_order[rows]
        if asker.reads_demand:
            received = self._received[rows] + goods.asked_today(rows)
            demand, self._seen[rows] = (received - self._seen[rows]).clip(0.0), received
        sides = goods, self._books, self._foresight
        view = GroupView(self._chunk.period, group, *sides, demand, asker.is_plugin)
        orders = placed(asker.order(view, is_asked), goods.position[rows], group.firm)
        return orders if can_order is None else orders * is_asked


class GroupView:
    """The `View` of a group: (firms, R). A plug-in sees one firm, in (R,) arrays of its own."""

    def __init__(
        self,
        period: int,
        group: Group,
        goods: Goods,
        books: Books,
        foresight: Foresight,
        demand: Array | None,
        is_plugin: bool,
    ) -> None:
        self._period, self._group, self._rows, self._demand = period, group, group.rows, demand
        self._goods, self._books, self._position = goods, books, goods.position[group.rows]
        self._foresight, self._is_plugin = foresight, is_plugin

    def _shown(self, values: Array) -> Array:
        return values[0].copy() if self._is_plugin else values

    @property
    def period(self) -> int:
        return self._period

    @property
    def inventory_position(self) -> Array:
        return self._shown(self._position)

    @property
    def stock(self) -> Array:
        return self._shown(self._goods.stock[self._rows])

    @property
    def backlog(self) -> Array:
        return self._shown(
            self._goods.sales.backlog[self._rows] + self._goods.asked_today(self._rows)
        )

    @property
    def on_order(self) -> Array:
        return self._shown(self._goods.purchasing.on_order[self._rows])

    @property
    def demand(self) -> Array:
        assert self._demand is not None, "a built-in policy must say that it `reads_demand`"
        return self._shown(self._demand)

    @property
    def cash(self) -> Array:
        return self._shown(self._books.cash[self._rows])

    @property
    def overdue(self) -> Array:
        return self._shown(self._books.overdue[self._rows])

    @property
    def credit_room(self) -> Array:
        return self._shown(self._books.credit_room[self._rows])

    @property
    def net_cash(self) -> Array:
        return self._shown(self._foresight.net_cash[self._rows])

    @property
    def unit_price(self) -> Number:
        return self._group.firm.unit_price

    @property
    def thresholds(self) -> Thresholds:
        levels = self._group.thresholds
        if levels is None or self._is_plugin:
            return self._group.plan.thresholds_in(self.period)
        return Thresholds._make(levels[min(self.period, len(levels)) - 1])

    @property
    def effective_working_capital(self) -> Array:
        foreseen = self._foresight.cash(self._rows)
        return self._shown(self.unit_price * self._position + foreseen)

    @property
    def figures(self) -> list[Number]:
        return self._group.figures_in(self._period)

    @property
    def overdue_from_customers(self) -> Array:
        return self._shown(self._foresight.overdue_from_customers[self._rows])

    @property
    def echelon_position(self) -> Array:
        return self._shown(self._position + self._group.echelons.downstream(self._goods))

    def payables_due(self, ahead: int) -> Array:
        return self._shown(self._foresight.payables_due(ahead)[self._rows])

    def receivables_due(self, ahead: int) -> Array:
        return self._shown(self._foresight.receivables_due(ahead)[self._rows])

    def scheduled(self, ahead: int) -> Array:
        return self._shown(self._foresight.scheduled(ahead)[self._rows])
