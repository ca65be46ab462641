from types import SimpleNamespace

import pytest

import chainsim
from tests.making import ROOT
from tests.report.reading import Page

FILES = ROOT / "scenarios" / "analyst" / "wholesaler"
VARIANTS = """
[variants."net 90"]
"links.company:Northway Stores.terms" = "net 90"

[variants."net 90, more credit"]
"links.company:Northway Stores.terms" = "net 90"
"firms.company.credit_line.limit" = 110_000
"""


@pytest.fixture(scope="session")
def wholesaler(tmp_path_factory):
    """The tutorial's firm, with a line so short that it can run out; and both its reports."""
    folder = tmp_path_factory.mktemp("wholesaler")
    file = folder / "coffee.toml"
    chainsim.init(
        file,
        by_party=True,
        sales=FILES / "sales.csv",
        receivables=FILES / "invoices.csv",
        payables=FILES / "bills.csv",
        scheduled=FILES / "sums.csv",
        payroll="26000/month",
        cash=4000,
        overdraft=45000,
        drawn=35000,
        price=12,
        cost=8,
        stock=900,
        in_transit="2000 on 2026-07-01",
        lead_time="7 days",
    )
    file.write_text(file.read_text(encoding="utf-8") + VARIANTS, encoding="utf-8")
    scenario, keywords = chainsim.load(file), {"replications": 100, "seed": 5}
    for name in ("coffee.html", "coffee.xlsx"):
        chainsim.report(scenario, folder / name, **keywords)
    return SimpleNamespace(
        scenario=scenario,
        keywords=keywords,
        folder=folder,
        page=Page(folder / "coffee.html"),
        workbook=folder / "coffee.xlsx",
    )
