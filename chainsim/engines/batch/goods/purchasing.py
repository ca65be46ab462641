"""The firms' purchasing: how an order is divided among sellers, and what is still to come."""

import numpy as np

from chainsim.core.arithmetic import Array, Flags, Number, is_zero, ratio, times
from chainsim.engines.batch.arrays import Rows, Sum, column, in_rows
from chainsim.engines.batch.layout import Chunk, Layout


class Inputs:
    """Sums over each firm's inputs, from (links to firms, R) to (F, R)."""

    def __init__(self, layout: Layout) -> None:
        links, buyers = layout.links[layout.to_firms], layout.buyer[layout.to_firms]
        pairs = [(layout.network.firms[link.buyer], link) for link in links]
        self.in_position = Sum(buyers, layout.count, (x.in_position(link) for x, link in pairs))
        self.in_sets = Sum(buyers, layout.count, (x.in_sets(link) for x, link in pairs))
        self.parts = column(link.share * link.units for link in links)
        self.assembles = column(firm.assembles for firm, _ in pairs) > 0
        self.can_be_inbound = any(
            firm.assembles or link.lead_time.longest or link.prebilled for firm, link in pairs
        )


class Purchasing:
    def __init__(self, chunk: Chunk) -> None:
        self._chunk, layout = chunk, chunk.layout
        self._inputs = inputs = layout.once(Inputs)
        self._on_order = in_rows(layout.link.prebilled, layout.to_firms)
        opening = np.zeros((layout.to_firms.stop, chunk.count))
        opening += in_rows(layout.link.opening_backlog, layout.to_firms)
        # (F, R): today's orders, all that is on order or on its way, and the sets of inputs that
        # are billed but not yet made into product.
        self.ordered = chunk.zeros()
        self.pipeline = inputs.in_position(opening).copy()
        self.inbound = inputs.in_sets(opening * self._on_order).copy()
        self.can_order: Flags | None = None  # (F, R), once failures have made that differ
        self._parts = inputs.parts

    def orders_on(self, links: Rows, buyers: Rows) -> Array:
        """Today's orders on some links, whose `buyers` have decided."""
        ordered = (
            self.ordered[buyers] if isinstance(buyers, slice) else self.ordered.take(buyers, 0)
        )
        return times(ordered, in_rows(self._parts, links))

    def count_billed(self, ordered: Array, shipped: Array) -> None:
        """Today's units on the links to firms."""
        if self._inputs.can_be_inbound:
            on_order = self._on_order
            billed = shipped if is_zero(on_order) else shipped + (ordered - shipped) * on_order
            self.inbound += self._inputs.in_sets(billed)

    def count_made(self, firms: slice, made: Array) -> None:
        self.pipeline[firms] -= made
        if self._inputs.can_be_inbound:
            self.inbound[firms] -= made

    def count_cancelled(self, units: Array) -> None:
        self.pipeline -= self._inputs.in_position(units)
        self.inbound -= self._inputs.in_sets(units * self._on_order)

    def after_failures(self) -> Array:
        """A failed seller's share moves to the others, and an assembler that lost one stops buying.

        Returns each link's share of its buyer's orders, (L, R).
        """
        chunk, layout, links = self._chunk, self._chunk.layout, self._chunk.layout.to_firms
        self.pipeline *= ~chunk.firm_failed
        self.inbound *= ~chunk.firm_failed
        by_buyer = Sum(layout.buyer, len(layout.parties))
        alive = (~chunk.failed[layout.seller]).astype(float)
        weight, sellers = alive * layout.link.share, by_buyer(alive)
        total = by_buyer(weight)[layout.buyer]
        shares = np.where(total > 0, ratio(weight, total), ratio(alive, sellers[layout.buyer]))
        self._parts = np.where(self._inputs.assembles, self._inputs.parts, shares[links])
        is_stuck: Number = by_buyer(1 - alive)[: layout.count] * layout.firm.assembles > 0
        self.can_order = (sellers[: layout.count] > 0) & ~is_stuck & ~chunk.firm_failed
        # With no seller left a customer still asks, so that its demand counts as unfilled.
        return np.where(sellers[layout.buyer] > 0, shares, layout.link.share)
