"""A sweep reuses a point only where it would come out the same."""

import subprocess
import sys

import numpy as np
import pytest

import chainsim
from tests.making import level, one_firm

GRID = {"firms.acme.holding_cost": [1]}
HEAD = "import dataclasses, functools, math, os, pathlib, numpy as np, chainsim\n"
ORDER = """
class Own(chainsim.Policy):
    {}
    def order(self, view):
        return max({} - view.inventory_position, 0)
"""
# What stands before the class and in it, the level, and a line that takes that from 11 to 12.
KNOWABLE = {
    "global": ("LEVEL = 11", "", "LEVEL", "LEVEL = 12"),
    "class attribute": ("", "level = 11", "self.level", "Own.level = 12"),
    "helper's global": ("A = 11\ndef f(): return math.floor(A)", "", "f()", "A = 12"),
    "helper": ("def f(): return 11", "", "f()", "def f(): return 12"),
    "default": ("def f(x=11): return x", "", "f()", "f.__defaults__ = (12,)"),
    "closure": ("g = lambda x: lambda: x\nf = g(11)", "", "f()", "f = g(12)"),
    "comprehension": ("A = 11", "", "max(A for _ in 'x')", "A = 12"),
    "large array": ("A = np.full(5000, 11)", "", "np.max(A)", "A[2500] = 12"),
    "property": ("A = 11", "level = property(lambda self: A)", "self.level", "A = 12"),
    "other class": ("class C: x = 11\nc = C()", "", "c.x", "C.x = 12"),
    "dataclass": (
        "@dataclasses.dataclass(frozen=True)\nclass C: x: int = 3\nc = C(11)",
        "",
        "c.x",
        "c = C(12)",
    ),
    "ufunc": ("from numpy import minimum as f", "", "f(11, 12)", "f = np.maximum"),
    "partial": ("f = functools.partial(min, 11)", "", "f(99)", "f = functools.partial(min, 12)"),
}
WRITE = "pathlib.Path('level').write_text('{}')"
UNKNOWABLE = {
    "open": (WRITE.format(11), "", "int(open('level').read())", WRITE.format(12)),
    "loadtxt": (WRITE.format(11), "", "np.loadtxt('level')", WRITE.format(12)),
    "path": (
        f"{WRITE.format(11)}\nP = pathlib.Path('level')",
        "",
        "int(P.read_text())",
        WRITE.format(12),
    ),
    "import": (WRITE.format(11), "", "len(__import__('os').listdir()) + 9", "os.mkdir('more')"),
    "wrapped": ("A = 11\nf = np.frompyfunc(lambda x: A, 1, 1)", "", "f(0)", "A = 12"),
    "globals": ("A = 11", "", "globals()['A']", "A = 12"),
    "cache": ("A = 11\nf = functools.cache(lambda: A)", "", "f()", "A = 12; f.cache_clear()"),
}


def swept(policy, out="out"):
    """The stock that is left each period, and whether the point was reused."""
    found = chainsim.sweep(one_firm({"policy": policy}), GRID, 1, out=out)
    return found.table()[0]["total_cost"] / 6, any("done already" in x for x in found.notes)


@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.parametrize("name", [*KNOWABLE, *UNKNOWABLE])
def test_a_change_in_a_notebook_is_never_missed(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").mkdir()
    before, inside, target, change = (KNOWABLE | UNKNOWABLE)[name]
    cells = {"__name__": "__main__"}
    exec(HEAD + before + ORDER.format(inside, target), cells)
    assert [swept(cells["Own"]()), swept(cells["Own"]())] == [(1, False), (1, name in KNOWABLE)]
    exec(change, cells)
    assert swept(cells["Own"]()) == (2, False)


class ByTable(chainsim.Policy):
    def __init__(self, levels):
        self.levels = levels

    def order(self, view):
        return self.levels[2500] - view.inventory_position


def test_policies_that_differ_inside_a_large_array_are_two_points(tmp_path):
    low, high = np.full(5000, 11.0), np.full(5000, 11.0)
    high[2500] = 13
    grid = GRID | {"firms.acme.policy": [ByTable(low), ByTable(high)]}
    for _ in range(2):
        found = chainsim.sweep(one_firm(), grid, 1, out=tmp_path)
        assert [row["total_cost"] for row in found.table()] == [6, 18]
    assert "2 of 2 points were done already." in found.notes


def test_a_note_says_why_points_are_not_kept(tmp_path):
    class Drawing(chainsim.Policy):
        def order(self, view):
            return np.random.default_rng(1).random()

    found = chainsim.sweep(one_firm({"policy": Drawing()}), GRID, 1, out=tmp_path)
    assert any("'Drawing' are not kept" in x and "`random`" in x for x in found.notes)
    assert [x.name for x in tmp_path.iterdir()] == ["sweep.csv"]


def test_a_plugins_points_are_reused_by_another_process_until_its_helper_changes(tmp_path):
    (tmp_path / "own.py").write_text(HEAD + "from helper import f\n" + ORDER.format("", "f()"))
    one_firm({"policy": "Own"}).save(tmp_path / "s.toml")
    command = "sweep s.toml --plugin own.py --set firms.acme.holding_cost=1 --replications 1"

    def reuses(units):
        (tmp_path / "helper.py").write_text(f"def f(): return {units}")
        words = [sys.executable, "-B", "-m", "chainsim", *command.split(), "--out", "out"]
        ran = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=True)
        return "done already" in ran.stderr

    assert [reuses(11), reuses(11), reuses(12)] == [False, True, False]


def test_points_are_not_reused_under_another_numpy(tmp_path, monkeypatch):
    from chainsim.analysis.fingerprints import software

    assert not swept(level(11), tmp_path)[1]
    monkeypatch.setattr(np, "__version__", "99")
    monkeypatch.setattr("chainsim.analysis.checkpoints.software", software.__wrapped__)
    assert [swept(level(11), tmp_path)[1] for _ in range(2)] == [False, True]


def test_a_point_that_was_edited_is_run_again(tmp_path):
    policy = level(17)
    swept(policy, tmp_path)
    (point,) = (tmp_path / "sweep.points").iterdir()
    point.write_text(point.read_text().replace("42.0", "48.0"))
    assert swept(policy, tmp_path) == (7, False)


def test_a_reused_point_still_says_that_it_missed_its_precision(tmp_path):
    flags = {"out": tmp_path, "precision": 1e-6, "max_replications": 100}
    for _ in range(2):
        found = chainsim.sweep(chainsim.line(1, periods=3), {"firms.f1.cash": [5]}, 100, **flags)
        assert any("was not reached" in note for note in found.notes)
    assert "1 of 1 points were done already." in found.notes


@pytest.mark.parametrize(("key", "warns"), [("periods", True), ("firms.f1.cash", False)])
def test_a_sweep_says_when_its_points_do_not_share_their_draws(key, warns):
    found = chainsim.sweep(chainsim.line(1, periods=3), {key: [3, 4]}, 2)
    assert any("do not share their draws" in note for note in found.notes) == warns
