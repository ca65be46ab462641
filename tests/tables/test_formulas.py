"""Workbooks as programs write them: with formulas, and with 0 or nothing for their results."""

import io
import re
import zipfile

import openpyxl
import pytest

from chainsim.core.errors import InputError


def workbook(rows, results, *, provisional=True, padding=0):
    """`results` are stored for the formulas in turn."""
    book, written, out = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.calculation.fullCalcOnLoad = provisional
    book.save(written)
    stored = iter(results)
    with zipfile.ZipFile(written) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, re.sub(r"</f><v ?/?>(</v>)?", lambda _: next(stored), text))
        new.writestr("xl/padding.xml", " " * padding)
    return out.getvalue()


def months(*cells):
    return [["Month", "Qty", "Price"], ["2024-01", 4, 2], ["2024-02", *cells]]


ZERO, EIGHT, NONE = "</f><v>0</v>", "</f><v>8</v>", "</f>"


@pytest.mark.parametrize("padding", [0, 6_000_000])
@pytest.mark.parametrize("result", [ZERO, NONE])
def test_refused_at_any_size(sales, result, padding):
    with pytest.raises(InputError, match=r"row 3: '=MAX.* under 'Qty' has no result"):
        sales(workbook(months("=MAX(B2,C2)", 2), [result], padding=padding))


def test_a_zero_that_its_formula_belies_is_refused_though_the_book_was_saved_again(sales):
    with pytest.raises(InputError, match="has no result"):
        sales(workbook(months("=B2*2", 2), [ZERO], provisional=False))


def test_a_calculated_zero_is_a_zero(sales):
    assert sales(workbook(months("=B2-4", 2), [ZERO], provisional=False)).values == (4, 0)


def test_results_that_the_writer_supplied_are_read(sales):
    assert sales(workbook(months("=B2*2", 2), [EIGHT])).values == (4, 8)


def test_formulas_in_other_columns_and_in_totals_do_no_harm(sales):
    rows = [*months(5, "=C2*2"), [None, "=SUM(B2:B3)"]]
    assert sales(workbook(rows, [ZERO, NONE])).values == (4, 5)


def test_a_column_of_formulas_is_not_passed_over_for_another(sales):
    rows = [["Month", "Sales", "Qty"], ["2024-01", 40, "=B2/10"], ["2024-02", 50, "=B3/10"]]
    with pytest.raises(InputError, match="under 'Qty' has no result"):
        sales(workbook(rows, [NONE, NONE]))


@pytest.mark.parametrize("result", [ZERO, NONE])
@pytest.mark.parametrize("name", ["Balance", "Status"])
def test_nor_is_one_among_invoices(open_invoices, name, result):
    rows = [["Vendor", "Due date", "Amount", name], ["A", "2024-04-01", 9, "=MAX(C2,0)"]]
    with pytest.raises(InputError, match=f"under '{name}' has no result"):
        open_invoices(workbook(rows, [result]), as_of="2024-03-31")


@pytest.mark.parametrize("result", [ZERO, NONE])
@pytest.mark.parametrize("name", ["Pending amount", "Ka"])
def test_one_that_may_be_the_balance_puts_the_total_in_doubt(open_invoices, name, result):
    rows = [["Vendor", "Due date", "Amount", name], ["A", "2024-04-01", 9, "=MAX(C2,0)"]]
    (question,) = open_invoices(workbook(rows, [result]), as_of="2024-03-31").reading.questions
    assert f"under '{name}' has no result" in question.text
