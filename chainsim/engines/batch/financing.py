"""Factoring and early-payment discounts: the two ways in which an invoice is settled early."""

from collections import Counter
from collections.abc import Callable
from itertools import zip_longest

import numpy as np

from chainsim.arithmetic import DUST, Array, Flags, Number, covers, ratio
from chainsim.books.charges import factoring_price
from chainsim.books.discounts import (
    STANCES,
    reliance,
    reserve,
    running_costs,
    stance_on,
    usual_spending,
)
from chainsim.engines.batch.arrays import Sum, column, indices
from chainsim.engines.batch.bills import Bills
from chainsim.engines.batch.state import State
from chainsim.scenario.network import CustomerSetup, LinkSetup


class Saleable:
    """The links, in one set of bills, whose seller has a factor."""

    def __init__(self, state: State, bills: Bills) -> None:
        links = [link for link in bills.links if link.factored in bills.row]
        self.bills = bills
        self.rows = indices(bills.row[link.invoices] for link in links)
        self.sold_rows = indices(bills.row[link.factored] for link in links)
        self.reach = indices(link.factoring_reach for link in links)[:, None]
        self.seller = indices(state.layout.row[link.seller] for link in links)
        self.by_seller = Sum(self.seller, state.layout.count)


class Factoring:
    def __init__(self, state: State) -> None:
        self._state, firms = state, state.layout.firms
        self._rate = column(firm.factoring_rate or 0.0 for firm in firms)
        self._has_factor = column(firm.factoring_rate is not None for firm in firms) > 0
        self._sides = [side for bills in state.bills if len((side := Saleable(state, bills)).rows)]
        self.is_used = bool(self._sides)

    def sell(self, need: Array, is_free: Flags) -> None:
        state = self._state
        for ahead in range(state.firm_bills.slots):
            is_short = is_free & self._has_factor & ~covers(state.cash, need)
            if not is_short.any():
                return
            due, price = state.period + ahead, factoring_price(self._rate, ahead)
            offered = [x.bills.slot(due)[x.rows] * (ahead <= x.reach) for x in self._sides]
            face = sum(side.by_seller(x) for side, x in zip(self._sides, offered, strict=True))
            fraction = np.minimum(ratio((need - state.cash) * is_short, face * price), 1.0)
            state.cash += fraction * face * price
            state.cash_cost += fraction * face * (1 - price)
            for side, amounts in zip(self._sides, offered, strict=True):
                sold = amounts * fraction[side.seller]
                for balances in side.bills.slot(due), side.bills.pending:
                    balances[side.rows] -= sold
                    balances[side.sold_rows] += sold


class Offers:
    """The links, in one set of bills, on which a discount can be taken."""

    def __init__(self, state: State, bills: Bills, links: list[LinkSetup]) -> None:
        layout = state.layout
        self._state, self._bills, self.links = state, bills, links
        self.buyer = indices(layout.row[link.buyer] for link in links)
        self.by_buyer = Sum((layout.firm_row(link.buyer) for link in links), layout.count)
        self.cost_to_beat = column(link.cost_to_beat for link in links)
        self._rows = indices(bills.row[link.invoices] for link in self.links)
        self._ahead = indices(link.terms.net - link.terms.early for link in self.links)
        self.discount = column(link.terms.discount for link in self.links)
        self._by_seller = Sum((layout.firm_row(x.seller) for x in self.links), layout.count)
        self._opening: Counter[tuple[int, int]] = Counter()
        for place, link in enumerate(self.links):
            for due, amount in link.invoices.opening:
                self._opening[place, due] += amount  # type: ignore[assignment]

    def today(self) -> Array:
        """The invoices whose discount ends today. Opening invoices carry none."""
        dues = self._state.period + self._ahead
        opening = column(self._opening[pair] for pair in enumerate(dues.tolist()))
        amounts: Array = self._bills.block[dues % self._bills.slots, self._rows] - opening
        return amounts.clip(0.0)

    def settle(self, face: Array, paid: Array) -> None:
        bills = self._bills
        bills.block[(self._state.period + self._ahead) % bills.slots, self._rows] -= face
        bills.pending[self._rows] -= face
        paid[self._rows] += face * (1 - self.discount)
        self._state.cash_cost += self._by_seller(face * self.discount)


