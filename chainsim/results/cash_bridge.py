"""The receipts and payments that take a firm's net cash through its tightest week.

They come from the journal of one replication in which that week goes badly. Bills count when they
fall due, paid or not, so that a firm which runs short is shown all that it had to find.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from chainsim.books import accounts as acc
from chainsim.books.ledger import Entry
from chainsim.core.arithmetic import DUST, Array
from chainsim.network.network import Network
from chainsim.results.details import Replayed, Row
from chainsim.results.records import Close

COLUMNS = ("firm", "start", "end", "kind", "name", "amount", "replication")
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


def rows(network: Network, spans: dict[str, range], trace: Array, details: Replayed) -> list[Row]:
    """For each firm: the opening, the receipts and the payments, largest first, and the close.

    `trace` holds the firms of `spans`. Each has its own bad future, if the replays are few enough.
    """
    futures = [_bad_future(trace[:, :, row], span) for row, span in enumerate(spans.values())]
    if not details.has_others or len(set(futures)) * details.network.journal_size > MOST:
        futures = [0] * len(spans)
    found: list[Row] = []
    for future in set(futures):
        theirs = {x: spans[x] for x, own in zip(spans, futures, strict=True) if own == future}
        journal = details.journal(future, max(span[-1] for span in theirs.values()))
        own_entries = (entry for entry in journal if entry.firm in theirs)
        found += ((*row, future + 1) for row in _itemised(network, theirs, own_entries))
    return sorted(found, key=lambda row: row[0])


def _bad_future(trace: Array, span: range) -> int:
    """The replication whose lowest net cash in the span is at the 5th percentile."""
    lows = trace[Close._fields.index("net_cash"), span.start - 1 : span[-1]].min(axis=0)
    # Rounding keeps dust from choosing between equal futures, so that the engines agree.
    return int(lows.round(6).argsort(kind="stable")[round(0.05 * (len(lows) - 1))])


def _itemised(network: Network, spans: dict[str, range], journal: Iterable[Entry]) -> Iterator[Row]:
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
            firms[row["firm"]] |= {
                "replication": row["replication"],
                "opening": row["amount"],
                "items": [],
            }
        elif row["kind"] == "closing":
            firms[row["firm"]]["closing"] = row["amount"]
        else:
            firms[row["firm"]]["items"].append({x: row[x] for x in ("kind", "name", "amount")})
    return firms
