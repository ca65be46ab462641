"""The firms' products: their stock, between purchasing and sales."""

from collections.abc import Callable, Iterator

import numpy as np

from chainsim.books.charges import inventory_charges
from chainsim.core.arithmetic import Array, Flags, Number, is_zero
from chainsim.engines.batch.arrays import Sum, in_rows, indices, rows_of
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.goods.purchasing import Purchasing
from chainsim.engines.batch.goods.sales import Billing, Sales, desk_of
from chainsim.engines.batch.goods.transit import Transit
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.queues import Part
from chainsim.engines.streams import Draws

# Given some sellers, whether only customers are served, and what is `allowed`: what is now allowed.
Limit = Callable[[slice, bool, Array | None], Array | None]

_ENDLESS = 1e300  # a supplier's stock


class Tier:
    """Some adjacent sellers, and the links on which firms order from them."""

    def __init__(self, layout: Layout, first: int, stop: int) -> None:
        self.sellers, self.desk = slice(first, stop), desk_of(layout, first, stop)
        self.retail = desk_of(layout, first, stop, layout.to_customers.start)
        links = self.desk.members[self.desk.members < layout.to_firms.stop]
        self.members = links  # those to firms; and of them, those whose orders come at once:
        self.prompt = indices(row for row in links if not layout.links[row].is_deferred)
        self.links, self.buyers = rows_of(self.prompt), rows_of(layout.buyer[self.prompt])
        self.demand = Sum(layout.seller[self.prompt] - first, stop - first)


