import csv
import re

import pytest

import chainsim
from tests.making import CASES, ROOT, one_firm, series


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return {(row.pop("period"), row.pop("firm")): row for row in csv.DictReader(file)}


@pytest.mark.parametrize("case", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_case(case, engine, cli, tmp_path):
    assert (
        cli("run", case, "--out", tmp_path, "--engine", engine, "--json").json["engine"] == engine
    )
    got, expected = read(tmp_path / "periods.csv"), read(case.with_suffix(".csv"))
    assert got.keys() == expected.keys()
    for key, row in expected.items():
        for column, value in row.items():
            assert float(got[key][column]) == pytest.approx(float(value), abs=1e-6), (key, column)


@pytest.mark.parametrize("case", sorted(CASES.glob("firm-*.toml")), ids=lambda path: path.stem)
def test_totals_of_the_single_firm_path(case):
    rows = list(read(case.with_suffix(".csv")).values())
    got = chainsim.simulate(chainsim.load(case), engine="batch").firms["acme"]
    for cost in ("inventory_cost", "cash_cost"):
        assert got[cost].mean == pytest.approx(sum(float(row[cost]) for row in rows), abs=1e-6)
    assert got["final_working_capital"].mean == pytest.approx(float(rows[-1]["working_capital"]))
    assert got["peak_overdue"].mean == pytest.approx(max(float(row["overdue"]) for row in rows))


@pytest.mark.parametrize("name", ["hold", "credit-line", "factoring", "bankruptcy"])
def test_case_in_the_docs(name, engine):
    page = (ROOT / "docs" / "model.md").read_text(encoding="utf-8")
    table = re.search(r"(?m)(^\|.*\n)+", page[page.index(f"[{name}.toml]") :])[0]
    header, _, *rows = ([x.strip() for x in line.split("|")[2:-1]] for line in table.splitlines())
    scenario = chainsim.load(ROOT / "scenarios" / "worked" / f"{name}.toml")
    result = chainsim.simulate(scenario, engine=engine)
    for title, expected in zip(header, zip(*rows, strict=True), strict=True):
        firm, column = title.split(".")
        assert series(result, column, firm) == pytest.approx([float(x) for x in expected]), title


def cost_a_period(firm, demand):
    scenario = one_firm(firm, customer={"demand": demand}, periods=520, warm_up=20)
    return chainsim.simulate(scenario, 8000).firms["acme"]["total_cost"].mean / 500


def test_textbook_newsvendor_cost():
    firm = {"holding_cost": 0.18, "backorder_cost": 0.7, "policy": "base-stock"}
    cost = cost_a_period(firm, {"kind": "normal", "mean": 50, "sd": 8})
    assert cost == pytest.approx(1.997605, rel=0.003)


def test_textbook_min_max_cost():
    policy = {"kind": "min-max", "minimum": 4, "maximum": 10}
    firm = {"holding_cost": 1, "backorder_cost": 4, "order_cost": 5, "policy": policy}
    assert cost_a_period(firm, {"kind": "poisson", "mean": 6}) == pytest.approx(8.034112, rel=0.003)


def test_first_defaults_with_grace_and_priorities(engine):
    with (CASES / "first-defaults.txt").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if (CASES / f"{row['case']}.toml").exists()]
    results = {
        case: chainsim.simulate(chainsim.load(CASES / f"{case}.toml"), engine=engine)
        for case in {row["case"] for row in rows}
    }
    found = [results[row["case"]].firms[row["firm"]]["first_overdue"].mean for row in rows]
    expected = [float(row["first_overdue"] or "nan") for row in rows]
    assert len(rows) >= 16
    assert found == pytest.approx(expected, nan_ok=True)
