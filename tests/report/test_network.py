"""A network's report says who misses a payment and why, as `contagion` and `run` find it."""

import numpy as np
import pytest

import chainsim
from tests.making import ROOT, shock
from tests.report.reading import page_of, shows

WHO = "Who misses a payment, and why"


def example(name):
    return chainsim.load(ROOT / "scenarios" / f"{name}.toml")


def test_the_causes_are_those_of_contagion(tmp_path):
    scenario = example("cascade")
    page, found = page_of(scenario, tmp_path, 30, seed=3), chainsim.contagion(scenario, 30, seed=3)
    rows = page.rows(WHO)
    assert list(rows) == ["retailer", "wholesaler", "factory", "mill"]
    for name, row in rows.items():
        risk = found.firms[name]
        assert row["Why"] == f"{risk.caused_by} had not paid it"
        assert row["First miss"] == f"Week {risk.first_overdue}"
        assert shows(row["Chance of a miss"], risk.default_probability.mean)
        assert shows(row["Without the shocks"], risk.without_shocks.mean)
        assert shows(row["Loss from the shocks"], risk.loss.mean)
    assert "From week 5 to the end of week 10, shop pays nothing." in page.first
    assert "from shop to retailer, wholesaler, factory and mill" in page.first
    assert shows(
        page.key["Loss from the shocks"][0], sum(x.loss.mean for x in found.firms.values())
    )


def test_remedies_are_set_beside_the_base(tmp_path):
    scenario = example("remedies")
    page, found = page_of(scenario, tmp_path, 30), chainsim.contagion(scenario, 30, variants=True)
    rows = list(page.rows("Each variant beside the base").values())
    for row, remedy in zip(rows, found.remedies, strict=True):
        assert shows(row["Firms that miss a payment"], remedy.defaults.mean)
        assert row is rows[0] or shows(row["Change"], -remedy.prevented.mean)
    compared = chainsim.compare(scenario, replications=30, variants=True).variants
    for row, case in zip(rows[1:], compared[1:], strict=True):
        gain = sum(x["final_working_capital"].mean for x in case.differences.values())
        assert shows(row["Gain or loss, all firms"], gain)
    assert 'The fewest firms miss a payment with "credit line"' in page.first


def test_a_firm_in_a_network_has_its_own_cash_report(tmp_path):
    scenario = example("cascade")
    page, run = page_of(scenario, tmp_path, 30, firm="mill"), chainsim.simulate(scenario, 30)
    assert shows(page.key["Lowest net cash"][0], run.firms["mill"]["lowest_net_cash"].mean)
    assert list(page.rows("Customers and other debtors")) == ["factory"]
    assert "shop pays nothing" in page.first


def test_a_future_with_a_default_is_the_one_explained(tmp_path):
    scenario = chainsim.line(2, periods=8, firm={"cash": 14})
    run = chainsim.simulate(scenario, 40)
    struck = np.flatnonzero(sum(run.values(x, "default_probability") for x in ("f1", "f2")))
    assert struck[0] > 0
    assert f"In future number {struck[0] + 1}," in page_of(scenario, tmp_path, 40).first


def test_a_case_worked_by_hand(tmp_path):
    """a has 10 and owes b 50. b has 5 and owes c 30 a period later, so a's default stops it."""
    debts = [
        {"debtor": "a", "creditor": "b", "amount": 50, "due": 1},
        {"debtor": "b", "creditor": "c", "amount": 30, "due": 2},
    ]
    firms = {"a": {"cash": 10}, "b": {"cash": 5}, "c": {}}
    page = page_of(chainsim.Scenario(periods=3, firms=firms, debts=debts), tmp_path)
    assert "Of the 3 firms, 2 miss a payment by the end of period 3: a and b." in page.first
    assert page.tables[WHO][1:] == [
        ["a", "its own cash ran short", "Period 1"],
        ["b", "a had not paid it", "Period 2"],
    ]
    assert [row[1] for row in page.tables["Period by period"][1:]] == ["1", "2", "2"]
    assert page.tables["The largest exposures"][1][:4] == ["b", "a", "50", "5"]


def test_a_large_network_leads_with_its_sums_and_cuts_its_tables(tmp_path):
    stop = {"kind": "payment-stop", "share": 0.2, "start": 2, "end": 4}
    scenario = chainsim.tiered([50] * 4, periods=6, shocks=[stop])
    groups = {f"firms.{x}.group": f"g{n % 12}" for n, x in enumerate(scenario.firms)}
    scenario = scenario.replace(groups)
    page, run = page_of(scenario, tmp_path, 10), chainsim.simulate(scenario, 10)
    assert shows(page.key["Firms that miss a payment"][0], run.network["defaults"].mean)
    assert "each of 40 firms, drawn anew in each future from 200, pays nothing" in page.first
    assert max(map(len, page.tables.values())) == 21
    assert "These are the 20 worst hit firms, of 200." in page.text
    assert "These are the 10 worst hit groups, of 12." in page.text
    chances = sorted((x["default_probability"].mean for x in run.firms.values()), reverse=True)
    assert all(map(shows, (x["Chance of a miss"] for x in page.rows(WHO).values()), chances))
    for name, row in page.rows("Groups").items():
        assert shows(row["Miss a payment"], run.groups[name]["defaults"].mean)


@pytest.mark.parametrize(
    ("struck", "told"),
    [
        (shock("cash-loss", "f1", 2, amount=500), "In period 2, f1 loses 500 of cash."),
        (shock("bankruptcy", "f2", 3), "In period 3, f2 goes bankrupt."),
        (shock("outage", "supplier", 2, 9), "to the end of period 4, supplier ships nothing."),
        (shock("demand", "f2-customers", 2, factor=0.5), "orders 50% of what it otherwise would."),
    ],
)
def test_each_kind_of_shock_is_told(struck, told, tmp_path):
    assert told in page_of(chainsim.line(2, periods=4, shocks=[struck]), tmp_path, 3).first


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("beer-game", "No firm misses a payment by the end of week 36."),
        ("beer-game-credit", "the bullwhip effect"),
        ("negotiation", "the first to miss a payment is shop"),
        ("worked/bankruptcy", "Firms that go bankrupt 1 of 3"),
    ],
)
def test_the_examples_lead_with_their_point(name, told, tmp_path):
    page = page_of(example(name), tmp_path, 10)
    assert told in page.first
    assert "nan" not in page.text.replace("finan", "")
