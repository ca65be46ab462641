from statistics import fmean

import pytest
from pytest import approx

import chainsim

STAGES = (
    "Stage,Cost,Time,Demand,SD\nsteel,4,6.5,,\noutside,1,2,,\nframe,5,3,,\nbike shop,0,0,20,30\n"
)
ARCS = "Source,Target\nsteel,frame\noutside,frame\nframe,bike shop\n"


@pytest.fixture
def tables(tmp_path):
    (tmp_path / "stages.csv").write_text(STAGES)
    (tmp_path / "arcs.csv").write_text(ARCS)
    return tmp_path / "stages.csv", tmp_path / "arcs.csv"


def assert_serves_and_stays_solvent(scenario):
    result = chainsim.simulate(scenario, 10)
    assert fmean(x["fill_rate"].mean for x in result.customers.values()) > 0.85
    assert not any(x["default_probability"].mean for x in result.firms.values())


def test_each_stage_becomes_a_firm_and_the_flags_are_stated(tables, cli, tmp_path):
    out = tmp_path / "chain.toml"
    assert (
        cli("import-network", *tables, "--out", out, "--markup", "20%", "--terms", "net 14").code
        == 0
    )
    scenario = chainsim.load(out)
    assert sorted(scenario.firms) == ["bike shop", "frame", "outside", "steel"]
    graph = scenario.graph
    assert graph.edges["frame", "bike shop"]["price"] == approx(((4 + 1) * 1.2 + 5) * 1.2)
    assert [graph.edges[x, "steel"]["lead_time"] for x in scenario.suppliers] == [7]
    comments = " ".join(x[2:] for x in out.read_text().splitlines() if x.startswith("#"))
    assert "--markup 20%" in comments
    assert "--default-penalty 15%/year" in comments
    assert_serves_and_stays_solvent(scenario)
    assert cli("import-network", *tables, "--out", out).code == 2  # it never overwrites


def test_a_loop_that_uses_up_all_it_makes_is_spelled_out(tables):
    tables[1].write_text(ARCS + "frame,steel\n")
    with pytest.raises(chainsim.InputError, match=r"arcs\.csv: .*frame -> steel -> frame"):
        chainsim.import_network(*tables)


def test_a_loop_is_priced_at_cost_plus_markup_and_keeps_going(tables, tmp_path):
    tables[1].write_text(
        "Source,Target,Units\nsteel,frame,1\noutside,frame,1\nframe,bike shop,1\nframe,steel,0.25\n"
    )
    scenario = chainsim.import_network(*tables, markup="20%")
    # steel = 1.2 (4 + frame / 4), and frame = 1.2 (5 + 1.2 + steel)
    prices = {
        x: scenario.graph.edges[x, y]["price"] for x, y in [("steel", "frame"), ("frame", "steel")]
    }
    assert prices == approx({"steel": 10.9875, "frame": 20.625})
    assert_serves_and_stays_solvent(scenario)


def test_a_loop_with_no_units_takes_them_from_a_flag(tables, cli, tmp_path):
    tables[1].write_text(ARCS + "frame,steel\nbike shop,frame\n")
    assert (
        cli("import-network", *tables, "--out", tmp_path / "x.toml", "--loop-units", 0.4).code == 0
    )
    graph = chainsim.load(tmp_path / "x.toml").graph
    units = {x: graph.edges[x, "frame"].get("units", 1) for x in graph.pred["frame"]}
    assert units == {"steel": 0.2, "bike shop": 0.2, "outside": 1}
    assert "--loop-units 0.4" in (tmp_path / "x.toml").read_text()


@pytest.mark.parametrize(("chain", "stages"), [("01", 8), ("20", 156)])
def test_a_real_chain(chain, stages, public_data):
    scenario = chainsim.import_network(
        *(public_data / "chains" / f"{chain}_{x}.csv" for x in ("SD", "LL"))
    )
    assert len(scenario.firms) == stages
    assert_serves_and_stays_solvent(scenario)
