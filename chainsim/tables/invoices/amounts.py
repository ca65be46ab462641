"""Which columns of money say what is owed. Every other is explained, or asked about."""

from dataclasses import dataclass, replace

import numpy as np

from chainsim.tables import currencies
from chainsim.tables.arithmetic import Figures, holds_figures
from chainsim.tables.invoices import names
from chainsim.tables.invoices.buckets import find_buckets
from chainsim.tables.reading import Answer
from chainsim.tables.status_words import PAID, STATUS, TYPE, UNPAID
from chainsim.tables.statuses import holds_codes
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import DESCRIBES, DOCUMENT, MONEY, PRICE, QUANTITY, TAX, Words

_DUE = Words("due")
_PLAINLY_MONEY = Words("balance outstanding saldo solde paid bezahlt pagado pagato betaald")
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


def find_amounts(table: Table, free: list[int]) -> Amounts:
    owed = table.given("amount_column")
    found = Amounts(
        table.given("total_column") if owed is None else owed,
        table.given("balance_column"),
        tuple(table.all_given("paid_column")),
        table.given("tax_column"),
    )
    search = _Search(table, [at for at in free if at not in found.paid], found)
    if owed is None:
        found = search.run()
    for at in search.money:
        table.unused.setdefault(at, f"{table.named([found.owed])} says what is owed")
    table.use("amount", found.amount)
    table.use("balance", found.balance)
    table.use("tax", found.tax)
    for at in found.paid:
        table.use("amount paid", at)
    return found


