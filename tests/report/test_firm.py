"""A firm's report has the figures of the other commands, and of cases worked by hand."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pytest

import chainsim
from tests.making import ROOT, link, one_firm, shock
from tests.report.reading import page_of, shows, value

STEP = 100  # to which the wholesaler's amounts are rounded


def written(day):
    return f"{day.day} {day:%b %Y}"


@pytest.fixture(scope="module")
def run(wholesaler):
    keywords = wholesaler.keywords
    return chainsim.simulate(wholesaler.scenario, bands=True, paths=["net_cash"], **keywords)


def test_the_answer_is_that_of_a_run(wholesaler, run):
    page, firm, paths = wholesaler.page, run.firms["company"], run.paths("company", "net_cash")
    lows, misses = paths.min(axis=1), int(run.values("company", "default_probability").sum())
    assert 0 < misses < 100
    assert shows(page.key["Chance of missing a payment"][0], misses / 100)
    assert f"{firm['default_probability'].high:.1%}" in page.key["Chance of missing a payment"][1]
    assert f"in {misses} of the 100 futures" in page.first
    assert shows(page.key["Lowest net cash"][0], lows.mean(), STEP)
    assert shows(page.key["Least headroom"][0], lows.mean() + 45000, STEP)
    assert f"it is −{-round(np.quantile(lows, 0.05), -2):,.0f} or lower" in page.first
    ((week, times),) = Counter((paths.argmin(axis=1) // 7).tolist()).most_common(1)
    start = written(date(2026, 7, 1) + timedelta(weeks=week))
    assert f"In {times}% of futures the low comes in the week from {start}" in page.first


def test_the_low_of_the_average_is_told_apart_from_the_average_low(wholesaler, run):
    paths = run.paths("company", "net_cash")
    line, low = (f"{-round(x, -2):,.0f}" for x in (paths.mean(0).min(), paths.min(1).mean()))
    assert f"falls only to −{line}, and not to −{low}" in wholesaler.page.first


def test_the_weeks_are_those_of_a_run(wholesaler, run):
    rows, weeks = wholesaler.page.rows("Week by week"), run.table("cash_weeks")
    assert list(rows) == [written(x["start"]) for x in weeks]
    for row, week in zip(rows.values(), weeks, strict=True):
        assert shows(row["Net cash at the end"], week["net_cash"], STEP)
        assert shows(row["Low end of range"], week["net_cash_p05"], STEP)
        assert shows(row["High end of range"], week["net_cash_p95"], STEP)
        assert shows(row["Lowest in the week"], week["lowest_net_cash"], STEP)
        assert shows(row["Least headroom"], week["lowest_headroom"], STEP)
        assert shows(row["Headroom in a bad future"], week["lowest_headroom_p05"], STEP)
        assert shows(row["Chance of a miss"], week["shortfall"])
        assert shows(row["Chance by then"], week["shortfall_by_then"])
    opening, *_, closing = run.table("tightest")
    amounts = [row[1] for row in wholesaler.page.tables["The tightest week"][1:]]
    assert f"This is the week from {written(opening['start'])}" in wholesaler.page.text
    assert shows(amounts[0], opening["amount"])
    assert shows(amounts[-1], closing["amount"])
    assert sum(map(value, amounts[:-1])) == pytest.approx(closing["amount"], abs=len(amounts) / 2)


def test_the_variants_are_those_of_compare(wholesaler):
    found = chainsim.compare(wholesaler.scenario, variants=True, **wholesaler.keywords)
    rows = wholesaler.page.rows("Each variant beside the base")
    assert list(rows) == ["As it stands", "net 90", "net 90, more credit"]
    for row, case, limit in zip(rows.values(), found.variants, (45e3, 45e3, 110e3), strict=True):
        firm = case.firms["company"]
        assert shows(row["Chance of missing a payment"], firm["default_probability"].mean)
        assert shows(row["Lowest net cash"], firm["lowest_net_cash"].mean, STEP)
        assert shows(row["Least headroom"], firm["lowest_net_cash"].mean + limit, STEP)
    _, *details = wholesaler.page.tables["How sure each change from the base is"]
    measures = "default_probability", "lowest_net_cash", "final_working_capital"
    changes = [x.differences["company"][y] for x in found.variants[1:] for y in measures]
    for (*_, mean, ends), change in zip(details, changes, strict=True):
        texts = [mean, *ends.split(" to ")] if " to " in ends else [mean]
        for text, exact in zip(texts, change, strict=False):
            assert value(text) == pytest.approx(exact, rel=0.05, abs=0.001)
    assert "terms of sales by company to Northway Stores: net 90" in wholesaler.page.text


def test_the_back_test_is_that_of_the_command(wholesaler):
    tracks = chainsim.backtest(wholesaler.scenario).tracks
    titles = "Units sold: 9 customers", "Cash from open invoices: 9 customers"
    for title, track in zip(titles, tracks, strict=True):
        for row, score in zip(wholesaler.page.rows(title).values(), track.scores, strict=True):
            assert shows(row["Error"], score.error / score.actual)
            assert shows(row["Simple rule's error"], score.naive_error / score.actual)
            assert shows(row["Bias"], score.bias / score.actual)
            assert shows(row["Range held"], score.held)
    assert "Allow a wider margin" in wholesaler.page.first


def test_the_exposures_add_up_to_the_books(wholesaler):
    """The files hold 123,768 of invoices, of which 2,568 is doubtful, and 57,600 of bills."""
    page = wholesaler.page
    assert page.rows("Customers and other debtors")["Total"]["Owed at the start"] == "121,200"
    assert page.rows("Suppliers and other creditors")["Total"]["Owed at the start"] == "57,600"
    assert "Doubtful invoices are left out" in page.text
    assert page.rows("Scheduled payments and receipts")["payroll"]["In all"] == "−52,000"


def test_notes_name_files_without_their_folders_or_keys(wholesaler):
    assert "Demand (several parties): sales.csv: used 52 rows" in wholesaler.page.text
    assert "Read this first" not in wholesaler.page.text
    for private in ("analyst", "links.", "replications met", "`"):
        assert private not in wholesaler.page.text


def short_of_cash(**keys):
    """From 20 it earns 10 a period, and owes 75 in the third: it has 30, 40, -25, -15, -5, 5."""
    firm = {"cash": 20, "credit_line": {"limit": keys.pop("limit", 0)}}
    tax = {"firm": "acme", "name": "tax", "amount": 75, "first": 3}
    return one_firm(firm, scheduled=[tax], receipts_first=True, **keys)


def test_a_certain_outcome_has_no_chances(tmp_path):
    page = page_of(short_of_cash(limit=10), tmp_path)
    assert page.key["Misses a payment"] == ["Yes", "first in period 3"]
    assert page.key["Lowest net cash"] == ["−25", "in period 3"]
    assert page.key["Least headroom"][0] == "−15"
    cash = [x["Net cash at the end"] for x in page.rows("Period by period").values()]
    assert cash == ["30", "40", "−25", "−15", "−5", "5"]
    assert "The most overdue at once is 15" in page.first
    assert "Any late bill counts" in page.first
    assert "future" not in page.text
    assert "untested against the past" in page.first
    assert "No back-test" in page.text


def test_a_bill_paid_within_the_grace_is_not_missed(tmp_path):
    page = page_of(short_of_cash(grace="3 weeks", period="1 week", start="2026-01-05"), tmp_path)
    assert page.key["Misses a payment"] == ["No", "by 15 Feb 2026"]
    assert page.key["Lowest net cash"] == ["−25", "in the week from 19 Jan 2026"]
    assert "if it is unpaid 3 weeks after it is due" in page.first
    assert "There is no credit line" in page.first


def test_a_warm_up_is_left_out(tmp_path):
    page = page_of(short_of_cash(warm_up=3), tmp_path)
    assert page.key["Lowest net cash"] == ["−15", "in period 4"]
    assert list(page.rows("Period by period")) == ["Period 4", "Period 5", "Period 6"]


def test_a_bankrupt_firm_has_no_headroom(tmp_path):
    scenario = short_of_cash(limit=10).replace({"firms.acme.fails_after": 2})
    page = page_of(scenario, tmp_path)
    assert page.key["Goes bankrupt"][0] == "Yes"
    assert "It goes bankrupt in period 4." in page.first
    assert "Least headroom" not in page.text


def test_a_variant_may_change_the_horizon(tmp_path):
    variants = {"shorter": {"periods": 2}, "rich": {"firms.acme.cash": 60}}
    page = page_of(short_of_cash(variants=variants), tmp_path)
    rows = page.rows("Each variant beside the base")
    assert [x["Lowest net cash"] for x in rows.values()] == ["−25", "30", "15"]
    assert rows["rich"]["Gain or loss"] == "+40"
    assert "'shorter' has another number of periods" in page.first


def test_one_replication_is_not_called_a_forecast(tmp_path):
    page = page_of(chainsim.load(ROOT / "scenarios" / "firm.toml"), tmp_path, 1)
    assert "This is one possible future" in page.first
    assert "Chance" not in page.text
    assert "interval" not in page.text


def test_the_warnings_of_a_run_come_first(tmp_path):
    samples = ROOT / "scenarios" / "analyst"
    chainsim.init(tmp_path / "own.toml", receivables=samples / "receivables.csv")
    page = page_of(chainsim.load(tmp_path / "own.toml"), tmp_path, 20)
    assert page.first.index("marked FILL IN in own.toml") < page.first.index("Lowest net cash")
    assert "Only 20 futures" in page.first
    page = page_of(chainsim.load(ROOT / "scenarios" / "firm.toml"), tmp_path, 100)
    assert page.first.index("The length of a period may decide") < page.first.index("Lowest net")
    assert "a bill can be missed with headroom showing" in page.first


def test_a_doubt_about_the_inputs_comes_first(tmp_path):
    scenario = one_firm(shocks=[shock("outage", "mill", 99)]).replace({"links.1.price": None})
    first = page_of(scenario, tmp_path).first
    assert "Sales by mill to acme: no price, so its goods are free" in first
    assert "starts after the last period" in first


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"firm": {"credit_line": {"limit": 5, "drawn": 9}}}, "more is drawn than the limit"),
        ({"shocks": [shock("cash-loss", "acme", 2)]}, "no cash is lost"),
    ],
)
def test_a_key_that_cannot_mean_what_it_says_comes_first(keys, told, tmp_path):
    assert told in page_of(one_firm(**keys), tmp_path).first


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"party": "Ash"}, "no link takes the open invoices of Elm"),
        ({"party": "Oak"}, "has no party 'Oak'"),
        ({"as_of": "2026-01-10"}, "the file is as of 2026-01-10"),
    ],
)
def test_a_file_that_does_not_fit_the_scenario_comes_first(keys, told, tmp_path):
    (tmp_path / "owed.csv").write_text(
        "Customer,Due date,Amount\nAsh,2026-02-05,10\nElm,2026-02-07,7\n"
    )
    owed = {"open_invoices": {"file": str(tmp_path / "owed.csv"), **keys}}
    assert (
        told in page_of(one_firm(sells=owed, period="1 week", start="2026-01-26"), tmp_path).first
    )


def test_a_file_that_reads_two_ways_comes_first(tmp_path):
    rows = "Customer,Due date,Amount,Status\nAsh,2026-02-05,10,Open\nElm,2026-02-07,7,Parked\n"
    (tmp_path / "owed.csv").write_text(rows)
    owed = {"open_invoices": {"file": str(tmp_path / "owed.csv")}}
    page = page_of(one_firm(sells=owed, period="1 week", start="2026-01-26"), tmp_path)
    assert page.first.index("This run takes it that") < page.first.index("Lowest net cash")


def test_a_short_history_is_given_as_the_cause_of_no_back_test(tmp_path):
    (tmp_path / "sales.csv").write_text("10\n12\n9\n11\n")
    demand = {"kind": "forecast", "file": str(tmp_path / "sales.csv")}
    page = page_of(one_firm(customer={"demand": demand}), tmp_path, 5)
    assert "the records are too short" in page.first
    assert "whole periods of sales" in page.text


def test_sixty_customers_and_a_long_run_are_cut_short(tmp_path):
    names = [f"c{n}" for n in range(1, 61)]
    sales = [link("acme", x, 2, terms=1, open_invoices=[n]) for n, x in enumerate(names, 1)]
    customers = {x: {"demand": {"kind": "constant", "mean": 0.1}} for x in names}
    tax = {"firm": "acme", "name": "tax", "amount": 5000, "first": 58}
    links = [link("mill", "acme"), *sales]
    page = page_of(
        one_firm(periods=60, customers=customers, links=links, scheduled=[tax]), tmp_path
    )
    owed = {x: y["Owed at the start"] for x, y in page.rows("Customers and other debtors").items()}
    assert list(owed) == [*names[:-11:-1], "50 more", "Total"]
    assert (owed["50 more"], owed["Total"]) == ("1,275", "1,830")
    assert "These are the 10 largest, of 60." in page.text
    assert list(page.rows("Period by period"))[-2:] == ["Period 53", "Period 58"]
    assert "the first 53 of 60 periods" in page.text
