"""The firms' purchasing: how an order is divided among sellers, and what is still to come."""

import numpy as np

from chainsim.core.arithmetic import Array, Flags, Indices, Number, is_zero, times
from chainsim.engines.batch.arrays import Rows, Sum, column, in_rows, indices, rows_of, with_rows
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.goods.late_orders import LateOrders
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.queues import Queue


class Inputs:
    """Each buyer's inputs, the firms' first. A firm that buys nothing has one that stays empty."""

    def __init__(self, layout: Layout) -> None:
        counts = [
            len({x.input for x in getattr(party, "inputs", ())}) or 1 for party in layout.parties
        ]
        first = np.cumsum([0, *counts])
        self.of_link = first[layout.buyer] + indices(link.input for link in layout.links)
        self.by_input = Sum(self.of_link, first[-1])
        self.first, size = first[: layout.count], first[layout.count]
        self.firm = np.repeat(np.arange(layout.count), counts[: layout.count])
        self.has_choices = len(set(self.of_link.tolist())) < len(self.of_link)
        # For second inputs, third inputs and so on: the firms that have one, and its rows.
        sizes = np.array(counts[: layout.count])
        having = (np.flatnonzero(sizes > place) for place in range(1, sizes.max()))
        self._further = [(rows_of(x), self.first[x] + place) for place, x in enumerate(having, 1)]
        self.by_buyer, self.buys = (
            layout.by_buyer(),
            column(bool(x.inputs) for x in layout.firms) > 0,
        )
        links, buyers = layout.links[layout.to_firms], layout.buyer[layout.to_firms]
        pairs = [(layout.network.firms[link.buyer], link) for link in links]
        # From (links to firms, R): to (inputs, R) in units of product, and to (F, R) by value.
        self.in_product = Sum(self.of_link[layout.to_firms], size, (1 / x.units for x in links))
        self.in_sets = Sum(buyers, layout.count, (x.in_sets(link) for x, link in pairs))
        self.parts = column(link.share * link.units for link in links)
        self.can_be_inbound = any(
            x.assembles or link.lead_time.longest or link.prebilled or link.open_shipments
            for x, link in pairs
        )
        supply, billed = (
            np.array([getattr(x, name) for x in links], dtype=float)[:, None]
            for name in ("opening_supply", "opening_billed")
        )
        self.opening, self.opening_billed = self.in_product(supply), self.in_sets(billed)
        patient = [
            (n, x.switch_after) for n, (x, _) in enumerate(pairs) if x.switch_after is not None
        ]
        self.watched, self.patience = indices(x for x, _ in patient), indices(x for _, x in patient)

    def least(self, values: Array) -> Array:
        """From (inputs, R) to (F, R)."""
        least: Array = values.take(self.first, 0)
        for firms, inputs in self._further:
            least[firms] = np.minimum(least[firms], values.take(inputs, 0))
        return least


class Rivals:
    """Some links, with the others that supply the same inputs. Arrays are (`links`, R)."""

    def __init__(self, layout: Layout, some: Indices) -> None:
        of_link = layout.once(Inputs).of_link
        self.links = np.flatnonzero(np.isin(of_link, of_link[some], kind="table"))
        self.inputs, self._place = np.unique(of_link[self.links], return_inverse=True)
        self.by_input = Sum(self._place, len(self.inputs))  # to (`inputs`, R)
        self._share = in_rows(layout.link.share, self.links)

    def count(self, flags: Flags) -> Array:
        """For each link, how many of its input's links are flagged."""
        return self.by_input(flags.astype(float))[self._place]

    def shares(self, is_used: Flags) -> Array:
        """Each input's orders, shared among the links that are used."""
        weight = is_used * self._share
        total = self.by_input(weight)[self._place]
        is_moot = total <= 0
        shares: Array = weight * (1 / (total + is_moot))
        if is_moot.any():
            sellers = self.count(is_used)
            # With no seller left a customer still asks, so that its demand counts as unfilled.
            shares += np.where(sellers > 0, is_used / sellers.clip(1), self._share) * is_moot
        return shares


def _usual_shares(layout: Layout) -> Array:
    """(L, 1). Worked out as after a failure, so that a replication rounds alike in any chunk."""
    size = len(layout.links)
    return Rivals(layout, np.arange(size)).shares(np.ones((size, 1), dtype=bool))


