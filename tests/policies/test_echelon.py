"""Echelon levels against an exact search, and the echelon's position by hand."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import chainsim
from tests.making import level, link, mean, series

POISSON = {"kind": "poisson", "mean": 4}


def chain(holding, leads, demand=POISSON, **keys):
    """f0 serves the customer."""
    names = [f"f{x}" for x in range(len(holding))]
    firms = {x: {"cash": 1e6, "holding_cost": h} for x, h in zip(names, holding, strict=True)}
    pairs = zip([*names[1:], "mill"], names, leads, strict=True)
    return chainsim.Scenario(
        suppliers={"mill": {}},
        firms=firms,
        customers={"shop": {"demand": demand}},
        links=[link("f0", "shop"), *(link(x, y, lead_time=lead) for x, y, lead in pairs)],
        **{"periods": 3} | keys,
    ).replace({"firms.*.policy": "echelon", "firms.f0.backorder_cost": 9})


def levels_of(scenario):
    return [x.thresholds.base_stock for x in chainsim.advise(scenario).values()]


def exact_cost(levels, holding, periods):
    """From the top down: each stage's backlog is what it owes and is asked, less its own level."""
    own, owed, cost = np.diff(levels, prepend=0), np.ones(1), 0.0
    for stock, rate, count in reversed(list(zip(own, holding, periods, strict=True))):
        needed = np.convolve(owed, POISSON_CHANCES[count])
        cost += rate * needed[:stock] @ (stock - np.arange(stock))
        owed = np.append(needed[: stock + 1].sum(), needed[stock + 1 :])
    return cost + 9 * owed @ np.arange(len(owed))


POISSON_CHANCES = [stats.poisson.pmf(np.arange(60), 4 * count) for count in range(4)]


def test_shang_and_songs_four_stages():
    holding = [1, 0.75, 0.5, 0.25]
    scenario = chain(holding, [0, 1, 1, 1], periods=210, warm_up=10)
    assert levels_of(scenario.replace({"warm_up": 0})) == [8, 13, 18, 22]
    near = product(range(6, 11), range(11, 16), range(16, 20), range(20, 25))
    cost, best = min((exact_cost(x, holding, [1] * 4), x) for x in near)
    assert (best, cost) == ((8, 13, 18, 22), approx(6.688, abs=5e-4))
    result = chainsim.simulate(scenario, 1500)
    simulated = sum(mean(result, "inventory_cost", x) for x in result.firms) / 200
    assert simulated == approx(cost, rel=0.007)


@pytest.mark.parametrize(
    ("holding", "leads"),
    [([2, 1, 0.2], [1, 2, 1]), ([1, 1, 0.5], [0, 1, 2]), ([1, 1.5, 0.5], [0, 2, 1])],
)
def test_no_other_levels_cost_less(holding, leads):
    periods, found = [leads[0] + 1, *leads[1:]], np.array(levels_of(chain(holding, leads)), int)
    near = (x for x in product(*(range(y - 3, y + 4) for y in found)) if sorted(x) == list(x))
    least = min(exact_cost(x, holding, periods) for x in near)
    assert exact_cost(found, holding, periods) == approx(least)


def test_normal_demand_against_quadrature():
    first, second = levels_of(chain([1, 0.4], [0, 2], {"kind": "normal", "mean": 50, "sd": 5}))
    assert first == approx(stats.norm.ppf(9.4 / 10, 50, 5), abs=0.01)
    slope = stats.norm(100, 50**0.5).expect(
        lambda x: 0.4 + min(10 * stats.norm.cdf(second - x, 50, 5) - 9.4, 0), lb=50, ub=150
    )
    assert slope == approx(0, abs=0.001)


def test_a_delayed_order_is_not_counted_twice(engine):
    scenario = chain([1, 0.5], [0, 0], {"kind": "constant", "mean": [4, 9]}, periods=4).replace(
        {"firms.f0.policy": level(10), "firms.f1.policy": {"kind": "echelon", "level": 30}}
        | {"firms.f0.inventory": 10, "firms.f1.inventory": 20, "links.f1:f0.order_delay": 2}
    )
    # It replaces end demand at once, two periods before the orders for it arrive.
    result = chainsim.simulate(scenario, engine=engine)
    assert series(result, "order", "f1") == [0, 4, 9, 9]
    assert mean(result, "final_working_capital", "f1") == approx(1e6 + 20 - 0.5 * 115)


def test_in_a_network_goods_count_by_the_units_in_them(engine):
    scenario = chainsim.Scenario(
        periods=1,
        suppliers={"mill": {}},
        firms={
            "parts": {"inventory": 5, "policy": {"kind": "echelon", "level": 100}},
            "maker": {"inventory": 7, "sourcing": "assemble", "policy": level(0)},
            "shop": {"inventory": 8, "sourcing": "split", "policy": level(0)},
        },
        links=[
            link("mill", "parts"),
            link("parts", "maker", units=3),
            link("parts", "shop", share=1),
            link("mill", "shop", share=3),
        ],
    )
    result = chainsim.simulate(scenario, engine=engine)
    assert mean(result, "final_net_cash", "parts") == approx(-(100 - 5 - 3 * 7 - 8 / 4))
    with pytest.raises(chainsim.InputError, match=r"'parts' has several buyers.*`level`"):
        chainsim.simulate(scenario.replace({"firms.parts.policy": "echelon"}))


def test_a_loop_is_not_followed_and_a_note_says_so():
    policy = {"kind": "echelon", "level": 20}
    scenario = chainsim.Scenario(
        periods=1,
        suppliers={"mill": {}},
        firms={x: {"inventory": 6, "sourcing": "split", "policy": policy} for x in "ab"},
        links=[link("mill", "a"), link("a", "b"), link("b", "a")],
    )
    assert chainsim.advise(scenario)["a"].order == 14
    assert any("does not follow a link in a loop" in x for x in chainsim.simulate(scenario).notes)
