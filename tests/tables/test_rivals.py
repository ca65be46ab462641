"""What arithmetic settles, what is asked, and what is not worth asking."""

from datetime import date

import pytest

from chainsim.core.errors import InputError
from chainsim.tables import Unsettled, opening
from tests.tables.answering import from_the_flags, from_the_scenario_line

DAY, D = date(2025, 4, 30), "2025-04-20"
OWED = "Customer,Due date,Amount"
MON, TUE, WED = "2025-01-06", "2025-01-07", "2025-01-08"


@pytest.fixture
def read(open_invoices, sales):
    def either(text, **keys):
        is_sales = text.startswith("Date")
        return (sales(text, 7, **keys) if is_sales else open_invoices(text, DAY, **keys)).reading

    return either


@pytest.mark.parametrize(
    ("text", "total"),
    [
        (f"{OWED},Tax,Ka / A,{D},100,20,120 / B,{D},50,10,60", 180),
        (f"{OWED},Ka,Total / A,{D},100,20,120 / B,{D},50,10,60 / B,{D},10,2,12", 192),
        (f"{OWED},Paid,Ka / A,{D},100,30,70 / B,{D},50,0,50", 120),
        (f"{OWED},Ka,Ko,Status / A,{D},100,30,70,Open / B,{D},50,50,0,Paid", 70),
        (f"{OWED},Payment / A,{D},100,-30 / B,{D},50,", 120),
        (f"{OWED},Balance / A,{D},100,100 / A,{D},-30,70 / A,{D},50,120", 120),
        (f"Customer,Due date,Amount due,Paid,Ka / A,{D},100,100,0 / B,{D},50,10,40", 40),
        (f"{OWED},Amount due,Paid / A,{D},7,7,7 / B,{D},8,8,8 / C,{D},9,9,9 / B,{D},5,5,0", 5),
        (f"{OWED},Amount due,Paid / A,{D},8,4,4 / B,{D},6,3,3 / C,{D},2,1,1", 8),
        (f"Customer,Due date,Debit,Credit,Balance / A,{D},9,,9 / A,{D},,3,6 / A,{D},5,,11", 11),
        (f"Customer,Due date,Ka / A,{D},100 / B,{D},50", 150),
        (
            f"Customer,No,Due date,Amount,Line amount / A,7,{D},100,60 / a ,7,{D} 09:00,100.0,40",
            100,
        ),
        (f"{OWED} / A,{D},100 / B,{D},50 / Sum of all,{D},150", 150),
        (f"{OWED},Type / A,{D},-100,Bill / A,{D},-50,Bill / A,{D},20,Vendor credit", 130),
        (f"{OWED},Type / A,{D},100,Invoice / A,{D},30,Return / Total,,70,", 70),
        ("Customer,Current,1-30,31-60,Ka / A,10,20,30,50", 60),
        (
            "Customer,Ka,Ko,Amount / A,2025-01-01,2025-01-31,1 / A,2025-01-05,2025-02-04,5"
            " / B,2025-02-01,2025-02-15,9",
            15,
        ),
        (f"Date,Sales,Price,Ka / {MON},50,10,5 / {TUE},72,12,6", 11),
        (f"Date,Amount sold,Unit price,Ka / {MON},50,10,5 / {TUE},72,12,6", 11),
        (f"Date,Sales,Units to date / {MON},5,5 / {TUE},2,7 / {WED},3,10", 10),
        (f"Date,Qty,Status / {MON},5,Completed / ,7,Draft / {TUE},2,Draft", 5),
        (f"Date,Qty,Status / {MON},5,Completed / {TUE},-2,Cancelled", 3),
        (f"Customer,Due date,amount_cents / A,{D},10000 / B,{D},2050", 120.5),
        (f"Date,Order,Product,Qty / {MON},11,Mug,2 / ,11,Jug,2 / ,11,Cup,1 / {TUE},12,Mug,7", 12),
        (f"Date,Order,Product,Qty / {MON},11,Mug,2 / {MON},11,Jug,3 / ,11,,5", 5),
    ],
)
def test_the_figures_settle_it(read, text, total):
    reading = read(text)
    assert (reading.total, reading.questions) == (total, ())


