import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import chainsim
from chainsim.core.spreadsheet import as_typed, write_csv

TABLES = ("replications", "fill_rates", "periods", "journal", "events", "ageing")
PLUGIN = """
import chainsim

class Seven(chainsim.Policy):
    name = "always-seven"

    def order(self, view):
        return 7.0
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def own(by_hand, tmp_path):
    """A user's folder, with a scenario and the sales that it reads."""
    folder = tmp_path / "own"
    folder.mkdir()
    (folder / "sales.csv").write_text("Sales\n5\n9\n7\n8\n")
    demand = {"kind": "forecast", "file": str(folder / "sales.csv")}
    by_hand.scenario.replace({"customers.shop.demand": demand}).save(folder / "scenario.toml")
    return folder


@pytest.mark.parametrize("which", ["bankruptcy", "odd_names", "by_hand"])
def test_a_run_loads_as_it_was_saved(request, which, tmp_path):
    result = request.getfixturevalue(which)
    result.save(tmp_path)
    loaded = chainsim.load_run(tmp_path)
    assert loaded.summary() == result.summary()
    assert loaded.scenario == result.scenario
    for table in TABLES:
        assert loaded.table(table) == result.table(table)


def test_no_cell_starts_a_formula(odd_names, tmp_path):
    odd_names.save(tmp_path)
    for table in TABLES:
        with (tmp_path / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            for cell in (cell for row in csv.reader(file) for cell in row):
                if cell.lstrip().startswith(("=", "+", "-", "@")):
                    assert float(cell) < 0


@given(st.text("'=+-@ \ta,\"", max_size=5))
def test_text_reads_back_as_typed(tmp_path, text):
    write_csv(tmp_path / "x.csv", ["name", "n"], [(text, -1.5)])
    with (tmp_path / "x.csv").open(newline="") as file:
        _, (cell, number) = csv.reader(file)
    assert (as_typed(cell), number) == (text, "-1.5")
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))


def test_a_moved_folder_opens_and_runs_again_without_its_sources(own, cli, tmp_path):
    flags = ("--replications", 5, "--json")
    first = cli("run", own / "scenario.toml", "--seed", 9, "--out", own / "run", *flags).json
    moved = Path(shutil.move(own / "run", tmp_path / "moved"))
    shutil.rmtree(own)
    assert chainsim.load_run(moved).summary() == first
    assert json.loads((moved / "summary.json").read_text()) == first
    assert cli("run", moved / "scenario.toml", *flags).json["firms"] == first["firms"]


def test_loading_needs_no_plugin_and_no_engine(by_hand, cli, tmp_path):
    (tmp_path / "seven.py").write_text(PLUGIN)
    by_hand.scenario.replace({"firms.acme.policy": "always-seven"}).save(tmp_path / "s.toml")
    cli("run", tmp_path / "s.toml", "--plugin", tmp_path / "seven.py", "--out", tmp_path / "run")
    script = (
        "import chainsim, sys; run = chainsim.load_run(sys.argv[1]);"
        "print(run.table('periods')[0]['order'], 'chainsim.engines' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path / "run"], text=True)
    assert printed.split() == ["7.0", "False"]


def test_a_policy_whose_settings_no_file_can_hold_is_named(by_hand, tmp_path):
    class ByRule(chainsim.Policy):
        def __init__(self, rule):
            self.rule = rule

        def order(self, view):
            return self.rule()

    chainsim.simulate(by_hand.scenario, policies={"acme": ByRule(lambda: 3.0)}).save(tmp_path)
    assert chainsim.load_run(tmp_path).scenario.firms["acme"].policy == "ByRule"


def test_a_run_into_the_users_own_folder_takes_nothing(own, cli):
    (own / "input-sales.csv").write_text("mine too")
    before = contents(own)
    for seed in (1, 2):
        assert cli("run", own / "scenario.toml", "--out", own, "--seed", seed).code == 0
        assert contents(own).items() >= before.items()
        assert chainsim.load_run(own).scenario.seed == seed
    assert sorted(x.name for x in own.glob("*.toml")) == ["scenario-2.toml", "scenario.toml"]


def test_a_run_of_a_folders_own_copy_keeps_that_copy(own, cli):
    run = own / "run"
    cli("run", own / "scenario.toml", "--out", run)
    copy = (run / "scenario.toml").read_bytes()
    assert cli("run", run / "scenario.toml", "--out", run, "--seed", 5).code == 0
    assert (run / "scenario.toml").read_bytes() == copy
    assert chainsim.load_run(run).seed == 5


@pytest.mark.parametrize(("name", "cause"), [("periods", "scenario reads"), ("ageing", "be lost")])
def test_a_table_never_takes_the_place_of_a_users_file(own, cli, name, cause):
    shutil.copy(own / "sales.csv", own / f"{name}.csv")
    if name == "periods":
        text = (own / "scenario.toml").read_text()
        (own / "scenario.toml").write_text(text.replace("sales.csv", "periods.csv"))
    before = contents(own)
    done = cli("run", own / "scenario.toml", "--out", own)
    assert (done.code, cause in done.err, contents(own)) == (2, True, before)


def test_a_later_run_without_books_leaves_none_of_the_earlier(by_hand, tmp_path):
    by_hand.save(tmp_path)
    earlier = chainsim.load_run(tmp_path)
    by_hand.save(tmp_path, books=False)
    assert not (tmp_path / "journal.csv").exists()
    assert earlier.table("journal") == by_hand.table("journal")
    later = chainsim.load_run(tmp_path)
    later.save(tmp_path / "again")
    chainsim.export(later, tmp_path / "x.graphml")
    with pytest.raises(chainsim.InputError, match="without its journal"):
        chainsim.export(later, tmp_path / "x.xlsx")


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("run.json", lambda x: x.replace('"format": 1', '"format": 2'), "format 2.*upgrade"),
        ("summary.json", lambda x: x.replace('"format": 1', '"format": 2'), "format 2.*upgrade"),
        ("run.json", lambda x: x[:50], "run.json is not valid JSON"),
        ("run.json", lambda x: "[]", "damaged: run.json"),
        ("run.json", lambda x: x.replace("events.csv", "../events.csv"), "damaged: run.json"),
        ("run.json", None, "no run folder: it has no run.json"),
        ("journal.csv", None, "journal.csv is missing"),
        ("periods.csv", lambda x: x[:-20], "periods.csv has changed"),
        ("scenario.toml", lambda x: x.replace("30", "31"), "scenario.toml has changed"),
    ],
)
def test_a_newer_or_damaged_folder_is_refused(by_hand, tmp_path, name, change, cause):
    by_hand.save(tmp_path)
    if change:
        (tmp_path / name).write_text(change((tmp_path / name).read_text()))
    else:
        (tmp_path / name).unlink()
    with pytest.raises(chainsim.InputError, match=cause):
        chainsim.load_run(tmp_path)


def test_other_line_ends_are_no_damage(by_hand, tmp_path):
    by_hand.save(tmp_path)
    for name, content in contents(tmp_path).items():
        (tmp_path / name).write_bytes(b"\r\n".join(content.splitlines()) + b"\r\n")
    assert chainsim.load_run(tmp_path).summary() == by_hand.summary()
