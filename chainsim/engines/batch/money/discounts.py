"""Paying early for a discount."""

from itertools import zip_longest

import numpy as np

from chainsim.books.discounts import STANCES, Stance, reliance, reserve, stance_on, usual_spending
from chainsim.core.arithmetic import DUST, Array, Flags, Number, covers, is_zero, ratio
from chainsim.engines.batch.arrays import Sum, column, indices
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.bills import Bills, Channels
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.money.lateness import Lateness
from chainsim.engines.batch.money.schedule import net_scheduled
from chainsim.engines.streams import Draws


class Offers:
    """The links with a discount whose buyer is a firm with a stance, or else a customer."""

    def __init__(self, layout: Layout, stance: Stance | None) -> None:
        channels, firms = layout.once(Channels, stance is not None), layout.network.firms
        self.links = links = [
            x
            for x in channels.links
            if x.offer and (stance is None or stance_on(x, firms[x.buyer]) == stance)
        ]
        self.rows = indices(channels.row[link.invoices] for link in links)
        self.ahead = indices(link.offer.forgone for link in links if link.offer)
        self.discount = column(link.offer.discount for link in links if link.offer)
        self.cost_to_beat = column(link.cost_to_beat for link in links)
        self.buyer = indices(layout.row[link.buyer] for link in links)
        self.by_buyer = Sum((layout.firm_row(link.buyer) for link in links), layout.count)
        self.by_seller = Sum((layout.row[link.seller] for link in links), layout.suppliers.stop)

    def today(self, bills: Bills, period: int) -> Array:
        """(links, R): the invoices whose discount ends today. Opening invoices carry none."""
        amounts: Array = bills.offered[(period + self.ahead) % bills.slots, self.rows]
        return amounts


class ComingRuns:
    """What the firms count on when they look ahead to their coming runs."""

    def __init__(self, layout: Layout) -> None:
        shares = reliance(layout.network)
        sides = (layout.once(Channels, of_firms) for of_firms in (True, False))
        self.reliance = [column(shares[channel] for channel in side.all) for side in sides]
        self.is_first = column(
            not layout.network.lag_of(x.debtor) for x in layout.once(Channels, False).all
        )
        spending = [usual_spending(firm, layout.network) for firm in layout.firms]
        # For each coming run, a column of the usual spending, and one of who looks so far.
        self.runs = [
            (column(x or 0.0 for x in run), column(x is not None for x in run))
            for run in zip_longest(*spending)
        ]


class Discounts:
    def __init__(self, chunk: Chunk, draws: Draws, books: Books) -> None:
        self._chunk, self._books, layout = chunk, books, chunk.layout
        self._to_firms = {x: y for x in STANCES if (y := layout.once(Offers, x)).links}
        self._to_customers = layout.once(Offers, None)
        self._lateness = Lateness(chunk, draws, [x.buyer for x in self._to_customers.links])
        self.looks_ahead = any(stance.looks_ahead for stance in self._to_firms)
        self._reserve: Number = 0.0

    def look_ahead(self, running_costs: Number) -> None:
        """Work out what each firm must keep back. Call before today's bills are paid."""
        books, period, coming = self._books, self._chunk.period, self._chunk.layout.once(ComingRuns)
        counted = [
            x * (y.arrears <= DUST) for x, y in zip(coming.reliance, books.bills, strict=True)
        ]

        def net_bills(ahead: int) -> Array:
            net = books.firm_bills.channels.by_debtor(books.firm_bills.slot(period + ahead))
            for bills, shares in zip(books.bills, counted, strict=True):
                receipts = bills.slot(period + ahead - 1)
                if bills is books.outside_bills and not is_zero(coming.is_first):
                    receipts = np.where(coming.is_first, bills.slot(period + ahead), receipts)
                net = net - bills.channels.by_creditor(receipts * shares)
            return np.asarray(net - net_scheduled(self._chunk.layout, period + ahead))

        self._reserve = reserve(
            (net_bills(ahead) + running_costs + usual + books.making * (ahead == 1)) * is_within
            for ahead, (usual, is_within) in enumerate(coming.runs, 1)
        )

    def take_for_firms(self, is_free: Flags, incoming: Array) -> None:
        """Take the discounts that beat the cost of money, as far as each firm can afford to."""
        books, firm = self._books, self._chunk.layout.firm
        if not self._to_firms:
            return
        own_cost = np.where(books.drawn > DUST, firm.line_rate, firm.interest_rate)
        for stance, offers in self._to_firms.items():
            room = books.credit_room * stance.borrows
            means = books.cash + room - self._reserve * stance.looks_ahead
            is_able = (is_free & (means > DUST))[offers.buyer]
            face = offers.today(books.firm_bills, self._chunk.period)
            face *= is_able & (own_cost[offers.buyer] < offers.cost_to_beat)
            cost = offers.by_buyer(face * (1 - offers.discount))
            part = np.where(covers(means, cost), 1.0, ratio(means, cost))
            drawing = (cost * part - books.cash).clip(0.0, room)
            books.drawn += drawing
            books.cash = (books.cash + drawing - cost * part).clip(0.0)
            face *= part[offers.buyer]
            books.cash_cost -= offers.by_buyer(face * offers.discount)
            self._settle(offers, books.firm_bills, face, incoming)

    def take_for_customers(self, incoming: Array) -> None:
        """A customer takes the discount whenever it is not late."""
        offers, bills, period = self._to_customers, self._books.outside_bills, self._chunk.period
        if offers.links:
            stopped = self._chunk.shocks.stopped(period)
            is_paying = True if stopped is None else ~stopped[offers.buyer]
            is_prompt = self._lateness.of(period + offers.ahead) <= 0
            self._settle(
                offers, bills, offers.today(bills, period) * is_prompt * is_paying, incoming
            )

    def _settle(self, offers: Offers, bills: Bills, face: Array, incoming: Array) -> None:
        for ring in bills.block, bills.offered:
            ring[(self._chunk.period + offers.ahead) % bills.slots, offers.rows] -= face
        bills.pending[offers.rows] -= face
        incoming += offers.by_seller(face * (1 - offers.discount))
        self._books.cash_cost += offers.by_seller(face * offers.discount)[
            : self._chunk.layout.count
        ]
