"""The forecast by week, the credit line in it, and what lies behind the tightest week."""

from datetime import date

import numpy as np
import pytest

import chainsim
from tests.making import CASES, link

START = date(2027, 1, 4)


def trader(firm=(), shops=1, **keys):
    """Takes 10 a day from each shop, and has 50. On day 10 it owes 130 of wages and 40 more."""
    return chainsim.Scenario(
        **{"periods": 17, "period": "1 day", "start": START, "receipts_first": True, **keys},
        suppliers={"mill": {}},
        firms={"acme": {"inventory": 9000, "cash": 50, **dict(firm)}},
        customers={f"shop {x}": {"demand": {"kind": "constant", "mean": 10}} for x in range(shops)},
        links=[link("acme", f"shop {x}") for x in range(shops)],
        debts=[{"debtor": "acme", "creditor": "mill", "amount": 40, "due": 10}],
        scheduled=[{"firm": "acme", "name": "=wages", "amount": 130, "first": 10}],
    )


def run(scenario, replications=1, **keys):
    return chainsim.simulate(scenario, replications, bands=True, **keys)


def test_a_week_shows_the_dip_that_its_last_day_hides(engine):
    weeks = run(trader(), engine=engine).table("cash_weeks")
    assert [(x["start"].day, x["end"].day) for x in weeks] == [(4, 10), (11, 17), (18, 20)]
    columns = "net_cash", "lowest_net_cash", "peak_overdue", "shortfall", "shortfall_by_then"
    assert [[x[name] for name in columns] for x in weeks] == [
        pytest.approx(row) for row in ([120, 60, 0, 0, 0], [20, -20, 20, 1, 1], [50, 30, 0, 0, 1])
    ]


def test_a_weeks_chance_and_low_are_each_replications_own():
    noisy = {"kind": "normal", "mean": 10, "sd": 6}
    scenario = trader({"fixed_cost": 10, "cash": 10}, warm_up=2).replace(
        {"customers.shop 0.demand": noisy}
    )
    result = run(scenario, 200, paths=["net_cash", "overdue"])
    cash, late = (result.paths("acme", x)[:, 2:9] for x in ("net_cash", "overdue"))
    week = result.table("cash_weeks")[0]
    assert (week["start"], week["end"]) == (date(2027, 1, 6), date(2027, 1, 12))
    assert week["shortfall"] == pytest.approx((late > 0).any(axis=1).mean())
    assert (late > 0).mean(axis=0).max() < week["shortfall"] < (late > 0).mean(axis=0).sum()
    assert week["lowest_net_cash"] == pytest.approx(cash.min(axis=1).mean())
    assert week["lowest_net_cash"] < cash.mean(axis=0).min()
    assert week["lowest_net_cash_p05"] == pytest.approx(np.quantile(cash.min(axis=1), 0.05))


def test_the_line_and_the_sentences(cli, tmp_path):
    scenario = trader({"credit_line": {"limit": 15, "rate": 0}}, grace="2 days")
    week = run(scenario).table("cash_weeks")[1]
    assert [week[x] for x in ("peak_credit_line", "lowest_headroom", "shortfall")] == pytest.approx(
        [15, -5, 0]
    )
    scenario.save(tmp_path / "a.toml")
    printed = cli("run", tmp_path / "a.toml").out
    for text in "by week", "unpaid 2 days after it is due", "Customers pay before", "headroom":
        assert text in printed
    trader(receipts_first=False).save(tmp_path / "a.toml")
    printed = cli("run", tmp_path / "a.toml").out
    assert ("Bills are paid before" in printed, "eadroom" in printed) == (True, False)


def test_the_tightest_week_counts_bills_that_were_not_paid():
    found = run(trader({"cash": 0})).summary()["tightest"]["acme"]
    assert (found["start"], found["end"]) == ("2027-01-11", "2027-01-17")
    assert (found["opening"], found["closing"]) == pytest.approx((70, -30))
    assert [tuple(x.values()) for x in found["items"]] == [
        ("debtor", "shop 0", pytest.approx(70)),
        ("scheduled", "=wages", pytest.approx(-130)),
        ("creditor", "mill", pytest.approx(-40)),
    ]


@pytest.mark.parametrize("case", range(1, 7))
def test_the_tightest_week_joins_the_net_cash_of_the_periods(case):
    result = run(chainsim.load(CASES / f"calendar-{case}.toml"))
    ends = {(x["firm"], x["end"].isoformat()): x for x in result.table("cash_forecast")}
    for firm, found in result.summary()["tightest"].items():
        total = found["opening"] + sum(x["amount"] for x in found["items"])
        assert total == pytest.approx(ends[firm, found["end"]]["net_cash"], abs=1e-6)


def test_the_tightest_week_is_shown_in_a_future_that_one_in_twenty_is_below(engine):
    scenario = trader().replace({"customers.*.demand": {"kind": "normal", "mean": 5, "sd": 2}})
    result = chainsim.simulate(scenario, 41, bands=True, paths=["net_cash"], engine=engine)
    found = result.summary()["tightest"]["acme"]
    first, last = ((date.fromisoformat(found[x]) - scenario.start).days for x in ("start", "end"))
    week = result.paths("acme", "net_cash")[:, first : last + 1]
    shown = week[found["replication"] - 1]
    assert (week.min(axis=1) < shown.min()).sum() == 2
    assert found["closing"] == pytest.approx(shown[-1])


def test_the_printed_amounts_add_up_with_the_small_parties_pooled(cli, tmp_path):
    trader(shops=9).save(tmp_path / "a.toml")
    lines = cli("run", tmp_path / "a.toml").out.partition("Net cash before")[2].splitlines()
    *parts, total = (float(x.split()[-1].replace(",", "")) for x in lines)
    assert (sum(parts), "from 4 others" in lines[-2]) == (total, True)


def test_a_saved_run_keeps_both_even_without_its_books(tmp_path):
    result = run(trader(), 3)
    result.save(tmp_path, books=False)
    loaded = chainsim.load_run(tmp_path)
    for name in "cash_weeks", "tightest":
        assert loaded.table(name) == result.table(name)
    assert ",'=wages," in (tmp_path / "tightest.csv").read_text()


def test_a_weekly_clock_has_a_tightest_period_and_no_second_table():
    result = run(trader(period="1 week"))
    assert result.summary()["tightest"]["acme"]["start"] == "2027-03-08"
    with pytest.raises(chainsim.InputError, match="a day or less"):
        result.table("cash_weeks")
