"""An invoice, and the open item that each side keeps for it."""

from dataclasses import dataclass

from chainsim.network.links import Channel


@dataclass(slots=True, eq=False)
class Invoice:
    """The document that both sides see. Nobody changes it."""

    channel: Channel
    raised: int
    due: int
    amount: float
    # goods, deposit, opening, debt, penalty, charges, scheduled, refund, credit line or factored
    memo: str
    discount_until: int = 0  # the period in which its discount ends, if it has one
    name: str = ""  # of a scheduled sum


class OpenItem:
    """What one side's books say is left of an invoice."""

    __slots__ = ("account", "due", "invoice", "is_late", "owed", "settlements")

    def __init__(self, invoice: Invoice, account: str) -> None:
        self.invoice = invoice
        self.account = account
        self.owed = invoice.amount
        self.due = invoice.due  # a bankruptcy brings it forward
        self.is_late = False
        # Period, amount and means: payment, discount, credit note, factoring or write-off.
        self.settlements: list[tuple[int, float, str]] = []

    def settle(self, period: int, amount: float, means: str) -> None:
        self.owed -= amount
        self.settlements.append((period, amount, means))

    def owed_after(self, period: int) -> float:
        """What was left at the close of a period."""
        if period < self.invoice.raised:
            return 0.0
        left = self.invoice.amount
        for settled, amount, _ in self.settlements:
            if settled <= period:
                left -= amount
        return left

    def age(self, period: int) -> int:
        """How many payment runs it has missed by the close of a period: 0 or less if none."""
        return period - self.due + 1


Allocation = list[tuple[Invoice, float]]
