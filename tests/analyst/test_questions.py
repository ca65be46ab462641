"""How the commands show a reading, ask about it, and take the answer."""

import os
import re
import shlex
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import pytest

import chainsim
from chainsim.tables import delimited

LEDGER = """As of 31 March 2026
Customer,Due date,Amount,Status
Ash,2026-04-05,1000,Open
Ash,2026-04-06,40,Void
Elm,2026-04-07,700,Parked
"""
SCENARIO = """periods = 4
period = "1 week"
start = 2026-04-01
[firms.us]
inventory = 100
"""
PARTY = """[customers.{0}]
demand = {{ kind = "constant", mean = 1 }}
[[links]]
seller = "us"
buyer = "{0}"
price = 1
open_invoices = {{ file = "owed.csv"{1} }}
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("owed.csv").write_text(LEDGER)


def scenario(**keys_by_party):
    parties = (PARTY.format(name, keys and f", {keys}") for name, keys in keys_by_party.items())
    Path("s.toml").write_text(SCENARIO + "".join(parties))
    return "s.toml"


def receivables(path):
    journal = chainsim.simulate(chainsim.load(path)).table("journal")
    return sum(x["debit"] for x in journal if (x["period"], x["account"]) == (0, "receivables"))


def offers(message):
    """The total, the scenario's line and the flags of each answer."""
    found = re.findall(r"(?m)^  \d+\. .*total ([\d,]+).*\n +(.*)\n +(--key .*)", message)
    return [(int(total.replace(",", "")), line, shlex.split(flags)) for total, line, flags in found]


def test_init_stops_and_each_offered_key_works_everywhere(cli):
    stopped = cli("init", "--receivables", "owed.csv")
    assert (stopped.code, Path("scenario.toml").exists()) == (2, False)
    assert [total for total, _, _ in offers(stopped.err)] == [1700, 1000, 300]
    for total, line, flags in offers(stopped.err):
        for number, typed in enumerate([flags, ["--key", line], ["--key", f"receivables.{line}"]]):
            name = f"{total}-{number}.toml"
            assert cli("init", name, "--receivables", "owed.csv", *typed).code == 0
            assert receivables(name) == total
            assert cli("inspect", "owed.csv", "--json", *typed).json["total"] == total
        assert receivables(scenario(all=line)) == total
        assert "WARNING" not in cli("run", "s.toml").err


def test_a_scenario_in_doubt_runs_and_warns_every_time(cli):
    assert receivables(scenario(all="")) == 1700
    for _ in range(2):
        done = cli("run", "s.toml")
        (warning,) = (line for line in done.err.splitlines() if "WARNING" in line)
        assert done.code == 0
        assert 'total 1,700 (include = { Status = "Parked" })' in warning
        assert 'total 1,000 (exclude = { Status = "Parked" })' in warning


def test_in_python_a_function_answers():
    draft = chainsim.init(receivables="owed.csv", ask=lambda question: question.answers[1])
    assert 'exclude = { Status = "Parked" }' in draft.path.read_text()


@pytest.mark.parametrize(("typed", "code"), [("x\n2\n", 0), ("\n", 2)])
def test_on_a_terminal_init_asks_and_writes_the_answer(typed, code):
    ours, theirs = pytest.importorskip("pty").openpty()
    os.write(ours, typed.encode())
    command = [sys.executable, "-m", "chainsim", "init", "--receivables", "owed.csv"]
    done = subprocess.run(command, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, timeout=120)
    shown = os.read(ours, 10_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "2. rows with 'Parked' are left out: total 1,000" in shown
    assert (done.returncode, Path("scenario.toml").exists()) == (code, code == 0)
    assert code or receivables("scenario.toml") == 1000


def test_inspect_shows_columns_dropped_rows_the_total_and_the_first_rows(cli):
    out = cli("inspect", "owed.csv", "--key", "exclude.Status=Parked").out
    assert "party 'Customer', due date 'Due date', amount 'Amount', status 'Status'" in out
    assert "1 with 'Void' under 'Status', 1 with 'Parked' under 'Status'" in out
    assert "total 1,000" in out
    assert out.split()[-3:] == ["Ash", "2026-04-05", "1,000"]


def test_a_period_that_a_message_offers_works_as_a_key(cli):
    Path("months.csv").write_text("Month,Qty\n" + "".join(f"2025-0{n},9\n" for n in range(1, 7)))
    flags = ("init", "--sales", "months.csv", "--period", "1 week")
    (offered,) = re.findall(r'period = ".*?"', cli(*flags).err)
    assert cli(*flags, "--key", offered).code == 0


def test_many_parties_share_one_pass_over_a_file_and_one_note(monkeypatch):
    due = (date(2026, 4, 1) + timedelta(n % 20) for n in range(120))
    rows = [f"c{n % 30},{day},{n + 1},{'Zq' if n < 2 else 'Open'}" for n, day in enumerate(due)]
    Path("owed.csv").write_text("\n".join(["Customer,Due date,Amount,Status", *rows]))
    passes, split = [], delimited.split
    monkeypatch.setattr(delimited, "split", lambda *given: passes.append(1) or split(*given))
    path = scenario(**{f"c{n}": f'where = {{ Customer = "c{n}" }}' for n in range(29)})
    notes = chainsim.sweep(chainsim.load(path), {"firms.us.cash": [0, 1]}, 1).notes
    report, warning = (note for note in notes if "owed.csv" in note)
    assert len(passes) == 1
    assert (
        "used 116 rows and skipped 4 (4 in no party's `where`); 29 parties, total 6,960" in report
    )
    assert all(f"total {total}" in warning for total in ("6,960", "6,957"))
