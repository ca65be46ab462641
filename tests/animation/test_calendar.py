"""Dates, grace, scheduled sums, deposits and a drawn line, in the page and in figures."""

from datetime import date

import pytest

import chainsim
from tests.animation.test_player import CLASHES, ROWS, number
from tests.making import one_firm


@pytest.fixture(scope="module")
def squeezed():
    """Wages of 200 on 6 January are overdue from then, and past grace two days later."""
    return one_firm(
        {"cash": 0, "credit_line": {"limit": 30, "rate": 0, "drawn": 20}},
        buys={"terms": "30% on order + 70% end of month"},
        periods=21,
        period="1 day",
        start=date(2027, 1, 4),
        grace=2,
        receipts_first=True,
        scheduled=[
            {"firm": "acme", "name": "<b>wages", "amount": 200, "first": 3},
            {"firm": "acme", "name": "loan", "amount": 9, "first": 2, "kind": "inflow"},
        ],
    )


@pytest.mark.parametrize("size", ["laptop", "phone"])
def test_the_page_has_dates_and_waits_for_grace(watch, squeezed, size):
    page = watch(squeezed, size)
    assert "2027-01-08acme defaults." in page.text_content("#inspector")
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    assert page.text_content("#clock") == "2027-01-07"
    assert page.inner_text(".card:not(.outsider) .state") == "within grace"
    page.click(".card:not(.outsider) .name")
    assert {"<b>wages", "mill (deposit)"} <= {row[1] for row in page.evaluate(ROWS, "bills")}
    sheet = {row[0]: number(row[2]) for row in page.evaluate(ROWS, "balance")}
    assert sheet["credit_line"] == 30
    assert sheet["assets"] == pytest.approx(sheet["liabilities"] + sheet["equity"])
    assert page.evaluate(CLASHES) == []


def test_the_figure_of_a_run_has_dates_sums_and_grace(squeezed):
    figure = chainsim.plot(chainsim.simulate(squeezed))
    *_, money, late = figure.axes
    assert [x.get_text() for x in late.get_xticklabels()][:2] == ["2027-01-04", "2027-01-11"]
    lines = {x.get_label(): x.get_xydata().tolist() for x in money.lines}
    assert (lines["Out: <b>wages"], lines["Credit line drawn"][2]) == ([[3, 200]], [3, 30])
    assert [x.get_data().values.nonzero()[0][0] + 1 for x in late.patches] == [3, 5]


def test_periods_shorter_than_a_day_repeat_no_date(watch):
    scenario = one_firm(periods=9, period="0.25 day", start=date(2027, 1, 4))
    days = ["2027-01-04", "2027-01-05", "2027-01-06"]
    last = chainsim.plot(chainsim.simulate(scenario)).axes[-1]
    assert [x.get_text() for x in last.get_xticklabels()] == days
    ticks = watch(scenario).locator("#paper .plot").first.locator("text", has_text="2027")
    assert ticks.all_text_contents() == days
