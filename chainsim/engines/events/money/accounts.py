"""A firm's bookkeeping: each document that comes in or goes out, entered in its books."""

import simpy

from chainsim.books import accounts as acc
from chainsim.books.books import Books
from chainsim.books.invoices import Invoice
from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office
from chainsim.network.links import LinkSetup


class Accounts:
    def __init__(self, office: Office, books: Books) -> None:
        self.purchases = 0.0
        self._world, self._books, self._post = office.world, books, books.post
        office.mailbox |= {
            msg.Payment: self._on_payment,
            msg.PenaltyShare: self._on_penalty,
            msg.Assignment: lambda notice: books.payables.split(notice.invoice, notice.part),
            msg.SetOff: lambda x: books.settle_claims(
                x.cancelled, acc.NETTING, "netting", x.source
            ),
            msg.WriteOff: self._on_write_off,
        }

    def expect(self, invoice: Invoice, account: str) -> None:
        """Open an item for a bill, and wait for its due date."""
        if self._books.payables.add(invoice, account) and invoice.due > 0:
            clock = self._world.clock
            clock.before(invoice.due, clock.pay, self._mature)

    def _mature(self, _: simpy.Event) -> None:
        self._books.payables.mature(self._world.period)

    def take_bill(self, invoice: Invoice, against: str) -> None:
        creditor = invoice.channel.creditor or ""
        self._post(against, acc.PAYABLES, invoice.amount, invoice.memo, creditor)
        self.expect(invoice, acc.PAYABLES)

    def take_claim(self, invoice: Invoice, against: str) -> None:
        self._post(acc.RECEIVABLES, against, invoice.amount, invoice.memo, invoice.channel.debtor)
        self._books.receivables.add(invoice)

    def bill_charges(self, due: int) -> None:
        if bill := self._books.bill_for_charges(due):
            self.expect(bill, acc.CHARGES)

    def billed(self, link: LinkSetup, quantity: float, invoice: Invoice, is_shipped: bool) -> None:
        self._post(acc.RECEIVABLES, acc.SALES, invoice.amount, invoice.memo, link.buyer)
        self._books.sold(link, quantity, is_shipped)

    def delivered(self, link: LinkSetup, quantity: float) -> None:
        self._books.delivered(link, quantity)

    def credited(self, note: msg.CreditNote) -> None:
        set_off = sum(amount for _, amount in note.set_off)
        self._post(acc.SALES, acc.RECEIVABLES, set_off, "credit note", note.target)
        self._books.sold(note.link, -note.quantity, False)
        if note.refund:
            self.take_bill(note.refund, acc.SALES)

    def enter_bill(self, bill: msg.Bill) -> None:
        self.purchases += bill.amount
        self._books.bought(bill.link, bill.quantity)
        if bill.amount:
            self.take_bill(bill.invoice, acc.INBOUND)

    def enter_credit_note(self, note: msg.CreditNote) -> None:
        payables = self._books.payables
        for invoice, amount in note.set_off:
            payables.settle(payables.items[invoice], amount, acc.INBOUND, "credit note")
        self.purchases -= note.amount
        self._books.bought(note.link, -note.quantity)
        if note.refund:
            self.take_claim(note.refund, acc.INBOUND)

    def _on_payment(self, payment: msg.Payment) -> None:
        settle = self._books.settle_claims
        if payment.discounts:
            settle(payment.discounts, acc.DISCOUNTS_GIVEN, "discount", payment.source)
        settle(payment.paid, acc.CASH, "payment", payment.source)

    def _on_penalty(self, share: msg.PenaltyShare) -> None:
        if share.invoice:
            self.take_claim(share.invoice, acc.PENALTY_INCOME)
        else:
            self._post(acc.ACCRUED, acc.PENALTY_INCOME, share.amount, "penalty", share.source)

    def _on_write_off(self, notice: msg.WriteOff) -> None:
        self._books.settle_claims(notice.lost, acc.BAD_DEBT, "write-off", notice.source)
