"""Parties and links in CSV files beside the scenario's."""

import pytest

import chainsim
from tests.random_scenarios import random_scenario

TABLES = 'periods = 2\ntables = { firms = "firms.csv" }\n'


@pytest.mark.parametrize("seed", range(700, 720))
def test_a_scenario_comes_back_from_its_tables(seed, tmp_path):
    scenario = random_scenario(seed)
    scenario.save(tmp_path / "s.toml", tables=True)
    assert "[[links]]" not in (tmp_path / "s.toml").read_text()
    assert chainsim.load(tmp_path / "s.toml") == scenario


def test_names_stay_text(tmp_path):
    names = ["007", "=1+1", "true", "[x]", '"q"', "a,b"]
    scenario = chainsim.Scenario(periods=1, firms={name: {"group": name} for name in names})
    scenario.save(tmp_path / "s.toml", tables=True)
    assert "\n=" not in (tmp_path / "s-firms.csv").read_text()
    assert chainsim.load(tmp_path / "s.toml") == scenario


def test_a_table_as_a_spreadsheet_saves_it(tmp_path):
    text = "name;cash;credit_line.limit;\r\ncafé;1,5;;\r\n;;;\r\nb; 2 ;1E+03;\r\n"
    (tmp_path / "firms.csv").write_bytes(text.encode("cp1252"))
    (tmp_path / "s.toml").write_text(TABLES + "[firms.own]\n")
    assert chainsim.load(tmp_path / "s.toml").to_dict()["firms"] == {
        "own": {},
        "café": {"cash": 1.5},
        "b": {"cash": 2, "credit_line": {"limit": 1000}},
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,cash\na,1\na,2\n", "row 3: this row names 'a' a second time"),
        ("cash\n1\n", "row 2: this row has no `name`"),
        ("name,csh\na,1\n", "firms.a: unknown key 'csh'"),
        ('name,cash\na,"1,500"\n', "firms.a.cash: should be a number"),
        ("name,cash\na,1,500\n", "row 2: it has more cells"),
        ("name,cash,cash\na,1,2\n", "two columns have the same name"),
    ],
)
def test_a_bad_table_is_refused(text, cause, tmp_path):
    (tmp_path / "firms.csv").write_text(text)
    (tmp_path / "s.toml").write_text(TABLES)
    with pytest.raises(chainsim.InputError, match=cause):
        chainsim.load(tmp_path / "s.toml")


def test_tables_are_never_lost(tmp_path, cli):
    chainsim.line(2, periods=3).save(tmp_path / "s.toml", tables=True)
    scenario, before = chainsim.load(tmp_path / "s.toml"), (tmp_path / "s-firms.csv").read_bytes()
    ran = cli("sweep", tmp_path / "s.toml", "--set", "seed=1,2", "--out", tmp_path / "s-firms.csv")
    assert ran.code == 2
    assert (tmp_path / "s-firms.csv").read_bytes() == before
    (tmp_path / "t-links.csv").write_text("mine")
    with pytest.raises(chainsim.InputError, match="exists already"):
        scenario.save(tmp_path / "t.toml")
    assert sorted(x.name for x in tmp_path.glob("t*")) == ["t-links.csv"]
    scenario.replace({"firms.f1.cash": 7}).save(tmp_path / "s.toml")
    assert chainsim.load(tmp_path / "s.toml").firms["f1"].cash == 7


def test_a_run_folder_keeps_the_tables(tmp_path):
    chainsim.line(2, periods=3).save(tmp_path / "s.toml", tables=True)
    result = chainsim.simulate(chainsim.load(tmp_path / "s.toml"))
    for _ in range(2):
        result.save(tmp_path / "run")
    assert len(list((tmp_path / "run").glob("scenario-*.csv"))) == 4
    assert chainsim.load_run(tmp_path / "run").scenario.links == result.scenario.links
