from datetime import date

import pytest

from chainsim.core.errors import InputError
from chainsim.tables import InvoiceFile, OpenInvoice, read_lateness, read_open_invoices

DAY = date(2024, 3, 31)


def amounts(found):
    return [(item.party, item.amount) for item in found.items]


def test_a_summary_gives_each_bucket_a_due_date(samples):
    found = read_open_invoices(InvoiceFile(file="ageing-summary.csv"), samples, date(2030, 1, 1))
    assert (found.as_of, found.total) == (DAY, 2040.5)
    assert [(item.party, (item.due - DAY).days, item.amount) for item in found.items] == [
        ("West branch", -61, 40),
        ("East branch", -45, 80),
        ("Café Nord", -15, 300),
        ("Café Nord", 15, 1200.5),
        ("West branch", 15, 20),
        ("Total Tools", 15, 400),
    ]
    assert "'Current' on 2024-04-15" in found.report


def test_buckets_count_from_the_reports_own_date(samples):
    source = InvoiceFile(file="ageing-summary.csv", as_of=date(2024, 4, 10), terms_days=60)
    found = read_open_invoices(source, samples, None)
    assert (found.as_of, found.items[-1].due) == (date(2024, 4, 10), date(2024, 4, 30))


@pytest.mark.parametrize(
    ("heading", "days"),
    [
        ("31-60 days", 45),
        ("31 to 60", 45),
        ("Days_31_60", 45),
        ("> 90", 91),
        ("Over 90 days past due", 91),
        ("120+", 120),
        ("< 1 Month", 15),
        ("2 Months", 75),
    ],
)
def test_names_of_buckets(open_invoices, heading, days):
    (item,) = open_invoices(f",Not yet due,{heading} / Mill,,5", DAY).items
    assert (DAY - item.due).days == days


def test_a_detail_report_uses_open_balances(samples):
    found = read_open_invoices(InvoiceFile(file="ageing-detail.csv"), samples, None)
    assert found.as_of == DAY
    assert found.items == (
        OpenInvoice("Mill Supplies", date(2024, 3, 15), 1000),
        OpenInvoice("Crate Works", date(2024, 4, 19), 250.75),
    )


def test_a_list_holds_what_was_issued_and_not_yet_settled(samples):
    def open_on(day, **keys):
        return amounts(read_open_invoices(InvoiceFile(file="invoices.csv", **keys), samples, day))

    assert open_on(DAY) == [("Café Nord", 300), ("Harbour Stores", 1850)]
    assert open_on(date(2024, 2, 13)) == [("Café Nord", 1200.5)]
    assert open_on(date(2024, 2, 14)) == []
    assert open_on(DAY, where={"Customer": "Café Nord"}) == [("Café Nord", 300)]


@pytest.mark.parametrize(
    "text",
    [
        "Vendor,Due,Amount,Paid / A,2024-04-01,10,4 / B,2024-04-02,5,5",
        "Vendor,Due date,Amount,Paid / A,2024-04-01,6,No / B,2024-04-02,5,Yes",
        "Vendor,Due date,Amount,Paid / A,2024-04-01,6,0 / B,2024-04-02,5,1",
        "Vendor,Due date,Amount EUR,Status / A,2024-04-01,6,Open / B,2024-04-02,5,Void",
        "Vendor,Date,Terms,Amount / A,2024-03-02,2/10 net 30,6",
        "Vendor,Due date,Amount / A,2024-04-01,-6",
        "Vendor,Type,Due date,Amount / A,Bill,2024-04-01,10 / A,Credit note,2024-03-01,4",
        "Vendor,Due date,Amount / A,2024-04-01,10 / B,2024-03-01,-4",
        "Vendor,Due date,Amount,Balance,Paid on / A,2024-04-01,10,6,2024-03-05",
        "No,Due date,Amount / A / 17,2024-04-01,6 / Total A,,6 / Total,,6",
    ],
)
def test_ways_to_owe_six(open_invoices, text):
    assert open_invoices(text, DAY).items == (OpenInvoice("A", date(2024, 4, 1), 6),)


def test_columns_can_be_named(open_invoices):
    keys = {"party_column": "Who", "date_column": "When", "amount_column": "What"}
    found = open_invoices("Who,When,What / A,2024-03-22,6", DAY, terms_days=10, **keys)
    assert found.items == (OpenInvoice("A", date(2024, 4, 1), 6),)


def test_the_date_of_printing_is_the_last_resort(open_invoices):
    text = 'Vendor,Current,1-30 / A,5, / "Friday, March 29, 2024 11:29 PM GMT"'
    assert open_invoices(text).as_of == date(2024, 3, 29)
    assert open_invoices(text, DAY).as_of == DAY


def test_the_rows_settle_the_order_of_the_titles_date(open_invoices):
    text = "As at 01/04/2024 / Vendor,Due date,Amount / A,30/04/2024,5"
    assert open_invoices(text).as_of == date(2024, 4, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Vendor,Current,1-30 / A,5,1 / Total,5,2", "row 3: the file's total is 7, but .* 6"),
        ("Vendor,Due date,Amount / A,2024-04-01,5 / Total,,9", "row 3: the file's total is 9"),
        ("Vendor,Current,1-30,Total / A,5,1,8", "row 2: the total for 'A' is 8"),
        ("Current,1-30 / 5,1", "`party_column`"),
        ("Vendor,Date,Amount / A,2024-03-01,5", "no due dates.*terms_days = 30"),
        ("Vendor,Due date,Memo / A,2024-04-01,Tea", "`amount_column`"),
        ("Vendor,Due date,Amount / A,2024-04-01,5 / Total Tools,,7", "row 3: .* no due date"),
        ("Vendor,Due date,Amount / A,2024-04-31,5", "row 2: '2024-04-31' .* is no date"),
        ("Vendor,Due date,Amount / A,2024-04-01,", "row 2: there is no amount"),
        ("Vendor,Due date,Amount,Balance / A,2024-04-01,5,15", "row 2: .*running balance"),
        (
            "Vendor,Due,Amount,Currency / A,2024-04-01,5,EUR / B,2024-04-01,5,USD",
            "'EUR', 'USD' .*where = . Currency",
        ),
        ("Vendor,Due date,Amount", "no rows"),
    ],
)
def test_faults_name_the_file_and_the_cause(open_invoices, text, message):
    with pytest.raises(InputError, match=f"(?s)table.csv.*{message}"):
        open_invoices(text, DAY)


def test_a_list_with_no_date_of_its_own_needs_one(samples):
    with pytest.raises(InputError, match="as_of = "):
        read_open_invoices(InvoiceFile(file="invoices.csv"), samples, None)


def test_lateness(samples):
    found = read_lateness(InvoiceFile(file="invoices.csv"), samples)
    assert (found.days, found.amounts) == ((10, 12, 0), (1200.5, 300, 450.25))
    assert found.usual_terms_days == 30
    assert read_lateness(InvoiceFile(file="invoices.csv", as_of=DAY), samples).days == (10, 0)
    with pytest.raises(InputError, match="`settled_column`"):
        read_lateness(InvoiceFile(file="ageing-detail.csv"), samples)
