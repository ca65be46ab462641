from datetime import date, timedelta

import pytest

from chainsim.core.errors import InputError
from chainsim.tables import SalesFile, read_sales

MONTH, QUARTER = 365 / 12, 365 / 4
GAP = "Month,Sales / 2024-01,10 / 2024-04,40"


def daily(first, quantities):
    rows = (f"{first + timedelta(at)},{quantity}" for at, quantity in enumerate(quantities))
    return " / ".join(["Date,Units", *rows])


def test_a_row_a_month(samples):
    found = read_sales(SalesFile(file="monthly.csv"), samples, None)
    assert found.values == (1200, 1850.5, 940, 1010, 1125, 1300)
    assert (found.first, found.next_start) == (date(2023, 11, 1), date(2024, 5, 1))
    assert found.period_days == MONTH
    assert found.report.endswith(
        "monthly.csv: used 6 rows and skipped none; "
        "6 months of 'Units' from 2023-11-01 to 2024-04-30, total 7,425.50. "
        "Columns: date 'Month', quantity 'Units'."
    )


@pytest.mark.parametrize("text", ["5 / 7 / 9", "Sales / 5 / 7 / 9 / Source: the till, by day"])
def test_a_bare_column_takes_the_scenarios_period(sales, text):
    found = sales(text)
    assert (found.values, found.period_days, found.first) == ((5, 7, 9), None, None)
    assert (sales(text, 14).values, sales(text, 14).period_days) == ((5, 7, 9), 14)


@pytest.mark.parametrize(
    ("labels", "first", "period_days"),
    [
        ("Dec-23|Jan-24|Feb-24", date(2023, 12, 1), MONTH),
        ("12/2023|1/2024|2/2024", date(2023, 12, 1), MONTH),
        ("202312|202401|202402", date(2023, 12, 1), MONTH),
        ("Dez 2023|Jän 2024|février 2024", date(2023, 12, 1), MONTH),
        ("12/31/23|1/31/24|2/29/24", date(2023, 12, 1), MONTH),
        ("01/12/2023|01/01/2024|01/02/2024", date(2023, 12, 1), MONTH),
        ("Q4_99|Q1_00|Q2_00", date(1999, 10, 1), QUARTER),
        ("2024-03-31|2024-06-30|2024-09-30", date(2024, 1, 1), QUARTER),
        ("2021|2022|2023", date(2021, 1, 1), 365),
        ("2020-W52|2020-W53|2021-W01", date(2020, 12, 21), 7),
        ("3 Jan 2024|10th January 2024|Wed 17 Jan 2024", date(2024, 1, 3), 7),
        ("01.02.2024|02.02.2024|03.02.2024", date(2024, 2, 1), 1),
        ("45292|45293|45294.5", date(2024, 1, 1), 1),
        ("2024-01-01T23:00:00+01:00|2024-01-02 9:05 PM|20240103", date(2024, 1, 1), 1),
        ("1-11|1-12|2-1", None, MONTH),
        ("Nov|Dec|Jan", None, MONTH),
        ("Week 1|Week 2|Week 3", None, 7),
    ],
)
@pytest.mark.parametrize("newest_first", [False, True])
def test_ways_to_name_a_period(sales, labels, first, period_days, newest_first):
    rows = [f"{label},{at}" for at, label in enumerate(labels.split("|"), 5)]
    found = sales(" / ".join(["Date,Sales", *(rows[::-1] if newest_first else rows)]))
    assert (found.values, found.first, found.period_days) == ((5, 6, 7), first, period_days)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Month,Sales / 2023,12,5 / 2024,1,6 / 2024,2,7",
        "Mês;Ano;Vendas / DEZ;2023;5 / JAN;2024;6 / FEV;2024;7",
        "Year,Week,Qty / 2023,52,5 / 2024,1,6 / 2024,2,7",
        "period,demand / 1,5 / 2,6 / 3,7",
        "2024-01,5 / 2024-02,6 / 2024-03,7",
        ",month,y / 0,2024-01,5 / 1,2024-02,6 / 2,2024-03,7",
        "Month,Sales,Units in stock,Price / 2024-01,5,1,2 / 2024-02,6,1,2 / 2024-03,7,1,2",
        "Item,2021,2022,2023,Total / Bolt,5,6,7,18 / Total,5,6,7,18",
        "Item,Jan-24,Feb-24,Mar-24,Q1 2024 / Bolt,5,6,7,18",
        "Year,Q1,Q2,Q3,Q4 / 2023,,,5,6 / 2024,7,,,",
        "Quarter,2023,2024 / Q1,,7 / Q2,, / Q3,5, / Q4,6,",
        "Month,Sales / 2024-01,5 / 2024-02,6 / Winter total,11 / 2024-03,7 / ,18 / Average,6",
        "Month,Shop,Qty / 2024-01,A,2 / 2024-01,B,3 / 2024-01,Total,5 / 2024-02,A,6 / 2024-03,A,7",
        "Date,Item,Qty / 2024-01-01,Total Care,5 / 2024-01-02,Mug,6 / 2024-01-03,Total,7",
        "Store,12 / Month,Sales / 2024-01,5 / Month,Sales / 2024-02,6 / 2024-03,7 / 2024-04,",
    ],
)
def test_layouts(sales, text):
    assert sales(text).values == (5, 6, 7)