class Goods:
    def __init__(
        self,
        chunk: Chunk,
        draws: Draws,
        billing: Billing,
        book_made: Callable[[slice, Array], None],
    ) -> None:
        self._chunk, self._billing, self._book_made = chunk, billing, book_made
        layout = chunk.layout
        self.sales, self.purchasing = Sales(chunk, draws, billing), Purchasing(chunk)
        self._transit = Transit(chunk, draws)
        # (F, R): on hand; the position before today's order; and backlog that was not charged.
        self.stock = chunk.zeros() + layout.firm.stock
        self.position, self.stranded = chunk.zeros(), chunk.zeros()
        self._is_stranded: Flags | None = None
        self._suppliers, *self._tiers = (
            layout.once(Tier, rows.start, rows.stop) for rows in (layout.suppliers, *layout.tiers)
        )
        self._endless = np.full((len(layout.network.suppliers), chunk.count), _ENDLESS)
        self._deciding, self._asked = self._suppliers, self.position
        self.sent = np.zeros(self.sales.today.shape)  # (L, R), in this phase

    def order(self, decide: Callable[[slice], None]) -> Iterator[slice]:
        """Phase 2. Buyers go first, so `decide` sees a tier's position after today's orders.

        It yields each tier that has decided, before its orders go out.
        """
        sales, purchasing = self.sales, self.purchasing
        purchasing.review(sales.orders)
        np.add(self.stock, purchasing.on_order, out=self.position)
        self.position -= sales.backlog
        for tier in (*reversed(self._tiers), self._suppliers):
            orders = purchasing.orders_on(tier.links, tier.buyers)
            sales.today[tier.links] = orders
            if tier is not self._suppliers:
                self._deciding, self._asked = tier, tier.demand(orders)
                self.position[tier.sellers] -= self._asked
                decide(tier.sellers)
                yield tier.sellers
        if len((late := purchasing.late_orders).links):
            late.turn(purchasing.orders_on(late.deferred, late.buyers), sales.today)
        purchasing.count_ordered()
        sales.take_orders(self._chunk.layout.to_firms)

    def asked_today(self, firms: slice) -> Array:
        """While some firms of a tier decide: what other firms have just ordered from them."""
        first = self._deciding.sellers.start
        return self._asked[firms.start - first : firms.stop - first]

    def ship(self, limit: Limit) -> None:
        """Phase 3. Sellers go first, so goods with no lead time can pass through every tier."""
        chunk, links = self._chunk, self._chunk.layout.to_firms
        self.sales.most_shipped = chunk.shocks.most_shipped(chunk.period)
        self._billing.review_holds()
        allowed = self.sales.allowed()
        self._ship(self._suppliers, self._endless, allowed)
        for number, tier in enumerate(self._tiers):
            made = self._transit.make(number)
            if chunk.any_failed:
                made = made * ~chunk.firm_failed[tier.sellers]
            self.stock[tier.sellers] += made
            self.purchasing.count_made(tier.sellers, made)
            self._book_made(tier.sellers, made)
            allowed = limit(tier.sellers, False, allowed)
            self._ship(tier, self.stock[tier.sellers], allowed)
        self._transit.end_arrivals()
        self._billing.shipped(slice(0, len(self.sent)), self.sent)
        self.purchasing.count_billed(self.sales.today[links], self.sent[links])
        if chunk.any_failed:
            self.purchasing.inbound *= ~chunk.firm_failed

    def _ship(self, tier: Tier, stock: Array, allowed: Array | None) -> None:
        if len(tier.desk.members):
            sent = self._fill(tier.desk, stock, allowed)
            if len(tier.members):
                self._transit.send(tier.members, sent[: len(tier.members)])

    def _fill(
        self, desk: Part, stock: Array, allowed: Array | None, is_pro_rata: bool = False
    ) -> Array:
        self.sent[desk.rows] = sent = self.sales.ship(desk, stock, allowed, is_pro_rata)
        if stock is not self._endless:
            stock -= desk.sum(sent)
            stock.clip(0.0, np.inf, out=stock)
        return sent

    def serve_customers(self, limit: Limit) -> None:
        """Phase 5. What stock cannot cover becomes backlog, or is lost."""
        layout = self._chunk.layout
        links = layout.to_customers
        if links.stop > links.start:
            self.sales.take_demand()
            allowed = self.sales.allowed()
            # Stock is left only where no older order could take it, unless a limit held that up.
            is_pro_rata = not layout.once(_has_limits)
            for tier in self._tiers:
                if len(tier.retail.members):
                    allowed = limit(tier.sellers, True, allowed)
                    self._fill(tier.retail, self.stock[tier.sellers], allowed, is_pro_rata)
            self._billing.shipped(links, self.sent[links])
        self.sales.end_trading()

    def close(self) -> Array:
        """Phase 7. (F, R): the period's holding, backorder and order costs together."""
        firm, sales = self._chunk.layout.firm, self.sales
        has_ordered: Number = 0.0 if is_zero(firm.order_cost) else self.purchasing.ordered > 0
        short = sales.backlog if is_zero(sales.lost) else sales.backlog + sales.lost
        if self._is_stranded is not None:
            self.stranded += (spared := sales.backlog * self._is_stranded)
            short = short - spared
        cost, backorder, ordering = inventory_charges(
            firm, self._transit.with_parts(self.stock), short, has_ordered
        )
        cost += backorder
        if not is_zero(ordering):
            cost += ordering
        return np.asarray(cost)

    def cancel_orders(self, failing: Flags, next_run: int) -> None:
        """Cancel what is unshipped to or from some parties, (P, R)."""
        layout = self._chunk.layout
        is_broken = failing[layout.seller] | failing[layout.buyer]
        cancelled = self.sales.cancel(is_broken, next_run)
        self.purchasing.count_cancelled(cancelled[layout.to_firms], is_broken)

    def give_up(self) -> None:
        """The failed firms' goods have been sold off."""
        chunk, layout = self._chunk, self._chunk.layout
        self.stock *= ~chunk.firm_failed
        self.sales.customer_shares = in_rows(self.purchasing.after_failures(), layout.to_customers)
        if layout.network.spares_stranded and not is_zero(layout.firm.backorder_cost):
            self._is_stranded = self.purchasing.cut_off()

    @property
    def unsold(self) -> Array:
        """(F, R): stock, less what is billed and not yet shipped."""
        billed = self._chunk.layout.once(_billed_backlog)
        unsold: Array = self.stock - billed(self.sales.orders.total)
        return unsold

    @property
    def value(self) -> Array:
        """(F, R): the goods at cost. Those not yet in stock count without `unit_cost`."""
        firm = self._chunk.layout.firm
        value: Array = firm.unit_value * (self.unsold + self.purchasing.inbound * firm.bought_share)
        return value


def _has_limits(layout: Layout) -> bool:
    has_caps = any(plan.limits_shipments for plan in layout.model.plans.values())
    return has_caps or any(link.credit_limit is not None for link in layout.links)


def _billed_backlog(layout: Layout) -> Sum:
    return layout.by_seller(layout.link.prebilled)
