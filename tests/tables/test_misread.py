"""Small files that a reader which goes by names alone gets wrong, each with its right reading."""

import shutil
from datetime import date
from pathlib import Path

import pytest

import chainsim
from chainsim.core.errors import InputError
from chainsim.tables import Arc, InvoiceFile, read_lateness, read_network, read_open_invoices

FILES = Path(__file__).parent / "misread"
APRIL, MARCH = date(2025, 4, 30), date(2026, 3, 31)


def inspected(name, **keys):
    return chainsim.inspect(FILES / f"{name}.csv", keys=keys)


def owed(name, day):
    return read_open_invoices(InvoiceFile(file=f"{name}.csv"), FILES, day)


@pytest.mark.parametrize(
    ("name", "day", "total", "said"),
    [
        ("part-paid", MARCH, 8_050, "paid in part"),
        ("lines-repeat-balance", APRIL, 160, "counts once"),
        ("original-not-outstanding", APRIL, 950, "under 'Outstanding value'"),
        ("two-statuses", MARCH, 1_000, "1 with 'Paid' under 'Payment Status'"),
        ("reversed", MARCH, 1_000, "1 with 'Reversed' under 'Status'"),
        ("status-in-payment", APRIL, 50, "1 with 'Draft'"),
        ("blank-on-paid-row", APRIL, 50, "2 with 'Paid'"),
        ("positive-return", MARCH, 700, "makes a credit of 1 row"),
        ("odd-buckets", MARCH, 2_100, "(1,100 overdue)"),
        ("dr-cr", APRIL, 130_000, "agree with the file's own total"),
        ("due-column-unknown", APRIL, 850, "(0 overdue)"),
        ("eom-terms", MARCH, 1_000, "an invoice of 2026-03-02 is due on 2026-04-30"),
        ("days-to-pay", APRIL, 0, "2 settled"),
        ("cancelled-orders", None, 80, "8 with 'Cancelled'"),
        ("revenue-not-units", None, 20, "not the revenue"),
        ("serial-dates", None, 56, "5 weeks of 'Bags sold' from 2025-01-06"),
    ],
)
def test_read_without_a_question(name, day, total, said):
    reading = inspected(name, **({"as_of": day} if day else {}))
    assert reading.total == total
    assert said in reading.report


@pytest.mark.parametrize(
    ("name", "day", "keys", "total"),
    [
        ("duplicate-invoice", APRIL, {"repeats": "once"}, 160),
        ("two-currencies", MARCH, {"where": {"Invoice Currency": "USD"}}, 1_000),
        ("till-no-header", None, {"count_rows": True}, 7),
        ("till-one-row-a-unit", None, {"count_rows": True}, 7),
        ("thousands-point", None, {"thousands": "."}, 107_242),
        ("bare-with-total", None, {"last_row": "total"}, 56),
    ],
)
def test_asked_with_the_right_total_and_its_key(name, day, keys, total):
    with pytest.raises(InputError) as stop:
        inspected(name, **({"as_of": day} if day else {}))
    assert (keys, total) in [(x.keys, x.total) for x in stop.value.questions[0].answers]


def test_products_are_no_periods():
    with pytest.raises(InputError, match="seem to be products"):
        inspected("product-summary")


def test_formulas_with_a_stored_zero_are_refused():
    with pytest.raises(InputError, match=r"row 7: '=B2\*2' under 'Qty' has no result"):
        chainsim.inspect(FILES / "uncalculated.xlsx")


def test_terms_on_the_calendar_give_the_due_date():
    assert [item.due for item in owed("eom-terms", MARCH).items] == [date(2026, 4, 30)]


def test_a_span_in_the_title_gives_the_day():
    assert owed("dr-cr", None).as_of == APRIL


def test_days_to_pay_give_lateness():
    assert read_lateness(InvoiceFile(file="days-to-pay.csv"), FILES).days == (5, 0)


def test_a_part_payment_counts_from_its_day():
    assert owed("part-paid", date(2026, 3, 19)).total == 9_050
    found = read_lateness(InvoiceFile(file="part-paid.csv"), FILES)
    assert (found.days, found.amounts) == ((0,), (1_000,))


def test_a_bill_of_materials_is_keyed_by_what_its_lines_name():
    found = read_network(FILES / "bom-parts.csv", FILES / "bom-lines.csv")
    assert [(x.name, x.cost) for x in found.stages] == [("P1", 2), ("P2", 3), ("P3", 5)]
    assert found.arcs == (Arc("P1", "P3", 2), Arc("P2", "P3", 2))


def test_sheets_can_be_chosen(cli, tmp_path):
    book = shutil.copy(FILES / "two-chains.xlsx", tmp_path)
    keys = ("--key", "stages.sheet=2_SD", "--key", 'arcs.sheet = "2_LL"')
    done = cli("import-network", book, book, "--out", tmp_path / "chain.toml", *keys)
    assert done.code == 0
    assert all(f"sheet '{name}'" in done.err for name in ("2_SD", "2_LL"))
