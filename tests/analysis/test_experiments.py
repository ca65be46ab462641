"""compare and sweep."""

import csv

import pytest
from pytest import approx
from scipy import stats

import chainsim
from tests.making import ROOT, level, one_firm

FIRM = ROOT / "scenarios" / "firm.toml"


def test_compare_pairs_the_replications():
    scenario, policies = chainsim.line(1, periods=20), [level(11), level(14)]
    worse, better = (
        chainsim.simulate(scenario, 200, policies={"f1": x}).values("f1", "final_working_capital")
        for x in policies
    )
    best, other = chainsim.compare(scenario, policies, 200).policies
    assert (best.policy, best.difference) == ("base-stock level=14", (0, 0, 0))
    assert other.difference[1:] == approx(stats.ttest_rel(worse, better).confidence_interval())


def test_compare_takes_tables_and_a_precision_on_the_command_line(cli):
    policies = 'base-stock,{kind = "min-max", minimum = 9, maximum = 14}'
    data = cli("compare", FIRM, "--policies", policies, "--precision", "0.02", "--json").json
    difference = data["policies"][1]["difference"]
    assert data["replications"] > 1000
    assert difference["high"] - difference["low"] <= 0.04


def test_a_sweep_is_a_tidy_table(cli, tmp_path):
    one_firm({"inventory": 5, "policy": level(15)}).save(tmp_path / "s.toml")
    grid = ["--set", "firms.acme.holding_cost=1,2", "--set", "periods=3,4,5"]
    assert cli("sweep", tmp_path / "s.toml", *grid, "--out", tmp_path / "t.csv").code == 0
    with (tmp_path / "t.csv").open() as file:
        rows = [
            [float(x[key]) for key in ("firms.acme.holding_cost", "periods", "total_cost")]
            for x in csv.DictReader(file)
        ]
    assert rows == [[h, n, 5 * h * n] for h in (1, 2) for n in (3, 4, 5)]


def test_an_interrupted_sweep_resumes(tmp_path):
    scenario, grid = chainsim.line(1, periods=5), {"firms.f1.cash": [0, 5, 10, 20]}
    done = []

    def interrupt(finished, expected):
        if finished > 2.5 * 50:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        chainsim.sweep(scenario, grid, 50, out=tmp_path, progress=interrupt)
    resumed = chainsim.sweep(scenario, grid, 50, out=tmp_path, progress=lambda x, _: done.append(x))
    assert done[-1] == approx(2 * 50)
    assert resumed.table() == chainsim.sweep(scenario, grid, 50).table()


def test_kept_points_are_not_used_for_another_question(tmp_path):
    sales, grid = tmp_path / "sales.csv", {"firms.acme.holding_cost": [1]}

    def cost(rows, **options):
        sales.write_text("Sales\n" + rows)
        scenario = one_firm(customer={"demand": {"kind": "history", "file": str(sales)}}, periods=2)
        found = chainsim.sweep(scenario, grid, out=tmp_path / "out", **options)
        return found.table()[0]["total_cost"], any("done already" in x for x in found.notes)

    assert [cost("4\n6\n"), cost("4\n6\n"), cost("4\n7\n"), cost("4\n7\n", seed=2)] == [
        (10, False),
        (10, True),
        (9, False),
        (9, False),
    ]


@pytest.mark.parametrize(("invoices", "warns"), [("steady", True), ([10, 10], False)])
def test_varying_terms_warns_of_steady_invoices(invoices, warns):
    found = chainsim.sweep(
        one_firm(buys={"open_invoices": invoices}), {"links.mill:acme.terms": [1, 2]}, 1
    )
    assert any("steady" in note for note in found.notes) == warns
