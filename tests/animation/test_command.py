from pathlib import Path

import pytest

import chainsim

FIRM = Path(__file__).parents[2] / "scenarios" / "firm.toml"
CASCADE = FIRM.with_name("cascade.toml")


def test_the_command_writes_what_python_does(cli, cascade, tmp_path):
    flags = ["--replication", "2", "--seed", "5", "--firm", "mill", "--title", "Lesson"]
    changes = ["--versus", "no-shocks", "--versus", "links.*.terms=net 7"]
    ran = cli("animate", CASCADE, "--out", tmp_path / "a.html", *flags, *changes)
    assert ran.code == 0
    assert "replication 2" in ran.out
    versus = {"shocks": [], "links.*.terms": "net 7"}
    keywords = {"replication": 2, "seed": 5, "firm": "mill", "title": "Lesson", "versus": versus}
    chainsim.animate(cascade, tmp_path / "b.html", **keywords)
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


def test_json_names_the_worst_replication(cli, firm, tmp_path):
    out = tmp_path / "run.GIF"
    flags = ["--replication", "worst", "--replications", "30", "--frames", "2", "--json"]
    said = cli("animate", FIRM, "--out", out, *flags).json
    worst = chainsim.simulate(firm, 30).values("acme", "peak_overdue").argmax() + 1
    assert (said["path"], said["replication"], said["frames"]) == (str(out), worst, 2)
    assert out.read_bytes().startswith(b"GIF89a")


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("run.png", [], ".html, .gif or .mp4"),
        ("run.html", ["--replication", "0"], "replication: should be a whole number from 1"),
        ("run.html", ["--replication", "best"], "or worst"),
        ("run.html", ["--firm", "acne"], "did you mean 'acme'"),
        ("run.html", ["--frames", "10"], "only a .gif or .mp4"),
        ("run.gif", ["--frames", "0"], "frames: should be a whole number from 2"),
        ("run.gif", ["--versus", "firms.acme.cash=1"], "need the page"),
        ("run.html", ["--versus", "cash"], "KEY=VALUE"),
        ("run.html", ["--versus", "no-shocks"], "no shocks"),
        ("run.html", ["--versus", "firms.acme.cash=12"], "changes nothing"),
        ("run.html", ["--versus", "firms.acme.cahs=1"], "cahs"),
        ("run.html", ["--versus", "seed=2"], "share their demand"),
        ("run.html", ["--versus", "periods=5"], "the same `periods`"),
        ("run.html", ["--versus", "firms={}"], "firm"),
        ("run.html", ["--engine", "steam"], "unknown engine"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, tmp_path, monkeypatch, name, flags, cause):
    monkeypatch.setattr(
        "chainsim.pictures.animation.animate.timeline_of", lambda *_: pytest.fail("it ran")
    )
    (tmp_path / name).write_text("earlier")
    ran = cli("animate", FIRM, "--out", tmp_path / name, *flags)
    assert ran.code == 2
    assert cause in ran.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_run_too_large_to_draw_is_refused():
    scenario = chainsim.Scenario(periods=700_000, firms={"a": {}, "b": {}, "c": {}})
    with pytest.raises(chainsim.InputError, match="2,100,000 is past the limit"):
        chainsim.animate(scenario)


def test_versus_a_variant_starts_from_the_same_books(cascade):
    """Terms of four weeks would double the "steady" invoices. A variant leaves them as they are."""
    changes = {"links.mill:factory.terms": "net 28"}
    scenario = cascade.replace({"variants": {"slow": changes}})
    named, typed = (chainsim.animate(scenario, versus=x)._show.runs for x in ("slow", changes))
    assert [x.label for x in named] == ["As written", "slow"]
    base, varied, reopened = (x.closes["receivables"][:, 0].sum() for x in (*named, typed[1]))
    assert varied == pytest.approx(base)
    assert reopened == pytest.approx(base + 2 * 10 * 1.4)
