"""A firm's customers or suppliers as its invoices show them: those that matter, and the rest."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from chainsim.core import limits
from chainsim.drafting.usual_terms import days_open, mixed, terms_shown
from chainsim.tables import OpenInvoice
from chainsim.tables.invoices.choice import spelling
from chainsim.tables.invoices.listing import UNNAMED
from chainsim.tables.key_text import Keys

TRADE_DAYS = 182
_MATTERS = 0.01  # of the trade, or of what is owed
_STAND_IN = "net 30"
_FEWEST_DAYS = 7


@dataclass(frozen=True)
class Account:
    """The far end of one link."""

    name: str
    share: float = 1.0
    terms: str | None = None
    """As the invoices show them."""
    choice: Keys = field(default_factory=dict)
    """The keys that choose its rows of a file."""
    parties: tuple[str, ...] = ()
    is_own: bool = False
    """It is one party's, and no pool."""


@dataclass(frozen=True)
class Book:
    """The invoices of one side of the firm."""

    owed: Sequence[OpenInvoice]
    """Those that are open, and counted on."""
    history: Sequence[OpenInvoice]
    """Open and settled, where any are settled."""
    day: date | None
    doubtful: Sequence[OpenInvoice] = ()

    def recent(self) -> list[OpenInvoice]:
        """Those of the last half year of the history."""
        last = max((x.issued or x.due for x in self.history), default=date.max)
        return [x for x in self.history if (x.issued or x.due) > last - timedelta(TRADE_DAYS)]


@dataclass(frozen=True)
class _Party:
    name: str
    terms: str | None
    trade: float
    owed: float


def accounts(
    book: Book, pool: str, stated: str | None, *, by_party: bool, taken: Collection[str] = ()
) -> list[Account]:
    """The largest first, and the `pool` last. None of them gets a name that is `taken`."""
    parties = _parties(book, stated)
    trade, owed = sum(x.trade for x in parties), sum(x.owed for x in parties)
    if not trade:
        return [Account(pool)]
    own = [
        x
        for x in parties
        if by_party and x.name != UNNAMED and max(x.trade / trade, x.owed / (owed or 1)) >= _MATTERS
    ]
    rest = [x for x in parties if x not in own]
    if len(rest) == 1 and own and rest[0].name != UNNAMED:
        own, rest = parties, []
    found, names = [], {pool, *taken}
    for x in own:
        names.add(name := _free(x.name, names))
        found.append(Account(name, x.trade / trade, x.terms, {"party": x.name}, (x.name,), True))
    if rest:
        members = [x.name for x in rest]
        choice = {"party": members} if len(rest) < len(own) else {"all_but": [x.name for x in own]}
        share = sum(x.trade for x in rest) / trade
        found.append(Account(pool, share, _pooled(rest), choice if own else {}, tuple(members)))
    # Short to read, and yet they add up to 1.
    shares = [float(f"{x.share:.3g}") for x in found]
    shares[shares.index(max(shares))] += 1 - sum(shares)
    return [replace(x, share=round(share, 9)) for x, share in zip(found, shares, strict=True)]


def _parties(book: Book, stated: str | None) -> list[_Party]:
    invoices = defaultdict(list)
    for invoice in (*book.owed, *book.doubtful, *(x for x in book.history if x.paid)):
        invoices[spelling(invoice.party)].append(invoice)
    recent, owed = _totals(book.recent()), _totals(book.owed)
    parties = []
    for key, own in invoices.items():
        terms = terms_shown(own, stated)
        # With no history, a balance is the trade of the days whose invoices are not yet due.
        days = days_open(terms or stated or _STAND_IN, book.day) if book.day else 0
        trade = recent[key] if book.history else owed[key] / max(days, _FEWEST_DAYS)
        parties.append(_Party(own[0].party, terms, trade, owed[key]))
    return sorted(parties, key=lambda x: (-x.trade, -x.owed, x.name))


def _totals(invoices: Iterable[OpenInvoice]) -> defaultdict[str, float]:
    totals: defaultdict[str, float] = defaultdict(float)
    for invoice in invoices:
        totals[spelling(invoice.party)] += invoice.amount
    return totals


def _pooled(parties: Iterable[_Party]) -> str | None:
    trade: defaultdict[str, float] = defaultdict(float)
    for party in parties:
        if party.terms:
            trade[party.terms] += party.trade
    return mixed(trade) if trade else None


def _free(party: str, taken: Collection[str]) -> str:
    """A party may be both a customer and a supplier."""
    printable = "".join(x if x.isprintable() else " " for x in party)
    name = first = printable[: limits.NAME_LENGTH - 10]
    number = 1
    while name in taken or name == "*":
        number += 1
        name = f"{first} {number}"
    return name