class Purchasing:
    """An input's supply, in units of product, is the firm's `_pipeline` plus its own `_offset`.

    Most firms' inputs stay in step, so there are no offsets until something parts them.
    """

    def __init__(self, chunk: Chunk) -> None:
        self._chunk, layout = chunk, chunk.layout
        self._inputs = inputs = layout.once(Inputs)
        self._prebilled = in_rows(layout.link.prebilled, layout.to_firms)
        self.late_orders = LateOrders(chunk)
        # (F, R): today's orders, the least supply of any input, and the sets of inputs that are
        # billed but not yet made into product.
        self.ordered = chunk.zeros()
        self.on_order = self._pipeline = chunk.zeros() + inputs.least(inputs.opening)
        self.inbound = chunk.zeros() + inputs.opening_billed
        self.can_order: Flags | None = None  # (F, R), once failures have made that differ
        # (links to firms, R): the units in an order for one product; and if no seller is late.
        self._parts = self._usual_parts = inputs.parts
        if len(inputs.watched):
            self._use_the_living()
        # (inputs, R): the offsets, and how far each input's supply is ahead of the least.
        self._offset: Array | None = inputs.opening - self._pipeline[inputs.firm]
        self._ahead: Array | None = None
        if not (len(inputs.watched) or self._offset.any()):
            self._offset = None

    def review(self, orders: Queue) -> None:
        """Before the firms order: what each has on order, and which sellers it will use."""
        if self._offset is not None:
            supply = self._offset
            if len(self._inputs.watched):
                supply = self._without_late_sellers(orders, supply)
            least = self._inputs.least(supply)
            self.on_order = (self._pipeline + least) * ~self._chunk.firm_failed
            self._ahead = supply - least[self._inputs.firm]

    def _without_late_sellers(self, orders: Queue, supply: Array) -> Array:
        """Turn from sellers that hold an order too long, and take those orders out of `supply`."""
        inputs, chunk, layout = self._inputs, self._chunk, self._chunk.layout
        self._parts = self._usual_parts
        # Few links have a backlog, and only their inputs need a look.
        is_behind = np.take((orders.total > 0).any(axis=1), inputs.watched)
        behind, dates = inputs.watched[is_behind], chunk.period - 1 - inputs.patience[is_behind]
        is_old = orders.older(behind, dates) > 0
        if not is_old.any():
            return supply
        has_old = is_old.any(axis=1)
        rivals = Rivals(layout, behind[has_old])
        links = rivals.links
        is_alive = ~chunk.failed[layout.seller[links]]  # (links, R), as are the rest
        is_late = np.zeros_like(is_alive)
        is_late[links.searchsorted(behind[has_old])] = is_old[has_old]
        is_late &= rivals.count(is_alive & ~is_late) > 0
        units = in_rows(layout.link.units, links)
        parts = times(rivals.shares(is_alive & ~is_late), units)
        self._parts = with_rows(self._usual_parts, layout.to_firms.stop, links, parts)
        standing = orders.total[links]
        if self.late_orders.can_wait:
            standing += self.late_orders.travelling_on(links)
        supply = supply.copy()
        supply[rivals.inputs] -= rivals.by_input(times(standing * is_late, 1 / units))
        return supply

    def _living_shares(self) -> Number:
        """(L, R): each input's orders, shared among the sellers that have not failed."""
        layout, failed = self._chunk.layout, self._chunk.failed
        if not self._inputs.has_choices:
            return layout.link.share
        shares = layout.once(_usual_shares)
        if not len(broken := np.flatnonzero(np.take(failed.any(axis=1), layout.seller))):
            return shares
        rivals = Rivals(layout, broken)
        theirs = rivals.shares(~failed[layout.seller[rivals.links]])
        return with_rows(shares, len(layout.links), rivals.links, theirs)

    def _use_the_living(self) -> Number:
        shares, links = self._living_shares(), self._chunk.layout.to_firms
        units = in_rows(self._chunk.layout.link.units, links)
        self._parts = self._usual_parts = times(in_rows(shares, links), units)
        return shares

    def _lifted(self, ordered: Array, inputs: Rows) -> Array:
        """What it takes to lift some inputs' supplies by an order, in units of product."""
        if self._ahead is None:
            return ordered
        needed: Array = ordered - self._ahead[inputs]
        return needed.clip(0.0, np.inf, out=needed)

    def orders_on(self, links: Rows, buyers: Rows) -> Array:
        """Today's orders on some links, whose `buyers` have decided."""
        ordered = (
            self.ordered[buyers] if isinstance(buyers, slice) else self.ordered.take(buyers, 0)
        )
        return times(
            self._lifted(ordered, self._inputs.of_link[links]), in_rows(self._parts, links)
        )

    def count_ordered(self) -> None:
        self._pipeline += self.ordered
        if self._offset is not None and self._ahead is not None:
            self._offset -= np.minimum(self._ahead, self.ordered.take(self._inputs.firm, 0))

    def count_billed(self, ordered: Array, shipped: Array) -> None:
        """Today's units on the links to firms."""
        if self._inputs.can_be_inbound:
            early = self._prebilled
            billed = shipped if is_zero(early) else shipped + (ordered - shipped) * early
            self.inbound += self._inputs.in_sets(billed)

    def count_made(self, firms: slice, made: Array) -> None:
        self._pipeline[firms] -= made
        if self._inputs.can_be_inbound:
            self.inbound[firms] -= made

    def count_cancelled(self, units: Array, is_broken: Flags) -> None:
        """By link to a firm: sellers have cancelled `units`, and orders on their way are void."""
        if not is_zero(self._prebilled):
            self.inbound -= self._inputs.in_sets(units * self._prebilled)
        if self.late_orders.can_wait:
            units[self.late_orders.links] += self.late_orders.cancel(is_broken)
        self._offset = (0.0 if self._offset is None else self._offset) - self._inputs.in_product(
            units
        )

    def after_failures(self) -> Number:
        """A failed seller's share moves to the others. A firm that has none for an input stops.

        Returns each link's share of its buyer's orders, (L, R).
        """
        chunk, inputs = self._chunk, self._inputs
        self.inbound *= ~chunk.firm_failed
        is_alive = ~chunk.failed[chunk.layout.seller]
        sellers = inputs.by_input(is_alive.astype(float))[: len(inputs.firm)]
        self.can_order = (inputs.least(sellers) > 0) & ~chunk.firm_failed
        return self._use_the_living()

    def cut_off(self) -> Flags:
        """(F, R): the firms that failures keep from ever filling some of their orders."""
        chunk, inputs, layout = self._chunk, self._inputs, self._chunk.layout
        is_alive = ~chunk.failed[layout.seller]
        is_used = (self._living_shares() > 0) & is_alive
        is_cut = np.zeros_like(chunk.failed)
        assert self.can_order is not None
        more = ~self.can_order & ~chunk.firm_failed & inputs.buys
        while more.any():
            is_cut[: layout.count] |= more
            reached = inputs.by_buyer((is_used & is_cut[layout.seller]).astype(float)) > 0
            more = reached & ~is_cut[: layout.count] & ~chunk.firm_failed
        return is_cut[: layout.count]
