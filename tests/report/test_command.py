"""The command and the function: their flags, their refusals, and stopping them."""

import pytest

import chainsim
from tests.making import ROOT

REMEDIES = ROOT / "scenarios" / "remedies.toml"


def test_the_command_writes_what_the_function_does(cli, tmp_path):
    flags = "--firm", "mill", "--replications", 8, "--seed", 4, "--set", "periods=16"
    ran = cli("report", REMEDIES, "--out", tmp_path / "a.html", *flags, "--engine", "batch")
    assert (ran.code, ran.out) == (0, f"Wrote {tmp_path / 'a.html'}.\n")
    scenario = chainsim.load(REMEDIES).replace({"periods": 16})
    chainsim.report(scenario, tmp_path / "b.HTML", 8, firm="mill", seed=4, engine="events")
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.HTML").read_bytes()


@pytest.mark.parametrize(
    ("name", "keywords", "cause"),
    [
        ("x.pdf", {}, "should end in .html or .xlsx"),
        ("file/x.html", {}, "is not a folder"),
        ("x.html", {"firm": "mil"}, "did you mean 'mill'"),
        ("x.html", {"firm": "town"}, "unknown firm"),
        ("x.xlsx", {"replications": 0}, "replications: should be a whole number"),
        ("x.xlsx", {"engine": "fast"}, "unknown engine"),
    ],
)
def test_bad_input_is_refused_before_any_work(name, keywords, cause, tmp_path):
    (tmp_path / "file").touch()
    work = []
    with pytest.raises(chainsim.InputError, match=cause):
        chainsim.report(
            chainsim.load(REMEDIES), tmp_path / name, progress=lambda *x: work.append(x), **keywords
        )
    assert (work, [x.name for x in tmp_path.iterdir()]) == ([], ["file"])


def test_a_variant_that_cannot_run_is_refused_before_any_work(tmp_path):
    scenario, work = chainsim.line(1, variants={"odd": {"firms.f1.policy": "guess"}}), []
    with pytest.raises(chainsim.InputError, match=r"variants\.odd"):
        chainsim.report(scenario, tmp_path / "x.html", progress=lambda *x: work.append(x))
    assert work == []


@pytest.mark.parametrize("firm", [None, "mill"])
def test_progress_rises_to_its_end_and_can_stop_the_work_anywhere(firm, tmp_path):
    scenario, seen = chainsim.load(REMEDIES).replace({"periods": 14}), []
    target = tmp_path / "x.xlsx"
    chainsim.report(scenario, target, 8, firm=firm, progress=lambda *x: seen.append(x))
    assert seen == sorted(seen)
    assert {expected for _, expected in seen} == {seen[-1][0]}
    target.write_text("the earlier one")
    for last in (0, len(seen) // 2, len(seen) - 1):
        calls = iter(range(last))
        with pytest.raises(InterruptedError):
            chainsim.report(scenario, target, 8, firm=firm, progress=stopping_after(calls))
        assert [x.read_text() for x in tmp_path.iterdir()] == ["the earlier one"]


def stopping_after(calls):
    def progress(done, expected):
        if next(calls, None) is None:
            raise InterruptedError

    return progress
