"""A process that is told to stop leaves no worker and no draft behind."""

import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

import chainsim
from tests.making import one_firm

PLUGIN = """
import sys, time, chainsim

class Stuck(chainsim.Policy):
    def order(self, view):
        print("working", file=sys.stderr, flush=True)
        time.sleep(600)
"""
COMMAND = "animate s.toml --plugin own.py --out x.html --replication worst --workers 2"
SCRIPT = """
import own, chainsim
chainsim.animate(chainsim.load("s.toml"), "x.html", replication="worst", workers=2)
"""


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize(
    ("arguments", "how"),
    [
        (["-m", "chainsim", *COMMAND.split()], signal.SIGTERM),
        (["-m", "chainsim", *COMMAND.split()[:-2]], signal.SIGHUP),
        (["-c", SCRIPT], signal.SIGTERM),
        (["-c", SCRIPT], signal.SIGKILL),
    ],
    ids=["command", "closed terminal", "script", "killed"],
)
def test_a_signal_leaves_nothing_behind(arguments, how, tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN)
    (tmp_path / "x.html").write_text("earlier")
    one_firm({"policy": "Stuck"}).save(tmp_path / "s.toml")
    process = psutil.Popen(
        [sys.executable, "-B", *arguments],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # even under nohup
    )
    family = [process]
    try:
        assert "working\n" in process.stderr
        family += process.children(recursive=True)
        process.send_signal(how)
        code = process.wait(60)
        for _ in range(300):
            if any(map(is_running, family)):
                time.sleep(0.1)
        assert not any(map(is_running, family))
        assert (tmp_path / "x.html").read_text() == "earlier"
        if how != signal.SIGKILL:
            assert (code, process.stderr.read()) == (128 + how, "")
            assert sorted(x.name for x in tmp_path.iterdir()) == ["own.py", "s.toml", "x.html"]
    finally:
        for member in filter(is_running, family):
            member.kill()
        process.stderr.close()


def test_a_signal_in_the_middle_of_writing_leaves_no_draft(tmp_path):
    script = """
import chainsim, signal
result = chainsim.simulate(chainsim.line(1))
chainsim.Result.summary = lambda _: signal.raise_signal(signal.SIGTERM)  # it is written last
result.save("run")
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=False)
    assert (ran.returncode, list(tmp_path.iterdir())) == (128 + signal.SIGTERM, [])


def test_a_programs_own_handler_is_left_alone(tmp_path):
    heard = []
    usual = signal.signal(signal.SIGTERM, lambda *_: heard.append(True))
    try:
        stop = {"progress": lambda *_: signal.raise_signal(signal.SIGTERM)}
        chainsim.animate(one_firm(), tmp_path / "x.html", **stop)
    finally:
        signal.signal(signal.SIGTERM, usual)
    assert heard
    assert (tmp_path / "x.html").exists()
