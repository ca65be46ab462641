import re
import subprocess
import sys
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

import chainsim

BALANCE = re.compile(r"^(\S+) balance (\S+) +(\S+) ~ 0", re.MULTILINE)


def bean_check(path):
    program = Path(sys.executable).with_name("bean-check")
    return subprocess.run([program, "--no-cache", path], capture_output=True, text=True)


def exported(result, folder):
    chainsim.export(result, folder / "books.beancount")
    checked = bean_check(folder / "books.beancount")
    assert checked.returncode == 0, checked.stdout + checked.stderr
    return (folder / "books.beancount").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def books(bankruptcy, tmp_path_factory):
    return exported(bankruptcy, tmp_path_factory.mktemp("books"))


def test_asserted_balances_are_those_of_the_engine(books, bankruptcy):
    closes = {(row["firm"], row["period"]): row for row in bankruptcy.table("periods")}
    compared = 0
    for day, account, amount in BALANCE.findall(books):
        _, firm, name = account.lower().split(":")
        if name in ("cash", "receivables"):
            period = (date.fromisoformat(day) - date(2000, 1, 1)) // timedelta(weeks=1)
            assert float(amount) == pytest.approx(closes[firm, period][name], abs=1e-4)
            compared += 1
    assert compared > 100
    assert "Expenses:Wholesaler:BadDebt" in books


def test_an_entry_that_still_balances_but_is_a_cent_out_is_caught(books, tmp_path):
    entry = re.search(r"Assets:Mill:Cash +(22.00) XXX\n +Equity:Mill:Equity +-22.00", books)
    wrong = entry[0].replace(entry[1], str(Decimal(entry[1]) + Decimal("0.01")))
    (tmp_path / "wrong.beancount").write_text(books.replace(entry[0], wrong))
    checked = bean_check(tmp_path / "wrong.beancount")
    assert "Balance failed for 'Assets:Mill:Cash'" in checked.stdout + checked.stderr


def test_cash_is_asserted_on_the_day_after_each_period(by_hand, tmp_path):
    found = BALANCE.findall(exported(by_hand, tmp_path))
    assert [(day, x) for day, account, x in found if account == "Assets:Acme:Cash"] == [
        ("2026-01-12", "30.00"),
        ("2026-01-19", "18.00"),
        ("2026-01-26", "21.00"),
        ("2026-02-02", "24.00"),
    ]


def test_any_names_give_valid_books_with_an_account_each(odd_names, tmp_path):
    accounts = re.findall(r"open (Assets:\S+:Cash)", exported(odd_names, tmp_path))
    assert len(set(accounts)) == len(odd_names.firms)


def test_periods_shorter_than_a_day(by_hand, tmp_path):
    scenario = by_hand.scenario.replace({"period": "10 hours", "periods": 7})
    text = exported(chainsim.simulate(scenario), tmp_path)
    # Periods 1-3 start on the first day, 4-5 on the second, and 6-7 on the third.
    cash = [x for _, account, x in BALANCE.findall(text) if account == "Assets:Acme:Cash"]
    assert cash == ["21.00", "27.00", "33.00"]


def test_books_too_large_to_add_up_are_refused(by_hand, tmp_path):
    huge = {"links.*.price": 1e12, "firms.acme.policy.level": 1e12}
    with pytest.raises(chainsim.InputError, match="too large for beancount"):
        chainsim.export(chainsim.simulate(by_hand.scenario.replace(huge)), tmp_path / "x.beancount")
    assert not list(tmp_path.iterdir())
