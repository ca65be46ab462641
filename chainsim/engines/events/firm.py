"""The firm: its process through the phases of a period, and its answers to messages."""

from chainsim.arithmetic import dust
from chainsim.books import accounts as acc
from chainsim.books.books import Books
from chainsim.books.charges import inventory_charges, money_charges
from chainsim.books.invoices import Invoice
from chainsim.engines.events import messages as msg
from chainsim.engines.events.agent import Agent, Process
from chainsim.engines.events.buying import Purchasing
from chainsim.engines.events.selling import SalesDesk
from chainsim.engines.events.tally import Tally
from chainsim.engines.events.treasury import Treasury
from chainsim.engines.events.world import World
from chainsim.policies.plan import Plan
from chainsim.scenario.network import FirmSetup, LinkSetup


class Firm(Agent):
    def __init__(self, setup: FirmSetup, plan: Plan | None, world: World) -> None:
        self.books = _open_books(setup, world)
        self.ledger = self.books.ledger
        super().__init__(setup.name, setup.shocks, world, self.books.receivables)
        self.setup = setup
        self.stock = float(setup.stock)
        self.desk = SalesDesk(self, setup.outputs, self)
        self.purchasing = Purchasing(self, plan) if plan else None
        self.treasury = Treasury(self)
        self.tally = Tally(self)
        self._ordered = self._lost = self._overdue = self._cash_left = 0.0
        self._runs_missed = 0
        self._lost_sales_links = [link for link in setup.outputs if link.loses_sales]
        self.mailbox |= {
            msg.Bill: self._on_bill,
            msg.Payment: self._on_payment,
            msg.CreditNote: self._on_credit_note,
            msg.PenaltyShare: self._on_penalty,
            msg.Assignment: lambda notice: self.books.payables.split(notice.invoice, notice.part),
            msg.WriteOff: self._on_write_off,
        }

    def live(self) -> Process:
        clock, network, at = self.clock, self.world.network, self.clock.at
        ordering, shipping = clock.order(self.setup.tier), clock.ship(self.setup.tier)
        has_customers = any(link.to_customer for link in self.setup.outputs)
        for period in range(1, network.last_period + 1):
            if period == self.shocks.fails_at or period in self.shocks.cash_losses:
                yield at(period, clock.shocks)
                self._take_shocks()
            is_trading = period <= network.periods
            if is_trading:
                yield at(period, ordering)
                self._order()
                yield at(period, shipping)
                self._ship()
            if self.treasury.can_raise_cash:
                yield at(period, clock.finance)  # its debtors must know whom they now owe
                self.treasury.raise_cash()
            yield at(period, clock.pay)
            self._pay()
            if is_trading and has_customers:
                yield at(period, clock.serve)
                self._serve_customers()
            yield at(period, clock.close)  # collections have come in by now
            self._close(is_trading)
            if is_trading and self._runs_missed == self.setup.fails_after and not self.has_failed:
                yield at(period, clock.fail)
                self._fail(self.setup.recovery)
            if self.has_failed:
                yield at(period, clock.wind_up)
                self._wind_up()
            if self.world.has_aftermath:
                yield at(period, clock.record)
            self.tally.close(self._ordered, self._overdue)
            self._ordered = self._lost = 0.0

    @property
    def position(self) -> float:
        coming = self.purchasing.pipeline if self.purchasing and not self.has_failed else 0.0
        return self.stock + coming - self.desk.orders.total

    @property
    def inbound(self) -> float:
        return self.purchasing.inbound if self.purchasing and not self.has_failed else 0.0

    def _take_shocks(self) -> None:
        if loss := self.shocks.cash_losses.get(self.period):
            covered = min(loss, self.ledger.cash)
            self.ledger.post(acc.LOSSES, acc.CASH, covered, "cash loss")
            self.books.charge(acc.LOSSES, loss - covered, "cash loss")
            self._bill_charges(self.period)
        if self.period == self.shocks.fails_at and not self.has_failed:
            recovery = self.shocks.recovery
            self._fail(self.setup.recovery if recovery is None else recovery)

    def _order(self) -> None:
        if self.purchasing and not self.has_failed:
            self._ordered = self.purchasing.order()
        self.tally.count_position()

    def _ship(self) -> None:
        if self.desk.guarded:
            self.desk.review_holds()
        if self.has_failed:
            return
        if self.purchasing and (made := self.purchasing.make()):
            self.stock += made
            self.books.made(made)
        if self.desk.orders.backlog:
            self.stock = max(self.stock - self.desk.ship(self.stock), 0.0)

    def _pay(self) -> None:
        is_stopped = self.period in self.shocks.payment_stops
        due = self.treasury.run()
        self._overdue, self._cash_left = self.books.payables.overdue, self.ledger.cash
        self._runs_missed = self._runs_missed + 1 if self._overdue else 0
        self.tally.count_debtors()
        if self._overdue:
            self.tally.default(due, self._overdue, is_stopped)

    def _serve_customers(self) -> None:
        self.stock = max(self.stock - self.desk.ship(self.stock, only_customers=True), 0.0)
        self.tally.count_unfilled()
        for link in self._lost_sales_links:
            lost = self.desk.lose(link)
            self._lost += lost
            self.tally.lose(link, lost)

    def _close(self, is_trading: bool) -> None:
        setup, books = self.setup, self.books
        self.receivables.age(self.period)
        if self.desk.today:
            self.tally.count_unfilled()
        penalty, financing, interest = money_charges(
            setup, self._overdue, self.ledger.drawn, self._cash_left
        )
        books.post(
            acc.CASH if books.costs_in_cash else acc.ACCRUED, acc.INTEREST, interest, "close"
        )
        if self.has_failed:
            return
        if is_trading:
            held = self.stock + (self.purchasing.parts_held if self.purchasing else 0.0)
            backlog = self.desk.orders.total
            if self.name in self.world.stranded:
                self.tally.stranded, backlog = self.tally.stranded + backlog, 0.0
            short = backlog + self._lost
            holding, backorder, ordering = inventory_charges(setup, held, short, self._ordered > 0)
            books.incur(acc.HOLDING, holding)
            books.incur(acc.BACKORDER, backorder)
            if ordering:
                books.incur(acc.ORDERING, ordering)
            if setup.fixed_cost:
                books.charge(acc.OVERHEAD, setup.fixed_cost, "close")
        if penalty:
            books.incur(acc.PENALTY, max(penalty - self._share_penalty(), 0.0))
        if financing:
            books.incur(acc.FINANCING, financing)
        self._bill_charges(self.period + 1)

    def _bill_charges(self, due: int) -> None:
        if bill := self.books.bill_for_charges(due):
            self.treasury.expect(bill, acc.CHARGES)

    def _share_penalty(self) -> float:
        """Credit each creditor with its part of the penalty, and return their total."""
        total, period = 0.0, self.period
        for channel, overdue in self.books.payables.shared_overdue.items():
            amount = overdue * self.setup.default_penalty * channel.penalty_share
            if amount <= 0:
                continue
            creditor, invoice = channel.creditor or "", None
            if self.books.costs_in_cash:
                invoice = Invoice(channel, period, period + 1, amount, "penalty")
                self.treasury.expect(invoice, acc.CHARGES)
            account = acc.CHARGES if invoice else acc.ACCRUED
            self.ledger.post(acc.PENALTY, account, amount, "penalty", creditor)
            self.world.send(msg.PenaltyShare(self.name, creditor, 0.0, amount, invoice), period)
            total += amount
        return total

    def _fail(self, recovery: float) -> None:
        self.announce_failure()
        self.desk.cancel()
        self.books.liquidate(recovery, self.clock.next_run())
        self.stock = 0.0

    def _wind_up(self) -> None:
        payables = self.books.payables
        assets = self.ledger.cash + self.ledger.balances[acc.RECEIVABLES]
        if assets <= dust(payables.overdue) or self.period == self.world.network.last_period:
            lost = [(invoice, item.owed) for invoice, item in payables.items.items()]
            for invoice, amount in lost:
                payables.settle(payables.items[invoice], amount, acc.UNPAID, "write-off")
            self.disclaim(lost, (self.period, self.clock.write_off))

    def owe(self, invoice: Invoice) -> None:
        self._take_bill(invoice, acc.EQUITY)

    def hold(self, invoice: Invoice) -> None:
        self._take_claim(invoice, acc.EQUITY)

    def _take_bill(self, invoice: Invoice, against: str) -> None:
        creditor = invoice.channel.creditor or ""
        self.ledger.post(against, acc.PAYABLES, invoice.amount, invoice.memo, creditor)
        self.treasury.expect(invoice, acc.PAYABLES)

    def _take_claim(self, invoice: Invoice, against: str) -> None:
        debtor = invoice.channel.debtor
        self.ledger.post(acc.RECEIVABLES, against, invoice.amount, invoice.memo, debtor)
        self.receivables.add(invoice)

    def billed(self, link: LinkSetup, quantity: float, invoice: Invoice) -> None:
        self.ledger.post(acc.RECEIVABLES, acc.SALES, invoice.amount, "goods", link.buyer)
        self.books.sold(link, quantity)

    def shipped(self, link: LinkSetup, quantity: float) -> None:
        self.tally.shipped += quantity
        if link.bills_on_order:
            self.books.delivered(link, quantity)

    def credited(self, note: msg.CreditNote) -> None:
        set_off = sum(amount for _, amount in note.set_off)
        self.ledger.post(acc.SALES, acc.RECEIVABLES, set_off, "credit note", note.target)
        self.books.sold(note.link, -note.quantity)
        if note.refund:
            self._take_bill(note.refund, acc.SALES)

    def _on_bill(self, bill: msg.Bill) -> None:
        assert self.purchasing
        link = bill.link
        self.purchasing.unbilled[link] -= bill.quantity
        self.purchasing.purchases += bill.amount
        self.purchasing.inbound += bill.quantity * self.setup.in_sets(link)
        self.books.bought(link, bill.quantity)
        if bill.amount:
            self._take_bill(bill.invoice, acc.INBOUND)
            if link.terms.discount and link.offers_discount:
                self.treasury.consider_discount(link, bill.invoice)

    def _on_payment(self, payment: msg.Payment) -> None:
        if payment.discounts:
            self.books.settle_claims(
                payment.discounts, acc.DISCOUNTS_GIVEN, "discount", payment.source
            )
        self.books.settle_claims(payment.paid, acc.CASH, "payment", payment.source)

    def _on_credit_note(self, note: msg.CreditNote) -> None:
        assert self.purchasing
        payables = self.books.payables
        for invoice, amount in note.set_off:
            payables.settle(payables.items[invoice], amount, acc.INBOUND, "credit note")
        self.purchasing.purchases -= note.amount
        self.purchasing.inbound -= note.quantity * self.setup.in_sets(note.link)
        self.books.bought(note.link, -note.quantity)
        if note.refund:
            self._take_claim(note.refund, acc.INBOUND)

    def _on_penalty(self, share: msg.PenaltyShare) -> None:
        if share.invoice:
            self._take_claim(share.invoice, acc.PENALTY_INCOME)
        else:
            self.ledger.post(acc.ACCRUED, acc.PENALTY_INCOME, share.amount, "penalty", share.source)

    def _on_write_off(self, notice: msg.WriteOff) -> None:
        self.books.settle_claims(notice.lost, acc.BAD_DEBT, "write-off", notice.source)

    def on_failure(self, notice: msg.Failure) -> None:
        super().on_failure(notice)
        self.desk.cancel(notice.source)
        if self.purchasing:
            self.purchasing.lose_seller(notice.source)


def _open_books(setup: FirmSetup, world: World) -> Books:
    record, costs_in_cash = world.record, world.network.costs_in_cash
    if not (record and record.keeps_books):
        return Books(setup, costs_in_cash)
    bills, claims = (
        record.bills.setdefault(setup.name, []),
        record.claims.setdefault(setup.name, []),
    )
    return Books(setup, costs_in_cash, record.journal, bills, claims)
