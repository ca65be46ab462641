"""The columns of money that are left without a role. Each is explained, or asked about."""

import numpy as np

from chainsim.tables import currencies
from chainsim.tables.invoices import names
from chainsim.tables.invoices.money_columns import MoneyColumns
from chainsim.tables.reading import Answer
from chainsim.tables.vocabulary import MONEY, TAX


def review_balance(money: MoneyColumns, balance: int) -> None:
    """Beside a balance, only another balance or a payment that it has not taken in can matter."""
    table, found, figures = money.table, money.found, money.figures
    if found.amount is None and table.headings[balance] in names.MERELY_DUE:
        # `Amount due` is as often what was invoiced as what is left.
        for pair in figures.splits(balance):
            if left := [x for x in pair if x not in found.paid and set(pair) & {*found.paid}]:
                why = f"{table.named(left)} is {table.named([balance])} less what is paid"
                money.infer(why, amount=balance, balance=left[0])
                return
        for at in [*found.paid, *money.unknown()]:
            if figures.is_within(at, balance):
                _doubt_part(money, at, balance)
        return
    if found.amount is not None and found.paid:
        if figures.is_sum(found.amount, (balance, *found.paid)):
            table.remark(f"{table.named([balance])} agrees with the amounts less what is paid")
            return
        if figures[found.paid[0]].any() and np.array_equal(figures[balance], figures[found.amount]):
            _doubt_part(money, found.paid[0], balance)
    if rivals := money.called(names.BALANCE, TAX, names.CHARGE, names.REDUCES):
        text = f"{table.named([balance, *rivals])} may each be what is left to pay"
        table.doubt(text, *table.each_as("balance_column", [balance, *rivals]))


def review_others(money: MoneyColumns, amount: int) -> None:
    """With no balance, any figure within the amount may be what is paid, or what is left."""
    table, figures = money.table, money.figures
    factors = {at for pair in figures.factors(amount) for at in pair}
    for at in money.unknown():
        is_called_so = any(table.headings[at] in x for x in (MONEY, names.BALANCE, names.PAID))
        if at in factors:
            table.unused[at] = f"a factor of {table.named([amount])}"
        elif is_called_so and _is_twin(money, at, amount):
            table.unused[at] = f"the same as {table.named([amount])}, or that converted"
        elif figures.is_within(at, amount):
            _doubt_part(money, at, amount)
        elif money.given.amount is None and (
            figures.is_within(amount, at) or is_called_so or amount in table.inferred
        ):
            keys = {"total_column": table.title(at)}
            text = f"{table.named([amount, at])} may each be the amount of the invoice"
            table.doubt(text, table.ignoring([at]), Answer(f"it is {table.named([at])}", keys))
        else:
            table.unused[at] = f"no part of {table.named([amount])}"


def _is_twin(money: MoneyColumns, at: int, amount: int) -> bool:
    heading = money.table.headings[at]
    if heading in names.PAID or heading in names.REDUCES:
        return False
    is_home = currencies.is_in_home_currency(money.table.headings[amount])
    is_converted = is_home and heading in currencies.FOREIGN
    return is_converted or np.array_equal(money.figures[at], money.figures[amount])


def _paying(money: MoneyColumns, *more: int) -> dict[str, object]:
    paid = [money.table.title(at) for at in dict.fromkeys((*money.found.paid, *more))]
    return {"paid_column": paid if len(paid) > 1 else paid[0]} if paid else {}


def _doubt_part(money: MoneyColumns, at: int, whole: int) -> None:
    table, name = money.table, money.table.named([at])
    table.unused.setdefault(at, "makes no difference")
    as_amount = {"amount_column": table.title(whole)} if money.found.balance == whole else {}
    rivals = [Answer(f"{name} is paid, or comes off", as_amount | _paying(money, at))]
    if at not in money.found.paid:
        rivals.append(Answer(f"{name} is left to pay", {"balance_column": table.title(at)}))
    text = f"it is not known what part of {table.named([whole])} is under {name}"
    table.doubt(text, table.ignoring([at]), *rivals)
