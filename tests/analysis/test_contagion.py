import pytest
from pytest import approx

import chainsim
from chainsim.analysis.blame import Cause, chains_of_blame
from tests.making import CASES, level, link, one_firm, shock


@pytest.fixture(scope="module")
def cascade():
    return chainsim.load(CASES / "chain-cascade.toml")


def blame(scenario, firm="acme"):
    risk = chainsim.contagion(scenario, 1).firms[firm]
    return risk.first_overdue, risk.cause, risk.caused_by


def test_the_worked_cascade(cli):
    data = cli("contagion", CASES / "chain-cascade.toml", "--json").json["firms"]
    assert {x: (y["first_overdue"], y["cause"], y["caused_by"]) for x, y in data.items()} == {
        "retailer": (7, "contagion", "shop"),
        "wholesaler": (9, "contagion", "retailer"),
        "factory": (12, "contagion", "wholesaler"),
        "smelter": (None, None, None),
    }
    assert (
        data["factory"]["default_probability"]["mean"],
        data["factory"]["without_shocks"]["mean"],
    ) == (1, 0)
    chain = "shop -> retailer (period 7) -> wholesaler (period 9) -> factory (period 12)"
    assert chain in cli("contagion", CASES / "chain-cascade.toml").out


def test_lost_sales_are_a_trade_default():
    scenario = one_firm(
        {"cash": 10, "fixed_cost": 9}, shocks=[shock("demand", "shop", 2, 6, factor=0)]
    )
    assert blame(scenario) == (2 + 1, "trade", None)


def test_a_shock_to_the_firm_or_a_default_that_came_anyway_is_its_own():
    assert blame(one_firm(shocks=[shock("cash-loss", "acme", 3, amount=5000)])) == (3, "own", None)
    assert blame(one_firm({"cash": 0}, shocks=[shock("outage", "mill", 5)])) == (1, "own", None)


def test_a_firm_that_stops_paying_cannot_blame_its_debtors():
    shocks = [shock("payment-stop", "shop", 1, 6), shock("payment-stop", "acme", 4)]
    assert blame(one_firm(shocks=shocks)) == (4, "own", None)


@pytest.mark.parametrize(("owed", "expected"), [((5, 5), "x"), ((4, 6), "y"), ((4, 5), None)])
def test_the_debtor_that_failed_to_pay_most_is_blamed_if_that_would_have_sufficed(owed, expected):
    debts = [
        {"debtor": x, "creditor": "acme", "amount": y} for x, y in zip("xy", owed, strict=True)
    ]
    debts.append({"debtor": "acme", "creditor": "z", "amount": 10, "due": 3})
    firms = {
        "acme": {},
        "x": {"fails_after": 1},
        "y": {},
        "z": {},
    }  # x's debt is written off by then
    scenario = chainsim.Scenario(periods=4, firms=firms, debts=debts)
    assert blame(scenario) == (3, "contagion" if expected else "own", expected)


def test_rank_orders_parties_by_the_loss_to_the_others():
    customers = {
        x: {"demand": {"kind": "constant", "mean": y}} for x, y in [("big", 8), ("small", 2)]
    }
    links = [link("mill", "acme"), *(link("acme", x, 2, terms=1) for x in customers)]
    ranking = chainsim.contagion(
        one_firm(customers=customers, links=links), 2, rank=True, fail_at=4
    ).ranking
    # Three periods of margin, and for a customer also one period's unpaid sales.
    assert [(x.party, x.loss.mean) for x in ranking] == [
        ("big", 24 + 16),
        ("mill", 30),
        ("small", 6 + 4),
        ("acme", 0),
    ]


def test_the_buffer_is_the_peak_overdue_where_overdue_bills_cost_nothing():
    scenario = one_firm({"cash": 15}, shocks=[shock("payment-stop", "shop", 1, 4)])
    found = chainsim.contagion(scenario, 5, buffer="5%").buffers["acme"]
    assert (found.alone, found.together) == approx((5 * 10 - 15,) * 2, rel=2e-3)


def test_the_buffer_is_the_least_that_meets_the_level():
    keys = {"customer": {"demand": {"kind": "poisson", "mean": 10}}, "sells": {"terms": 3}}
    scenario = one_firm({"cash": 0, "policy": level(15)}, **keys)
    extra = chainsim.contagion(scenario, 400, buffer=0.1).buffers["acme"].alone
    chances = [
        chainsim.simulate(scenario.replace({"firms.acme.cash": x}), 400)
        .firms["acme"]["default_probability"]
        .mean
        for x in (extra, extra * 0.995)
    ]
    assert chances[0] < 0.1 <= chances[1]


def test_cash_at_the_first_firm_spares_those_above_it(cascade):
    buffers = chainsim.contagion(cascade, 2, buffer=0.05).buffers
    assert buffers["wholesaler"].alone > 0
    assert [x for x, y in buffers.items() if y.together] == ["retailer"]


def test_no_cash_helps_a_firm_that_stops_paying():
    scenario = one_firm(shocks=[shock("payment-stop", "acme", 2)])
    assert chainsim.contagion(scenario, 2, buffer=0.5).buffers["acme"][:2] == (None, None)


def test_a_first_default_in_the_warm_up_keeps_its_date_and_cause():
    scenario = one_firm({"cash": 0}, shocks=[shock("payment-stop", "shop", 2, 6)], warm_up=3)
    assert blame(scenario) == (1, "own", None)


def test_firms_that_blame_each_other_make_a_chain():
    found = {x: Cause(3, "contagion", y, 1, 1) for x, y in [("a", "b"), ("b", "a")]}
    assert chains_of_blame(found) == [["b", "a"]]
