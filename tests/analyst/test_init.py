import itertools
import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

import chainsim

SAMPLES = Path(__file__).parents[2] / "scenarios" / "analyst"
FILES = {role: f"{role}.csv" for role in ("sales", "receivables", "payables", "settled")}
KNOWN = {"cash": 900, "stock": 70, "price": 12, "cost": 8, "fixed_cost": "700/week"} | {
    "supplier_terms": "net 14",
    "lead_time": "1 week",
}
UNDATED = "Customer,Invoice date,Amount\nA,2026-06-01,100\nB,2026-06-20,50\n"


@pytest.fixture(autouse=True)
def among_the_samples(tmp_path, monkeypatch):
    for file in FILES.values():
        shutil.copy(SAMPLES / file, tmp_path)
    monkeypatch.chdir(tmp_path)


def opening(draft):
    journal = chainsim.simulate(chainsim.load(draft)).table("journal")
    rows = [row for row in journal if row["period"] == 0]
    return {
        account: sum(x["debit"] - x["credit"] for x in rows if x["account"] in accounts)
        for account, accounts in {
            "cash": ["cash"],
            "inventory": ["inventory"],
            "receivables": ["receivables"],
            "payables": ["payables", "overdue"],
        }.items()
    }


def test_the_books_open_with_the_files_own_totals():
    draft = chainsim.init("elsewhere/my firm.toml", **FILES, **KNOWN)
    assert opening(draft) == {
        **{"cash": 900, "inventory": 560},
        **{"receivables": 20_568, "payables": -15_985.5},
    }
    scenario = chainsim.load(draft)
    assert (scenario.start, scenario.period) == (date(2026, 6, 29), "1 day")
    assert [link.terms for link in scenario.links] == ["net 14", "net 28"]
    assert scenario.customers["clients"].lateness.file == "../settled.csv"
    assert draft.to_fill_in == ()
    assert "FILL IN" not in draft.path.read_text()
    assert all(part in draft.notes[0] for part in ("78 weeks", "total 30,678", "held out"))


@pytest.mark.parametrize(
    "roles",
    [x for count in (1, 2, 3, 4) for x in itertools.combinations(FILES, count)],
    ids="+".join,
)
def test_any_subset_runs_as_it_stands_and_marks_the_rest(cli, roles):
    drafted = cli("init", *(x for role in roles for x in (f"--{role}", FILES[role])), "--json").json
    for role in FILES:
        assert any(f"(--{role})" in x for x in drafted["to_fill_in"]) == (role not in roles)
    marked = Path("scenario.toml").read_text().count("  # FILL IN: ")
    assert marked == len(drafted["to_fill_in"])
    done = cli("run", "scenario.toml", "--json")
    assert len(done.json["cash_forecast"]["company"]) == 91
    assert "stand-in values" in done.err
    assert cli("policy", "scenario.toml").code == 0


def test_the_warning_goes_with_the_last_mark(cli):
    path = chainsim.init(**FILES).path
    path.write_text(path.read_text().replace("# FILL IN:", "#"))
    assert "stand-in" not in cli("run", path).err


def test_an_undated_list_takes_its_day_from_the_other_file_or_the_flag():
    Path("list.csv").write_text(UNDATED)
    with pytest.raises(chainsim.InputError, match="--as-of"):
        chainsim.init(receivables="list.csv", customer_terms="net 30")
    both = chainsim.init(receivables="list.csv", payables="payables.csv", customer_terms="net 30")
    assert opening(both)["receivables"] == 150
    early = chainsim.init(
        "early.toml", receivables="list.csv", customer_terms="net 30", as_of="2026-06-10"
    )
    assert (opening(early)["receivables"], chainsim.load(early).start) == (100, date(2026, 6, 11))


def test_the_flag_overrides_the_day_in_a_title():
    assert opening(chainsim.init(payables="payables.csv", as_of="2026-06-05"))["payables"] == -4330


def test_an_ambiguous_file_is_refused_until_a_key_settles_it(cli):
    Path("list.csv").write_text("Customer,Due date,Amount\nA,01/02/2026,100\nB,03/04/2026,50\n")
    flags = ("init", "--receivables", "list.csv", "--as-of", "2026-01-15")
    refused = cli(*flags)
    assert (refused.code, Path("scenario.toml").exists()) == (2, False)
    assert "date_order" in refused.err
    assert "--key receivables." in refused.err
    assert "from 2026-02-01 to 2026-04-03" in cli(*flags, "--key", "date_order=day-first").out
    assert opening("scenario.toml")["receivables"] == 150


