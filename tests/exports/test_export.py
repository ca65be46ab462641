import networkx
import openpyxl
import pytest

import chainsim


def graph_of(result, folder):
    chainsim.export(result, folder / "x.graphml")
    return networkx.read_graphml(folder / "x.graphml")


def test_graphml_worked_by_hand(by_hand, tmp_path):
    graph = graph_of(by_hand, tmp_path)
    assert dict(graph.nodes(data="role")) == {
        "mill": "supplier",
        "acme": "firm",
        "shop": "customer",
    }
    assert graph.nodes["acme"]["final_working_capital"] == 42
    assert graph.edges["acme", "shop"] == {
        "terms_written": "2",
        **{"kind": "link", "price": 1.5, "terms": 2, "lead_time": 0},
        **{"shipped": 40, "invoiced": 60, "paid": 30},
    }
    assert graph.edges["mill", "acme"]["paid"] == 30


def test_graphml_has_debts_and_intervals(by_hand, tmp_path):
    debts = [{"debtor": "acme", "creditor": x, "amount": 1} for x in ("mill", "shop", "shop")]
    graph = graph_of(chainsim.simulate(by_hand.scenario.replace({"debts": debts}), 10), tmp_path)
    assert [graph.edges[x, "acme"]["kind"] for x in ("mill", "shop")] == ["link", "debt"]
    assert [graph.edges[x, "acme"]["debt"] for x in ("mill", "shop")] == [1, 2]
    assert graph.nodes["acme"]["default_probability_high"] == pytest.approx(1 - 0.025**0.1)


def test_graphml_keeps_any_name(odd_names, tmp_path):
    assert set(graph_of(odd_names, tmp_path)) == {*odd_names.firms, "=SUM(A1)", "@shop"}


def test_a_name_that_xml_forbids(tmp_path):
    result = chainsim.simulate(chainsim.Scenario(periods=1, firms={"a\uffff": {"cash": 1}}))
    with pytest.raises(chainsim.InputError, match="GraphML forbids"):
        chainsim.export(result, tmp_path / "x.graphml")
    chainsim.export(result, tmp_path / "x.xlsx")
    assert openpyxl.load_workbook(tmp_path / "x.xlsx")["Summary"]["A2"].value == "a\\uffff"


@pytest.mark.parametrize("name", ["x.beancount", "x.XLSX", "new/x.graphml"])
def test_the_command(by_hand, cli, tmp_path, name):
    by_hand.scenario.save(tmp_path / "s.toml")
    done = cli("export", tmp_path / "s.toml", "--out", tmp_path / name, "--json")
    assert done.json["file"] == str(tmp_path / name)
    assert (tmp_path / name).stat().st_size > 500


def test_the_command_refuses_other_endings_and_the_scenarios_own_data(by_hand, cli, tmp_path):
    sales = openpyxl.Workbook()
    for row in ("Sales", 5, 6, 7, 8):
        sales.active.append([row])
    sales.save(tmp_path / "sales.xlsx")
    before = (tmp_path / "sales.xlsx").read_bytes()
    demand = {"kind": "history", "file": str(tmp_path / "sales.xlsx")}
    by_hand.scenario.replace({"customers.shop.demand": demand}).save(tmp_path / "s.toml")
    for name, cause in ("x.pdf", ".beancount, .xlsx or .graphml"), ("sales.xlsx", "scenario reads"):
        done = cli("export", tmp_path / "s.toml", "--out", tmp_path / name)
        assert (done.code, cause in done.err) == (2, True)
    assert (tmp_path / "sales.xlsx").read_bytes() == before
