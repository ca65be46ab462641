"""Double entry: every amount is debited to one account and credited to another."""

from typing import NamedTuple

from chainsim.books import accounts as acc


class Entry(NamedTuple):
    period: int
    firm: str
    debit: str
    credit: str
    amount: float
    counterparty: str
    memo: str


# Entries are kept as plain tuples, which are much quicker to make.
Journal = list[tuple[int, str, str, str, float, str, str]]


class Ledger:
    """One firm's balances, debits positive. Entries go to `journal`, if there is one."""

    __slots__ = ("balances", "firm", "journal", "period")

    def __init__(self, firm: str, journal: Journal | None) -> None:
        self.firm = firm
        self.journal = journal
        self.period = 0
        self.balances = dict.fromkeys(acc.ALL, 0.0)

    def post(self, debit: str, credit: str, amount: float, memo: str, party: str = "") -> None:
        if not amount:
            return
        if amount < 0:
            debit, credit, amount = credit, debit, -amount
        balances = self.balances
        balances[debit] += amount
        balances[credit] -= amount
        if self.journal is not None:
            self.journal.append((self.period, self.firm, debit, credit, amount, party, memo))

    @property
    def cash(self) -> float:
        return self.balances[acc.CASH]

    @property
    def drawn(self) -> float:
        return -self.balances[acc.CREDIT_LINE]

    @property
    def net_cash(self) -> float:
        of = self.balances
        return (
            of[acc.CASH] + of[acc.OVERDUE] + of[acc.CHARGES] + of[acc.CREDIT_LINE] + of[acc.UNPAID]
        )

    @property
    def working_capital(self) -> float:
        of = self.balances
        goods = of[acc.INVENTORY] + of[acc.INBOUND] + of[acc.GOODS_OWED]
        return goods + self.net_cash + of[acc.PAYABLES] + of[acc.RECEIVABLES] + of[acc.ACCRUED]

    @property
    def inventory_cost(self) -> float:
        of = self.balances
        return of[acc.HOLDING] + of[acc.BACKORDER] + of[acc.ORDERING]

    @property
    def cash_cost(self) -> float:
        of = self.balances
        discounts = of[acc.DISCOUNTS_GIVEN] + of[acc.DISCOUNTS_TAKEN]
        return of[acc.PENALTY] + of[acc.FINANCING] + of[acc.INTEREST] + discounts
