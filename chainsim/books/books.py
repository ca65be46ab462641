"""A firm's books: each business event, as entries in the ledger and as open items."""

from chainsim.books import accounts as acc
from chainsim.books.invoices import Allocation, Invoice, OpenItem
from chainsim.books.ledger import Journal, Ledger
from chainsim.books.payables import Payables
from chainsim.books.receivables import Receivables
from chainsim.network.links import Channel, LinkSetup
from chainsim.network.parties import FirmSetup, ScheduledSum


class Books:
    def __init__(
        self,
        firm: FirmSetup,
        costs_in_cash: bool,
        journal: Journal | None = None,
        bills: list[OpenItem] | None = None,
        claims: list[OpenItem] | None = None,
    ) -> None:
        self.ledger = Ledger(firm.name, journal)
        self.payables = Payables(self.ledger, bills)
        self.receivables = Receivables(claims)
        self.post = self.ledger.post
        self.costs_in_cash = costs_in_cash
        self._firm = firm
        self._outside = Channel(firm.name, None)
        self.unbilled_charges = 0.0
        self._open()

    def _open(self) -> None:
        firm, post = self._firm, self.post
        post(acc.CASH, acc.EQUITY, firm.cash, "opening")
        post(acc.EQUITY, acc.CREDIT_LINE, firm.drawn, "opening")
        post(acc.INVENTORY, acc.EQUITY, firm.stock * firm.unit_value, "opening")
        for link in firm.outputs:
            billed = link.opening_backlog * link.prebilled
            post(acc.EQUITY, acc.GOODS_OWED, billed * firm.unit_value, "opening", link.buyer)
        for link in firm.inputs:
            post(
                acc.INBOUND,
                acc.EQUITY,
                link.opening_billed * link.input_value,
                "opening",
                link.seller,
            )

    def bought(self, link: LinkSetup, quantity: float) -> None:
        """Goods are worth their standard cost, whatever was paid. Negative undoes a purchase."""
        if link.price != link.input_value:
            variance = quantity * (link.price - link.input_value)
            self.post(acc.PRICE_VARIANCE, acc.INBOUND, variance, "price variance", link.seller)

    def made(self, quantity: float) -> None:
        firm = self._firm
        self.post(
            acc.INVENTORY, acc.INBOUND, quantity * (firm.unit_value - firm.unit_cost), "arrival"
        )
        if firm.unit_cost:
            self.charge(acc.INVENTORY, quantity * firm.unit_cost, "making")

    def sold(self, link: LinkSetup, quantity: float, is_shipped: bool) -> None:
        """The cost of goods as they are billed. Negative undoes a sale."""
        source = acc.INVENTORY if is_shipped else acc.GOODS_OWED
        self.post(acc.COST_OF_SALES, source, quantity * self._firm.unit_value, "goods", link.buyer)

    def delivered(self, link: LinkSetup, quantity: float) -> None:
        """Goods that were billed on the order have now been shipped."""
        value = quantity * self._firm.unit_value
        self.post(acc.GOODS_OWED, acc.INVENTORY, value, "shipment", link.buyer)

    def charge(self, account: str, amount: float, memo: str) -> None:
        self.post(account, acc.CHARGES, amount, memo)
        self.unbilled_charges += amount

    def incur(self, account: str, amount: float) -> None:
        """An inventory or cash cost, which is a charge unless such costs only accrue."""
        if self.costs_in_cash:
            self.charge(account, amount, "close")
        else:
            self.post(account, acc.ACCRUED, amount, "close")

    def enter_scheduled(self, today: ScheduledSum, channel: Channel | None) -> Invoice | None:
        """Money in is cash at once. Money out gives a bill for today's run."""
        account, period = acc.OF_SCHEDULED[today.kind], self.ledger.period
        if today.comes_in or not today.amount:
            self.post(acc.CASH, account, today.amount, today.name)
            return None
        self.post(account, acc.CHARGES, today.amount, today.name)
        return Invoice(
            channel or self._outside, period, period, today.amount, "scheduled", name=today.name
        )

    def bill_for_charges(self, due: int) -> Invoice | None:
        """One bill for all the charges booked since the last."""
        amount, self.unbilled_charges = self.unbilled_charges, 0.0
        return (
            Invoice(self._outside, self.ledger.period, due, amount, "charges") if amount else None
        )

    def pay(self, item: OpenItem, amount: float) -> None:
        short = amount - self.ledger.balances[acc.CASH]
        if short > 0:  # a payment run overdraws by dust at most
            self.post(acc.CASH, acc.ROUNDING, short, "rounding")
            self.ledger.balances[acc.CASH] = amount
        self.payables.settle(item, amount, acc.CASH, "payment")

    def settle_claims(self, allocation: Allocation, against: str, means: str, debtor: str) -> None:
        total, period = 0.0, self.ledger.period
        for invoice, amount in allocation:
            self.receivables.settle(invoice, amount, period, means)
            total += amount
        self.post(against, acc.RECEIVABLES, total, means, debtor)

    def liquidate(self, recovery: float, due: int) -> None:
        """Sell all goods, and call in every debt."""
        for account in (acc.INVENTORY, acc.INBOUND):
            cost = max(self.ledger.balances[account], 0.0)
            self.post(acc.CASH, account, cost * recovery, "liquidation")
            self.post(acc.LOSSES, account, cost * (1 - recovery), "liquidation")
        if (drawn := self.ledger.drawn) > 0:
            called = Invoice(self._outside, self.ledger.period, due, drawn, "credit line")
            self.payables.add(called, acc.CREDIT_LINE)
        self.payables.accelerate(due)
