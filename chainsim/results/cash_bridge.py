"""The receipts and payments that take a firm's net cash through its tightest week.

They come from the first replication's journal. Bills count when they fall due, paid or not, so
that a firm which runs short is shown all that it had to find.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from chainsim.books import accounts as acc
from chainsim.books.ledger import Entry
from chainsim.core.arithmetic import DUST
from chainsim.network.network import Network
from chainsim.results.details import Row

COLUMNS = ("firm", "start", "end", "kind", "name", "amount")
MOST = 50_000  # (firms + links) x periods, since the books take a replay

_NET_CASH = {acc.CASH, acc.OVERDUE, acc.CHARGES, acc.CREDIT_LINE, acc.UNPAID}
_OTHERS = {
    acc.INTEREST: "interest earned",
    acc.FINANCING: "cost of financing",
    acc.PENALTY: "penalties",
    acc.OVERHEAD: "fixed costs",
    acc.LOSSES: "cash lost",
    acc.PAYABLES: "bills that were sold on",
    acc.ROUNDING: "rounding",
}

Item = tuple[str, str]  # a kind and a name


def rows(network: Network, spans: dict[str, range], journal: Iterable[Entry]) -> Iterator[Row]:
    """For each firm: the opening, the receipts and the payments, largest first, and the close."""
    opening = dict.fromkeys(spans, 0.0)
    moves: dict[str, defaultdict[Item, float]] = {firm: defaultdict(float) for firm in spans}
    for entry in journal:
        sign, span = (entry.debit in _NET_CASH) - (entry.credit in _NET_CASH), spans[entry.firm]
        if sign and entry.period < span.start:
            opening[entry.firm] += sign * entry.amount
        elif sign and entry.period in span:
            item = _item(entry, entry.credit if sign > 0 else entry.debit)
            moves[entry.firm][item] += sign * entry.amount
    for firm, span in spans.items():
        days = network.calendar.date_of(span.start), network.calendar.last_day_of(span[-1])
        items = sorted(moves[firm].items(), key=lambda x: (x[1] < 0, -abs(x[1]), x[0]))
        yield firm, *days, "opening", "net cash", opening[firm]
        yield from ((firm, *days, *item, amount) for item, amount in items if abs(amount) > DUST)
        yield firm, *days, "closing", "net cash", opening[firm] + sum(moves[firm].values())


def _item(entry: Entry, account: str) -> Item:
    """`account` is the side of the entry that is no part of net cash."""
    if account in acc.OF_SCHEDULED.values():
        return "scheduled", entry.memo
    if entry.memo == "factoring" and account == acc.RECEIVABLES:
        return "other", "invoices sold"
    if entry.memo == "liquidation":
        return "other", "stock sold in bankruptcy"
    if entry.counterparty and account in (acc.RECEIVABLES, acc.PAYABLES):
        return "debtor" if account == acc.RECEIVABLES else "creditor", entry.counterparty
    return "other", _OTHERS.get(account, "running costs")


def by_firm(table: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """The table as JSON holds it."""
    firms: dict[str, dict[str, Any]] = {}
    for row in table:
        if row["kind"] == "opening":
            firms[row["firm"]] = {name: row[name].isoformat() for name in ("start", "end")}
            firms[row["firm"]] |= {"replication": 1, "opening": row["amount"], "items": []}
        elif row["kind"] == "closing":
            firms[row["firm"]]["closing"] = row["amount"]
        else:
            firms[row["firm"]]["items"].append({x: row[x] for x in ("kind", "name", "amount")})
    return firms
