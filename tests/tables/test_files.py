"""Encodings, numbers, workbooks, keys and limits."""

import io
import zipfile

import openpyxl
import pytest
from pydantic import ValidationError

from chainsim.core.errors import InputError
from chainsim.tables import InvoiceFile, SalesFile, limits, read_text
from chainsim.tables.keys import ArcFile, StageFile

MONTHS = [["Month", "Sales"], ["2024-01", 1.234], ["2024-02", 2]]


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_text_in_any_usual_encoding(save, encoding):
    path = save('name = "Café €"\r\nperiods = 3\r'.encode(encoding))
    assert read_text(path, 1000) == 'name = "Café €"\nperiods = 3\n'


def test_a_stray_byte_leaves_the_rest_of_utf_8_whole(save):
    assert read_text(save("Łódź, ".encode() + b"caf\xe9"), 1000) == "Łódź, café"


def test_text_that_cannot_be_read(save, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent.toml", 10)
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path, 10)
    with pytest.raises(InputError, match="past the limit of 10 bytes"):
        read_text(save("x" * 11), 10)


def test_another_code_page_must_be_named(sales):
    data = "Товар,Qty\nКружка,5\nЧайник,7\n".encode("cp1251")
    with pytest.raises(InputError, match=r"row 1: .*`encoding`"):
        sales(data)
    assert sales(data, encoding="cp1251", where={"Товар": "чайник"}).values == (7,)
    with pytest.raises(InputError, match="'cyrilic' is unknown"):
        sales(data, encoding="cyrilic")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234.567", 1234567),
        ("12,34,567.5", 1234567.5),
        ("R$ 1.234,50", 1234.5),
        ("12 pcs", 12),
        ("1.5E+03", 1500),
        ("0,125", 0.125),
        ("１２", 12),
        ("$ -", 0),
        ("($1,234.50)", -1234.5),
        ("12-", -12),
        ("−12", -12),
    ],
)
def test_numbers(sales, cell, value):
    found = sales(f"Date;Item;Qty / 2024-01-01;A;10000 / 2024-01-01;A;{cell}")
    assert found.values == (10000 + value,)


@pytest.mark.parametrize("cell", ["1,23,4", "12 34", "(12", "--5", "inf", "1e999", "#REF!", "1_0"])
def test_what_is_no_number(sales, cell):
    with pytest.raises(InputError, match=r"row 3: .* is no number"):
        sales(f"Month;Qty / 2024-01;1 / 2024-02;{cell}")


def test_a_stored_number_is_never_in_doubt(sales):
    assert sales(workbook(Data=MONTHS), decimal=",").values == (1.234, 2)


def test_several_sheets_need_a_choice(sales):
    data = workbook(North=MONTHS, South=[*MONTHS, ["2024-03", 3]])
    with pytest.raises(InputError, match=r"(?s)'North', 'South'.*sheet = .South"):
        sales(data)
    assert sales(data, sheet="south").values == (1.234, 2, 3)
    with pytest.raises(InputError, match="did you mean 'South'"):
        sales(data, sheet="Suoth")


def test_a_formula_without_a_result_is_no_blank(sales):
    assert sales(workbook(Data=[*MONTHS, ["2024-03", "=7.5"]])).values[-1] == 7.5
    with pytest.raises(InputError, match=r"row 4: '=B2\+B3' .*formulas"):
        sales(workbook(Data=[*MONTHS, ["2024-03", "=B2+B3"]]))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xd0\xcf\x11\xe0 and so on", "old .xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"<html><table>", "web page"),
    ],
)
def test_other_formats_are_named(sales, data, message):
    with pytest.raises(InputError, match=message):
        sales(data)


def test_too_many_rows_or_columns(sales):
    with pytest.raises(InputError, match="limit of 2,000,000 rows"):
        sales(b"1\n" * 2_000_001)
    with pytest.raises(InputError, match="limit of 20,000 columns"):
        sales("a;" * 20_001)
    with pytest.raises(InputError, match="limit of 100,000 periods"):
        sales("Date,Qty / 1800-01-02,1 / 2199-01-05,1", missing="zero")


def test_limits_on_a_workbook(sales, monkeypatch):
    out = io.BytesIO(workbook(Data=MONTHS))
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 5)
    with pytest.raises(InputError, match="limit of 5 cells"):
        sales(out.getvalue())
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    with zipfile.ZipFile(out, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 100_000)
    with pytest.raises(InputError, match="once unpacked, is past the limit"):
        sales(out.getvalue())


@pytest.mark.parametrize(
    "keys", [{"separator": ";;"}, {"where": {"Item": []}}, {"where": {"Item": {}}}, {"column": [1]}]
)
def test_unusable_keys(keys):
    with pytest.raises(ValidationError):
        SalesFile(file="sales.csv", **keys)


@pytest.mark.parametrize("model", [SalesFile, InvoiceFile, StageFile, ArcFile])
def test_every_key_is_described_and_documented(model, samples):
    manual = (samples.parents[2] / "docs" / "files.md").read_text(encoding="utf-8")
    for key, schema in model.model_json_schema()["properties"].items():
        assert schema["description"]
        assert f"| `{key}` |" in manual
