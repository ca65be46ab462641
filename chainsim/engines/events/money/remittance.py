"""Telling creditors what they are paid, and what they will never be paid."""

from chainsim.books.invoices import Allocation
from chainsim.engines.events import messages as msg
from chainsim.engines.events.office import Office
from chainsim.engines.events.world import Moment


def remit(debtor: Office, paid: Allocation, discounts: Allocation, arrives: Moment | None) -> None:
    """Send each creditor one payment."""
    payments: dict[str | None, msg.Payment] = {}
    for part in paid:
        creditor = part[0].channel.creditor
        if payment := payments.get(creditor):
            payment.amount += part[1]
            payment.paid.append(part)
        elif creditor is not None:
            payments[creditor] = msg.Payment(debtor.name, creditor, 0.0, part[1], [part], [])
    for invoice, amount in discounts:
        payments[invoice.channel.creditor].discounts.append((invoice, amount))
    for payment in payments.values():
        debtor.world.send(payment, arrives)


def disclaim(debtor: Office, lost: Allocation, arrives: Moment | None) -> None:
    """Tell each creditor what to write off."""
    by_creditor: dict[str, Allocation] = {}
    for invoice, amount in lost:
        if invoice.channel.creditor is not None:
            by_creditor.setdefault(invoice.channel.creditor, []).append((invoice, amount))
    for creditor, part in by_creditor.items():
        total = sum(amount for _, amount in part)
        debtor.world.send(msg.WriteOff(debtor.name, creditor, 0.0, total, part), arrives)
