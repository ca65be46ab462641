"""`persistence` and `common`, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import chainsim
from chainsim.engines.streams import draw
from chainsim.network.loading import network_of
from tests.making import link, one_firm

NORMAL = {"kind": "normal", "mean": 100, "sd": 10}
# A critical ratio of 0.9.
FIRM = {"policy": "base-stock", "holding_cost": 0.1, "backorder_cost": 0.9, "cash": 1e6}
Z = stats.norm.ppf(0.9)


def market(lead_time=0, periods=6, **demands):
    return one_firm(
        FIRM,
        periods=periods,
        customers={name: {"demand": demand} for name, demand in demands.items()},
        links=[link("mill", "acme", lead_time=lead_time), *(link("acme", x, 2) for x in demands)],
    )


def drawn(scenario, replications=range(20_000)):
    return draw(network_of(scenario), 1, replications).demand


def level_of(scenario):
    return chainsim.advise(scenario)["acme"].order  # with no stock, it orders its whole level


@pytest.mark.parametrize("persistence", [0.7, -0.5, 1])
def test_normal_demand_has_the_correlations_asked_for(persistence):
    keys = NORMAL | {"persistence": persistence, "common": 0.4}
    found = drawn(market(a=keys, b=keys | {"sd": [5, 20]}, c=keys | {"common": 0.5}))
    lags = persistence ** np.abs(np.subtract.outer(range(6), range(6)))
    expected = np.kron([[1, 0.4, 0], [0.4, 1, 0], [0, 0, 1]], lags)
    assert np.corrcoef(np.hstack(list(found.values())).T) == approx(expected, abs=0.03)
    assert found["b"].std(axis=0) == approx([5, 20, 20, 20, 20, 20], rel=0.02)


@pytest.mark.parametrize(
    ("keys", "law"),
    [
        ({"kind": "gamma", "mean": 8, "sd": 4}, stats.gamma(4, scale=2)),
        ({"kind": "poisson", "mean": 3}, stats.poisson(3)),
        ({"kind": "negative-binomial", "mean": 2, "sd": 2}, stats.nbinom(2, 0.5)),
    ],
)
def test_other_kinds_keep_their_own_distribution(keys, law):
    last = drawn(market(periods=3, a=keys | {"persistence": 0.8}))["a"][:, -1]
    assert [(last <= x).mean() for x in range(12)] == approx(law.cdf(range(12)), abs=0.01)


def test_other_kinds_are_correlated_in_their_normal_scores():
    keys = {"kind": "gamma", "mean": 2, "sd": 4, "persistence": 0.8}
    scores = stats.norm.ppf(stats.gamma(0.25, scale=8).cdf(drawn(market(periods=2, a=keys))["a"]))
    assert np.corrcoef(scores.T)[0, 1] == approx(0.8, abs=0.01)


def test_a_replication_depends_on_no_count_and_no_other_party():
    keys = {"kind": "poisson", "mean": 9, "persistence": 0.5, "common": 0.3}
    whole = drawn(market(periods=2000, b=keys), range(40))["b"]
    assert (drawn(market(periods=2000, a=keys, b=keys), range(30, 35))["b"] == whole[30:35]).all()


def test_keys_of_zero_leave_the_draws_alone():
    keys = {"kind": "gamma", "mean": 8, "sd": 4}
    zeros = market(a=keys | {"persistence": 0, "common": 0})
    assert (drawn(zeros, range(3))["a"] == drawn(market(a=keys), range(3))["a"]).all()


@pytest.mark.parametrize("rho", [0.6, -0.6])
def test_levels_allow_for_both(rho):
    keys = NORMAL | {"persistence": rho, "common": 0.5}
    scenario = market(2, a=keys, b=keys | {"sd": 20}, c=NORMAL)
    variance = (100 + 400 + 2 * 0.5 * 200) * (3 + 4 * rho + 2 * rho**2) + 3 * 100
    assert level_of(scenario) == approx(900 + Z * variance**0.5)


def test_levels_allow_for_sellers_with_different_lead_times():
    """Half of each order covers one period and half covers two, so the weights are 1 and 1/2."""
    scenario = one_firm(
        FIRM | {"sourcing": "split"},
        customer={"demand": NORMAL | {"persistence": 0.6}},
        suppliers={"near": {}, "far": {}},
        links=[
            link("near", "acme", share=1),
            link("far", "acme", share=1, lead_time=1),
            link("acme", "shop", 2),
        ],
    )
    assert level_of(scenario) == approx(150 + Z * 10 * (1 + 0.25 + 0.6) ** 0.5)


def test_persistent_counts_get_a_level_that_covers_their_sum():
    scenario = market(3, a={"kind": "poisson", "mean": 20, "persistence": 0.8})
    sums = drawn(scenario, range(5000))["a"][:, :4].sum(axis=1)
    assert level_of(scenario) == approx(np.quantile(sums, 0.9), abs=1)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"persistence": 1.1}, "persistence"),
        ({"common": -0.2}, "common"),
        ({"common": 0.5, "persistence": 0.2}, "same `common` as a, but a `persistence` of 0.2"),
    ],
)
def test_impossible_correlations_are_refused(keys, cause):
    with pytest.raises(chainsim.InputError, match=cause):
        network_of(market(a=NORMAL | {"common": 0.5}, b=NORMAL | keys))