@pytest.mark.parametrize(
    "text",
    [
        f"{OWED},Balance,Status / A,{D},100,100,Open / B,{D},50,0,Zq",
        f"{OWED},Status / A,{D},100,Open / B,{D},0,Zq",
        f"{OWED},Ka / A,{D},100,Zq / B,{D},0,Zq",
        f"{OWED},Currency,Status / A,{D},100,EUR,Open / B,{D},50,USD,Paid",
        f"{OWED},Total / A,{D},100,100",
        f"{OWED},Number / A,{D},130,INV-1 / A,{D},-30,CN-1",
        f"{OWED},Number,Type / A,{D},130,INV-1,Invoice / A,{D},30,CN-1,Credit note",
        f"{OWED},Period / A,{D},60,2025-03-01 / B,{D},40,2025-04-01",
        f"{OWED},Date de modification / A,{D},100,{D}",
        f"Date,Qty,Status,Refund no / {MON},100,Completed, / {TUE},5,Refunded,R77",
        f"Date,Qty,Units / {MON},100,100",
        f"Date,Qty,Region,Currency / {MON},60,North,EUR / {TUE},40,South,USD",
    ],
)
def test_nothing_is_asked_where_nothing_turns_on_it(read, text):
    reading = read(text)
    assert (reading.total, reading.questions) == (100, ())


@pytest.mark.parametrize(
    ("text", "taken", "rival"),
    [
        (f"{OWED},Status / A,{D},100,Open / B,{D},50,Zq", 150, 100),
        (f"{OWED},Type / A,{D},100,Invoice / A,{D},30,Payment", 130, 70),
        (f"{OWED},Type / A,{D},100,Invoice / A,{D},30,Bill", 130, 100),
        (f"{OWED},Ka / A,{D},100,x.y / B,{D},50, / C,{D},10,", 160, 60),
        (f"{OWED},Ka / A,{D},100,30 / B,{D},50,", 150, 120),
        (f"{OWED},Ka / A,{D},100,{D} / B,{D},50,", 150, 50),
        (f"{OWED},Tax / A,{D},100,20", 100, 120),
        (f"{OWED},Total / A,{D},100,120 / B,{D},50,55", 150, 175),
        (f"{OWED},Status / A,{D},100,0 / B,{D},50,1", 100, 150),
        (f"{OWED},Status / A,{D},100,Partial / B,{D},50,Open", 150, 50),
        (f"{OWED},Status,Payment status / A,{D},100,Overdue,Paid / B,{D},50,Open,", 150, 50),
        (f"{OWED},Status,Paid on / A,{D},100,Unpaid,{D} / B,{D},50,Unpaid,", 50, 150),
        (f"{OWED},Notes / A,{D},100,paid by cheque / B,{D},50,", 150, 50),
        (f"{OWED},Payment method / A,{D},100,Card / B,{D},50,", 150, 50),
        (f"{OWED} / A,{D},100 / B,{D},50 / C,{D},20 / Yhteensä,{D},170", 340, 170),
        (f"Customer,Due date,Amount due,Status / A,{D},100,Paid / B,{D},50,Open", 150, 50),
        (f"Customer,Due date,Amount due,Paid / A,{D},100,100 / B,{D},50,10", 150, 40),
        (f"{OWED} / A,{D},-100 / B,{D},10", 0, 90),
        (f"{OWED},Paid,Closed / A,{D},100,No,Yes / B,{D},50,No,No", 150, 50),
        (f"Customer,Due date,Debit,Credit,Balance / A,{D},9,,9 / A,{D},,3,6 / B,{D},5,,5", 20, 11),
        (f"{OWED},Check no / A,{D},100,10023 / B,{D},50, / B,{D},70,10024", 220, 50),
        (f"{OWED},Type,Clearing document / A,{D},100,RV,1400023 / B,{D},50,RV,", 150, 50),
        (f"{OWED},Write-off ref / A,{D},100,W17 / B,{D},50,n/a / B,{D},5,", 155, 55),
        (f"{OWED},Number / A,{D},100,INV-1 / A,{D},30,CN-1 / B,{D},5,CN-2", 135, 65),
        (f"{OWED},As of / A,{D},100,31/03/2025 / A,{D},80,30/04/2025", 180, 80),
        ("Customer,Month,Current,1-30 / A,2025-03-31,10,20 / A,2025-04-30,5,10", 45, 15),
        (f"Date,Qty,Return date / {MON},10, / {TUE},5,{WED}", 15, 10),
        (f"Date,Qty,Cancellation code / {MON},10, / {TUE},5,C17", 15, 10),
        (f"Date,Metric name,Value / {MON},Units,10 / {MON},Revenue,500", 510, 10),
        ("Customer,Current,1-30,Ka / A,10,20,5", 30, 35),
        ("Customer,Current,1-30,Ka,Total / A,5,1,2,8", 8, 8),
        ("Asiakas,Ka,Ko,Ku,Ky / A,10,20,30,60 / B,1,2,4,7", 67, 67),
        (f"Date,Sales,Ka / {MON},50,5 / {TUE},60,6", 110, 11),
        (f"Date,Qty,Returned / {MON},5,2 / {TUE},5,0", 10, 8),
        (f"Date,Qty,Unit / {MON},5,kg / {TUE},2000,g", 2005, 5),
        (f'Date,Qty,"A=b.c" / {MON},5,"[x]" / {TUE},2,"it\'s ""so"""', 7, 2),
        (f"Date,Order,Total / {MON},11,50 / {MON},11,50 / {TUE},12,72", 172, 122),
        (
            f"Date,Region,Qty / {MON},N,5 / {MON},S,5 / {MON},All,10"
            f" / {TUE},N,1 / {TUE},S,2 / {TUE},All,3",
            26,
            13,
        ),
    ],
)
def test_a_doubt_keeps_the_plain_reading_and_every_key_gives_its_total(read, text, taken, rival):
    reading = read(text)
    (question,) = reading.questions
    assert reading.total == question.answers[0].total == taken
    assert rival in [answer.total for answer in question.answers[1:]]
    for answer in question.answers:
        for typed in (from_the_flags, from_the_scenario_line):
            again = read(text, **typed(answer))
            assert again.total == answer.total
            assert question.text not in [each.text for each in again.questions]


