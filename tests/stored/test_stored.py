"""What users stored opens whole in every later release. Never write these files again."""

import csv
import json
import tomllib
from pathlib import Path

import pytest

import chainsim

STORED = Path(__file__).parent / "format-1"
RUNS = sorted(STORED.parent.glob("*/run"))
TABLES = [x for run in RUNS for x in sorted(run.glob("*.csv")) if not x.name.startswith("input-")]
each_run = pytest.mark.parametrize("folder", RUNS, ids=lambda x: x.parent.name)


def assert_holds(now, stored):
    """A later release may add keys, and may change none."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_holds(now[key], value)
    elif isinstance(stored, list):
        for one, other in zip(now, stored, strict=True):
            assert_holds(one, other)
    else:
        assert now == (pytest.approx(stored) if isinstance(stored, float) else stored)


def test_the_scenario_opens_whole_and_runs():
    scenario = chainsim.load(STORED / "every-key.toml")
    assert_holds(scenario.to_dict(), tomllib.loads((STORED / "every-key.toml").read_text()))
    opening = [x for x in chainsim.simulate(scenario).table("journal") if x["period"] == 0]
    owed = [x["debit"] for x in opening if (x["firm"], x["account"]) == ("=shop", "receivables")]
    assert owed == [18, 22]  # the unpaid rows of invoices.csv


@each_run
def test_the_run_folder_gives_its_summary_and_scenario(folder):
    run = chainsim.load_run(folder)
    assert_holds(run.summary(), json.loads((folder / "summary.json").read_text()))
    assert_holds(run.scenario.to_dict(), tomllib.loads((folder / "scenario.toml").read_text()))


def test_the_run_folder_says_how_it_was_made():
    run = chainsim.load_run(STORED / "run")
    assert (run.seed, run.replications, run.version) == (7, 3, "0.1.0")
    assert run.scenario.firms == chainsim.load(STORED / "every-key.toml").firms


@pytest.mark.parametrize("table", TABLES, ids=lambda x: f"{x.parents[1].name}-{x.stem}")
def test_the_run_folder_gives_every_cell(table):
    loaded = chainsim.load_run(table.parent).table(table.stem)
    with table.open(newline="") as file:
        for row, stored in zip(loaded, csv.DictReader(file), strict=True):
            as_text = {key: "" if value is None else str(value) for key, value in row.items()}
            assert_holds(as_text, {key: cell.replace("'=", "=") for key, cell in stored.items()})


@each_run
@pytest.mark.parametrize("name", ["x.beancount", "x.xlsx", "x.graphml"])
def test_the_run_folder_exports(tmp_path, folder, name):
    chainsim.export(chainsim.load_run(folder), tmp_path / name)
    assert (tmp_path / name).stat().st_size > 1000
