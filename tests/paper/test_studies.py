"""The scripts behind `make paper`, at their small size."""

import importlib
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import chainsim
from chainsim.results.estimates import Estimate

ROOT = Path(__file__).parents[2]
SCRIPTS = ROOT / "scenarios" / "paper"


@pytest.fixture(scope="module")
def scripts():
    names = [path.stem for path in SCRIPTS.glob("*.py")]
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(SCRIPTS)
        yield SimpleNamespace(**{name: importlib.import_module(name) for name in names})
    for name in names:
        del sys.modules[name]


def claims_in(page):
    table = re.search(r"<!-- claims -->\n(.*?)\n<!-- end -->", page, re.DOTALL)[1]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


def test_the_small_version_draws_every_figure_and_fills_every_claim(scripts, tmp_path, monkeypatch):
    published = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["all.py", "--small", "--out", str(tmp_path)])
    scripts.all.main()
    page = (tmp_path / "paper.md").read_text(encoding="utf-8")
    assert {x.name for x in tmp_path.glob("*.png")} == set(re.findall(r"paper/(\S+\.png)", page))
    ours, theirs = claims_in(page), claims_in(published)
    assert [row[:2] for row in ours] == [row[:2] for row in theirs]
    assert [row[2] for row in ours] != [row[2] for row in theirs]
    assert "nan" not in re.findall(r"\w+", page)
    assert (ROOT / "docs" / "paper.md").read_text(encoding="utf-8") == published


def test_the_test_beds_have_the_papers_sizes(scripts):
    with_demand = scripts.instances.instances_with
    assert len(set(with_demand("growing"))) == 2187
    assert len(set(with_demand("seasonal", "life cycle"))) == 4374
    assert with_demand("seasonal")[0].scenario().periods == 12


def test_the_studies_cost_is_the_simulators_total_cost(scripts):
    scenario = scripts.instances.instances_with("growing")[1234].scenario()
    plain = chainsim.simulate(scenario, 100_000).firms["acme"]["total_cost"]
    steadied = scripts.measuring.Run(scenario, 4000).cost(10)
    assert steadied.mean() == pytest.approx(plain.mean, abs=3 * plain.half_width)


def test_the_interval_of_a_share_covers_it(scripts):
    generator = np.random.default_rng(1)
    wholes = generator.normal(2, 1, (400, 200))
    parts = 0.2 + 0.4 * wholes + generator.normal(0, 0.1, wholes.shape)
    shares = map(scripts.measuring.share, parts, wholes)
    assert 0.91 < np.mean([x.low < 0.5 < x.high for x in shares]) < 0.99


@pytest.mark.parametrize(
    ("printed", "mean", "verdict"),
    [
        ("2.1%", 0.0215, "reproduced"),
        ("2.10%", 0.0215, "same direction"),
        ("2%", 0.0245, "reproduced"),
        ("2.1%", 0.07, "not reproduced"),
        ("2.1%", -0.021, "not reproduced"),
    ],
)
def test_verdicts_follow_the_stated_rule(scripts, printed, mean, verdict):
    assert scripts.claims.verdict_on(printed, Estimate(mean, mean - 1e-4, mean + 1e-4)) == verdict
    assert scripts.claims.verdict_on(printed, Estimate(mean, -1, 1)) != "reproduced"
