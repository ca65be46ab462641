"""Lateness from invoices both open and settled, and its back-test."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import chainsim
from benchmarks import receipts
from chainsim.engines.streams import draw
from chainsim.network.loading import network_of
from tests.analyst.test_init import SAMPLES

DAY = date(2026, 6, 30)
LIST = SAMPLES / "wholesaler" / "invoices.csv"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(invoices, file="list.csv"):
    """Each is a party, the days since it was due, the days late that it is paid, and its amount."""
    lines = ["As of 2026-06-30", "", "Invoice,Customer,Invoice date,Due date,Amount,Paid on"]
    for n, (party, ago, late, amount) in enumerate(invoices):
        due = DAY - timedelta(int(ago))
        paid = due + timedelta(int(late))
        lines.append(
            f"{n},{party},{due - timedelta(30)},{due},{amount},{paid if paid <= DAY else ''}"
        )
    Path(file).write_text("\n".join(lines))
    return file


def lateness(file, owed=None, **keys):
    customer = {"demand": {"kind": "constant"}, "pays_early": True}
    link = {"seller": "us", "buyer": "them", "price": 1, "open_invoices": {"file": owed or file}}
    scenario = chainsim.Scenario(
        **{"period": "1 day", "periods": 5, "start": DAY + timedelta(1), "firms": {"us": {}}},
        customers={"them": customer | {"lateness": {"kind": "history", "file": file, **keys}}},
        links=[link],
    )
    delay = network_of(scenario).customers["them"].lateness
    return dict(zip(delay.values, delay.chances, strict=True))


# Half are paid on time and half 40 days late, but of the latest only the prompt are settled.
HALVES = [("A", ago, late, 10) for ago in range(60) for late in (0, 40)]


def test_slow_invoices_that_are_still_open_count():
    assert lateness(written(HALVES), as_of=DAY) == approx({0: 0.5, 40: 0.5})


def test_they_count_from_the_receivables_where_the_settled_are_apart():
    settled = written([x for x in HALVES if x[2] <= x[1]], "settled.csv")
    owed = written([x for x in HALVES if x[2] > x[1]], "owed.csv")
    assert lateness(settled, owed) == approx({0: 0.5, 40: 0.5})


def test_a_file_of_recent_payments_does_not_overcount_the_slow():
    """Of the invoices that were due before it starts, it holds only those paid late."""
    every = [("A", ago, late, 10) for ago in range(120) for late in (0, 40)]
    assert lateness(written([x for x in every if x[1] - x[2] < 60])) == approx({0: 0.5, 40: 0.5})


def test_a_party_leans_on_everyone_as_on_five_invoices_of_its_own():
    file = written([("Slow", 50, 20, 999)] * 15 + [("Prompt", 50, 0, 1)] * 85)
    assert lateness(file, party="slow")[20] == approx((15 + 5 * 0.15) / 20)
    assert lateness(file, party="New")[20] == approx(0.15)
    assert lateness(file, all_but="Slow")[20] == approx(5 * 0.15 / 90)


def test_an_invoice_counts_half_as_much_a_quarter_later():
    assert lateness(written([("A", 50, 0, 10), ("A", 141, -3, 10)]))[0] == approx(2 / 3)


def test_one_disputed_sum_does_not_make_all_trade_slow():
    file = written([*[("A", 50, 0, 10)] * 8, ("A", 50, 9, 10), ("B", 50, 999, 10**6)])
    assert lateness(file) == approx({0: 0.8, 9: 0.2})


def test_a_habit_is_foreseen_exactly_where_the_due_date_is_not():
    file = written([("A", ago, 10, 10) for ago in range(-30, 200)])
    (track,) = chainsim.backtest(invoices=file, origins=3).tracks
    assert [(x.actual, x.error, x.naive_error, x.held) for x in track.scores] == [
        (10 * days, 0, 100, 1) for days in (7, 14, 28)
    ]


def test_a_past_forecast_uses_nothing_that_came_later():
    def first_trials(late):
        invoices = [("A", ago, ago % 9 if ago > 150 else late, 10) for ago in range(-30, 200)]
        (track,) = chainsim.backtest(invoices=written(invoices), origins=1).tracks
        return [(x.origin, x.mean, x.low, x.high) for x in track.trials], track.trials[-1].actual

    (one, actual), (other, other_actual) = first_trials(0), first_trials(60)
    assert one == other
    assert actual > other_actual


def test_it_is_the_forecast_that_a_draft_of_that_day_runs():
    (track,) = chainsim.backtest(invoices=LIST, origins=4).tracks
    trial = track.at(14)[2]
    draft = chainsim.init(receivables=LIST, as_of=date.fromisoformat(trial.origin) - timedelta(1))
    ((channel, days),) = draw(network_of(chainsim.load(draft)), 1, range(4000)).pay_days.items()
    totals = (days <= 14) @ np.array([amount for _, amount in channel.opening])
    assert totals.mean() == approx(trial.mean, rel=0.02)
    assert np.quantile(totals, [0.05, 0.95]) == approx([trial.low, trial.high], rel=0.05)


def test_a_scenario_has_both_its_forecasts_tried(cli):
    chainsim.init(receivables=LIST, by_party=True)
    found = cli("backtest", "scenario.toml", "--origins", 3, "--json", "--plot", "past.png").json
    assert [track["subject"] for track in found["tracks"]] == ["sales", "collections"]
    assert Path("past.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--invoices list.csv", "needs 10 settled invoices"),
        ("--invoices list.csv --season 4", "none was given"),
        ("--sales list.csv --by-party", "a file of `invoices`"),
        ("--invoices list.svg --plot list.svg", "write to another name"),
    ],
)
def test_bad_input_is_named(cli, flags, cause):
    written(HALVES[:8]), written(HALVES, "list.svg")
    done = cli("backtest", *flags.split())
    assert (done.code, cause in done.err) == (2, True)


@pytest.mark.parametrize("by_party", [False, True])
def test_collections_from_a_public_list(public_data, by_party):
    score = receipts.scores(public_data, by_party)["all three"]
    assert score.origins == 42
    assert score.held >= 0.8
    assert score.width <= 6 * score.error
    assert score.error <= 0.65 * score.naive_error