class _Search:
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
        if self.figures.is_numbering(at) or DOCUMENT.include(heading):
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

    def run(self) -> Amounts:
        self._by_usual_names()
        self._by_words()
        self._in_home_currency()
        if self.found.amount is None:
            self._amount_by_arithmetic()
        if self.found.balance is None:
            self._add_tax()
            self._balance_by_arithmetic()
        if self.found.balance is None:
            self._review_others(self.found.owed)
        elif self.given.balance is None:
            self._review_balance(self.found.balance)
        return self.found

    def _by_usual_names(self) -> None:
        table, given = self.table, self.given
        # Columns called Due or Paid may hold dates, amounts or a yes and a no.
        among = [at for at in self.free if table.keys[at] not in names.VAGUE or at in self.money]

        def usual(role: str) -> int | None:
            return table.usual_column(names.USUAL[role], f"{role}_column", among)

        amount = usual("amount") if given.amount is None else given.amount
        paid = None if given.paid else usual("paid")
        balance = given.balance if given.balance is not None or given.paid else usual("balance")
        if (
            given.balance is None
            and balance in self.money
            and amount in self.money
            and self.figures.is_running_sum(balance, amount)
        ):
            table.unused[balance], balance = "a running balance", None
        self.found = Amounts(amount, balance, given.paid if paid is None else (paid,), given.tax)

    def _by_words(self) -> None:
        no_whole = (TAX, names.CHARGE, names.REDUCES)
        balances = self.called(names.BALANCE, *no_whole)
        payments = [at for at in self.called(names.PAID, *no_whole) if at not in balances]
        debits, credits = self.called(names.DEBIT), self.called(names.CREDIT)
        if self.found.amount is None and debits and credits:
            self.infer(amount=debits[0], paid=(credits[0],))
            if self.found.balance is not None and self.given.balance is None:
                self.table.unused[self.found.balance] = "a running balance"
                self.found = replace(self.found, balance=None)
            return
        if self.found.amount is None:
            wholes = self.called(MONEY, names.BALANCE, names.PAID, names.CHARGE, names.REDUCES)
            wholes = [at for at in wholes if not self._is_tax(at)]
            if set(self._unknown()) - {*wholes, *balances, *payments}:  # one of those may be it
                wholes = [at for at in wholes if all(self._wholeness(at)[:2])]
            self.infer(amount=max(wholes, key=self._wholeness, default=None))
        payments = [at for at in payments if self._is_part(at) and not self._is_all(at)]
        if not self.found.paid and len(payments) == 1:
            self.infer(paid=(payments[0],))
        balances = [at for at in balances if self._is_part(at)]
        if self.found.balance is None and balances and not self.given.paid:
            said = f"what is owed is under {self.table.named(balances[:1])}"
            self.infer(said, balance=balances[0])

    def _is_tax(self, at: int) -> bool:
        heading = self.table.headings[at]
        return heading in TAX and heading not in _WITH_OR_WITHOUT

    def _wholeness(self, at: int) -> tuple[bool, ...]:
        heading = self.table.headings[at]
        is_home = currencies.is_in_home_currency(heading)
        return heading not in names.LINE, heading not in names.NET, heading in names.GROSS, is_home

    def _is_part(self, at: int) -> bool:
        """Whether a column's cells bear out a name such as `Pending` or `Received`.

        It must stay within the invoices. Unless it is plainly money, as `Due in` is not, it must
        also match one of them in full.
        """
        amount = self.found.amount
        if amount is None:
            return True
        wholes = [amount, *(x for x in self.called(names.GROSS) if x != at)]
        figures, heading = self.figures, self.table.headings[at]
        is_money = heading in MONEY or heading in _PLAINLY_MONEY or names.PAID.include(heading)
        return any(
            figures.is_within(at, whole)
            and (is_money or np.any((figures[at] == figures[whole]) & (figures[at] > 0)))
            for whole in wholes
        )

    def _is_all(self, at: int) -> bool:
        """A `Payment amount` that always equals the invoice may be one that is still to be made."""
        amount = self.found.amount
        return amount is not None and np.array_equal(self.figures[at], self.figures[amount])

    def _in_home_currency(self) -> None:
        """Only amounts in the firm's own currency can be added, where invoices are in several."""
        table, found = self.table, self.found
        home = [at for at in self.rest if currencies.is_in_home_currency(table.headings[at])]
        if not home or self.given.columns or not found.columns or not currencies.are_mixed(table):
            return
        if currencies.is_in_home_currency(table.headings[found.owed]):
            home = [*found.columns, *home]
        balances = [at for at in home if table.headings[at] in names.BALANCE]
        wholes = [at for at in home if at not in balances and table.headings[at] in MONEY]
        wholes = [x for x in wholes if not self._is_tax(x) and table.headings[x] not in names.PAID]
        if balances or (wholes and found.balance is None and not found.paid):
            amount = max(wholes, key=self._wholeness, default=None)
            self.infer(amount=amount, balance=next(iter(balances), None), paid=())
            table.unused |= dict.fromkeys(set(self.rest) - set(home), "in several currencies")

    def _amount_by_arithmetic(self) -> None:
        table, figures, rest = self.table, self.figures, self.rest
        parts = {*rest, *self.found.columns}
        wholes = [at for at in rest if any(parts >= set(pair) for pair in figures.splits(at))]
        wholes = wholes or [at for at in rest if figures.factors(at)]
        if wholes:
            amount = max(wholes, key=lambda at: figures[at].sum())
            self.infer(f"the other figures make up {table.named([amount])}", amount=amount)
        elif self.found.balance is None and len(rest) == 1:
            self.infer(f"{table.named(rest)} is the only column of money", amount=rest[0])
        elif self.found.balance is None:
            cause = f"found neither ageing buckets nor a column of amounts among {table.named()}"
            if not rest:
                raise table.error(f"{cause}; name it with `amount_column`")
            cause = "it is not known which column holds the amount of each invoice"
            raise table.question(cause, table.each_as("total_column", rest))

    def _add_tax(self) -> None:
        """An invoice is owed with its tax."""
        table, amount, figures = self.table, self.found.owed, self.figures
        if self.found.tax is not None:
            return
        for total in self.rest if self.given.amount is None else ():
            for tax in self.rest:
                is_tax = self._is_tax(tax) or figures.is_rate_of(tax, amount)
                if total != tax and is_tax and figures.is_sum(total, (amount, tax)):
                    table.unused |= dict.fromkeys((amount, tax), f"part of {table.named([total])}")
                    why = f"{table.named([total])} is the sum of {table.named([amount, tax])}"
                    self.infer(why, amount=total)
                    return
        for pair in figures.splits(amount):
            if any(self._is_tax(a) or figures.is_rate_of(a, b) for a, b in (pair, pair[::-1])):
                table.unused |= dict.fromkeys(pair, f"part of {table.named([amount])}")
                table.unused |= {x: "a tax" for x in self.rest if self._is_tax(x)}
                return
        heading, taxes = table.headings[amount], [x for x in self.rest if self._is_tax(x)]
        if taxes and heading in names.NET and not self.called(names.GROSS, TAX):
            self.infer(f"{table.named(taxes[:1])} is owed on top", tax=taxes[0])
        elif taxes and heading not in names.GROSS:
            table.doubt(
                f"the tax under {table.named(taxes[:1])} may be owed on top of the amounts",
                Answer("the amounts include it", {"ignore": [table.title(taxes[0])]}),
                Answer("it is owed on top", {"tax_column": table.title(taxes[0])}),
            )

    def _balance_by_arithmetic(self) -> None:
        """Of two columns that add up to the invoice, one is paid and the other is left."""
        table, amount = self.table, self.found.owed
        pairs = self.figures.splits(amount)
        for pair in pairs:
            for paid, left in (pair, pair[::-1]):
                is_paid = self.found.paid == (paid,) or self._says_what_is_left(left)
                if is_paid and left in self.rest and paid in (*self.money, *self.found.paid):
                    why = f"{table.named([left])} is {table.named([amount])} less what is paid"
                    self.infer(why, balance=left, paid=(paid,))
                    return

    def _says_what_is_left(self, column: int) -> bool:
        """Whether a column is 0 just where a status says paid."""
        rows, is_zero = self.table.body.rows, self.figures[column] == 0
        for at in self.free:
            values = self.table.body.values(at)[:20]
            paid, unpaid = ({*filter(each.include, values)} for each in (PAID, UNPAID))
            cells = [rows[row][at] for row in self.figures.places]
            if paid and np.array_equal([cell in paid for cell in cells], is_zero):
                return not any(cell in unpaid for cell in np.array(cells, object)[is_zero])
        return False

    def _review_balance(self, balance: int) -> None:
        table, found, figures = self.table, self.found, self.figures
        if found.amount is None and table.headings[balance] in _DUE:
            # `Amount due` is as often what was invoiced as what is left.
            for pair in figures.splits(balance):
                if left := [x for x in pair if x not in found.paid and set(pair) & {*found.paid}]:
                    why = f"{table.named(left)} is {table.named([balance])} less what is paid"
                    self.infer(why, amount=balance, balance=left[0])
                    return
            for at in [*found.paid, *self._unknown()]:
                if figures.is_within(at, balance):
                    self._doubt_part(at, balance)
            return
        if found.amount is not None and found.paid:
            if figures.is_sum(found.amount, (balance, *found.paid)):
                table.remark(f"{table.named([balance])} agrees with the amounts less what is paid")
                return
            if figures[found.paid[0]].any() and np.array_equal(
                figures[balance], figures[found.amount]
            ):
                self._doubt_part(found.paid[0], balance)
        if rivals := self.called(names.BALANCE, TAX, names.CHARGE, names.REDUCES):
            text = f"{table.named([balance, *rivals])} may each be what is left to pay"
            table.doubt(text, *table.each_as("balance_column", [balance, *rivals]))

    def _unknown(self) -> list[int]:
        """The rest, but for those whose name shows them to be no payment and no balance."""
        parts = (names.CHARGE, names.NET, names.LINE)
        explained = {at for words in parts for at in self.called(words, names.REDUCES)}
        explained -= {*self.called(names.PAID), *self.called(names.BALANCE)}
        return [at for at in self.rest if at not in explained and not self._is_tax(at)]

    def _review_others(self, amount: int) -> None:
        table, figures = self.table, self.figures
        factors = {at for pair in figures.factors(amount) for at in pair}
        for at in self._unknown():
            is_called_so = any(table.headings[at] in x for x in (MONEY, names.BALANCE, names.PAID))
            if at in factors:
                table.unused[at] = f"a factor of {table.named([amount])}"
            elif is_called_so and self._is_twin(at, amount):
                table.unused[at] = f"the same as {table.named([amount])}, or that converted"
            elif figures.is_within(at, amount):
                self._doubt_part(at, amount)
            elif self.given.amount is None and (
                figures.is_within(amount, at) or is_called_so or amount in table.inferred
            ):
                keys = {"total_column": table.title(at)}
                text = f"{table.named([amount, at])} may each be the amount of the invoice"
                table.doubt(text, table.ignoring([at]), Answer(f"it is {table.named([at])}", keys))
            else:
                table.unused[at] = f"no part of {table.named([amount])}"

    def _is_twin(self, at: int, amount: int) -> bool:
        heading = self.table.headings[at]
        if heading in names.PAID or heading in names.REDUCES:
            return False
        is_home = currencies.is_in_home_currency(self.table.headings[amount])
        is_converted = is_home and heading in currencies.FOREIGN
        return is_converted or np.array_equal(self.figures[at], self.figures[amount])

    def _paying(self, *more: int) -> dict[str, object]:
        paid = [self.table.title(at) for at in dict.fromkeys((*self.found.paid, *more))]
        return {"paid_column": paid if len(paid) > 1 else paid[0]} if paid else {}

    def _doubt_part(self, at: int, whole: int) -> None:
        table, name = self.table, self.table.named([at])
        table.unused.setdefault(at, "makes no difference")
        as_amount = {"amount_column": table.title(whole)} if self.found.balance == whole else {}
        rivals = [Answer(f"{name} is paid, or comes off", as_amount | self._paying(at))]
        if at not in self.found.paid:
            rivals.append(Answer(f"{name} is left to pay", {"balance_column": table.title(at)}))
        text = f"it is not known what part of {table.named([whole])} is under {name}"
        table.doubt(text, table.ignoring([at]), *rivals)
