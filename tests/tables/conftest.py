from pathlib import Path

import pytest

from chainsim.tables import InvoiceFile, SalesFile, read_open_invoices, read_sales


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture
def save(tmp_path):
    """Write bytes, or text whose rows are parted by ` / `, to a file."""

    def write(content, name="table.csv"):
        data = content if isinstance(content, bytes) else content.replace(" / ", "\n").encode()
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return write


@pytest.fixture
def sales(save):
    def read(content, period_days=None, **keys):
        path = save(content)
        return read_sales(SalesFile(file=path.name, **keys), path.parent, period_days)

    return read


@pytest.fixture
def open_invoices(save):
    def read(content, fallback=None, **keys):
        path = save(content)
        return read_open_invoices(InvoiceFile(file=path.name, **keys), path.parent, fallback)

    return read