def test_periods_across_the_columns(samples):
    def values(part):
        return read_sales(SalesFile(file="across.csv", where={"part": part}), samples, None).values

    assert values("Hinge") == (7, 8, 9)
    assert values(["bolt", "Latch"]) == (1503, 1200.5, 2, 901)
    with pytest.raises(InputError, match=r'(?s)3 rows each hold a series.*Part = "Bolt"'):
        read_sales(SalesFile(file="across.csv"), samples, None)


def test_order_lines_are_filtered_and_summed(samples):
    found = read_sales(SalesFile(file="order-lines.csv", where={"Product": "cafe mug"}), samples, 7)
    assert found.values == (1230, 40, 60)
    assert (found.first, found.next_start) == (date(2024, 1, 1), date(2024, 1, 22))
    assert "used 5 rows and skipped 2" in found.report


def test_a_week_without_order_lines_is_a_zero_that_is_reported(samples):
    found = read_sales(SalesFile(file="order-lines.csv", where={"Product": "Tea pot"}), samples, 7)
    assert found.values == (4, 0, 2)
    assert "the week from 2024-01-08, was counted as zero" in found.report


def test_order_lines_run_to_the_end_of_the_file_and_its_dates_settle_their_order(sales):
    text = "Order,Date,SKU,Qty / 1,02/01/2024,17850.0,5 / 2,31/03/2024,2.0,1"
    assert sales(text, MONTH, where={"SKU": 17850}).values == (5, 0, 0)


def test_months_are_summed_into_calendar_quarters(samples):
    found = read_sales(SalesFile(file="monthly.csv"), samples, QUARTER)
    assert found.values == (3050.5, 3075, 1300)
    assert found.coverage == (61 / 92, 30 / 91)
    assert "first period is only partly covered (61 of 92 days)" in found.report


def test_weeks_start_on_monday_unless_the_days_make_whole_weeks(sales):
    wednesday = date(2024, 1, 3)
    assert sales(daily(wednesday, [1] * 14), 7).values == (7, 7)
    assert sales(daily(wednesday, [1] * 13), 7).values == (5, 7, 1)


def test_a_week_that_spans_two_months_is_shared_by_its_days(sales):
    found = sales("Week ending,Qty / 2024-01-28,70 / 2024-02-04,7 / 2024-02-11,14", MONTH)
    assert found.values == pytest.approx((73, 18))


def test_a_period_of_30_days_takes_months_as_they_are(sales):
    found = sales("Month,Sales / 2024-01,1 / 2024-02,2", 30)
    assert (found.values, found.period_days) == ((1, 2), 30)