def test_order_lines_are_filtered_and_forecast_by_day(cli):
    days = (date(2026, 1, 5) + timedelta(n) for n in range(35))
    lines = [f"{day},{name},{n},9" for day in days for name, n in (('Mug "é"', 2), ("Cup", 5))]
    Path("lines.csv").write_text("Date,Item name,Sold,Left\n" + "\n".join(lines), encoding="utf-8")
    cli("init", "--sales", "lines.csv", "--column", "Sold", "--where", 'Item name=Mug "é"')
    scenario = chainsim.load("scenario.toml")
    assert scenario.start == date(2026, 2, 9)
    week = chainsim.simulate(scenario).table("periods")[:7]
    assert sum(day["demand"] for day in week) == pytest.approx(14, abs=1)


@pytest.mark.parametrize(
    ("peak", "given", "found"),
    [(500, None, True), (0, None, False), (500, 1, False), (0, 6, False)],
)
def test_a_season_is_found_where_the_history_shows_one(peak, given, found):
    months = itertools.product(range(2022, 2026), range(1, 13))
    rows = [f"{y}-{m:02},{100 + 12 * (y - 2022) + m + peak * (m == 12)}" for y, m in months]
    Path("months.csv").write_text("Month,Sales\n" + "\n".join(rows))
    draft = chainsim.init(sales="months.csv", season=given)
    scenario = chainsim.load(draft)
    assert ("yearly season" in draft.notes[0]) == found
    assert scenario.customers["clients"].demand.season == given
    assert scenario.period == ("1 month" if given else "1 day")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--sales", "absent.csv"], "no such file"),
        (["--sales", "sales.csv", "--period", "1 day"], "longer than"),
        (["--sales", "sales.csv", "--period", "1 year"], "at least 4 periods"),
        (["--sales", "sales.csv", "--season", "0"], "season"),
        (["--sales", "sales.csv", "--where", "Mug"], "NAME=VALUE"),
        (["--sales", "sales.csv", "--key", "decimals=,"], "did you mean 'decimal'"),
        (["--sales", "sales.csv", "--key", "sales.decimal=x"], "sales.decimal"),
        (["--sales", "sales.csv", "--key", "sales.column.x=1"], "sales.column.x"),
        (["--sales", "sales.csv", "--key", "payables.sheet=1"], "no 'payables' file"),
        (["--column", "Sold"], "no sales file"),
        (["--supplier-terms", "30"], "net 30"),
        (["--fixed-cost", "500"], "2000/month"),
        (["--period", "0 days"], "1 week"),
        (["--as-of", "30/06/2026"], "2025-06-30"),
        (["--cash", "-1"], "cannot be negative"),
        (["--drawn", "5"], "--overdraft"),
        (["--overdraft", "-5"], "leave out the sign"),
        (["--overdraft-rate", "9%"], "9%/year"),
        (["--lead-time", "end of month"], "lead_time"),
        (["--payroll", "9000"], "9000/month"),
        (["--payroll", "9,00/month"], "9000/month"),
        (["--rent", "900/week"], "when it is next paid"),
        (["--rent", "900/moon from 2026-01-01"], "did you mean 'month'"),
        (["--rent", "900/2 from 2026-01-01"], "needs a unit"),
        (["--tax", "900 on 31/01/2026"], "tax: '31/01/2026' is no date"),
        (["--on-order", "400"], "400 on 2025-07-03"),
        (["--payables", "payables.csv", "--in-transit", "4 on 2026-06-01"], "before the start"),
        (["--scheduled", "sales.csv"], "no column is called 'name'"),
        (["--by-party"], "--receivables"),
        (["--cost", "0"], "above 0"),
        (["--price", "nan"], "finite"),
        (["sales.csv", "--cash", "1"], "exists already"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(cli, flags, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = cli("init", *flags)
    assert done.code == 2
    assert cause in done.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_public_sales_and_ageing_reports(public_data):
    draft = chainsim.init(
        sales=public_data / "demand" / "champagne.csv",
        receivables=public_data / "invoices" / "ageing-ar.xlsx",
        payables=public_data / "invoices" / "ageing-ap.csv",
    )
    books = opening(draft)
    assert (books["receivables"], books["payables"]) == pytest.approx((5281.52, -1602.67))
    assert chainsim.load(draft).start == date(2025, 12, 22)


def test_a_public_invoice_list_gives_both_receivables_and_lateness(public_data):
    invoices = public_data / "invoices" / "settled-invoices.csv"
    draft = chainsim.init(receivables=invoices, as_of=date(2013, 6, 30))
    assert opening(draft)["receivables"] == pytest.approx(5119.85)
    assert chainsim.load(draft).customers["clients"].lateness.as_of == date(2013, 6, 30)
