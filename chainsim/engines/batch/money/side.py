"""The firms' money: their books and treasury, the close of a period, and their estates."""

import numpy as np

from chainsim.books.charges import money_charges
from chainsim.core.arithmetic import Array, Flags, Number, dust, is_zero
from chainsim.engines.batch.arrays import column, in_rows
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.bills import Channels
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.money.invoicing import Invoicing
from chainsim.engines.batch.money.outsiders import Outsiders
from chainsim.engines.batch.money.schedule import Scheduled
from chainsim.engines.batch.money.treasury import Treasury
from chainsim.engines.streams import Draws


class Money:
    def __init__(self, chunk: Chunk, draws: Draws) -> None:
        self._chunk, self._firm = chunk, chunk.layout.firm
        self.books = books = Books(chunk)
        self._outsiders = Outsiders(chunk, draws, books)
        self.invoicing = Invoicing(chunk, books, self._outsiders)
        self.treasury = Treasury(chunk, draws, books, self._outsiders)
        self.paid_by_outsiders = np.zeros(books.outside_bills.arrears.shape)  # lately
        self.written_off = np.zeros((books.firm_bills.channels.size, 1))  # so far, by channel

    def book_made(self, firms: slice, units: Array) -> None:
        if not is_zero(unit_cost := self._firm.unit_cost):
            self.books.making[firms] = units * in_rows(unit_cost, firms)

    def lose_cash(self, lost: Array) -> None:
        """What cash cannot cover is due at once."""
        covered = np.minimum(self.books.cash, lost)
        self.books.cash -= covered
        self.books.charges += lost - covered

    def enter_scheduled(self) -> None:
        """Phase 1. Money in is cash at once, and money out is a charge for today's run."""
        chunk, books, scheduled = self._chunk, self.books, self._chunk.layout.once(Scheduled)
        for table, balances in (
            (scheduled.money_in, books.cash),
            (scheduled.money_out, books.charges),
        ):
            if sums := table.get(chunk.period):
                balances[sums.rows] += sums.amounts * ~chunk.failed[sums.rows]
        if sums := scheduled.ranked.get(chunk.period):
            debtors = books.firm_bills.channels.debtor[sums.rows]
            books.firm_bills.charges[sums.rows] += sums.amounts * ~chunk.failed[debtors]

    def collect_from_customers(self) -> None:
        books, channels = self.books, self.books.outside_bills.channels
        if channels.of_others.stop:
            paid = self.paid_by_outsiders
            paid[channels.of_suppliers] = 0.0
            incoming = np.zeros(self.treasury.incoming.shape)
            self.treasury.discounts.take_for_customers(incoming)
            paid[channels.of_others] = self._outsiders.customers_pay()
            incoming += channels.by_payee(paid)
            books.cash += incoming[: len(books.cash)]

    def collect(self) -> None:
        """Phase 6. The payments of phase 4 arrive, with whatever suppliers owe."""
        books, channels = self.books, self.books.outside_bills.channels
        books.cash += self.treasury.incoming[: len(books.cash)]
        if channels.size > channels.of_others.stop:
            paid = self.paid_by_outsiders
            paid[channels.of_others] = 0.0
            paid[channels.of_suppliers] = self._outsiders.suppliers_pay()
            books.cash += channels.by_creditor(paid)

    def close(self, inventory_costs: Array | None) -> None:
        """Phase 7. Credit interest and book the charges. After the horizon goods bring none."""
        books, firm, chunk = self.books, self._firm, self._chunk
        alive: Number = ~chunk.firm_failed if chunk.any_failed else None
        drawn = 0.0 if is_zero(firm.line_rate) else books.drawn
        costs, financing, interest = money_charges(
            firm, books.overdue, drawn, self.treasury.cash_left
        )
        if alive is not None:
            costs *= alive
        if not is_zero(drawn):
            costs += financing
        books.cash_cost += costs
        books.cash_cost -= interest
        if inventory_costs is not None:
            if alive is not None:
                inventory_costs *= alive
            books.inventory_cost += inventory_costs
            costs += inventory_costs
            if not is_zero(firm.fixed_cost):
                books.charges += firm.fixed_cost if alive is None else firm.fixed_cost * alive
        in_cash = chunk.layout.network.costs_in_cash
        if books.firm_bills.channels.has_charges:
            costs -= self._share_penalties(in_cash)
        if in_cash:
            books.cash += interest
            books.charges += costs
        else:
            books.accrued += costs - interest

    def _share_penalties(self, in_cash: bool) -> Number:
        """Credit creditors with their part of the penalty. Returns what is now a bill to them."""
        bills, channels = self.books.firm_bills, self.books.firm_bills.channels
        shares = (
            bills.arrears
            * self._chunk.layout.once(_shared_rates)
            * ~self._chunk.failed[channels.debtor]
        )
        if not in_cash:
            self.books.accrued -= channels.by_creditor(shares)
            return 0.0
        bills.charges[:] = shares
        return channels.by_debtor(shares)

    def liquidate(self, failing: Flags, proceeds: Array) -> None:
        """The goods of the `failing`, (P, R), fetch `proceeds`, and all their debts fall due."""
        books, firms = self.books, failing[: self._chunk.layout.count]
        books.cash += proceeds * firms
        books.queue.total[books.charge_rows] += (books.charges + books.drawn) * firms
        books.charges *= ~firms
        books.drawn *= ~firms
        for bills in books.bills:
            bills.accelerate(failing)
        books.overdue = books.queue.by_owner(books.queue.total).copy()

    def wind_up(self) -> None:
        """Once an estate has nothing left, or at the end, its creditors write off the rest."""
        chunk, books, channels = self._chunk, self.books, self.books.firm_bills.channels
        if not chunk.any_failed or not (chunk.firm_failed & (books.overdue > 0)).any():
            return
        is_over = chunk.firm_failed.copy()
        if chunk.period < chunk.layout.network.last_period:
            is_over &= books.cash + books.receivables <= dust(books.overdue)
        is_over &= books.overdue > 0
        if not is_over.any():
            return
        lost = books.queue.total * is_over[books.owner_of]
        books.queue.total -= lost
        books.bad_debt += channels.by_creditor(lost[: channels.size])
        if chunk.layout.model.values_claims:
            self.written_off = self.written_off + lost[: channels.size]
        books.unpaid += books.overdue * is_over
        books.overdue = books.overdue * ~is_over


def _shared_rates(layout: Layout) -> Number:
    firms, channels = layout.network.firms, layout.once(Channels, True).all
    return column(x.penalty_share * firms[x.debtor].default_penalty for x in channels)