class Discounts:
    def __init__(self, state: State) -> None:
        self._state, network = state, state.layout.network
        to_firms, to_customers = ([x for x in y.links if x.offers_discount] for y in state.bills)
        self._to_customers = Offers(state, state.outside_bills, to_customers)
        self._to_firms = {
            stance: Offers(state, state.firm_bills, links)
            for stance in STANCES
            if (links := [x for x in to_firms if stance_on(x, network.firms[x.buyer]) == stance])
        }
        self.looks_ahead = any(stance.looks_ahead for stance in self._to_firms)
        self._reserve: Number = 0.0
        if self.looks_ahead:
            self._reliance = [
                column(map(reliance(network).__getitem__, x.channels)) for x in state.bills
            ]
            # For each coming run, a column of the firms' spending, and of those that look so far.
            spending = [usual_spending(firm, network) for firm in state.layout.firms]
            self._usual_spending = [
                (column(x or 0.0 for x in run), column(x is not None for x in run))
                for run in zip_longest(*spending)
            ]

    def take_for_firms(self, paid: Array, is_free: Flags) -> None:
        state, firm = self._state, self._state.layout.firm
        if not self._to_firms:
            return
        own_cost = np.where(state.drawn > DUST, firm.line_rate, firm.interest_rate)
        for stance, offers in self._to_firms.items():
            room = np.maximum(firm.line_limit - state.drawn, 0.0) * stance.borrows
            means = state.cash + room - self._reserve * stance.looks_ahead
            is_able = (is_free & (means > DUST))[offers.buyer]
            face = offers.today() * (is_able & (own_cost[offers.buyer] < offers.cost_to_beat))
            cost = offers.by_buyer(face * (1 - offers.discount))
            part = np.where(covers(means, cost), 1.0, ratio(means, cost))
            drawing = (cost * part - state.cash).clip(0.0, room)
            state.drawn += drawing
            state.cash = (state.cash + drawing - cost * part).clip(0.0)
            face *= part[offers.buyer]
            state.cash_cost -= offers.by_buyer(face * offers.discount)
            offers.settle(face, paid)

    def look_ahead(self) -> None:
        """Work out what each firm must keep back. Call before today's bills mature."""
        state, layout = self._state, self._state.layout
        backlog = state.by_seller(state.orders.total)
        running = running_costs(layout.firm, state.stock, backlog, layout.network.costs_in_cash)
        counted = [
            x * (y.arrears <= DUST) for x, y in zip(self._reliance, state.bills, strict=True)
        ]

        def net_bills(ahead: int) -> Array:
            bills = state.owed_by_firms(state.firm_bills.slot(state.period + ahead))
            for side, shares in zip(state.bills, counted, strict=True):
                bills -= side.by_creditor(side.slot(state.period + ahead - 1) * shares)
            return bills

        self._reserve = reserve(
            (net_bills(ahead) + running + usual + state.charges * (ahead == 1)) * is_within
            for ahead, (usual, is_within) in enumerate(self._usual_spending, 1)
        )

    def take_for_customers(
        self, paid: Array, lateness: Callable[[CustomerSetup, int], Number]
    ) -> None:
        state, offers = self._state, self._to_customers
        if not offers.links:
            return
        face = offers.today()
        for amounts, link in zip(face, offers.links, strict=True):
            customer = state.layout.network.customers[link.buyer]
            amounts *= lateness(customer, state.period + link.terms.net - link.terms.early) == 0
            amounts *= state.period not in customer.shocks.payment_stops
        offers.settle(face, paid)
