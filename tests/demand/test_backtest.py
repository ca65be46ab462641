from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import chainsim
from benchmarks import forecasts
from chainsim.analysis.backtest import in_short
from chainsim.engines.streams import draw
from chainsim.network.loading import network_of
from tests.making import one_firm

FIRST = date(2022, 1, 3)
SEASONAL = np.random.default_rng(1).poisson(100 + 60 * np.sin(np.arange(140) * 2 * np.pi / 52))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(values, file="sales.csv", step=7):
    rows = (f"{FIRST + timedelta(step * n)},{x}" for n, x in enumerate(values))
    Path(file).write_text("Date,Units\n" + "\n".join(rows))
    return file


def scenario_of(file):
    demand = {"kind": "forecast", "file": file}
    return one_firm(customer={"demand": demand}, period="1 week", periods=4)


def test_the_scores_of_a_straight_line():
    (track,) = chainsim.backtest(sales=written(range(100, 130))).tracks
    found = [(x.horizon, x.origins, x.naive_error) for x in track.scores]
    assert found[:2] == [(1, 18, 1), (4, 15, 16)]
    trial = track.at(4)[0]
    assert (trial.origin, trial.actual, trial.naive) == ("2022-03-28", 112 + 113 + 114 + 115, 438)


def test_no_forecast_knows_what_came_after_it():
    """The later rows take the season away, which must not change its choice before them."""
    changed = [*SEASONAL[:120], *[900, 0] * 10]
    tracks = [
        chainsim.backtest(sales=written(x), origins=12).tracks[0] for x in (SEASONAL, changed)
    ]
    for old, new in zip(*(x.trials for x in tracks), strict=True):
        is_before = date.fromisoformat(old.origin) <= FIRST + timedelta(7 * 120)
        assert ((old.mean, old.low, old.high) == (new.mean, new.low, new.high)) == is_before


def test_a_trial_is_what_a_run_would_have_drawn():
    (track,) = chainsim.backtest(scenario_of(written(SEASONAL[:125]))).tracks
    trial = track.at(4)[-1]
    known = (date.fromisoformat(trial.origin) - FIRST).days // 7
    then = network_of(scenario_of(written(SEASONAL[:known], "then.csv")))
    totals = draw(then, 1, range(5000)).demand["shop"].sum(axis=1)
    assert totals.mean() == approx(trial.mean, rel=0.01)
    assert np.quantile(totals, [0.05, 0.95]) == approx([trial.low, trial.high], rel=0.02)


def test_a_last_week_that_is_cut_short_is_not_scored():
    (track,) = chainsim.backtest(sales=written([10] * 73, step=1)).tracks
    assert {x.actual for x in track.at(1)} == {70}
    assert (track.scores[0].error, track.scores[0].held) == (approx(0, abs=1e-9), 1)


def test_the_short_version():
    (line,) = in_short(scenario_of(written([100] * 10 + [50] * 2)))
    assert line.startswith("From 3 past dates, the forecast of sales over 4 weeks was off by 14.3%")
    assert in_short(one_firm()) == []


def test_the_command(cli):
    flags = ("backtest", "--sales", written(SEASONAL[:30]), "--origins", 5)
    assert "90% band held" in cli(*flags).out
    (track,) = cli(*flags, "--json", "--plot", "past.png").json["tracks"]
    assert (track["unit"], track["scores"][0]["origins"]) == ("week", 5)
    assert Path("past.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "either a scenario or"),
        ("plain.toml --sales sales.csv", "either a scenario or"),
        ("plain.toml", "nothing to back-test"),
        ("own.toml --season 4", "a scenario has its own"),
        ("own.toml --plot sales.svg", "write to another name"),
        ("--sales sales.svg --plot sales.svg", "write to another name"),
        ("--sales short.csv", "needs 5 whole periods"),
        ("--sales sales.csv --origins 0", "origins"),
        ("--sales sales.csv --season 0", "season"),
        ("--sales sales.csv --period 2", "1 week"),
        ("--sales sales.csv --key decimals=,", "did you mean 'decimal'"),
    ],
)
def test_bad_input_is_named(cli, flags, cause):
    written(SEASONAL[:9]), written(SEASONAL[:4], "short.csv")
    one_firm().save("plain.toml")
    scenario_of(written(SEASONAL[:9], "sales.svg")).save("own.toml")
    done = cli("backtest", *flags.split())
    assert done.code == 2
    assert cause in done.err


def test_a_figure_never_replaces_the_sales():
    found = chainsim.backtest(sales=written(SEASONAL[:9], "sales.svg"))
    with pytest.raises(chainsim.InputError, match="write to another name"):
        chainsim.plot(found, "sales.svg")


def test_the_band_holds_on_public_sales(public_data):
    histories = [x for series in forecasts.monthly(public_data).values() for x in series]
    series = [list(forecasts.scores(x, forecasts.MONTHS, every=5)) for x in histories]
    for held, beside_release, _ in forecasts.pooled(series):
        assert 0.8 <= held <= 0.97
        assert beside_release < 1.05  # a fifth of the origins, so a tie strays by a few percent
