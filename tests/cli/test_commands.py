import re
import subprocess
import sys

import pytest

import chainsim
from chainsim.cli import output
from tests.making import ROOT, one_firm

FIRM = ROOT / "scenarios" / "firm.toml"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_init_writes_a_scenario_that_runs_and_never_overwrites(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("init").code == 0
    (tmp_path / "scenario.toml").open("a").write("# mine")
    before = contents(tmp_path)
    assert cli("init").code == 2
    assert "Cash conversion cycle, days" in cli("run", "scenario.toml").out
    assert "order 11.95 units today" in cli("policy", "scenario.toml").out  # 10 + 3 z(0.742)
    assert contents(tmp_path) == before


def test_run_json_holds_the_promised_keys(cli):
    data = cli("run", FIRM, "--replications", "20", "--seed", "5", "--json").json
    assert [data[x] for x in ("format", "periods", "replications", "seed")] == [1, 26, 20, 5]
    promised = """total_cost inventory_cost cash_cost final_working_capital fill_rate
        default_probability peak_overdue bad_debt bankruptcy_probability"""
    for measure in promised.split():
        estimate = data["firms"]["acme"][measure]
        assert estimate["low"] <= estimate["mean"] <= estimate["high"]


@pytest.mark.parametrize("trouble", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_failed_or_interrupted_run_leaves_earlier_output_whole(
    trouble, cli, tmp_path, monkeypatch
):
    cli("run", FIRM, "--out", tmp_path)
    before = contents(tmp_path)

    def half_written(self):
        yield 1, "acme"
        raise trouble

    monkeypatch.setattr("chainsim.results.details.Replayed._periods", half_written)
    assert cli("run", FIRM, "--out", tmp_path, "--seed", "9").code in (2, 130)
    assert contents(tmp_path) == before


def test_long_work_shows_progress(cli, monkeypatch):
    monkeypatch.setattr(output, "_QUIET_SECONDS", 0)
    assert "Simulating: " in cli("run", FIRM, "--json").err


def test_names_are_printed_as_typed(cli, tmp_path):
    name = "[bold]:smile: Müller"
    chainsim.Scenario(periods=1, firms={name: {}, "b": {}}).save(tmp_path / "s.toml")
    assert name in cli("run", tmp_path / "s.toml").out


def test_books_past_the_limit_are_refused_before_the_run(cli, tmp_path):
    one_firm(periods=900_000).save(tmp_path / "s.toml")
    ran = cli("run", tmp_path / "s.toml", "--out", tmp_path / "run")
    assert (ran.code, "--no-books" in ran.err) == (2, True)


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "chainsim", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "matplotlib", "pydantic", "networkx", "simpy"}


def test_every_public_name_resolves():
    assert all(callable(getattr(chainsim, name)) for name in chainsim.__all__)


def test_a_narrow_terminal_breaks_no_name_or_number(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "50")
    cells = ["a-long-firm-name", "1.234 (1.111 to 1.333)", "5.678 (5.555 to 5.777)"]
    output.print_table(["Firm", "Cash conversion cycle, in days", "Final working capital"], [cells])
    lines = re.sub(r"\x1b\[\d*m", "", capsys.readouterr().out).splitlines()
    assert max(map(len, lines)) <= 50
    assert [line.split("   ") for line in lines if "." in line] == [cells[:2], cells[::2]]