def test_a_column_that_only_seems_to_have_a_role_does_not_stop_a_run(read):
    reading = read(f"{OWED},Outstanding value / A,{D},100,100 / B,{D},50,see note / C,{D},9,9")
    assert reading.total == 159
    assert "'see note' under 'Outstanding value' is no number" in reading.questions[0].text


def test_a_lone_running_total_is_in_doubt_until_it_is_named(read):
    text = f"Date,Cumulative units / {MON},10 / {TUE},30"
    (question,) = read(text).questions
    assert "running total" in question.text
    assert not read(text, **question.answers[0].keys).questions


def test_equal_payments_on_two_days_both_come_off(read):
    header = f"Invoice,{OWED},Payment date,Amount paid"
    rows = f"I1,A,{D},100,2025-04-01,{{0}} / I1,A,{D},100,2025-04-05,{{0}}"
    assert read(f"{header} / {rows.format(30)}", repeats="once").total == 40
    assert read(f"{header} / {rows.format(60)}", repeats="once").total == 40  # 120 cannot be


def test_rows_with_no_amount_can_be_left_out_by_their_status(read):
    text = f"{OWED},Status,Type / A,{D},100,Open,Invoice / B,{D},,Zq,Zr / C,{D},7,Zq,Zr"
    with pytest.raises(Unsettled, match="row 3: there is no amount under 'Amount'") as stop:
        read(text)
    assert read(text, **stop.value.questions[0].answers[0].keys).total == 100


def test_the_date_of_a_sale_is_not_that_of_its_payment(sales):
    found = sales(f"Fecha de pago,Fecha,Cantidad / 2025-01-14,{MON},5", 7)
    assert found.reading.columns["Fecha"] == "date"


def test_a_rival_with_a_bad_cell_is_still_a_rival(read):
    (question,) = read(f"{OWED},Ka / A,{D},100,60 / B,{D},50,see note / C,{D},9,2").questions
    assert "row 3: 'see note' under 'Ka' is no number" in question.text


def test_a_party_in_credit_is_not_taken_to_owe_in_silence(read):
    reading = read(f"{OWED} / A,{D},100 / B,{D},70 / C,{D},-20", where={"Customer": "C"})
    assert [answer.total for answer in reading.questions[0].answers] == [20, 0]


def test_an_answer_keeps_the_keys_that_were_given(read):
    text = f"{OWED},Status / A,{D},100,Ka / B,{D},50,Ko / C,{D},7,Open"
    (question,) = read(text, exclude={"Status": "Ka"}).questions
    assert {"exclude": {"Status": ["Ka", "Ko"]}} in [answer.keys for answer in question.answers]


def test_a_status_has_one_meaning(read):
    with pytest.raises(InputError, match="'Ka' is under `exclude` and another key"):
        read(f"{OWED},Status / A,{D},1,Ka", include={"Status": "Ka"}, exclude={"Status": "Ka"})


def test_where_keeps_one_of_two_currencies_that_the_cells_name(read):
    assert read(f"{OWED} / A,{D},$100 / B,{D},€50", where={"Customer": "B"}).total == 50


def test_a_file_that_changes_is_read_anew(read, monkeypatch):
    assert [read(f"{OWED} / A,{D},{amount}").total for amount in (10, 20, 10)] == [10, 20, 10]
    monkeypatch.setattr(opening, "_CLOCK_SECONDS", -60)  # as if each edit were long ago
    assert [read(f"{OWED} / A,{D},{amount}").total for amount in (10, 200)] == [10, 200]
