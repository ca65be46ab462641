"""Replayed sales, and the forecast that plans for them."""

import csv
from datetime import date

import numpy as np
import pytest
from pytest import approx

import chainsim
from chainsim.demand import holt_winters
from chainsim.network.loading import network_of
from tests.making import one_firm, series

FIRM = {"policy": "working-capital", "holding_cost": 0.02, "backorder_cost": 0.2, "cash": 1e5}
SEASON = [10, 20, 60, 30]


def from_file(path, kind="history", season=4, **keys):
    demand = {"kind": kind, "file": str(path), "season": season}
    return one_firm(FIRM, customer={"demand": demand}, **{"periods": None} | keys)


def orders(rows, tmp_path):
    (tmp_path / "sales.csv").write_text("Sales\n" + "\n".join(map(str, rows)))
    return series(chainsim.simulate(from_file(tmp_path / "sales.csv")), "order")


def test_no_order_depends_on_todays_row_or_a_later_one(tmp_path):
    rows = (np.tile(SEASON, 5) + np.arange(20)).tolist()
    usual = orders(rows, tmp_path)
    for today in (0, 1, 3, 4, 11):
        changed = orders(rows[:today] + [0] + [500] * (19 - today), tmp_path)
        assert changed[: today + 1] == usual[: today + 1]
        assert changed != usual


@pytest.mark.parametrize("season", [SEASON, [0, 20, 60, 30]])
def test_an_exact_season_is_learned_after_one_cycle(season):
    beliefs = holt_winters.fit(season * 3, season=4)
    assert beliefs.ahead(0)[4:12] == approx(season * 2)
    assert [beliefs.ahead(x)[-1] for x in range(6)] == approx(season + season[:2])


def test_the_forecast_finds_the_level_and_the_noise():
    rows = np.random.default_rng(1).normal(100, 10, 400).tolist()
    beliefs = holt_winters.fit(rows, season=None)
    assert beliefs.ahead(0)[100:].mean() == approx(100, abs=2)
    assert beliefs.sd[100:].mean() == approx(10, rel=0.1)


def test_before_any_row_it_plans_on_the_given_mean():
    beliefs = holt_winters.fit([30], None, mean=10, sd=2)
    assert (beliefs.ahead(0).tolist(), beliefs.sd[0]) == ([10, 20], 2)


@pytest.mark.parametrize(("start", "first"), [(date(2023, 1, 1), 10), (date(2023, 7, 1), 60)])
def test_a_forecast_takes_its_season_from_the_start_date(start, first, tmp_path):
    lines = [f"{2020 + n // 4}-Q{n % 4 + 1},{SEASON[n % 4]}" for n in range(12)]
    (tmp_path / "sales.csv").write_text("Quarter,Sales\n" + "\n".join(lines))
    scenario = from_file(
        tmp_path / "sales.csv", "forecast", periods=4, period="1 quarter", start=start
    )
    result = chainsim.simulate(scenario)
    assert "held out" in result.notes[0]
    assert network_of(scenario).customers["shop"].demand.opening_mean == approx(first)


def test_champagne(public_data, cli, tmp_path):
    scenario = from_file(public_data / "demand" / "champagne.csv", season=12)
    scenario.save(tmp_path / "s.toml")
    ran = cli(
        "run",
        tmp_path / "s.toml",
        "--out",
        tmp_path / "run",
        "--plot",
        tmp_path / "p.png",
        "--json",
    )
    with (tmp_path / "run" / "periods.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert ran.json["periods"] == len(rows) == 105
    assert sum(float(row["demand"]) for row in rows) == 499_921
    assert sum(float(row["order"]) for row in rows) == approx(499_921, rel=0.05)
