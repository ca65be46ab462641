"""Open invoices, and the credit notes that reduce them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from math import fsum

from chainsim.core.numerals import counted
from chainsim.tables.arithmetic import Figures
from chainsim.tables.cells import figure
from chainsim.tables.reading import Answer
from chainsim.tables.table import Table

_NOTHING = 1e-9
_OWED = Answer("negative amounts are owed", {"owed": "negative"})
_CREDITS = Answer("negative amounts are credits", {"owed": "positive"})


@dataclass(frozen=True, slots=True)
class OpenInvoice:
    party: str
    due: date
    amount: float
    issued: date | None = field(default=None, compare=False)
    paid: date | None = None
    """The day on which it was paid, in a list that has settled invoices too."""


def owed_sign(table: Table, amounts: Sequence[float], party: int | None) -> int:
    """-1 for a ledger that shows what is owed as credits, as some do for payables."""
    if given := getattr(table.source, "owed", None):
        return 1 if given == "positive" else -1
    if fsum(amounts) >= 0:
        return 1
    is_one_party = party in table.filtered_columns()
    if 2 * sum(amount < 0 for amount in amounts) <= sum(map(bool, amounts)):
        if not is_one_party:
            table.doubt("the negative amounts outweigh the positive", _CREDITS, _OWED)
        return 1
    table.remark("most amounts are negative, so negative ones were read as owed (see `owed`)")
    if is_one_party and not table.once(_is_mostly_negative):
        text = "the rows that `where` keeps are negative, unlike most of the file"
        table.doubt(text, _OWED, _CREDITS)
    return -1


def _is_mostly_negative(table: Table) -> bool:
    return any(
        2 * sum(value < 0 for value in values) > sum(map(bool, values))
        for values in map(Figures(table, table.columns).signed, table.columns)
    )


def net_credits(table: Table, items: Sequence[OpenInvoice]) -> list[OpenInvoice]:
    """Positive items by due date. A credit goes against its party's oldest, then anyone's."""
    owed = sorted((item for item in items if item.amount > 0), key=lambda item: item.due)
    notes = [item for item in items if item.amount < 0]
    if not notes:
        return owed
    credits: defaultdict[str, float] = defaultdict(float)
    for note in notes:
        credits[note.party] -= note.amount
    worth = fsum(credits.values())
    remark = f"{counted(len(notes), 'credit')} of {figure(worth)} went against the oldest invoices"
    owed = _reduced(owed, credits, by_party=True)
    if (spare := fsum(credits.values())) > _NOTHING:
        pool = defaultdict(float, {"": spare})
        owed = _reduced(owed, pool, by_party=False)
        remark += f", {figure(spare)} of it beyond what the same party owes"
        remark += f" and {figure(pool[''])} beyond all that is owed" * (pool[""] > _NOTHING)
    table.remark(remark)
    return owed


def _reduced(
    items: list[OpenInvoice], credits: defaultdict[str, float], *, by_party: bool
) -> list[OpenInvoice]:
    left = []
    for item in items:
        account = item.party if by_party else ""
        used = min(item.amount, credits[account])
        credits[account] -= used
        if item.amount - used > _NOTHING:
            left.append(replace(item, amount=round(item.amount - used, 9)) if used else item)
    return left
