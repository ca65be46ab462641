"""Which columns of money say what is owed: by their names, and by how they add up."""

import numpy as np

from chainsim.tables import currencies
from chainsim.tables.arithmetic import agree
from chainsim.tables.invoices import names
from chainsim.tables.invoices.money_columns import Amounts, MoneyColumns
from chainsim.tables.invoices.rival_amounts import review_balance, review_others
from chainsim.tables.reading import Answer
from chainsim.tables.status_words import PAID, UNPAID
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import MONEY, TAX, Words

_PLAINLY_MONEY = Words("balance outstanding saldo solde paid bezahlt pagado pagato betaald")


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


class _Search(MoneyColumns):
    def run(self) -> Amounts:
        self._by_usual_names()
        self._by_words()
        self._in_home_currency()
        self._due_as_billed()
        if self.found.amount is None:
            self._amount_by_arithmetic()
        if self.found.balance is None:
            self._add_tax()
            self._balance_by_arithmetic()
        if self.found.balance is None:
            review_others(self, self.found.owed)
        elif self.given.balance is None:
            review_balance(self, self.found.balance)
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
            self._as_account(debits[0], credits[0])
            return
        if self.found.amount is None:
            wholes = self.called(MONEY, names.BALANCE, names.PAID, names.CHARGE, names.REDUCES)
            wholes = [at for at in wholes if not self.is_tax(at)]
            if set(self.unknown()) - {*wholes, *balances, *payments}:  # one of those may be it
                wholes = [at for at in wholes if all(self._wholeness(at)[:2])]
            self.infer(amount=max(wholes, key=self._wholeness, default=None))
        payments = [at for at in payments if self._is_part(at) and not self._is_all(at)]
        if not self.found.paid and len(payments) == 1:
            self.infer(paid=(payments[0],))
        balances = [at for at in balances if self._is_part(at)]
        if self.found.balance is None and balances and not self.given.paid:
            said = f"what is owed is under {self.table.named(balances[:1])}"
            self.infer(said, balance=balances[0])

    def _as_account(self, debit: int, credit: int) -> None:
        """Beside debits and credits, a balance may be each row's own, or run on from row to row."""
        table, figures, balance = self.table, self.figures, self.found.balance
        changes = figures[debit] - figures[credit]
        if balance is None:
            self.infer(amount=debit, paid=(credit,))
        elif self.given.balance is None and agree(np.diff(figures.signed(balance)), changes[1:]):
            table.unused[balance] = "a running balance"
            self.infer(amount=debit, paid=(credit,), balance=None)
        elif self.given.balance is None:
            keys = {"amount_column": table.title(debit), "paid_column": table.title(credit)}
            table.doubt(
                f"{table.named([balance])} may be a running balance",
                Answer("it is each row's own", {"balance_column": table.title(balance)}),
                Answer("the debits less the credits are owed", keys),
            )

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
        wholes = [x for x in wholes if not self.is_tax(x) and table.headings[x] not in names.PAID]
        if balances or (wholes and found.balance is None and not found.paid):
            amount = max(wholes, key=self._wholeness, default=None)
            self.infer(amount=amount, balance=next(iter(balances), None), paid=())
            table.unused |= dict.fromkeys(set(self.rest) - set(home), "in several currencies")

    def _due_as_billed(self) -> None:
        """An `Amount due` that is as much as was paid is what was billed, not what is left."""
        table, found, figures = self.table, self.found, self.figures
        if found.balance is None or self.given.balance is not None or not found.paid:
            return
        if found.amount is None or figures.is_sum(found.amount, (found.balance, *found.paid)):
            return  # it may be the other half
        paid = figures[found.paid[0]]
        if table.headings[found.balance] in names.MERELY_DUE and np.count_nonzero(paid) > 2:
            due = np.where(paid > 0, figures[found.balance], 0)
            if agree(due, paid):
                name = table.named([found.balance])
                table.unused |= dict.fromkeys([found.amount, *self.rest], f"{name} is billed")
                why = f"{name} does not fall with payment, so what is paid comes off it"
                self.infer(why, amount=found.balance, balance=None)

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
                is_gross = table.headings[total] in names.GROSS
                is_tax = self.is_tax(tax) or (is_gross and self._may_be_tax(tax, amount))
                if total != tax and is_tax and figures.is_sum(total, (amount, tax)):
                    table.unused |= dict.fromkeys((amount, tax), f"part of {table.named([total])}")
                    why = f"{table.named([total])} is the sum of {table.named([amount, tax])}"
                    self.infer(why, amount=total)
                    return
        for pair in figures.splits(amount):
            orders = (pair, pair[::-1])
            is_net = any(
                table.headings[b] in names.NET and self._may_be_tax(a, b) for a, b in orders
            )
            if is_net or any(map(self.is_tax, pair)):
                table.unused |= dict.fromkeys(pair, f"part of {table.named([amount])}")
                table.unused |= {x: "a tax" for x in self.rest if self.is_tax(x)}
                return
        heading, taxes = table.headings[amount], [x for x in self.rest if self.is_tax(x)]
        if taxes and heading in names.NET and not self.called(names.GROSS, TAX):
            self.infer(f"{table.named(taxes[:1])} is owed on top", tax=taxes[0])
        elif taxes and heading not in names.GROSS:
            table.doubt(
                f"the tax under {table.named(taxes[:1])} may be owed on top of the amounts",
                Answer("the amounts include it", {"ignore": [table.title(taxes[0])]}),
                Answer("it is owed on top", {"tax_column": table.title(taxes[0])}),
            )

    def _may_be_tax(self, at: int, base: int) -> bool:
        """A deposit too is a fixed share, so the name of another column must bear this out."""
        is_paid = any(self.table.headings[at] in words for words in (names.PAID, names.REDUCES))
        return not is_paid and self.figures.is_rate_of(at, base)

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
