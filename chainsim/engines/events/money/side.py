"""A firm's money: its books and treasury, the close of a period, and its estate."""

from chainsim.books import accounts as acc
from chainsim.books.books import Books
from chainsim.books.charges import money_charges
from chainsim.books.invoices import Invoice
from chainsim.core.arithmetic import dust
from chainsim.engines.events import messages as msg
from chainsim.engines.events.money.accounts import Accounts
from chainsim.engines.events.money.invoicing import Invoicing
from chainsim.engines.events.money.remittance import disclaim
from chainsim.engines.events.money.treasury import Treasury
from chainsim.engines.events.office import Office
from chainsim.engines.events.world import World
from chainsim.network.parties import FirmSetup


class Money:
    def __init__(self, office: Office, setup: FirmSetup) -> None:
        self._office, self._world, self._setup = office, office.world, setup
        self.books = books = _open_books(setup, office.world)
        self.ledger = books.ledger
        self.accounts = Accounts(office, books)
        self.invoicing = Invoicing(office, books.receivables, self.accounts)
        self.treasury = Treasury(office, books, setup)

    def lose_cash(self, loss: float) -> None:
        covered = min(loss, self.ledger.cash)
        self.ledger.post(acc.LOSSES, acc.CASH, covered, "cash loss")
        self.books.charge(acc.LOSSES, loss - covered, "cash loss")
        self.accounts.bill_charges(self._world.period)

    def enter_scheduled(self) -> None:
        channels = self._world.network.sums_channels
        for today in self._setup.schedule.sums.get(self._world.period, ()):
            self._world.note(today.kind, self._office.name, today.amount, today.name)
            if bill := self.books.enter_scheduled(
                today, channels.get((self._office.name, today.priority))
            ):
                self.accounts.expect(bill, acc.CHARGES)

    def close(self, inventory_costs: tuple[float, float, float] | None) -> None:
        """Credit interest, and book the charges. After the horizon the goods side brings none."""
        setup, books, treasury, period = self._setup, self.books, self.treasury, self._world.period
        books.receivables.age(period)
        penalty, financing, interest = money_charges(
            setup, treasury.overdue, self.ledger.drawn, treasury.cash_left
        )
        if interest:
            account = acc.CASH if books.costs_in_cash else acc.ACCRUED
            books.post(account, acc.INTEREST, interest, "close")
        if self._office.has_failed:
            return
        if inventory_costs:
            holding, backorder, ordering = inventory_costs
            if holding:
                books.incur(acc.HOLDING, holding)
            if backorder:
                books.incur(acc.BACKORDER, backorder)
            if ordering:
                books.incur(acc.ORDERING, ordering)
            if setup.fixed_cost:
                books.charge(acc.OVERHEAD, setup.fixed_cost, "close")
        if penalty:
            if books.payables.shared_overdue:
                penalty = max(penalty - self._share_penalties(), 0.0)
            books.incur(acc.PENALTY, penalty)
        if financing:
            books.incur(acc.FINANCING, financing)
        self.accounts.bill_charges(period + 1)

    def _share_penalties(self) -> float:
        """Credit each creditor with its part of the penalty, and return their total."""
        total, period = 0.0, self._world.period
        for channel, overdue in self.books.payables.shared_overdue.items():
            amount = overdue * self._setup.default_penalty * channel.penalty_share
            if amount <= 0:
                continue
            creditor, invoice = channel.creditor or "", None
            if self.books.costs_in_cash:
                invoice = Invoice(channel, period, period + 1, amount, "penalty")
                self.accounts.expect(invoice, acc.CHARGES)
            account = acc.CHARGES if invoice else acc.ACCRUED
            self.ledger.post(acc.PENALTY, account, amount, "penalty", creditor)
            self._world.send(msg.PenaltyShare(channel.debtor, creditor, 0.0, amount, invoice))
            total += amount
        return total

    def liquidate(self, recovery: float) -> None:
        self.books.liquidate(recovery, self._world.clock.next_run())

    def wind_up(self) -> None:
        """Once the estate has nothing left, or at the end, its creditors write off the rest."""
        payables, world = self.books.payables, self._world
        assets = self.ledger.cash + self.ledger.balances[acc.RECEIVABLES]
        if assets <= dust(payables.overdue) or world.period == world.network.last_period:
            lost = [(invoice, item.owed) for invoice, item in payables.items.items()]
            for invoice, amount in lost:
                payables.settle(payables.items[invoice], amount, acc.UNPAID, "write-off")
            disclaim(self._office, lost, (world.period, world.clock.write_off))


def _open_books(setup: FirmSetup, world: World) -> Books:
    record, costs_in_cash = world.record, world.network.costs_in_cash
    if not (record and record.keeps_books):
        return Books(setup, costs_in_cash)
    bills, claims = (x.setdefault(setup.name, []) for x in (record.bills, record.claims))
    return Books(setup, costs_in_cash, record.journal, bills, claims)
