"""What a newcomer must be able to read from a figure."""

import numpy as np
import pytest
from matplotlib.text import Text
from pytest import approx

import chainsim
from chainsim.network.loading import network_of
from chainsim.pictures import style
from chainsim.pictures.layout import along_links, along_the_chain, positions
from chainsim.pictures.orders import tiers_of
from chainsim.pictures.ticks import Ticks
from tests.analysis.test_loops import ring
from tests.making import ROOT, level, one_firm, shock

CHAIN = ["factory", "distributor", "wholesaler", "retailer"]


def example(name):
    return chainsim.load(ROOT / "scenarios" / f"{name}.toml")


def line(axes, label):
    return next(list(x.get_ydata()) for x in axes.lines if x.get_label() == label)


def test_a_run_charts_orders_beside_demand_along_the_chain_on_one_scale():
    result = chainsim.simulate(example("beer-game").replace({"firms.factory.policy.target": 60}))
    stocks, orders, *_ = np.reshape(chainsim.plot(result).axes, (4, 4))
    assert [x.get_title("left") for x in stocks] == [f"{name}: stock" for name in CHAIN]
    for name, axes in zip(CHAIN, orders, strict=True):
        rows = [x for x in result.table("periods") if x["firm"] == name]
        assert line(axes, "Orders it placed") == [x["order"] for x in rows]
        assert line(axes, "Demand it received") == [x["demand"] for x in rows]
        assert axes.get_ylim() == approx(orders[0].get_ylim())


def test_a_firm_of_twice_the_size_has_twice_the_scale():
    hub, *shops = chainsim.plot(chainsim.simulate(chainsim.tree(3, periods=5))).axes[3:6]
    assert [2 * x.get_ylim()[1] for x in shops] == approx([hub.get_ylim()[1]] * 2)


def test_a_large_network_sums_its_orders_by_tier():
    result = chainsim.simulate(chainsim.tiered([3, 20], periods=4))
    upstream, _ = chainsim.plot(result).axes[-2:]
    rows = [x for x in result.table("periods") if x["firm"].startswith("t1")]
    expected = [sum(x["order"] for x in rows if x["period"] == y) for y in range(1, 5)]
    assert line(upstream, "Orders it placed") == approx(expected)


def test_of_a_long_chain_both_ends_are_charted():
    network = network_of(chainsim.line(11))
    names = [tier.name for tier in tiers_of(network, positions(network))]
    assert names == ["f1", "f3", "f5", "f7", "f9", "f11"]


def test_firms_are_listed_along_the_chain():
    assert along_the_chain(network_of(ring())) == ["wheel", "cart"]
    assert along_links([("b", "a10"), ("c", "b"), ("b", "a9")]) == ["c", "b", "a9", "a10"]
    swept = chainsim.sweep(example("beer-game"), {"grace": [0]}, 1)
    assert [x.get_title("left") for x in chainsim.plot(swept).axes] == CHAIN


@pytest.mark.parametrize(
    ("values", "look", "labels"),
    [
        ([167_900, 168_000, 168_100], {"is_brief": True}, ["167.9K", "168.0K", "168.1K"]),
        ([168_000, 168_002], {"is_brief": True}, ["168,000", "168,002"]),
        ([-5000, 0, 5000, 10_000], {"is_brief": True}, ["-5K", "0", "5K", "10K"]),
        ([1e11, 1e11 + 0.5], {}, ["100,000,000,000.0", "100,000,000,000.5"]),
        ([-0.1, 2e-17, 0.1], {}, ["-0.1", "0", "0.1"]),
        ([0, 0.025, 0.05], {"is_share": True}, ["0.0%", "2.5%", "5.0%"]),
        ([0, 2e15], {}, ["0", "2e+15"]),
    ],
)
def test_ticks_are_exact_and_so_distinct(values, look, labels):
    assert Ticks(**look).format_ticks(values) == labels


def test_swept_words_that_begin_alike_stay_apart_and_unjoined():
    policies = [level(10), level(20)]
    (axes,) = chainsim.plot(chainsim.sweep(one_firm(), {"firms.acme.policy": policies}, 1)).axes
    assert len({x.get_text() for x in axes.get_xticklabels()}) == 2
    assert axes.lines[0].get_linestyle() == "None"


def test_a_cross_is_a_bankruptcy_and_a_triangle_a_default():
    def shapes(scenario):
        key = chainsim.plot(chainsim.contagion(scenario, 1)).legends[0].legend_handles
        return {x.get_label(): x.get_marker() for x in key if x.get_marker() != "None"}

    assert shapes(example("cascade")) == {
        "Supplier or customer": "H",
        "No default": "o",
        "Default by contagion": "^",
    }
    assert shapes(one_firm(shocks=[shock("bankruptcy", "shop", 3)]))["Bankrupt"] == "X"
    assert not {"^", "D", "X", "H"} & set(style.MARKERS)


def test_one_firm_among_many_customers_is_named():
    figure = chainsim.plot(chainsim.contagion(chainsim.tiered([1, 30], periods=2), 1))
    assert {"t1f1\nchance 0%", "30 customers"} <= {x.get_text() for x in figure.findobj(Text)}


def test_on_a_customers_link_both_panels_speak_and_pass_through_today():
    scenario = example("negotiation").replace({"periods": 12})
    found = chainsim.negotiate(scenario, "shop:town", ["net 30"], 2)
    prices, cash = chainsim.plot(found).axes
    (quote,), now = found.offers, found.baseline
    assert list(prices.lines[0].get_ydata()) == [quote.seller_min_price, now.price]
    assert list(cash.lines[0].get_ydata()) == [x.seller_lowest_net_cash.mean for x in (quote, now)]


def test_each_remedy_has_its_own_scale_and_the_base_is_no_variant():
    scenario = example("remedies")
    for axes in chainsim.plot(chainsim.contagion(scenario, 2, variants=True)).axes[2:]:
        assert max(abs(x.get_width()) for x in axes.patches) > np.ptp(axes.get_xlim()) / 10
    first = chainsim.plot(chainsim.compare(scenario, replications=2, variants=True)).axes[0]
    assert {x.get_text() for x in first.get_yticklabels()} == set(scenario.variants)
