"""Demand that carries on after a file of sales."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import chainsim
from chainsim.engines.streams import draw
from chainsim.network.loading import network_of
from tests.making import link, one_firm

MONDAY = date(2024, 1, 1)
FIRM = {"policy": "base-stock", "holding_cost": 0.1, "backorder_cost": 0.9, "cash": 1e6}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(values, step=7, first=MONDAY, file="sales.csv"):
    rows = (f"{first + timedelta(n * step)},{x}" for n, x in enumerate(values) if x is not None)
    Path(file).write_text("Date,Units\n" + "\n".join(rows))


def write_months(values):
    rows = (f"{2020 + n // 12}-{n % 12 + 1:02},{x}" for n, x in enumerate(values))
    Path("sales.csv").write_text("Month,Units\n" + "\n".join(rows))


def wandering(count, seed=1):
    generator = np.random.default_rng(seed)
    return generator.gamma(25, 4 * np.exp(generator.normal(0, 0.05, count).cumsum())).round(2)


def selling(period="1 week", periods=13, customers=None, lead_time=0, start=None, **keys):
    demands = customers or {"shop": keys}
    return one_firm(
        FIRM,
        period=period,
        periods=periods,
        start=start,
        customers={
            name: {"demand": {"kind": "forecast", "file": "sales.csv"} | own}
            for name, own in demands.items()
        },
        links=[link("mill", "acme", lead_time=lead_time), *(link("acme", x, 2) for x in demands)],
    )


def paths(scenario, replications=range(10_000)):
    return sum(draw(network_of(scenario), 1, replications).demand.values())


def test_an_error_in_the_level_lasts():
    """A random walk of known steps, under known noise."""
    generator = np.random.default_rng(1)
    write(1000 + generator.normal(0, 5, 400).cumsum() + generator.normal(0, 10, 400))
    unknown_level = (-25 + (25**2 + 4 * 25 * 100) ** 0.5) / 2  # the steady Kalman variance
    variance = 13**2 * unknown_level + 25 * sum(n**2 for n in range(1, 14)) + 13 * 100
    assert paths(selling()).sum(axis=1).std() == approx(variance**0.5, rel=0.2)


@pytest.mark.parametrize(
    ("period", "lead_time", "customers"),
    [
        ("1 week", 7, {"a": {}}),
        ("1 day", 30, {"a": {"share": 0.7}, "b": {"share": 0.2}}),
        ("1 week", 7, {"a": {"common": 0.6}, "b": {"common": 0.6, "season": 4}}),
    ],
)
def test_a_policy_plans_on_the_sum_that_is_drawn(period, lead_time, customers):
    write(wandering(80))
    scenario = selling(period, lead_time + 1, customers, lead_time)
    sums = paths(scenario, range(30_000)).sum(axis=1)
    law = stats.gamma(sums.mean() ** 2 / sums.var(), scale=sums.var() / sums.mean())
    margin = chainsim.advise(scenario)["acme"].order - sums.mean()
    assert margin == approx(law.ppf(0.9) - sums.mean(), rel=0.03)


def test_a_replication_depends_on_no_count_and_no_other_party():
    write(wandering(30))
    alone = selling("1 day", 2000, {"b": {"share": 0.5}})
    both = selling("1 day", 2000, {"a": {"share": 0.5}, "b": {"share": 0.5}})
    some = draw(network_of(both), 1, range(30, 33)).demand["b"]
    assert (some == paths(alone, range(40))[30:33]).all()


def test_both_engines_run_the_same_forecast():
    write(wandering(30))
    scenario = selling("1 day", 20, {"a": {"share": 0.5}, "b": {"share": 0.5}})
    events, batch = (chainsim.simulate(scenario, 3, engine=x) for x in ("events", "batch"))
    assert events.firms["acme"]["total_cost"].mean == approx(batch.firms["acme"]["total_cost"].mean)


def test_a_yearly_season_is_found_in_weeks():
    """Its Januaries sell about 60 a week, straight after Decembers of about 300."""
    means = paths(selling(periods=52, file=str(Path(__file__).parent / "weekly-season.csv")))
    assert means[:, :4].mean() < 0.35 * means[:, -4:].mean()
    assert means[:, :4].mean() < 120


def test_a_yearly_season_and_the_week_are_found_in_days():
    days = np.arange(3 * 365 + 91)
    truth = 100 * (1 + 0.5 * np.sin(2 * np.pi * days / 365.25))
    truth *= np.array([1, 1, 1, 1, 2, 0.5, 0])[days % 7]
    write(np.random.default_rng(1).poisson(truth[:-91]), step=1)
    found = paths(selling("1 day", 91), range(2000))
    assert found.mean(axis=0) == approx(truth[-91:], rel=0.1)
    assert not found[:, truth[-91:] == 0].any()


def test_noise_is_rarely_taken_for_a_season():
    found = []
    for seed in range(20):
        write_months(wandering(48, seed))
        found.append("yearly season" in network_of(selling("1 month")).notes[0])
    assert sum(found) <= 1


@pytest.mark.parametrize("count", [40, 200])
def test_flat_daily_sales_are_forecast_without_bias(count):
    means = []
    for seed in range(30):
        sold = np.random.default_rng(seed).gamma(4, 25, count) * (np.arange(count) % 7 < 5)
        write(sold, step=1)
        means.append(paths(selling("1 day", 28), range(100)).sum(axis=1).mean())
    assert np.mean(means) == approx(20 * 100, rel=0.03)


def test_a_week_from_monday_to_friday_is_whole():
    write([20 if n % 7 < 5 else None for n in range(33)], step=1)
    scenario = selling()
    assert paths(scenario, range(2)) == approx(100)
    assert "counts it as whole" in network_of(scenario).notes[0]


@pytest.mark.parametrize(("first", "count"), [(2, 22), (4, 41), (0, 23)])
def test_a_part_of_a_week_counts_by_its_share_of_the_trade(first, count):
    week = [10, 10, 10, 10, 50, 10, None]
    write([week[(first + n) % 7] for n in range(count)], 1, MONDAY + timedelta(first))
    assert paths(selling(), range(2)) == approx(100)


def test_a_period_that_is_nearly_whole_is_not_dropped():
    """Sales double in the last month, of which one day is missing."""
    write([10] * 152 + [20] * 29, step=1)
    assert paths(selling("1 month"))[:, 0].mean() > 340  # and 304 without that month


def test_sales_that_are_mostly_zero_stay_so():
    sold = np.random.default_rng(1).choice([0, 1, 3], 60, p=[0.8, 0.1, 0.1])
    write_months(sold)
    found = paths(selling("1 month", 6))
    assert found.min() == 0
    assert (found == 0).mean() == approx((sold == 0).mean(), abs=0.1)
    assert found.mean() == approx(sold.mean(), rel=0.3)


@pytest.mark.parametrize(("usual", "most"), [(0, 50), (100, 150)])
def test_one_large_order_at_the_end_is_no_new_level(usual, most):
    write_months([*np.random.default_rng(1).poisson(usual, 30), 1000])
    assert usual < paths(selling("1 month", 6)).mean() < most


def test_no_sales_give_no_demand():
    write([0] * 8)
    assert not paths(selling("1 day"), range(2)).any()


def test_days_add_up_to_the_weeks_that_were_forecast():
    write(wandering(80))
    weeks, days = paths(selling()), paths(selling("1 day", 91)).reshape(-1, 13, 7).sum(axis=2)
    for span in (1, 13):
        coarse, fine = weeks[:, :span].sum(axis=1), days[:, :span].sum(axis=1)
        assert fine.mean() == approx(coarse.mean(), rel=0.01)
        assert fine.std() == approx(coarse.std(), rel=0.04)


def test_a_month_is_spread_over_its_own_days():
    write_months([310, 580, 930, *[300] * 9] * 4)
    days = paths(selling("1 day", 31, start=date(2024, 1, 31)), range(1))[0]
    assert days == approx([10, *[20] * 29, 30])
    weeks = paths(selling("1 week", 2, start=date(2024, 1, 29)), range(1))[0]
    assert weeks == approx([3 * 10 + 4 * 20, 7 * 20])


@pytest.mark.parametrize("year", [1990, 2024, 2080])
def test_a_start_far_from_the_sales_keeps_their_season(year):
    write_months([310, 580, 930, *[300] * 9] * 4)
    assert paths(selling("1 day", 3, start=date(year, 3, 1)), range(1)) == approx(30)


def test_shares_add_up_to_the_forecast_of_the_total():
    write(wandering(80))
    shares = {f"c{n}": {"share": n / 55} for n in range(1, 11)}
    whole, parts = paths(selling()), paths(selling(customers=shares))
    for span in (1, 13):
        bands = [np.quantile(x[:, :span].sum(axis=1), [0.05, 0.5, 0.95]) for x in (whole, parts)]
        assert bands[1] == approx(bands[0], rel=0.02)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"persistence": 0.5}, "takes no `persistence`"),
        ({"share": 1.5}, "share"),
        ({"share": 0.5, "common": 0.5}, "take no `common`"),
        ({"kind": "history", "share": 0.5}, "replayed as it was"),
        ({"kind": "history"}, "longer than"),
    ],
)
def test_bad_keys_are_named(keys, cause):
    write(wandering(20))
    with pytest.raises(chainsim.InputError, match=cause):
        network_of(selling("1 day", **keys))
