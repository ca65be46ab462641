"""The first replication's books, in beancount's plain-text format."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path

from chainsim.books import accounts as acc
from chainsim.books.ledger import Entry
from chainsim.core.errors import InputError
from chainsim.engines.simulate import check_journal_size
from chainsim.network.loading import network_of
from chainsim.results.result import Result
from chainsim.results.run_data import entries
from chainsim.scenario.scenario import Scenario

_CURRENCY = "XXX"  # ISO 4217's code for no currency
_DECIMALS = 6
_LARGEST = 10**27  # in millionths: beancount adds with 28 digits
_ROOTS = {
    **dict.fromkeys(acc.ASSETS, "Assets"),
    **dict.fromkeys(acc.LIABILITIES, "Liabilities"),
    **dict.fromkeys(acc.CAPITAL, "Equity"),
    **dict.fromkeys(acc.INCOME, "Income"),
    **dict.fromkeys(acc.EXPENSES, "Expenses"),
}
_ON_BALANCE_SHEET = {*acc.ASSETS, *acc.LIABILITIES}

Account = tuple[str, str]  # a firm, and an account of its chart


def check(scenario: Scenario) -> None:
    network = network_of(scenario)
    check_journal_size(network)
    network.calendar.date_of(network.last_period + 1)


def write(result: Result, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in _Books(result).lines())


class _Books:
    """Amounts are whole millionths, so that each balance is exactly the sum of its postings."""

    def __init__(self, result: Result) -> None:
        self._result, self._network = result, network_of(result.scenario)
        self._labels = _account_labels(self._network.firms)
        self._balances: dict[Account, int] = {}

    def lines(self) -> Iterator[str]:
        result, calendar = self._result, self._network.calendar
        yield f"; chainsim {result.version}, seed {result.seed}, the first replication"
        yield 'option "title" "chainsim"'
        yield f'option "operating_currency" "{_CURRENCY}"'
        for firm in self._network.firms:
            yield from self._open((firm, acc.CASH))
        periods = range(1, self._network.last_period + 1)
        days = [calendar.start, *map(calendar.date_of, periods)]
        following = dict(zip(days, [*days[1:], calendar.date_of(periods.stop)], strict=True))
        last_day = max(following[days[-1]], days[-1] + timedelta(days=1))
        # Beancount checks a balance at the start of a day, so short periods are checked by the day.
        for day, posted in groupby(entries(result), lambda entry: days[entry.period]):
            moved: set[Account] = set()
            for entry in posted:
                yield from self._transaction(day, entry)
                moved |= {(entry.firm, x) for x in _ON_BALANCE_SHEET & {entry.debit, entry.credit}}
            if day < days[-1]:
                yield from self._assertions(following[day], moved & self._balances.keys())
        yield from self._assertions(last_day, self._balances)

    def _open(self, account: Account) -> Iterator[str]:
        self._balances[account] = 0
        yield f"\n{self._network.calendar.start} open {self._name(account)} {_CURRENCY}"
        yield f"  firm: {_quoted(account[0])}"

    def _transaction(self, day: date, entry: Entry) -> Iterator[str]:
        amount = round(entry.amount * 10**_DECIMALS)
        if not amount:
            return
        postings = [((entry.firm, entry.debit), amount), ((entry.firm, entry.credit), -amount)]
        for account, _ in postings:
            if account not in self._balances:
                yield from self._open(account)
        payee = f"{_quoted(entry.counterparty)} " if entry.counterparty else ""
        yield f"\n{day} * {payee}{_quoted(entry.memo)}\n  period: {entry.period}"
        for account, change in postings:
            self._balances[account] += change
            if max(amount, abs(self._balances[account])) >= _LARGEST:
                raise InputError(f"the books of {entry.firm!r} are too large for beancount")
            yield f"  {self._name(account):<44} {_figure(change):>16} {_CURRENCY}"

    def _assertions(self, day: date, accounts: Iterable[Account]) -> Iterator[str]:
        yield ""
        for account in sorted(accounts):
            # Without "~ 0", beancount lets a balance be out by one in its last digit.
            balance = _figure(self._balances[account])
            yield f"{day} balance {self._name(account):<44} {balance:>16} ~ 0 {_CURRENCY}"

    def _name(self, account: Account) -> str:
        firm, name = account
        return f"{_ROOTS[name]}:{self._labels[firm]}:{name.title().replace('_', '')}"


def _account_labels(firms: Iterable[str]) -> dict[str, str]:
    """For each name, a part of an account's name that beancount takes and no other firm has."""
    labels, seen = {}, Counter[str]()
    for firm in firms:
        letters = unicodedata.normalize("NFKD", firm).encode("ascii", "ignore").decode()
        words = re.findall("[A-Za-z0-9]+", letters)
        label = "".join(word[0].upper() + word[1:] for word in words) or "Firm"
        seen[label] += 1
        labels[firm] = label if seen[label] == 1 else f"{label}-{seen[label]}"
    return labels


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _figure(millionths: int) -> str:
    whole, fraction = divmod(abs(millionths), 10**_DECIMALS)
    decimals = f"{fraction:0{_DECIMALS}}".rstrip("0").ljust(2, "0")
    return f"{'-' * (millionths < 0)}{whole}.{decimals}"
