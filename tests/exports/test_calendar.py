"""Books and exports of a dated firm with scheduled sums, a deposit and a drawn line."""

from datetime import date

import networkx
import openpyxl
import pytest
from beancount import loader

import chainsim
from chainsim.results.ageing import bucket_names, bucket_of
from chainsim.scenario.units import Calendar
from tests.making import one_firm

TERMS = "30% on order + 70% end of month"


@pytest.fixture(scope="module")
def result():
    sums = [
        ("=cmd", "expense", 7, {"every": 2}),
        ("Net income", "expense", 5, {}),
        ('<b>"x', "income", 3, {}),
        ("loan", "inflow", 50, {}),
        ("loan", "outflow", 4000, {"first": 6}),
    ]
    scenario = one_firm(
        {"credit_line": {"limit": 30, "rate": 0, "drawn": 20}},
        buys={"terms": TERMS},
        period="1 day",
        start=date(2027, 1, 28),
        scheduled=[
            {"firm": "acme", "name": name, "kind": kind, "amount": amount, "first": 1} | more
            for name, kind, amount, more in sums
        ],
    )
    return chainsim.simulate(scenario, bands=True)


def test_each_sum_has_its_own_lines_and_the_statements_add_up(result, tmp_path):
    chainsim.export(result, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    income, flow = (
        {row[1]: row[2] for row in list(book[x].values)[1:]}
        for x in ("Income statement", "Cash flow")
    )
    assert {x: y for x, y in income.items() if x.startswith("Scheduled")} == {
        'Scheduled: <b>"x': 3,
        "Scheduled: =cmd": 21,
        "Scheduled: Net income": 5,
    }
    assert income["Net income"] == 60 + 3 - 21 - 5
    assert (flow["Paid: =cmd"], flow["Received: loan"]) == (-21, 50)
    assert -4000 < flow["Paid: loan"] < -1000  # what was paid, and not what was due
    assert flow["Opening cash"] + flow["Net cash flow"] == pytest.approx(flow["Closing cash"])
    sheet = {row[1]: row[-1] for row in book["Balance sheet"].values}
    assert sheet["Total assets"] == pytest.approx(sheet["Total liabilities"] + sheet["Equity"])
    assert {x.data_type for row in book["Tightest"] for x in row if x.value == "=cmd"} == {"s"}
    assert book["Cash by week"].max_row == 2


def test_beancount_takes_the_new_accounts(result, tmp_path):
    chainsim.export(result, tmp_path / "a.beancount")
    entries, errors, _ = loader.load_file(str(tmp_path / "a.beancount"))
    assert errors == []
    assert {'<b>"x', "payment: =cmd"} <= {getattr(x, "narration", "") for x in entries}


def test_graphml_has_the_terms_as_written(result, tmp_path):
    chainsim.export(result, tmp_path / "a.graphml")
    edge = networkx.read_graphml(tmp_path / "a.graphml").edges["mill", "acme"]
    assert (edge["terms_written"], edge["invoiced"]) == (TERMS, pytest.approx(60))


def test_a_notebook_dates_the_first_default(result):
    assert "<td>First default, median date</td><td>2027-02-02</td>" in result._repr_html_()


def test_ageing_on_a_daily_clock_counts_days():
    daily = Calendar(1.0)
    found = [bucket_names(daily)[bucket_of(age, daily)] for age in (0, 30, 31, 90, 91)]
    assert found == ["not yet due", "1-30 days", "31-60 days", "61-90 days", "over 90 days"]
