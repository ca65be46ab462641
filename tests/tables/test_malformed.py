"""Whatever a file holds, a reader gives a sound result or an InputError."""

import math
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chainsim.core.errors import InputError
from chainsim.tables import (
    InvoiceFile,
    SalesFile,
    read_lateness,
    read_network,
    read_open_invoices,
    read_sales,
)

NAMES = "Date|Month|Year|Week|Day|Period|Qty|Customer|Due date|Amount|Balance|Paid|Terms|Current"
NAMES += "|1 - 30|Older|Total|Stage|Cost|From|To|Jan|Q1|2023|2024|Jan-24|Week 0|Order"
ODD = '|| |0|1|13|-5|1,5|1.234|(7)|1e17|1e400|nan|99999|²|٣|"|\0|=A1|5%|Total for Mill|Mill|Press'
ODD += "|2024-01-31|2024-02-30|01/02/03|1800-01-01|2199-12-31|0-1|1-1|Dec|Q5 24|2024-W53|Net 999"
SAMPLES = "monthly order-lines across invoices ageing-summary ageing-detail stages arcs"

cells = st.sampled_from(ODD.split("|")) | st.sampled_from(NAMES.split("|")) | st.text(max_size=4)
periods = st.sampled_from([None, 0.5, 1, 7, 10, 30, 365 / 12, 365 / 4, 365, 36_500, 1e9])
sales_keys = st.fixed_dictionaries(
    {},
    optional={
        "missing": st.sampled_from(["zero", "interpolate"]),
        "date_order": st.sampled_from(["day-first", "year-first"]),
        "decimal": st.sampled_from(".,"),
    },
)


@pytest.fixture(scope="module")
def read_all(tmp_path_factory, samples):
    path = tmp_path_factory.mktemp("malformed") / "table.csv"

    def read(data, period_days=None, **keys):
        path.write_bytes(data)
        with suppress(InputError):
            values = read_sales(SalesFile(file=path.name, **keys), path.parent, period_days).values
            assert values and all(0 <= value < math.inf for value in values)
        with suppress(InputError):
            found = read_open_invoices(InvoiceFile(file=path.name), path.parent, date(2024, 3, 31))
            assert all(0 < item.amount < math.inf for item in found.items)
        with suppress(InputError):
            assert min(read_lateness(InvoiceFile(file=path.name), path.parent).days) >= 0
        with suppress(InputError):
            read_network(path, samples / "arcs.csv")
        with suppress(InputError):
            read_network(samples / "stages.csv", path)

    return read


def joined(rows, separator=","):
    return "\n".join(separator.join(row) for row in rows).encode()


@settings(max_examples=100)
@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"sep="]), st.binary(max_size=80))
def test_any_bytes(read_all, start, rest):
    read_all(start + rest)


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from(NAMES.split("|")), max_size=4),
    st.lists(st.lists(cells, max_size=4), max_size=5),
    st.sampled_from(",;\t"),
    periods,
    sales_keys,
)
def test_any_cells(read_all, header, rows, separator, period_days, keys):
    read_all(joined([header, *rows], separator), period_days, **keys)


@settings(max_examples=200)
@given(
    st.sampled_from(SAMPLES.split()),
    st.lists(st.tuples(st.integers(0, 11), st.integers(0, 7), cells), min_size=1, max_size=3),
    periods,
    sales_keys,
)
def test_samples_with_cells_overwritten(read_all, samples, name, changes, period_days, keys):
    lines = (samples / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows = [line.split(",") for line in lines]
    for down, across, cell in changes:
        row = rows[down % len(rows)]
        row[across % len(row)] = cell
    read_all(joined(rows), period_days, **keys)
