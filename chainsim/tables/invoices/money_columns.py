"""The columns of money in an invoice list, and the roles that they have been given so far."""

from dataclasses import dataclass, replace

from chainsim.tables.arithmetic import Figures, holds_figures
from chainsim.tables.invoices import names
from chainsim.tables.invoices.buckets import find_buckets
from chainsim.tables.status_words import STATUS, TYPE
from chainsim.tables.statuses import holds_codes
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import (
    DESCRIBES,
    DOCUMENT,
    MONEY,
    PRICE,
    QUANTITY,
    TAX,
    Words,
    phrase,
)

_WITH_OR_WITHOUT = Words("incl* inc with after excl* ex before taxable con sin com sem")


@dataclass(frozen=True)
class Amounts:
    """What is owed is the balance, or else the amount and its tax less what is paid."""

    amount: int | None = None
    balance: int | None = None
    paid: tuple[int, ...] = ()
    tax: int | None = None

    @property
    def columns(self) -> list[int]:
        return [at for at in (self.amount, self.balance, *self.paid, self.tax) if at is not None]

    @property
    def owed(self) -> int:
        return self.balance if self.balance is not None else self.columns[0]


class MoneyColumns:
    def __init__(self, table: Table, free: list[int], given: Amounts) -> None:
        self.table, self.free, self.given, self.found = table, free, given, given
        buckets = {bucket.column for bucket in find_buckets(table.headings)}
        numeric = [at for at in free if at not in buckets and holds_figures(table, at)]
        self.figures = Figures(table, [*given.columns, *numeric])
        self.money = [at for at in numeric if self._may_be_money(at)]

    def _may_be_money(self, at: int) -> bool:
        table, heading = self.table, self.table.headings[at]
        if {cell.strip() for cell in table.body.values(at)} in ({"0", "1"}, {"1"}):
            return False
        if any(heading in words for words in (names.NO_AMOUNT, PRICE, QUANTITY, STATUS, TYPE)):
            return False
        roles = (MONEY, TAX, names.BALANCE, names.PAID, names.REDUCES, names.DEBIT, names.CHARGE)
        if any(heading in words for words in roles):
            return True
        if heading in DESCRIBES:
            return False
        if self.figures.is_numbering(at) or DOCUMENT.include(phrase(heading).rpartition(" ")[2]):
            table.unused[at] = names.NUMBERING
            return False
        return len(self.figures.columns) == 1 or not holds_codes(table, at)

    @property
    def rest(self) -> list[int]:
        """The columns of money that have no role or reason yet."""
        unexplained = (at for at in self.money if at not in self.table.unused)
        return [at for at in unexplained if at not in self.found.columns]

    def called(self, words: Words, *unless: Words) -> list[int]:
        named = ((at, self.table.headings[at]) for at in self.rest)
        return [at for at, x in named if x in words and not any(x in other for other in unless)]

    def infer(self, why: str = "", **roles: int | tuple[int, ...] | None) -> None:
        before = set(self.found.columns)
        self.found = replace(self.found, **roles)  # type: ignore[arg-type]
        self.table.inferred |= set(self.found.columns) - before
        if why:
            self.table.remark(why)

    def is_tax(self, at: int) -> bool:
        heading = self.table.headings[at]
        return heading in TAX and heading not in _WITH_OR_WITHOUT

    def unknown(self) -> list[int]:
        """The rest, but for those whose name shows them to be no payment and no balance."""
        parts = (names.CHARGE, names.NET, names.LINE)
        explained = {at for words in parts for at in self.called(words, names.REDUCES)}
        explained -= {*self.called(names.PAID), *self.called(names.BALANCE)}
        return [at for at in self.rest if at not in explained and not self.is_tax(at)]
