"""Sentences that several parts of a report share, some of them with the commands."""

from collections.abc import Iterator, Sequence
from typing import Any

from chainsim.core.errors import listing
from chainsim.core.numerals import counted
from chainsim.network.network import Network
from chainsim.reports.timescale import unit_of

NET_CASH = "Net cash is cash, less credit drawn, overdue bills and accrued charges."
WORKING_CAPITAL = "net cash, stock and invoices to collect, less bills to pay"

_MOST_PARTIES = 5  # named on each side of the tightest week
_ROLES = {"debtor": "from ", "creditor": "to "}


def when_unpaid(network: Network) -> str:
    """When an unpaid bill starts to count."""
    if not network.grace:
        return "when it is due"
    return f"{counted(network.grace, unit_of(network))} after it is due"


def what_counts(network: Network) -> str:
    if network.grace:
        return f"A bill of any size counts as missed if it is unpaid {when_unpaid(network)}."
    return "Any late bill counts as missed, however small the sum or short the delay."


def order_of_payments(network: Network, unit: str) -> str:
    if network.receipts_first:
        return f"Customers pay before a {unit}'s bills are paid, and net cash is read after both."
    return f"Bills are paid before a {unit}'s receipts come in, and net cash is read after them."


def whose_amounts(replication: int) -> str:
    """The first stands in where no other can be replayed, so it is not called a bad one."""
    if replication == 1:
        return "The amounts are those of one possible future, the first, and not averages."
    return f"The amounts are those of a bad future, number {replication:,}: 1 in 20 is lower then."


def receipts_and_payments(items: list[dict[str, Any]]) -> Iterator[tuple[str, float]]:
    """The lines of the tightest week."""
    yield from _side([x for x in items if x["amount"] > 0])
    yield from _side([x for x in items if x["amount"] < 0])


def _side(items: list[dict[str, Any]]) -> Iterator[tuple[str, float]]:
    """Largest first. Every scheduled sum is named, and the smaller parties are pooled."""
    parties = [x for x in items if x["kind"] in _ROLES]
    pooled = parties[_MOST_PARTIES:] if len(parties) > _MOST_PARTIES + 1 else []
    for item in items:
        if item not in pooled:
            yield f"{_ROLES.get(item['kind'], '')}{item['name']}", item["amount"]
    if pooled:
        yield f"{_ROLES[pooled[0]['kind']]}{len(pooled)} others", sum(x["amount"] for x in pooled)


def in_words(names: Sequence[str], most: int = 3) -> str:
    """Such as "a, b and c"."""
    if not 1 < len(names) <= most + 1:
        return listing(names, most)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def quoted(names: Sequence[str]) -> str:
    return in_words([f'"{name}"' for name in names])


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the names within as they are."""
    return text[:1].upper() + text[1:]


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def cut_note(shown: int, total: int, which: str) -> str:
    return f"These are the {shown:,} {which}, of {total:,}." if total > shown else ""
