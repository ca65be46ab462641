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


def test_a_cycle_of_arcs_is_spelled_out(tables):
    tables[1].write_text(ARCS + "frame,steel\n")
    with pytest.raises(chainsim.InputError, match=r"arcs\.csv: .*frame -> steel -> frame"):
        chainsim.import_network(*tables)


@pytest.mark.parametrize(("chain", "stages"), [("01", 8), ("20", 156)])
def test_a_real_chain(chain, stages, public_data):
    scenario = chainsim.import_network(
        *(public_data / "chains" / f"{chain}_{x}.csv" for x in ("SD", "LL"))
    )
    assert len(scenario.firms) == stages
    assert_serves_and_stays_solvent(scenario)
