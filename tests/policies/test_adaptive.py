"""The adaptive policy against the beer game, the bullwhip formula and orders worked by hand."""

import pytest
from pytest import approx

import chainsim
from tests.making import ROOT, mean, one_firm, series

STEPS = {"demand": {"kind": "constant", "mean": [10, 20, 20, 8]}}


def orders(engine, firm=(), buys=(), **settings):
    policy = {"kind": "adaptive", **settings}
    scenario = one_firm({"policy": policy, **dict(firm)}, buys, customer=STEPS)
    result = chainsim.simulate(scenario, 2, engine=engine)
    return series(result, "order")


def test_the_beer_game(engine):
    game = chainsim.load(ROOT / "scenarios" / "beer-game.toml")
    result = chainsim.simulate(game, engine=engine)
    firms = "retailer", "wholesaler", "distributor", "factory"
    assert [mean(result, "inventory_cost", x) for x in firms] == approx([46, 50, 54, 54])


@pytest.mark.parametrize(("window", "cover"), [(2, 1), (4, 3), (10, 5)])
def test_a_moving_average_gives_the_bullwhip_of_the_formula(window, cover):
    scenario = one_firm(
        {"policy": {"kind": "adaptive", "window": window, "cover": cover}},
        {"lead_time": cover - 1},
        customer={"demand": {"kind": "normal", "mean": 100, "sd": 5}},
        periods=420,
        warm_up=20,
    )
    expected = 1 + 2 * cover / window + 2 * (cover / window) ** 2
    assert mean(chainsim.simulate(scenario, 200), "bullwhip") == approx(expected, rel=0.01)


def test_smoothing(engine):
    # It expects 10, 10, 15, 17.5, 12.75, and orders up to twice that.
    assert orders(engine, smoothing=0.5, cover=2)[:5] == approx([20, 10, 30, 25, 0])


def test_half_the_gap_and_half_the_supply_line(engine):
    settings = {"smoothing": 0, "target": 20, "adjustment": 0.5, "supply_line": 0.5}
    # Net stock is 0, -10, -10, with 0, 20, 20 on order.
    assert orders(engine, buys={"lead_time": 1}, **settings)[:3] == approx([20, 20, 20])
    settings["supply_line"] = 0
    assert orders(engine, buys={"lead_time": 1}, **settings)[:3] == approx([20, 25, 25])


def test_it_learns_the_demand_of_one_period_from_a_longer_review(engine):
    # It sees 30 and then 28 over two periods, and orders up to two periods of that.
    assert orders(engine, {"review_every": 2}, window=1, cover=2) == approx([20, 0, 40, 0, 26, 0])


def test_with_no_settings_it_starts_at_the_base_stock_level():
    costs = {"holding_cost": 1, "backorder_cost": 9, "policy": "adaptive"}
    demand = {"demand": {"kind": "normal", "mean": 10, "sd": 2}}
    advice = chainsim.advise(one_firm(costs, {"lead_time": 3}, customer=demand))["acme"]
    assert advice.order == approx(40 + 1.281552 * 4)
    assert "expects demand of 10" in advice.rule


def test_one_run_does_not_teach_the_next():
    scenario = one_firm({"policy": {"kind": "adaptive", "cover": 2}}, customer=STEPS)
    noisy = scenario.replace({"customers.shop.demand": {"kind": "poisson", "mean": 10}})
    events, batch = (chainsim.simulate(noisy, 5, engine=x) for x in ("events", "batch"))
    assert mean(events, "bullwhip") == approx(mean(batch, "bullwhip"))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"window": 3, "smoothing": 0.2}, "not both"),
        ({"window": 0}, "`window`"),
        ({"window": 2.5}, "`window`"),
        ({"smoothing": 1.5}, "from 0 to 1"),
        ({"supply_line": -1}, "from 0 to 1"),
        ({"cover": -1}, "0 or more"),
        ({"target": "many"}, "finite number"),
        ({"_memory": 1}, "unknown key"),
    ],
)
def test_bad_settings(settings, cause):
    with pytest.raises(chainsim.InputError, match=cause):
        orders("events", **settings)
