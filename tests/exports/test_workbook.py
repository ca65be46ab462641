from datetime import datetime

import openpyxl
import pytest

import chainsim


def workbook(result, folder):
    chainsim.export(result, folder / "x.xlsx")
    return openpyxl.load_workbook(folder / "x.xlsx")


def lines(book, sheet, firm):
    return {row[1]: list(row[2:]) for row in book[sheet].values if row[0] == firm}


def test_statements_worked_by_hand(by_hand, tmp_path):
    book = workbook(by_hand, tmp_path)
    assert next(book["Balance sheet"].values)[2:5] == ("opening", "2026-01-05", "2026-01-12")
    assert lines(book, "Balance sheet", "acme") == {
        "Cash": [30, 30, 18, 21, 24],
        "Receivables": [0, 15, 30, 30, 30],
        "Total assets": [30, 45, 48, 51, 54],
        "Payables not yet due": [0, 10, 10, 10, 10],
        "Charges due next period": [0, 2, 2, 2, 2],
        "Total liabilities": [0, 12, 12, 12, 12],
        "Equity": [30, 33, 36, 39, 42],
    }
    assert lines(book, "Income statement", "acme") == {
        "Sales": [60, 15, 15, 15, 15],
        "Total income": [60, 15, 15, 15, 15],
        "Cost of sales": [40, 10, 10, 10, 10],
        "Fixed cost": [8, 2, 2, 2, 2],
        "Total expenses": [48, 12, 12, 12, 12],
        "Net income": [12, 3, 3, 3, 3],
    }
    assert lines(book, "Cash flow", "acme") == {
        "Opening cash": [30, 30, 30, 18, 21],
        "Collected from debtors": [30, 0, 0, 15, 15],
        "Paid to creditors": [-30, 0, -10, -10, -10],
        "Charges paid": [-6, 0, -2, -2, -2],
        "Net cash flow": [-6, 0, -12, 3, 3],
        "Closing cash": [24, 30, 18, 21, 24],
    }
    assert lines(book, "Ageing", "acme")["receivables"] == [30, 0, 0, 0, 0, 30]
    assert lines(book, "Summary", "acme")["final_working_capital"] == [42, None, None]
    assert book["Cash forecast"]["C2"].value == datetime(2026, 1, 11)


def test_statements_of_a_bankruptcy_agree_with_the_engine(bankruptcy, tmp_path):
    book = workbook(bankruptcy, tmp_path)
    for firm in bankruptcy.firms:
        closes = [row for row in bankruptcy.table("periods") if row["firm"] == firm]
        sheet, flow = lines(book, "Balance sheet", firm), lines(book, "Cash flow", firm)
        net = [
            a - b for a, b in zip(sheet["Total assets"], sheet["Total liabilities"], strict=True)
        ]
        assert net[1:] == pytest.approx([x["working_capital"] for x in closes], abs=1e-6)
        assert sheet["Equity"] == pytest.approx(net, abs=1e-6)
        change = closes[-1]["cash"] - bankruptcy.scenario.firms[firm].cash
        assert flow["Net cash flow"][0] == pytest.approx(change, abs=1e-6)
    assert lines(book, "Cash flow", "wholesaler")["Invoices sold"][0] > 0
    assert book["Periods"].max_row == 1 + 5 * 26


def test_a_long_run_has_several_periods_in_a_column(by_hand, tmp_path):
    scenario = by_hand.scenario.replace({"periods": 521, "start": None})
    book = workbook(chainsim.simulate(scenario), tmp_path)
    header = next(book["Income statement"].values)
    assert (header[3], header[-1]) == ("periods 1-2", "period 521")
    assert lines(book, "Income statement", "acme")["Net income"] == [1563, *[6] * 260, 3]


def test_names_stay_text_as_typed(odd_names, tmp_path):
    book = workbook(odd_names, tmp_path)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells}.isdisjoint("fe")
    for sheet in ("Summary", "Balance sheet", "Income statement", "Cash flow", "Ageing"):
        assert {row[0] for row in book[sheet].values} >= set(odd_names.firms)
