"""Each sample, saved again in the usual ways, reads as the clean one does."""

import csv
import io
import re
import unicodedata
from datetime import date

import openpyxl
import pytest

from chainsim.tables import InvoiceFile, SalesFile, read_network, read_open_invoices, read_sales

NUMBER, DAY = r"-?\d+(\.\d+)?", r"\d{4}-\d\d-\d\d"


def sales(period_days=None, **where):
    return lambda path, _: read_sales(
        SalesFile(file=path.name, where=where), path.parent, period_days
    )


def invoices(path, _):
    return read_open_invoices(InvoiceFile(file=path.name), path.parent, date(2024, 3, 31))


READERS = {
    "monthly.csv": sales(),
    "order-lines.csv": sales(7, Product="Café mug"),
    "across.csv": sales(Part="Bolt"),
    "invoices.csv": invoices,
    "ageing-summary.csv": invoices,
    "ageing-detail.csv": invoices,
    "stages.csv": lambda path, samples: read_network(path, samples / "arcs.csv"),
    "arcs.csv": lambda path, samples: read_network(samples / "stages.csv", path),
}


def text(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


def respelled(rows, pattern, spell):
    return [[spell(cell) if re.fullmatch(pattern, cell) else cell for cell in row] for row in rows]


def dated(layout):
    return lambda rows: text(respelled(rows, DAY, lambda c: f"{date.fromisoformat(c):{layout}}"))


def marked(thousands, decimal):
    marks = str.maketrans({",": thousands, ".": decimal})
    return lambda rows: text(
        respelled(rows, NUMBER, lambda c: f"{float(c):,.2f}".translate(marks)), delimiter=";"
    )


def workbook(rows):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Exported for the month's close"])
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append([None, *map(typed, row)])
    book.save(out)
    return out.getvalue()


def typed(cell):
    if re.fullmatch(DAY, cell):
        return date.fromisoformat(cell)
    return float(cell) if re.fullmatch(NUMBER, cell) else cell or None


WAYS = {
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "Unicode text": lambda rows: text(rows, delimiter="\t").encode("utf-16"),
    "unmarked UTF-16": lambda rows: text(rows).encode("utf-16-be"),
    "Windows-1252": lambda rows: text(rows).encode("cp1252"),
    "split accents": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "old Mac line ends": lambda rows: text(rows, lineterminator="\r"),
    "bars and quotes": lambda rows: text(rows, delimiter="|", quoting=csv.QUOTE_ALL),
    "sep line": lambda rows: "sep=~\n" + text(rows, delimiter="~"),
    "padding": lambda rows: text([[f" {cell}\xa0" for cell in row] for row in rows]),
    "titles and footer": lambda rows: text(
        [["Export"], ["Store", "12"], [], *rows, ["", ""], ["Printed by the ledger, page 1"]]
    ),
    "blank rows": lambda rows: text([each for row in rows for each in (row, [])]),
    "columns reversed": lambda rows: text([row[::-1] for row in rows]),
    "decimal commas": marked(".", ","),
    "spaced thousands": marked("\u202f", ","),
    "Swiss thousands": marked("’", "."),
    "brackets": lambda rows: text(respelled(rows, r"-[\d.]+", lambda cell: f"(${cell[1:]})")),
    "day first": dated("%d/%m/%Y"),
    "month first": dated("%m/%d/%y %I:%M %p"),
    "month names": dated("%b %d, %Y"),
    "xlsx": workbook,
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("sample", READERS)
def test_same_reading(samples, tmp_path, sample, way):
    rows = list(csv.reader((samples / sample).read_text(encoding="utf-8").splitlines()))
    saved = WAYS[way](rows)
    (tmp_path / sample).write_bytes(saved if isinstance(saved, bytes) else saved.encode())
    clean, again = (READERS[sample](folder / sample, samples) for folder in (samples, tmp_path))
    assert again == clean
    assert not any(x.questions for x in getattr(again, "readings", None) or [again.reading])
