from datetime import date

import pytest
from pytest import approx

import chainsim
from chainsim.network.terms import terms_of
from chainsim.scenario.units import MONTH, Calendar
from tests.making import one_firm, series, shock

WEEKS = Calendar(14)


@pytest.mark.parametrize(
    ("written", "terms"),
    [
        (2, (2, 0, 0)),
        ("net 28", (2, 0, 0)),
        ("Net30", (3, 0, 0)),
        ("4 weeks", (2, 0, 0)),
        ("3 periods", (3, 0, 0)),
        ("2/10 net 30", (3, 0.02, 1)),
        ("1.5%/14, n/56", (4, 0.015, 1)),
    ],
)
def test_terms(written, terms):
    (part,) = terms_of(written, WEEKS, 10).parts
    assert (part.wait(1), part.discount, part.early) == terms


@pytest.mark.parametrize(
    ("written", "rate"),
    [(0.01, 0.01), ("1%", 0.01), ("15%/year", 0.15 * 14 / 365), ("3 per week", 6)],
)
def test_rates_are_simple(written, rate):
    assert WEEKS.rate(written) == approx(rate)


def test_a_rounded_duration_is_noted():
    result = chainsim.simulate(one_firm(buys={"terms": "net 30"}, period="2 weeks"))
    assert result.notes == ("links.mill:acme.terms: 30 days is 2.143 periods, rounded up to 3.",)


def test_a_percentage_holding_cost_is_of_the_units_cost():
    scenario = one_firm(
        {"inventory": 110, "holding_cost": "36.5%/year"}, {"price": 5}, period="10 days"
    )
    assert series(chainsim.simulate(scenario), "inventory_cost")[0] == approx(100 * 5 * 0.01)


def test_a_discount_whose_dates_fall_together_is_refused():
    with pytest.raises(chainsim.InputError, match="both dates"):
        terms_of("2/10 net 30", Calendar(MONTH), 10)


def test_months_follow_the_calendar():
    months = Calendar(MONTH, date(2024, 1, 1))
    assert months.date_of(14) == date(2025, 2, 1)
    days = date(2023, 12, 31), date(2024, 1, 31), date(2024, 2, 29), date(2024, 3, 1)
    assert [months.period_of(day) for day in days] == [0, 1, 2, 3]


def test_the_horizon_debts_and_shocks_take_units():
    debts = [{"debtor": "acme", "creditor": "mill", "amount": 5, "due": "10 days"}]
    shocks = [shock("outage", "mill", "3 weeks", "1 month")]
    result = chainsim.simulate(
        one_firm(period="1 week", periods="6 weeks", debts=debts, shocks=shocks)
    )
    assert series(result, "payables") == [5, 0, 0, 0, 0, 0]
    assert series(result, "shipped") == [10, 10, 0, 0, 0, 40]
