import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import chainsim
from chainsim.engines.streams import draw
from chainsim.network.loading import network_of
from tests.making import link, one_firm, series

KINDS = [
    {"kind": "normal", "mean": 20, "sd": 4},
    {"kind": "gamma", "mean": 20, "sd": 15},
    {"kind": "negative-binomial", "mean": 20.5, "sd": 9},
    {"kind": "poisson", "mean": 16},
]


def demands(demand, replications, periods=1000):
    scenario = one_firm(customer={"demand": demand}, periods=periods)
    return draw(network_of(scenario), 7, replications).demand["shop"]


@pytest.mark.parametrize("demand", KINDS, ids=lambda demand: demand["kind"])
def test_draws_have_their_moments_and_keep_their_place(demand):
    many = demands(demand, range(200))
    assert (many.mean(), many.std()) == approx((demand["mean"], demand.get("sd", 4)), rel=0.01)
    assert len(np.unique(many.sum(axis=1) + many[:, 0] / 1000)) > 190
    for some in range(1), range(3, 5), range(60, 130):
        np.testing.assert_array_equal(demands(demand, some), many[some.start : some.stop])


def test_normal_demand_is_clipped_at_zero():
    assert (demands({"kind": "normal", "mean": 0, "sd": 1}, range(20)) == 0).mean() == approx(
        0.5, abs=0.02
    )


def test_growth_compounds_and_a_list_repeats_its_last_value():
    drawn = demands({"kind": "constant", "mean": [1, 3], "growth": 1}, range(1), periods=4)
    assert drawn.tolist() == [[1, 6, 12, 24]]


def test_replication_k_does_not_depend_on_how_many_are_run(engine):
    scenario = chainsim.line(2, periods=8)
    few, more = (chainsim.simulate(scenario, n, engine=engine) for n in (3, 40))
    assert few.values("f1", "total_cost").tolist() == more.values("f1", "total_cost")[:3].tolist()


def test_another_party_changes_no_draws():
    shop = {"demand": KINDS[0]}
    alone = one_firm(customer=shop)
    keys = alone.to_dict()
    keys["firms"]["aaa"], keys["customers"]["aardvark"] = {}, shop
    keys["links"].append(link("aaa", "aardvark"))
    both = chainsim.simulate(chainsim.Scenario(**keys))
    assert series(both, "demand") == series(chainsim.simulate(alone), "demand")
    assert series(both, "demand") != series(both, "demand", "aaa")


def test_simulations_in_one_process_do_not_disturb_each_other():
    scenario = chainsim.line(2, periods=40)

    def cost(seed):
        return chainsim.simulate(scenario, 3, seed=seed, engine="events").firms["f2"]["total_cost"]

    before = random.getstate(), np.random.get_state()[1].tolist()
    alone = [cost(seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(cost, range(4))) == alone
    assert len(set(alone)) == 4
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before
