"""Phases 3 and 5: goods arrive, and stock fills orders."""

from collections.abc import Sequence

import numpy as np

from chainsim.arithmetic import Array, Flags, Indices, Number
from chainsim.engines.batch.arrays import Sum, column, indices, is_zero, rows_of
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.queues import Part, within
from chainsim.engines.batch.state import State
from chainsim.engines.streams import Draws

_ENDLESS = 1e300  # a supplier's stock


def by_period(draws: Sequence[np.ndarray]) -> np.ndarray:
    """Draws as period, row, replication."""
    return np.stack([drawn.T for drawn in draws], axis=1)


class Intake:
    """Turns what arrives for one tier into product."""

    def __init__(self, layout: Layout, rows: slice, count: int) -> None:
        firms, links = layout.firms[rows], layout.links[layout.to_firms]
        assemblers = [firm for firm in firms if firm.assembles]
        plain = {x.name: row for row, x in enumerate(firms) if not x.assembles}
        self._plain = Sum((plain.get(link.buyer, -1) for link in links), len(firms))
        inputs = [link for firm in assemblers for link in firm.inputs]
        self._assemblers = rows_of(layout.row[firm.name] - rows.start for firm in assemblers)
        self._inputs = rows_of(layout.link_row[link] for link in inputs)
        self._units = column(link.units for link in inputs)
        self._sizes = indices(len(firm.inputs) for firm in assemblers)
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._parts = np.zeros((len(inputs), count))  # in units of product
        self.has_parts = bool(inputs)
        value = [
            x.units * x.input_value / (f.unit_value or np.inf) for f in assemblers for x in f.inputs
        ]
        self._worth = Sum(
            (layout.row[link.buyer] - rows.start for link in inputs), len(firms), value
        )

    def make(self, arrived: Array) -> Array:
        made = self._plain(arrived)
        if self.has_parts:
            self._parts += arrived[self._inputs] / self._units
            sets = np.minimum.reduceat(self._parts, self._starts)
            self._parts -= np.repeat(sets, self._sizes, axis=0)
            made[self._assemblers] = sets
        return made

    def parts_held(self) -> Array:
        return self._worth(self._parts)


