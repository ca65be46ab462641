"""A made-up wholesaler, from its files to its cash forecast.

`python -m benchmarks.wholesaler FOLDER` writes the small one of the analyst's tutorial.
"""

import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

import chainsim
from benchmarks.timing import command_seconds, printed_by, row
from benchmarks.workloads import shocked_tree
from chainsim.tables.calendar_terms import parse_calendar_terms

BOOKS = date(2026, 6, 30)
PRICE, COST, WEEKLY = 12, 8, 2000
MONTH_END = "end of month then 30 days"
FLAGS = [
    *("--sales", "sales.csv", "--receivables", "invoices.csv", "--payables", "bills.csv"),
    *("--by-party", "--cash", "4000", "--stock", "900", "--price", "12", "--cost", "8"),
    *("--lead-time", "7 days", "--payroll", "22000/month", "--scheduled", "sums.csv"),
    *("--overdraft", "60000", "--drawn", "15000", "--in-transit", "2000 on 2026-07-01"),
]
SUMS = """Name,Amount,First,Every,Last,Kind
rent,9000,2026-09-29,quarterly,,
van loan,1500,2026-07-15,monthly,2027-03-15,outflow
income tax,12000,2026-08-07,,,outflow
"""
# A name, its share of the trade, its terms, its mean days late, and the days between its invoices.
CUSTOMERS = [
    ("Northway Stores", 0.3, MONTH_END, 4, 7),
    ("Harbour Hotels", 0.16, "30 days then end of month", 9, 7),
    ("Campus Canteens", 0.13, "net 30", 14, 7),
    ("Station Kiosks", 0.11, "net 30", 3, 7),
    ("Office Pantry", 0.09, "net 14", -1, 14),
    ("Corner Bakeries", 0.08, "net 30", 8, 14),
    ("Lido Cafe", 0.06, "net 14", 20, 14),
    ("Museum Tea Room", 0.05, "net 30", 0, 14),
    ("Book Nook", 0.007, "net 14", 5, 56),
    ("Ferry Bar", 0.007, "net 14", 12, 56),
    ("Garden Centre", 0.006, "net 14", 2, 56),
]
SUPPLIERS = [("Green Bean Imports", 0.7, MONTH_END), ("Hill Farm Co-op", 0.3, "net 30")]


def large():
    """60 customers and 8 suppliers, each large enough for a link of its own."""
    generator, terms = np.random.default_rng(2), ("net 30", MONTH_END, "net 14", "net 60")
    tail = 1 / np.arange(1, 61)
    shares = 0.75 / 60 + 0.25 * tail / tail.sum()
    customers = [
        (f"Customer {n + 1}", share, terms[n % 4], generator.uniform(-3, 20), 7)
        for n, share in enumerate(shares)
    ]
    return customers, [(f"Supplier {n + 1}", (8 - n) / 36, terms[n % 2]) for n in range(8)]


def write(folder, customers, suppliers):
    """A year of invoices, the sales that they add up to, and the bills that are open."""
    generator, first = np.random.default_rng(1), date(2025, 6, 30)
    weeks, invoices = np.zeros(53), []
    level = np.exp(generator.normal(0, 0.025, 53).cumsum())
    level *= WEEKLY / level[-4:].mean()
    for name, share, terms, late, gap in customers:
        for days in range(generator.integers(gap), (BOOKS - first).days + 1, gap):
            issued = first + timedelta(days)
            units = round(share * level[days // 7] * gap / 7 * generator.gamma(25, 1 / 25))
            due = parse_calendar_terms(terms).due(issued)
            spread = 3 + abs(late) / 2
            paid = max(due + timedelta(round(late + spread * (generator.gamma(2) - 2))), issued)
            weeks[days // 7] += units
            invoices.append((issued, name, due, units * PRICE, paid if paid <= BOOKS else ""))
    issued, name, due, amount, _ = sorted(invoices)[20]
    invoices[invoices.index(sorted(invoices)[20])] = issued, name, due, amount, ""  # disputed
    bills = [
        (issued, name, due, round(share * WEEKLY * generator.gamma(100, 1 / 100)) * COST)
        for name, share, terms in suppliers
        for issued in (BOOKS - timedelta(6 + 7 * n) for n in range(14))
        if (due := parse_calendar_terms(terms).due(issued)) > BOOKS
    ]
    tables = {
        "sales.csv": ["Weekly sales (made-up sample)", "", "Week starting,Bags sold"]
        + [f"{first + timedelta(7 * n)},{units:.0f}" for n, units in enumerate(weeks[:52])],
        "invoices.csv": ["Invoices (made-up sample)", "As of 30 June 2026", ""]
        + ["Invoice,Invoice date,Customer,Due date,Amount,Paid on"]
        + [",".join(map(str, (n, *x))) for n, x in enumerate(sorted(invoices), 1001)],
        "bills.csv": ["Open bills (made-up sample)", "As of 30 June 2026", ""]
        + ["Bill,Bill date,Supplier,Due date,Open balance"]
        + [",".join(map(str, (n, *x))) for n, x in enumerate(sorted(bills), 4001)],
        "sums.csv": SUMS.splitlines(),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for file, lines in tables.items():
        (folder / file).write_text("\n".join(lines) + "\n", encoding="utf-8")


def first_figures(file):
    """Print the CPU time to a short forecast, in a process that has run only another scenario."""
    chainsim.simulate(shocked_tree(), 50).summary()
    started = time.process_time()
    chainsim.simulate(chainsim.load(file), 50, bands=True).table("cash_weeks")
    print(time.process_time() - started)


def main():
    print("| Work | CPU seconds |\n|---|--:|")
    for customers, suppliers in large(), (CUSTOMERS, SUPPLIERS):
        with tempfile.TemporaryDirectory() as scratch:
            write(folder := Path(scratch), customers, suppliers)
            drafting = min(command_seconds(folder, "init", f"{n}.toml", *FLAGS) for n in range(3))
            file = folder / "0.toml"
            running = min(
                command_seconds(folder, "run", file, "--replications", 1000) for _ in range(3)
            )
            code = f"from benchmarks.wholesaler import *; first_figures({str(file)!r})"
            first = min(float(printed_by(code)[0]) for _ in range(3))
        name = f"{len(customers)} customers and {len(suppliers)} suppliers"
        row(f"{name}: `init --by-party`, with its back-tests", f"{drafting:.1f}")
        row(f"{name}: `run`, from the files to the table, 1,000 replications", f"{running:.1f}")
        row(f"{name}: load, 50 replications and the weeks, once started", f"{first:.2f}")


if __name__ == "__main__":
    write(Path(sys.argv[1]), CUSTOMERS, SUPPLIERS)
