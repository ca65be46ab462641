"""Each firm's balance sheet and open items, period by period."""

import numpy as np

from chainsim.books import accounts as acc
from chainsim.books.invoices import OpenItem
from chainsim.network.network import Network
from chainsim.pictures.animation.flows import closed_in, table
from chainsim.pictures.animation.timeline import Table
from chainsim.results.records import Record

ACCOUNT_LABELS = {
    acc.CASH: "Cash",
    acc.RECEIVABLES: "Receivables",
    acc.INVENTORY: "Stock, at cost",
    acc.INBOUND: "Goods on their way",
    acc.PAYABLES: "Payables not yet due",
    acc.OVERDUE: "Overdue bills",
    acc.CHARGES: "Charges due next period",
    acc.CREDIT_LINE: "Credit line drawn",
    acc.GOODS_OWED: "Goods billed, not shipped",
    acc.ACCRUED: "Accrued costs",
    acc.UNPAID: "Debts written off",
}
MEMOS = (
    "goods",
    "opening",
    "debt",
    "penalty",
    "charges",
    "refund",
    "credit line",
    "factored",
    "deposit",
)
BILLS, CLAIMS = 0, 1
NOBODY = -1
_ITEM_COLUMNS = ("ledger", "party", "memo", "raised", "agreed", "due", "closed", "lost", "amount")


def balances_of(record: Record, network: Network, numbers: dict[str, int]) -> Table:
    """Assets and liabilities at each close, from the journal. Both are positive."""
    rows = {account: row for row, account in enumerate(ACCOUNT_LABELS)}
    other = len(rows)
    moves = np.zeros((other + 1, len(network.firms), network.periods + 1))
    if record.journal:
        periods, firms, debits, credits, amounts, *_ = zip(*record.journal, strict=True)
        where = [numbers[firm] for firm in firms], periods
        np.add.at(moves, ([rows.get(x, other) for x in debits], *where), amounts)
        np.subtract.at(moves, ([rows.get(x, other) for x in credits], *where), amounts)
    balances = moves.cumsum(axis=2)[:, :, 1:]
    return {x: balances[row] if x in acc.ASSETS else -balances[row] for x, row in rows.items()}


def memos_of(network: Network) -> tuple[str, ...]:
    """What an item's `memo` counts through: the kinds of invoice, and then the scheduled sums."""
    sums = (x for firm in network.firms.values() for y in firm.schedule.sums.values() for x in y)
    return (*MEMOS, *sorted({x.name for x in sums} - {*MEMOS}))


def items_of(record: Record, network: Network, numbers: dict[str, int]) -> tuple[Table, Table]:
    """Every open item, and the settlements that left part of one open.

    Items are sorted by `ledger`: twice the firm's number, plus BILLS or CLAIMS. `agreed` is the
    invoice's due date, which a bankruptcy brings forward to `due`. `lost` marks a write-off.
    """
    rows: list[tuple[float, ...]] = []
    parts: list[tuple[float, ...]] = []
    memos = {memo: number for number, memo in enumerate(memos_of(network))}
    for number, firm in enumerate(network.firms):
        for side, items in (BILLS, record.bills[firm]), (CLAIMS, record.claims[firm]):
            for item in items:
                channel, closed = item.invoice.channel, closed_in(item)
                party = channel.creditor if side == BILLS else channel.debtor
                left = item.invoice.amount
                for period, amount, _ in item.settlements:
                    left -= amount
                    if period < closed:
                        parts.append((len(rows), period, left))
                rows.append(
                    (2 * number + side, numbers.get(party or "", NOBODY), *_facts(item, memos))
                )
    return table(_ITEM_COLUMNS, rows), table(("item", "period", "left"), parts)


def _facts(item: OpenItem, memos: dict[str, int]) -> tuple[float, ...]:
    invoice = item.invoice
    is_lost = bool(item.settlements) and item.settlements[-1][2] == "write-off"
    dates = invoice.raised, invoice.due, item.due, closed_in(item)
    return memos[invoice.name or invoice.memo], *dates, is_lost, invoice.amount
