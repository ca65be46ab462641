"""Every result goes into a notebook: short, escaped, and whole in a DataFrame."""

import base64
import html
import os

import nbclient
import nbformat
import networkx
import pytest

import chainsim
from tests.making import ROOT, level, link, one_firm

ODD = "<img src=x>"


def odd(**keys):
    return chainsim.Scenario(
        periods=3,
        suppliers={"mill": {"interest_rate": 0.01}},
        firms={ODD: {"cash": 100, "policy": level(12), "holding_cost": 1}},
        customers={"shop": {"demand": {"kind": "constant", "mean": 10}}},
        links=[link("mill", ODD), link(ODD, "shop", 2)],
        **keys,
    )


# Each period holds 2 units at 1, or with a level of 10 none.
STUDIES = {
    "sweep": (lambda: chainsim.sweep(odd(), {"firms.*.policy.level": [10, 12]}, 2), [0, 6]),
    "compare": (lambda: chainsim.compare(odd(), [level(12), level(10)], 2), [0, 6]),
    "variants": (
        lambda: chainsim.compare(
            odd(variants={"lean": {"firms.*.policy.level": 10}}), [], 2, variants=True
        ),
        [6, 0],
    ),
    "tune": (lambda: chainsim.tune(odd(), {f"firms.{ODD}.policy.level": (11, 12)}, 1), None),
    "contagion": (lambda: chainsim.contagion(odd(), 2, rank=True, buffer=0.5), None),
    "advise": (lambda: chainsim.advise(odd()), None),
    "negotiate": (lambda: chainsim.negotiate(odd(), f"mill:{ODD}", [1], replications=2), None),
}


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_is_shown_short_and_escaped(study):
    make, costs = STUDIES[study]
    found = make()
    shown = found._repr_html_()
    assert ("<img" not in shown, len(shown) < 5000, len(repr(found)) < 250) == (True,) * 3
    assert html.escape(ODD) in shown or study == "compare"
    assert len(found.to_pandas())
    if costs:
        assert found.to_pandas()["total_cost"].tolist() == costs
        assert found.to_pandas()["total_cost_high"].tolist() == costs
    for name in found._tables():
        assert all(x.kind != "O" or y for x, y in _plain_columns(found.to_pandas(name)))
    with pytest.raises(chainsim.InputError, match="unknown table"):
        found.to_pandas("nothing")


def _plain_columns(frame):
    for name in frame:
        yield frame[name].dtype, not any(isinstance(x, tuple | list | dict) for x in frame[name])


def test_the_optimum_and_a_back_test_as_frames():
    firm = chainsim.load(ROOT / "scenarios" / "paper" / "firm.toml").replace({"periods": 2})
    best = chainsim.optimum(firm, 20, max_passes=1)
    bounds = [best.lower_bound, best.all_orders_paid.lower_bound]
    assert best.to_pandas()["lower_bound"].tolist() == bounds
    past = chainsim.backtest(sales=ROOT / "scenarios" / "analyst" / "sales.csv")
    assert past.to_pandas("trials")["actual"].tolist() == [x.actual for x in past.tracks[0].trials]
    for found in best, past:
        assert (len(repr(found)) < 250, "<td>" in found._repr_html_()) == (True, True)


def test_a_large_sweep_stays_short_and_its_frame_is_whole():
    found = chainsim.sweep(chainsim.tree(40, periods=1), {"firms.*.cash": [0, 1]}, 2)
    assert repr(found) == "<Sweep seed: 0, points: 2>"
    assert found._repr_html_().count("<tr>") == 13
    frame = found.to_pandas()
    assert (len(frame), list(frame)) == (80, sorted(found.table()[0], key=list(frame).index))


def test_a_graph_takes_default_keys_under_its_own():
    graph = networkx.DiGraph([("mill", "acme"), ("acme", "shop", {"price": 2})])
    graph.add_nodes_from([("mill", {"role": "supplier"}), ("shop", {"role": "customer"})])
    graph.nodes["acme"]["cash"] = 1000
    defaults = {
        "firm": {"cash": 5, "policy": level(10)},
        "customer": {"demand": {"kind": "constant", "mean": 10}},
        "link": {"price": 1},
    }
    assert chainsim.Scenario.from_graph(graph, periods=6, **defaults) == one_firm()
    del graph.nodes["mill"]["role"]
    mill = chainsim.Scenario.from_graph(graph, periods=6, **defaults).firms["mill"]
    assert (mill.cash, mill.policy) == (5, None)
    with pytest.raises(chainsim.InputError, match="firm: should be a table"):
        chainsim.Scenario.from_graph(graph, periods=6, firm="rich")


def test_the_example_notebook_shows_its_figures_in_a_fresh_kernel(tmp_path):
    notebook = nbformat.read(ROOT / "scenarios" / "tour.ipynb", 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    settings = {x: y for x, y in os.environ.items() if x != "MPLBACKEND"}
    settings |= {"PYTHONPATH": str(ROOT), "IPYTHONDIR": str(tmp_path)}
    nbclient.NotebookClient(notebook, startup_timeout=300).execute(env=settings, cwd=tmp_path)
    for cell in (x for x in notebook.cells if x.cell_type == "code"):
        (output,) = cell.outputs
        if "chainsim.plot" in cell.source:
            assert base64.b64decode(output.data["image/png"]).startswith(b"\x89PNG")
        else:
            assert "<table" in output.data["text/html"]
