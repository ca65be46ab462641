"""Thresholds, against scipy.stats and brute force."""

import tracemalloc

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import chainsim
from chainsim.demand.distributions import Distribution
from chainsim.engines.model import Model
from chainsim.network.loading import network_of
from tests.making import link, one_firm, series

H, B, R, E = 0.03, 0.09, 0.001, 0.02
COSTS = {"holding_cost": H, "backorder_cost": B, "interest_rate": R, "default_penalty": E}
FIRM = COSTS | {"policy": "working-capital"}
NORMAL = {"demand": {"kind": "normal", "mean": 10, "sd": 3}}
SUMS = {
    "normal": ({"mean": 10, "sd": 3}, lambda n: stats.norm(10 * n, 3 * n**0.5)),
    "gamma": ({"mean": 10, "sd": 5}, lambda n: stats.gamma(4 * n, scale=2.5)),
    "poisson": ({"mean": 6.5}, lambda n: stats.poisson(6.5 * n)),
    "negative-binomial": ({"mean": 7.5, "sd": 5}, lambda n: stats.nbinom(n * 7.5**2 / 17.5, 0.3)),
}


def levels(scenario, firm="acme"):
    return chainsim.advise(scenario)[firm].thresholds


def chance(money_cost, price=1, shortage=B):
    return (shortage - money_cost * price) / (shortage + H)


@pytest.mark.parametrize("kind", SUMS)
def test_all_five_thresholds(kind):
    keys, total = SUMS[kind]
    customer = {"demand": {"kind": kind, **keys}}
    got = levels(
        one_firm(FIRM | {"review_every": 2}, {"lead_time": 1, "terms": 4}, {"terms": 1}, customer)
    )
    cover, sales = total(3), total(3)
    below = sales.cdf(sales.mean())
    loss = sales.expect(
        lambda x: x - sales.mean(),
        lb=np.ceil(sales.mean()) if kind in ("poisson", "negative-binomial") else sales.mean(),
        ub=400,
    )
    d, d_bar, top = cover.ppf([chance(E), chance((E - R) * below + R), chance(R)])
    assert got == approx((d, d_bar, 2 * loss / below, 2 * loss / (1 - below), top), rel=1e-5)


def test_quantiles_of_counts_are_scipys():
    means = np.array([0.01, 0.7, 6, 300.5, 1e5])
    for probability in (0.001, 0.3, 0.5, 0.9, 0.9999):
        got = Distribution.of("poisson", means, means).quantile(probability)
        assert got.tolist() == stats.poisson(means).ppf(probability).tolist()


def test_a_drawn_lead_time_mixes_the_demands():
    lead = {"lead_time": {"kind": "discrete", "values": [0, 2], "weights": [4, 1]}}
    top = levels(one_firm(FIRM, lead, customer=NORMAL)).base_stock
    assert 0.8 * stats.norm(10, 3).cdf(top) + 0.2 * stats.norm(30, 27**0.5).cdf(top) == approx(
        chance(R)
    )


def test_with_lost_sales_b_includes_the_margin():
    top = levels(one_firm(FIRM, customer=NORMAL | {"shortage": "lost"})).base_stock
    assert top == approx(stats.norm(10, 3).ppf(chance(R, shortage=B + 1)))


def test_an_upstream_firm_covers_one_period_fewer_of_the_demand_that_reaches_it():
    links = [
        link("mill", "maker", lead_time=2),
        link("maker", "acme", units=3),
        link("acme", "shop", 9),
    ]
    scenario = one_firm(customer=NORMAL, links=links, firms={"maker": FIRM, "acme": FIRM})
    assert levels(scenario, "maker").base_stock == approx(
        3 * stats.norm(20, 18**0.5).ppf(chance(R))
    )


def test_several_sellers_weight_price_and_terms_by_spend():
    links = [
        link("a", "acme", 1, terms=1, share=0.5),
        link("b", "acme", 3, terms=4, share=0.5),
        link("acme", "shop", 5),
    ]
    scenario = one_firm(
        FIRM | {"sourcing": "split"}, customer=NORMAL, suppliers={"a": {}, "b": {}}, links=links
    )
    decision = chainsim.advise(scenario)["acme"]
    assert decision.unit_price == 2
    assert decision.effective_working_capital == 1000 + 3 * 10 * 5  # m = floor(13 / 4)


@pytest.mark.parametrize("missing", ["backorder_cost", "holding_cost"])
def test_an_infinite_level_names_the_missing_cost(missing):
    with pytest.raises(chainsim.InputError, match=f"firms.acme.policy: .*`{missing}`"):
        chainsim.simulate(one_firm(FIRM | {missing: 0, "interest_rate": 0}, customer=NORMAL))


def test_reorder_quantity_orders_whole_lots(engine):
    policy = {"kind": "reorder-quantity", "reorder_point": 10, "quantity": 4}
    assert series(chainsim.simulate(one_firm({"policy": policy}), engine=engine), "order") == [
        12,
        12,
        8,
        12,
        8,
        12,
    ]


def test_min_max_orders_at_the_minimum(engine):
    policy = {"kind": "min-max", "minimum": 10, "maximum": 30}
    assert series(chainsim.simulate(one_firm({"policy": policy}), engine=engine), "order") == [
        30,
        0,
        20,
        0,
        20,
        0,
    ]


@pytest.mark.parametrize(
    ("cash", "order", "words"),
    [(5, "default_level", "short"), (11, 11, "between"), (50, "base_stock", "ample")],
)
def test_advice_names_the_rule_that_applied(cash, order, words):
    decision = chainsim.advise(one_firm(FIRM | {"cash": cash}, customer=NORMAL))["acme"]
    assert decision.order == decision.thresholds._asdict().get(order, order)
    assert words in decision.rule


def test_planning_for_many_customers_takes_memory_in_proportion():
    def peak(count):
        names = [f"c{n}" for n in range(count)]
        links = [link("mill", "acme"), *(link("acme", name) for name in names)]
        scenario = one_firm(FIRM, customers=dict.fromkeys(names, NORMAL), links=links)
        network_of(scenario)
        tracemalloc.start()
        thresholds = Model.of(scenario).plans["acme"].thresholds
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert thresholds[0, -1] == approx(stats.norm(10 * count, 3 * count**0.5).ppf(chance(R)))
        return most

    assert peak(2000) < 6 * peak(500)


def test_a_long_run_with_many_lead_times_is_planned_once_or_refused():
    lead = {"lead_time": {"kind": "uniform", "low": 0, "high": 1000}}
    scenario = one_firm(FIRM, lead, customer=NORMAL, periods=100_000)
    assert Model.of(scenario).plans["acme"].thresholds[-1, -1] == approx(
        10_010 * chance(R), rel=0.01
    )
    with pytest.raises(chainsim.InputError, match="1,001 lead times"):
        Model.of(scenario.replace({"customers.shop.demand.growth": 1e-6}))
