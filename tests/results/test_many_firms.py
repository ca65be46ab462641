"""The sums of a large network, and the views that lead with them."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import chainsim
from chainsim.core.json_text import json_text
from chainsim.results.estimates import Unsettled, means_of
from tests.making import level, link, shock


def shops(count=24, **keys):
    """Each sells 10 a period. The last three, in the west, have no cash, and pay a period early."""
    names = [f"shop{number:03}" for number in range(count)]
    return chainsim.Scenario(
        periods=3,
        suppliers={"mill": {}},
        firms={
            name: {"group": "west" if poor else "east", "cash": 100 * (not poor)}
            | {"policy": level(10)}
            for number, name in enumerate(names)
            for poor in [number >= count - 3]
        },
        customers={f"{x} fans": {"demand": {"kind": "constant", "mean": 10}} for x in names},
        links=[link("mill", x, 1 + number / 100) for number, x in enumerate(names)]
        + [link(x, f"{x} fans", 2) for x in names],
        **keys,
    )


def test_the_sums_count_firms_and_weigh_products_by_price(tmp_path):
    scenario = shops(shocks=[shock("bankruptcy", "shop000", 1)])
    result = chainsim.simulate(scenario.replace({"links.shop000:shop000 fans.price": 0}))
    summary = result.summary()
    assert summary["network"]["defaults"] == {"mean": 3, "low": None, "high": None}
    assert summary["network"]["bankruptcies"]["mean"] == 1
    assert [summary["groups"][x]["defaults"]["mean"] for x in ("east", "west")] == [0, 3]
    assert result.groups["west"]["sales"].mean == 3 * 3 * 20
    result.save(tmp_path / "run")
    assert chainsim.load_run(tmp_path / "run").summary() == summary

    short = shops(4).replace(
        {"firms.shop000.policy.level": 5, "links.shop000:shop000 fans.price": 6}
    )
    assert chainsim.simulate(short).network["fill_rate"].mean == approx((30 + 60) / (60 + 60))


def test_the_interval_is_of_each_replications_count():
    struck = {"kind": "payment-stop", "group": "*", "share": 0.5, "start": 2}
    result = chainsim.simulate(shops(8, shocks=[struck]), 60)
    counts = sum(result.values(x, "default_probability") for x in result.firms)
    ends = stats.t.interval(0.95, 59, counts.mean(), stats.sem(counts))
    assert result.network["defaults"] == approx((counts.mean(), *ends))


def test_rows_are_estimated_apart_whatever_applies_in_each():
    values = np.random.default_rng(1).normal(size=(4, 60))
    values[1, 30:], values[2], values[3, 2:] = np.nan, np.nan, 7
    whole, half, none, odd = means_of(values)
    for found, row in (whole, values[0]), (half, values[1, :30]):
        ends = stats.t.interval(0.95, len(row) - 1, row.mean(), stats.sem(row))
        assert found == approx((row.mean(), *ends))
    assert none.to_dict() == {"mean": None, "low": None, "high": None}
    assert [isinstance(x, Unsettled) for x in (whole, half, odd)] == [False, False, True]


@pytest.mark.parametrize("command", [["run"], ["sweep", "--set", "grace=0,1", "--replications", 1]])
def test_tables_lead_with_the_sums_and_then_the_worst_hit(command, cli, tmp_path):
    shops().save(tmp_path / "shops.toml")
    text = cli(command[0], tmp_path / "shops.toml", *command[1:]).out
    places = [text.index(x) for x in ("Firms in default", "west", "east", "shop023", "shop021")]
    assert places == sorted(places)


def test_a_sweep_keeps_its_sums_and_draws_the_worst_hit(tmp_path):
    grid = {"firms.shop023.cash": [0, 100]}
    found, again = (chainsim.sweep(shops(), grid, 2, out=tmp_path) for _ in range(2))
    assert "2 of 2 points were done already." in again.notes
    assert again.summary()["points"] == found.summary()["points"]
    panels = chainsim.plot(again).axes
    assert list(panels[0].lines[0].get_ydata()) == [3, 2]
    titles = [axes.get_title("left") for axes in panels]
    assert titles[3:] == ["Group west", "Group east", "shop022", "shop021", "shop023"]
    few = chainsim.plot(chainsim.sweep(shops(8), {"grace": [0]}, 1)).axes
    assert [axes.get_title("left") for axes in few[3:]] == ["shop005", "shop006", "shop007"]


def test_figures_of_a_large_network_show_its_sums():
    shipped, _, trouble, groups, firms, *_ = chainsim.plot(chainsim.simulate(shops())).axes
    assert list(shipped.lines[0].get_ydata()) == [24 * 20] * 3
    assert list(trouble.lines[0].get_ydata()) == [3, 3, 0]
    assert groups.get_yticklabels()[0].get_text() == "west (3)"
    assert firms.patches[0].get_width() == approx(12.3)

    figure = chainsim.plot(chainsim.contagion(shops(101), 1))
    assert figure.get_suptitle() == "3 of 101 firms default"
    assert [x.get_width() for x in figure.axes[1].patches] == [0, 0, 3]


def test_a_vast_summary_is_the_same_json_on_one_line():
    data = {"firms": {str(number): {"mean": 1.5} for number in range(6000)}}
    assert "\n" not in json_text(data)
    assert json.loads(json_text(data)) == data