class Shipping:
    def __init__(self, state: State, draws: Draws) -> None:
        self._state, layout = state, state.layout
        self._outages = layout.hit_by("outages")
        self._tiers = [
            (self._part(rows), Intake(layout, rows, state.count)) for rows in layout.tiers
        ]
        self._suppliers = self._part(layout.suppliers)
        self._retail = [
            x
            for rows in layout.tiers
            if len((x := self._part(rows, layout.to_customers.start)).members)
        ]
        self._endless = np.full((len(layout.network.suppliers), state.count), _ENDLESS)
        self._prepare_transit(draws)
        self._prepare_customers(draws)
        self._is_guarded = any(link.is_guarded for link in layout.links)
        self._limit = column(
            np.inf if x.credit_limit is None or not x.price else x.credit_limit
            for x in layout.links
        )
        self._has_limits = any(link.credit_limit is not None for link in layout.links)
        self.held: Flags = np.zeros(state.new_orders.shape, dtype=bool)
        self._sent = np.zeros(state.new_orders.shape)
        self.lost: Number = 0.0

    def _part(self, owners: slice, first_link: int = 0) -> Part:
        seller = self._state.layout.seller
        is_theirs = (seller >= owners.start) & (seller < owners.stop)
        return Part(np.flatnonzero(is_theirs[first_link:]) + first_link, seller, owners)

    def _prepare_transit(self, draws: Draws) -> None:
        layout = self._state.layout
        links = layout.links[layout.to_firms]
        slots = 1 + max((link.lead_time.longest for link in links), default=0)
        self._transit = np.zeros((slots, len(links), self._state.count))
        self._lead = indices(link.lead_time.longest for link in links)
        self._is_drawn = np.array([link.lead_time.is_random for link in links], dtype=bool)
        self._drawn_lead = {
            row: draws.lead_times[links[row]].T for row in np.flatnonzero(self._is_drawn).tolist()
        }

    def _prepare_customers(self, draws: Draws) -> None:
        layout = self._state.layout
        links = layout.links[layout.to_customers]
        self._demand = by_period([draws.demand[link.buyer] for link in links]) if links else None
        self.customer_shares: Number = column(link.share for link in links)
        self._loses = indices(row for row, link in enumerate(layout.links) if link.loses_sales)
        self._lost_by_firm = Sum(layout.seller[self._loses], layout.count)

    def ship(self) -> None:
        state, layout = self._state, self._state.layout
        self._review_holds()
        self._bill_orders(layout.to_firms)
        allowed = self._allowed()
        arrived = self._transit[state.period % len(self._transit)]
        self._send(self._suppliers, self._endless, allowed)
        for part, intake in self._tiers:
            rows = part.owners
            made = intake.make(arrived)
            if state.any_failed:
                made = made * ~state.firm_failed[rows]
            state.stock[rows] += made
            state.pipeline[rows] -= made
            state.made[rows] += made
            if not is_zero(unit_cost := layout.firm.unit_cost):
                state.making[rows] = made * (
                    unit_cost if isinstance(unit_cost, float) else unit_cost[rows]
                )
            self._send(part, state.stock[rows], allowed)
        arrived[self._is_drawn] = 0.0
        self._bill_shipments(slice(None))

    def _send(
        self, part: Part, stock: Array, allowed: Array | None, is_pro_rata: bool = False
    ) -> None:
        if not len(part.members):
            return
        state, owners, means = self._state, part.owners, stock
        out = [
            x - owners.start
            for x in self._outages.get(state.period, ())
            if owners.start <= x < owners.stop
        ]
        if out:
            means = stock.copy()
            means[out] = 0.0
        wanted = None if allowed is None else allowed[part.rows]
        sent, _ = state.orders.serve(part, means, wanted, equal=is_pro_rata)
        if stock is not self._endless:
            stock -= part.sum(sent)
            stock.clip(0.0, np.inf, out=stock)
        self._sent[part.rows] = sent
        travelling = int(np.searchsorted(part.members, len(self._lead)))
        if travelling:
            self._dispatch(part.members[:travelling], sent[:travelling])

    def _dispatch(self, rows: Indices, sent: Array) -> None:
        period, slots = self._state.period, len(self._transit)
        if self._drawn_lead and (is_drawn := self._is_drawn[rows]).any():
            every = np.arange(self._state.count)
            for row, quantity in zip(rows[is_drawn].tolist(), sent[is_drawn], strict=True):
                arrival = period + self._drawn_lead[row][period - 1]
                self._transit[arrival % slots, row, every] += quantity
            rows, sent = rows[~is_drawn], sent[~is_drawn]
        self._transit[(period + self._lead[rows]) % slots, rows] = sent

    def _bill_orders(self, rows: slice) -> None:
        state = self._state
        on_order = state.layout.bills_on_order[rows]
        if on_order.any():
            state.to_bill[rows] += state.new_orders[rows] * on_order[:, None]

    def _bill_shipments(self, rows: slice) -> None:
        on_order = self._state.layout.bills_on_order[rows]
        sent = self._sent[rows]
        self._state.to_bill[rows] += sent * ~on_order[:, None] if on_order.any() else sent

    def _review_holds(self) -> None:
        for bills in self._state.bills if self._is_guarded else ():
            rows = indices(row for row, x in enumerate(bills.links) if x.hold_after is not None)
            if len(rows):
                patience = indices(x.hold_after for x in bills.links if x.hold_after is not None)
                dates = self._state.period - 1 - patience
                self.held[bills.link_rows.start + rows] = bills.queue.has_older(rows, dates)

    def _allowed(self) -> Array | None:
        """How much of each backlog holds and credit limits let through."""
        if not self._is_guarded:
            return None
        state, layout = self._state, self._state.layout
        allowed = backlog = state.orders.total
        if self._has_limits:
            owed = np.concatenate([bills.owed[: len(bills.links)] for bills in state.bills])
            price = np.where(layout.link.price, layout.link.price, 1.0)
            room = (
                (self._limit - owed) / price
                - state.to_bill
                + backlog * layout.bills_on_order[:, None]
            )
            allowed = within(np.minimum(room, backlog), backlog)
        return allowed * ~self.held

    def serve_customers(self) -> None:
        state, layout = self._state, self._state.layout
        if self._demand is None:
            return
        rows = layout.to_customers
        demand = np.multiply(
            self._demand[state.period - 1], self.customer_shares, out=state.new_orders[rows]
        )
        if state.any_failed:
            refused = demand * state.failed[layout.seller[rows]]
            state.refused[rows] += refused
            demand -= refused
        state.orders.add(rows, demand)
        self._bill_orders(rows)
        allowed = self._allowed()
        for part in self._retail:
            # Stock is left only where no older order could take it, unless credit held that up.
            self._send(part, state.stock[part.owners], allowed, is_pro_rata=not self._has_limits)
        self._bill_shipments(rows)

    def end_trading(self) -> None:
        state = self._state
        if len(self._loses):
            lost = state.orders.total[self._loses]
            state.dropped[self._loses] += lost
            state.orders.total[self._loses] = 0.0
            self.lost = lost
        waiting = state.orders.by_owner(state.orders.total)
        state.backlog = waiting[: state.layout.count].copy()
        state.orders.close(waiting)

    @property
    def short(self) -> Array:
        """The units on which each firm pays a backorder cost."""
        backlog: Array = self._state.backlog
        return backlog + self._lost_by_firm(self.lost) if len(self._loses) else backlog

    @property
    def lost_margin(self) -> Array:
        layout = self._state.layout
        links = [layout.links[row] for row in self._loses]
        margins = (x.price - layout.network.firms[x.seller].unit_price for x in links)
        return Sum(layout.seller[self._loses], layout.count, margins)(
            self._state.dropped[self._loses]
        )  # such a link has nothing to cancel

    @property
    def held_stock(self) -> Array:
        """The units on which each firm pays a holding cost."""
        held: Array = self._state.stock
        for part, intake in self._tiers:
            if intake.has_parts:
                held = held.copy() if held is self._state.stock else held
                held[part.owners] += intake.parts_held()
        return held
