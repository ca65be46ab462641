"""A firm's balance sheet, income statement and cash flow, drawn up from its journal."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from chainsim.books import accounts as acc
from chainsim.books.ledger import Entry
from chainsim.core.arithmetic import Array

Line = tuple[str, Array]  # a title, and an amount for the opening and for each span of periods

_TITLES = {
    acc.PAYABLES: "Payables not yet due",
    acc.OVERDUE: "Payables overdue",
    acc.CHARGES: "Charges due next period",
    acc.UNPAID: "Debts that creditors wrote off",
    acc.INTEREST: "Interest earned",
    acc.PENALTY: "Penalty on overdue bills",
}
_CASH_FLOWS = {
    acc.RECEIVABLES: "Collected from debtors",
    acc.INTEREST: "Interest received",
    acc.CREDIT_LINE: "Credit line drawn, less repaid",
    acc.FINANCING: "Cost of factoring",
    acc.INVENTORY: "Stock sold in bankruptcy",
    acc.INBOUND: "Stock sold in bankruptcy",
    acc.LOSSES: "Cash lost",
    acc.ROUNDING: "Rounding",
}
_SOLD, _TO_CREDITORS, _TO_OTHERS = "Invoices sold", "Paid to creditors", "Charges paid"
_FLOW_ORDER = dict.fromkeys(
    (_CASH_FLOWS[acc.RECEIVABLES], _SOLD, _TO_CREDITORS, _TO_OTHERS, *_CASH_FLOWS.values())
)
_SCHEDULED = {*acc.OF_SCHEDULED.values()}
_PAYMENT = "payment: "  # and then the name of a scheduled sum
TOTALS = (
    *("Total assets", "Total liabilities", "Equity", "Total income", "Total expenses"),
    *("Net income", "Net cash flow", "Closing cash"),
)


class Statements:
    """Lines that are zero throughout are left out."""

    def __init__(self, spans: int) -> None:
        self._zero = np.zeros(spans + 1)
        self._debits: defaultdict[str, Array] = defaultdict(self._zero.copy)
        self._cash_flows: defaultdict[str, Array] = defaultdict(self._zero.copy)
        self._named: defaultdict[tuple[str, str], Array] = defaultdict(self._zero.copy)

    def add(self, entry: Entry, span: int) -> None:
        """Count an entry in a span, where 0 is the opening."""
        self._debits[entry.debit][span] += entry.amount
        self._debits[entry.credit][span] -= entry.amount
        for account, other, sign in (entry.debit, entry.credit, 1), (entry.credit, entry.debit, -1):
            if account in _SCHEDULED:
                self._named[account, entry.memo][span] += sign * entry.amount
            elif span and account == acc.CASH:
                self._cash_flows[_flow(entry, other)][span] += sign * entry.amount

    def balance_sheet(self) -> Iterator[Line]:
        equity = -self._sum((*acc.CAPITAL, *acc.INCOME, *acc.EXPENSES))
        for title, changes in (
            *self._section(acc.ASSETS, 1, "Total assets"),
            *self._section(acc.LIABILITIES, -1, "Total liabilities"),
            ("Equity", equity),
        ):
            yield title, changes.cumsum()

    def income_statement(self) -> Iterator[Line]:
        yield from self._section(acc.INCOME, -1, "Total income")
        yield from self._section(acc.EXPENSES, 1, "Total expenses")
        yield "Net income", -self._sum((*acc.INCOME, *acc.EXPENSES))

    def cash_flow(self) -> Iterator[Line]:
        """In each line, the place of the opening holds the whole run."""
        closing = self._sum([acc.CASH]).cumsum()
        yield "Opening cash", np.concatenate([closing[:1], closing[:-1]])
        titles = *_FLOW_ORDER, *sorted(self._cash_flows.keys() - _FLOW_ORDER)
        flows = [(x, self._cash_flows[x]) for x in titles if x in self._cash_flows]
        yield from map(with_total, flows)
        yield with_total(("Net cash flow", sum((amounts for _, amounts in flows), self._zero)))
        yield "Closing cash", np.concatenate([closing[-1:], closing[1:]])

    def _section(self, accounts: tuple[str, ...], sign: int, total: str) -> Iterator[Line]:
        for account in accounts:
            if account in _SCHEDULED:
                names = sorted(name for kept, name in self._named if kept == account)
                yield from ((f"Scheduled: {x}", sign * self._named[account, x]) for x in names)
            elif (amounts := self._sum([account])).any():
                yield _TITLES.get(account, account.replace("_", " ").capitalize()), sign * amounts
        yield total, sign * self._sum(accounts)

    def _sum(self, accounts: Iterable[str]) -> Array:
        return sum((self._debits[x] for x in accounts if x in self._debits), self._zero)


def with_total(line: Line) -> Line:
    """A line of flows, with their sum in the place of the opening."""
    title, amounts = line
    return title, np.concatenate([[amounts[1:].sum()], amounts[1:]])


def _flow(entry: Entry, other_account: str) -> str:
    """A scheduled sum's title has a word in front, so that no name can pass for another line."""
    if other_account in _SCHEDULED:
        return f"Received: {entry.memo}"
    if entry.memo.startswith(_PAYMENT):
        return f"Paid: {entry.memo.removeprefix(_PAYMENT)}"
    if other_account == acc.RECEIVABLES and entry.memo == "factoring":
        return _SOLD
    return _CASH_FLOWS.get(other_account, _TO_CREDITORS if entry.counterparty else _TO_OTHERS)
