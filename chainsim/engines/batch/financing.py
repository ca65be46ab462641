"""Factoring and early-payment discounts: the two ways in which an invoice is settled early."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from chainsim.arithmetic import DUST, Array, Flags, Number, covers, ratio
from chainsim.books.charges import factoring_price
from chainsim.engines.batch.arrays import Sum, column, indices
from chainsim.engines.batch.bills import Bills
from chainsim.engines.batch.state import State
from chainsim.scenario.network import CustomerSetup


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
        for ahead in range(1, state.firm_bills.slots):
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

    def __init__(self, state: State, bills: Bills) -> None:
        layout = state.layout
        self._state, self._bills = state, bills
        self.links = [link for link in bills.links if link.offers_discount]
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
        self._state, layout = state, state.layout
        self._to_firms, self._to_customers = (Offers(state, bills) for bills in state.bills)
        self._buyer = indices(layout.row[link.buyer] for link in self._to_firms.links)
        self._by_buyer = Sum(self._buyer, layout.count)
        self._cost_to_beat = column(link.cost_to_beat for link in self._to_firms.links)

    def take_for_firms(self, paid: Array, is_free: Flags) -> None:
        state, offers, firm = self._state, self._to_firms, self._state.layout.firm
        if not offers.links:
            return
        own_cost = np.where(state.drawn > DUST, firm.line_rate, firm.interest_rate)
        is_able = is_free & (state.cash > DUST)
        face = offers.today() * (
            is_able[self._buyer] & (own_cost[self._buyer] < self._cost_to_beat)
        )
        cost = self._by_buyer(face * (1 - offers.discount))
        face *= np.where(covers(state.cash, cost), 1.0, ratio(state.cash, cost))[self._buyer]
        state.cash -= np.minimum(state.cash, cost)
        state.cash_cost -= self._by_buyer(face * offers.discount)
        offers.settle(face, paid)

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
