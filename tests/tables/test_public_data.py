"""Other people's files, against the readings that their sources give."""

from datetime import date

import pytest

from chainsim.tables import (
    InvoiceFile,
    SalesFile,
    read_lateness,
    read_network,
    read_open_invoices,
    read_sales,
)

DIESEL = {"PRODUTO": "ÓLEO DIESEL", "SEGMENTO": "TRR"}


@pytest.mark.parametrize(
    ("file", "where", "period_days", "periods", "total", "tolerance"),
    [
        ("champagne.csv", {}, None, 105, 499_921, 0),
        ("champagne.csv", {}, 365 / 12, 105, 499_921, 0),
        ("shampoo.csv", {}, None, 36, 11_253.6, 1e-6),
        ("car-parts.csv", {"Part": 21311636}, None, 51, 89, 0),
        ("car-parts.csv", {"Part": 21029627}, None, 14, 3, 0),
        ("online-retail.csv", {"StockCode": "85123A"}, None, 1, 454, 0),
        ("fuel-sao-paulo.csv", DIESEL, None, 158, 23_709_850, 5),
        ("bakery.csv", {"Warengruppe": 1}, 365, 7, 262_798.53, 0.005),
        ("quarterly-sales.xlsx", {}, None, 42, 125_762.84, 0.005),
    ],
)
def test_demand(public_data, file, where, period_days, periods, total, tolerance):
    sales = read_sales(SalesFile(file=file, where=where), public_data / "demand", period_days)
    assert (len(sales.values), sales.reading.questions) == (periods, ())
    assert sum(sales.values) == pytest.approx(total, abs=tolerance)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize(("name", "total"), [("ageing-ar", 5281.52), ("ageing-ap", 1602.67)])
def test_ageing_reports(public_data, name, total, ending):
    found = read_open_invoices(InvoiceFile(file=f"{name}.{ending}"), public_data / "invoices", None)
    assert (found.as_of, found.total) == (date(2025, 12, 21), total)
    assert "agree with the file's own total" in found.report
    assert not found.reading.questions


def test_settled_invoices(public_data):
    source, folder = InvoiceFile(file="settled-invoices.csv"), public_data / "invoices"
    found = read_open_invoices(source, folder, date(2013, 6, 30))
    assert (len(found.items), found.total) == (84, 5119.85)
    lateness = read_lateness(source, folder)
    assert found.reading.questions == lateness.reading.questions == ()
    rows = (folder / source.file).read_text().splitlines()[1:]
    assert lateness.days == tuple(int(row.split(",")[-1]) for row in rows)  # its DaysLate column
    assert (sum(days > 0 for days in lateness.days), lateness.usual_terms_days) == (877, 30)


def test_every_chain_has_a_stage_and_an_arc_for_each_row(public_data):
    sizes = {}
    for stages in sorted((public_data / "chains").glob("*_SD.csv")):
        arcs = stages.with_name(stages.name.replace("SD", "LL"))
        network = read_network(stages, arcs)
        sizes[stages.name[:2]] = size = (len(network.stages), len(network.arcs))
        assert size == tuple(len(path.read_text().splitlines()) - 1 for path in (stages, arcs))
    assert (sizes["01"], sizes["20"], sizes["38"]) == ((8, 10), (156, 169), (2025, 16225))
