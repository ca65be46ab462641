"""Scenarios from code and graphs, and back."""

import pickle

import networkx as nx
import numpy as np
import pytest

import chainsim
from tests.making import level, one_firm, series
from tests.random_scenarios import random_scenario


@pytest.mark.parametrize("seed", range(10))
def test_a_scenario_survives_a_file_and_a_graph(seed, tmp_path):
    scenario = random_scenario(seed)
    scenario.save(tmp_path / "s.toml")
    assert chainsim.load(tmp_path / "s.toml") == scenario
    again = chainsim.Scenario.from_graph(scenario.graph)
    assert chainsim.simulate(again).table("periods") == chainsim.simulate(scenario).table("periods")


def test_from_a_graph_made_by_hand():
    graph = nx.DiGraph()
    graph.add_node("mill", role="supplier")
    graph.add_node("acme", cash=1000, policy=level(10))
    graph.add_node("shop", role="customer", demand={"kind": "constant", "mean": 10})
    graph.add_edge("mill", "acme", price=1)
    graph.add_edge("acme", "shop", price=2)
    assert chainsim.Scenario.from_graph(graph, periods=6) == one_firm()


def test_saving_elsewhere_keeps_data_files_in_reach(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sales.csv").write_text("Sales\n4\n5\n6\n")
    scenario = one_firm(customer={"demand": {"kind": "history", "file": "sales.csv"}}, periods=None)
    scenario.save("far/away/s.toml")
    assert series(chainsim.simulate(chainsim.load("far/away/s.toml")), "demand") == [4, 5, 6]


def test_replace_reaches_any_key_and_leaves_the_original():
    before = chainsim.line(2).replace({"firms.f1.policy": level(3)})
    values = {
        "firms.*.cash": 5,
        "links.f1:f2.terms": 7,
        "links.1.price": 0.5,
        "firms.f1.policy.level": 9,
    }
    after = before.replace(values | {"customers.f2-customers.demand.sd": None})
    assert [firm.cash for firm in after.firms.values()] == [5, 5]
    assert (after.links[1].terms, after.links[0].price) == (7, 0.5)
    assert after.customers["f2-customers"].demand.sd is None
    assert (before.firms["f1"].policy, after.firms["f1"].policy) == (level(3), level(9))
    with pytest.raises(chainsim.InputError, match="did you mean 'f1:f2'"):
        before.replace({"links.f1-f2.terms": 1})


def test_builders_make_their_shapes():
    assert nx.dag_longest_path(chainsim.line(3).graph) == [
        "supplier",
        "f1",
        "f2",
        "f3",
        "f3-customers",
    ]
    tree = chainsim.tree(7).graph
    assert nx.is_arborescence(tree)
    assert [tree.out_degree(f"f{n}") for n in range(1, 8)] == [2, 2, 2, 1, 1, 1, 1]
    tiered = chainsim.tiered([5, 2, 4], sellers=2, seed=3, periods=5)
    assert sorted(tiered.customers) == [f"t3f{n}-customers" for n in range(1, 5)]
    assert all(tiered.graph.in_degree(name) >= 2 for name in tiered.firms if name >= "t2")
    assert tiered != chainsim.tiered([5, 2, 4], sellers=2, seed=4, periods=5).replace({"seed": 3})
    assert len(chainsim.simulate(tiered).firms) == 11


def test_numpys_numbers_serve_as_values(tmp_path):
    scenario = one_firm({"policy": level(np.int64(10))}, seed=np.int64(3))
    scenario.save(tmp_path / "s.toml")
    found = chainsim.sweep(scenario, {"firms.acme.cash": list(np.arange(2))}, 1)
    assert [row["firms.acme.cash"] for row in found.table()] == [0, 1]


def test_a_result_can_be_pickled():
    result = chainsim.simulate(one_firm(), progress=lambda done, expected: None)
    assert pickle.loads(pickle.dumps(result)).table("journal") == result.table("journal")


def test_a_path_is_no_scenario():
    with pytest.raises(chainsim.InputError, match=r"chainsim\.load"):
        chainsim.simulate("firm.toml")
