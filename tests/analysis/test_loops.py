"""Loops, outside the engines: levels, notes, blame, buffers and pictures."""

import networkx as nx
import pytest
from matplotlib.patches import FancyArrowPatch
from pytest import approx
from scipy.stats import norm

import chainsim
from chainsim.network.loading import network_of
from chainsim.pictures.animation.flows import shipments_of
from chainsim.pictures.animation.places import parties_of, routes_of
from chainsim.pictures.layout import positions
from chainsim.results.records import Record
from tests.making import level, shock


def ring(firm=(), inner=(), demand=(), **keys):
    """The shop wants 10 from `cart`. A cart takes one `wheel`, and a wheel half a cart."""
    graph = nx.DiGraph()
    for name in ("cart", "wheel"):
        given = {"cash": 1000, "inventory": 60, "sourcing": "assemble", "policy": level(60)}
        graph.add_node(name, **given | dict(firm))
    graph.add_node("shop", role="customer", demand={"kind": "constant", "mean": 10} | dict(demand))
    graph.add_edge("cart", "shop", price=3)
    graph.add_edge("wheel", "cart", price=2, lead_time=1, **dict(inner))
    graph.add_edge("cart", "wheel", price=3, lead_time=1, units=0.5, **dict(inner))
    return chainsim.Scenario.from_graph(graph, **{"periods": 20} | keys)


def stuck(result):
    return [note for note in result.notes if "stuck" in note]


def test_an_automatic_level_covers_the_leontief_demand_for_two_periods():
    costs = {"policy": "base-stock", "holding_cost": 1, "backorder_cost": 9}
    result = chainsim.simulate(
        ring(costs | {"inventory": 1}, demand={"kind": "normal", "sd": 1}, periods=1)
    )
    # x = 10 + x / 2, so each firm sees twice the shop's demand.
    expected = norm(2 * 20, 2 * 2**0.5).ppf(0.9)
    assert [row["position"] for row in result.table("periods")] == approx([expected] * 2)


def test_a_loop_that_starts_empty_is_named():
    empty = ring({"inventory": 0})
    assert "cart, wheel is stuck from the start" in stuck(chainsim.simulate(empty))[0]
    assert stuck(chainsim.sweep(empty, {"firms.cart.cash": [1]}, 1))
    assert not stuck(chainsim.simulate(empty.replace({"firms.wheel.inventory": 60})))
    assert not stuck(chainsim.simulate(ring({"inventory": 0}, {"open_shipments": "steady"})))


@pytest.mark.parametrize("bands", [False, True])
def test_a_loop_that_a_run_of_demand_drains_is_named(engine, bands):
    rush = [shock("demand", "shop", 5, factor=100)]
    result = chainsim.simulate(ring(shocks=rush), engine=engine, bands=bands)
    last = max(row["period"] for row in result.table("periods") if row["shipped"])
    assert f"cart, wheel is stuck from period {last + 1}:" in stuck(result)[0]
    # As the note advises.
    assert not stuck(chainsim.simulate(ring(inner={"ship_priority": 1}, shocks=rush)))


def test_a_loop_that_only_waits_out_an_outage_is_not_stuck():
    assert not stuck(chainsim.simulate(ring(shocks=[shock("outage", "wheel", 3, 20)])))


def test_blame_and_buffers_follow_unpaid_bills_into_a_loop(tmp_path):
    steady = {"open_shipments": "steady"}
    scenario = ring({"inventory": 20}, steady, shocks=[shock("payment-stop", "shop", 3, 20)])
    money = {"firms.cart.cash": 50, "firms.wheel.cash": 30, "firms.wheel.fixed_cost": 5}
    scenario = scenario.replace(money)
    found = chainsim.contagion(scenario, 1, buffer="5%")
    assert found.chains == [["shop", "cart", "wheel"]]
    # The cart pays 40 a period for 20 periods, and gets 30 from the wheel in 19, and the shop in 2.
    assert found.buffers["cart"].together == approx(800 - 570 - 60 - 50, rel=2e-3)
    assert found.buffers["wheel"].together == 0
    arrows = chainsim.plot(found).findobj(FancyArrowPatch)
    assert len(arrows) == 4  # two of goods, and two of blame


def test_a_loop_is_laid_out_towards_its_customers_with_its_routes_apart():
    network = network_of(ring())
    assert [positions(network)[x][0] for x in ("wheel", "cart", "shop")] == [0, 1, 2]
    routes = routes_of(network, parties_of(network)[0], None)
    assert sorted(bool(route.bend) for route in routes) == [False, True, True]


def test_goods_on_their_way_at_the_start_are_animated(tmp_path):
    scenario = ring(inner={"open_shipments": [4, 0, 6]}, periods=4)
    chainsim.animate(scenario, tmp_path / "page.html")
    routes = {("cart", "wheel"): 0, ("wheel", "cart"): 1}
    found = shipments_of(Record(), network_of(scenario), routes)
    assert [found[x].tolist() for x in ("sent", "arrives")] == [[0] * 4, [1, 3] * 2]
