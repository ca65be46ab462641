"""Ratios are of totals, and an interval that rests on a few runs says so."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import chainsim
from chainsim.results.estimates import Unsettled, mean_of, ratio_of
from tests.making import fault, level, link, mean, one_firm


def test_a_firm_that_ships_nothing_fills_nothing(engine):
    result = chainsim.simulate(fault("fill-rate"), 200, engine=engine)
    assert mean(result, "fill_rate") == result.customers["shop"]["fill_rate"].mean == 0
    rows = result.table("replications")
    assert {(row["demand"] > 0, row["fill_rate"]) for row in rows} == {(True, 0), (False, None)}


def test_the_fill_rate_is_all_units_shipped_at_once_over_all_asked_for():
    demand = stats.nbinom(0.5**2 / (1.5**2 - 0.5), 0.5 / 1.5**2)
    truth = demand.sf(0) / 0.5  # one unit is in stock each period
    results = [chainsim.simulate(fault("fill-rate-lumpy"), 200, seed=x) for x in range(100)]
    found = [result.firms["a"]["fill_rate"] for result in results]
    assert np.mean([x.mean for x in found]) == approx(truth, abs=0.005)
    assert sum(x.low <= truth <= x.high for x in found) >= 90


def test_the_interval_of_a_ratio_is_the_bootstraps():
    dice = np.random.default_rng(1)
    bottoms = dice.gamma(2, size=2000)
    tops = bottoms * dice.random(2000)
    resampled = stats.bootstrap(
        (tops, bottoms),
        lambda x, y: x.sum() / y.sum(),
        paired=True,
        n_resamples=2000,
        random_state=1,
    )
    assert ratio_of([(tops, bottoms)])[1:] == approx(resampled.confidence_interval, abs=0.002)


def test_days_of_rare_sales_are_the_terms():
    """A run that ends soon after its only sale must not count as much as a busy one."""
    demand = {"demand": {"kind": "poisson", "mean": 0.05}}
    scenario = one_firm(sells={"terms": 4}, customer=demand, periods=14, warm_up=4)
    result = chainsim.simulate(scenario, 20_000)
    assert mean(result, "days_receivables") == approx(4, rel=0.02)
    assert mean(result, "days_inventory") == approx((10 - 0.05) / 0.05, rel=0.03)


def test_a_firm_owns_what_is_on_its_way(engine):
    result = chainsim.simulate(fault("ccc-in-transit"), engine=engine)
    assert mean(result, "days_inventory") == approx(70)
    assert mean(result, "cash_conversion_cycle") == approx(70 + 30 - 60)


def test_parts_on_their_way_count_by_value(engine):
    """A unit costs 1 + 2 + 1. The part at 2 is three periods away, and the other waits for it."""
    links = [link("a", "acme"), link("b", "acme", 2, lead_time=3), link("acme", "shop", 5)]
    firm = {"sourcing": "assemble", "unit_cost": 1, "policy": level(40), "inventory": 30}
    scenario = one_firm(firm, suppliers={"a": {}, "b": {}}, links=links, periods=20, warm_up=5)
    assert mean(chainsim.simulate(scenario, engine=engine), "days_inventory") == approx(3 * 3 / 4)


def test_a_firm_that_is_asked_for_nothing_has_no_fill_rate():
    result = chainsim.simulate(chainsim.Scenario(periods=2, firms={"acme": {}}), 3)
    assert math.isnan(mean(result, "fill_rate"))


def test_a_run_folder_gives_the_same_ratios(tmp_path):
    result = chainsim.simulate(fault("fill-rate-lumpy"), 50)
    result.save(tmp_path / "run")
    assert chainsim.load_run(tmp_path / "run").summary() == result.summary()


def rarely_short(cash):
    """acme sells for 2 x N(10, 3), and then owes 20."""
    demand = {"demand": {"kind": "normal", "mean": 10, "sd": 3}}
    owed = [{"debtor": "acme", "creditor": "mill", "amount": 20, "due": 2}]
    firm = {"cash": cash, "policy": level(50)}
    return one_firm(firm, {"price": 0}, customer=demand, debts=owed, periods=2)


@pytest.mark.parametrize("chance", [0.006, 0.1, 0.2, 0.4])
def test_an_interval_covers_the_truth_or_says_that_it_may_not(chance):
    z = stats.norm.isf(chance)
    truth = 6 * (stats.norm.pdf(z) - z * chance)
    misled = 0
    for seed in range(100):
        result = chainsim.simulate(rarely_short(6 * z), 100, seed=seed)
        found = result.firms["acme"]["peak_overdue"]
        is_warned = any("`peak_overdue` of acme" in note for note in result.notes)
        misled += not (found.low <= truth <= found.high or is_warned)
        assert is_warned == (mean(result, "default_probability") < 0.2)
    assert misled <= 10


def test_the_table_shows_no_interval_that_rests_on_a_few_runs(cli, tmp_path):
    rarely_short(12).save(tmp_path / "s.toml")
    lines = cli("run", tmp_path / "s.toml", "--replications", 200).out.splitlines()
    assert "too few runs" in next(x for x in lines if x.startswith("Peak overdue"))


def test_a_certain_run_has_no_rare_events():
    assert chainsim.simulate(one_firm(), 100).notes == ()


@pytest.mark.parametrize(("odd", "is_rare"), [(0, False), (1, True), (19, True), (20, False)])
def test_a_mean_is_unsettled_if_few_replications_differ_from_the_rest(odd, is_rare):
    values = np.full(500, 7.0)
    values[500 - odd :] += 1
    assert isinstance(mean_of(values), Unsettled) == is_rare


def test_precision_waits_for_a_rare_event():
    result = chainsim.simulate(rarely_short(15), precision=1.0, measure="peak_overdue")
    assert result.values("acme", "default_probability").sum() >= 20
