from datetime import date
from statistics import NormalDist

import pytest
from scipy.stats import binomtest

import chainsim


def shop(sd, **keys):
    """Sells about 100 a period for cash from ample stock. It owes 90 in period 2, so it falls
    short then if it sold less than that in period 1, and has caught up by period 3."""
    return chainsim.Scenario(
        **{"periods": 3, "period": "1 month", "start": date(2026, 1, 31), **keys},
        suppliers={"bank": {}},
        firms={"acme": {"inventory": 1000}},
        customers={"shop": {"demand": {"kind": "normal", "mean": 100, "sd": sd}}},
        links=[{"seller": "acme", "buyer": "shop", "price": 1}],
        debts=[{"debtor": "acme", "creditor": "bank", "amount": 90, "due": 2}],
    )


def test_chances_and_spread_match_the_normal_distribution():
    result = chainsim.simulate(shop(sd=10), 3000, bands=True)
    first, second, third = result.summary()["cash_forecast"]["acme"]
    assert (second["start"], second["end"]) == ("2026-02-28", "2026-03-30")
    assert first["net_cash_p05"] == pytest.approx(NormalDist(100, 10).inv_cdf(0.05), abs=2)
    assert first["net_cash_p95"] == pytest.approx(NormalDist(100, 10).inv_cdf(0.95), abs=2)
    assert third["cash"] == pytest.approx(210, abs=2)
    assert [x["shortfall"]["mean"] for x in (first, third)] == [0, 0]
    assert first["shortfall_by_then"]["mean"] == 0
    assert third["shortfall_by_then"] == second["shortfall_by_then"]
    for key, count in ("shortfall", 1000), ("shortfall_by_then", 3000):
        chance = second[key]
        exact = binomtest(round(chance["mean"] * count), count).proportion_ci()
        assert (chance["low"], chance["high"]) == pytest.approx((exact.low, exact.high))
        assert chance["mean"] == pytest.approx(NormalDist().cdf(-1), abs=0.03)


def test_where_nothing_is_random_one_trace_stands_for_all():
    rows = chainsim.simulate(shop(sd=0), 50, bands=True).table("cash_forecast")
    assert [(x["net_cash"], x["sample"]) for x in rows] == [(100, 50), (110, 50), (210, 50)]


def test_the_warm_up_is_left_out():
    rows = chainsim.simulate(shop(sd=10, warm_up=2), 50, bands=True).table("cash_forecast")
    assert [(x["period"], x["shortfall_by_then"]) for x in rows] == [(3, 0)]


def test_run_prints_it_only_for_a_dated_scenario(cli, tmp_path):
    shop(sd=0).save(tmp_path / "dated.toml")
    printed = cli("run", tmp_path / "dated.toml", "--replications", 10).out
    assert "Chance of a shortfall by 2026-04-29: 0% (0% to 30.8%)." in printed
    assert "2026-02-28" in cli("run", tmp_path / "dated.toml").out
    shop(sd=0, start=None).save(tmp_path / "undated.toml")
    assert "cash_forecast" not in cli("run", tmp_path / "undated.toml", "--json").json


def test_what_is_lacking_is_named(cli, tmp_path):
    with pytest.raises(chainsim.InputError, match="`start`"):
        chainsim.simulate(shop(sd=0, start=None), bands=True).table("cash_forecast")
    shop(sd=0, start=date(9999, 12, 1)).save(tmp_path / "late.toml")
    done = cli("run", tmp_path / "late.toml")
    assert (done.code, "cash forecast needs dates" in done.err) == (0, True)