def test_missing_periods_are_filled_as_asked(sales):
    assert sales(GAP, missing="zero").values == (10, 0, 0, 40)
    found = sales(GAP, missing="interpolate")
    assert found.values == (10, 20, 30, 40)
    assert "2 periods without a figure" in found.report


def test_net_returns_come_off_the_sales_before(sales):
    found = sales("-1 / 10 / 3 / -5 / 8")
    assert found.values == (0, 8, 0, 0, 8)
    assert "returns exceed sales in 2 periods" in found.report.lower()
    assert "but for 1 with no sale before it" in found.report


def test_keys_settle_what_the_file_leaves_open(sales):
    days = "Date,Qty / 01/01/2024,1 / 01/02/2024,2 / 01/03/2024,3"
    assert sales(days, date_order="day-first").period_days == MONTH
    assert sales(days, date_order="month-first").period_days == 1
    assert sales("Month;Qty / 2024-01;1.200", decimal=",").values == (1200,)
    assert sales("Month;Qty / 2024-01;1.200", decimal=".").values == (1.2,)
    assert sales("1,10 / 2,12", decimal=",").values == (1.1, 2.12)
    assert sales("Month,North,South / 2024-01,1,2", column="south").values == (2,)
    assert sales("J,Mo.,N / 2024,2,1", date_column=["J", "Mo."]).first == date(2024, 2, 1)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (GAP, {}, "row 2: the month 2024-02 is missing.*missing = "),
        ("Month,Q'ty / 2024-01,1 / 2024-02, / 2024-03,3", {}, "row 3: the month 2024-02 has no"),
        ("5 / n/a / 7", {}, "row 2: period 2 has no quantity"),
        ("5 / 7 / 1o", {}, "row 3: '1o' .* is no number"),
        ("Month,Sales / 2024-01,1 / 2024-01,2", {}, "row 3: .* is in row 2 too"),
        ("Month,Sales / 2024-01,1 / 2024-13,2", {}, "row 3: .*'2024-13'.*no date"),
        ("Month,Sales / 2024-01,1,200", {}, "row 2: .* more cells than the header"),
        ('Month,Sales / "2024-01,1 / "2024-02",2', {}, "row 2: .* never closed"),
        ("Month;Sales / 2024-01;1,200", {}, "row 2: '1,200' .*decimal = "),
        ("Month;Sales / 2024-01;1,5 / 2024-02;2.5", {}, "row 3: '2.5' .*`decimal`"),
        ("Month,Sales / 2024-01,$1 / 2024-02,€2", {}, "row 3: .* different units"),
        ("Date,Qty / 01/02/2024,1 / 01/03/2024,2", {}, "row 2: '01/02/2024' .*date_order"),
        ("Date,Qty / 13/02/2024,1 / 02/14/2024,2", {}, "row 3: '02/14/2024' .*`date_order`"),
        ("Month,Qty / 2024-01,1 / 2024-02,1 / Q1 2024,5", {}, "row 4: .* no sum of the others"),
        ("Month,North,South / 2024-01,1,2", {}, "'North', 'South' .*column = "),
        ("Month,Unit price / 2024-01,3", {}, "no column of quantities"),
        ("Packed,Shipped,Qty / 2024-01-01,2024-01-02,1", {}, "date_column = "),
        ("Month,Sales / 2024-01,1", {"column": "Sale"}, "did you mean 'Sales'"),
        ("Item,Qty / Mug,1", {"where": {"Item": "Mugs"}}, "did you mean 'Mug'"),
        ("Month,Sales / 2024-01,1", {"period_days": 7}, 'covers a month.*period = "1 month"'),
        ("Date,Qty / 2024-01-01,1", {"period_days": 2.5}, "whole number of days"),
        ("-4 / -5", {}, "sum to -9"),
        ("Month,Sales", {}, "no rows with a quantity"),
        ("", {}, "is empty"),
    ],
)
def test_faults_name_the_file_and_the_cause(sales, text, keys, message):
    with pytest.raises(InputError, match=f"(?s)table.csv.*{message}"):
        sales(text, **keys)
