"""Time and peak memory of reading order lines: `python benchmarks/tables.py`."""

import csv
import multiprocessing
import random
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from chainsim.tables import SalesFile, read_sales

SIZES = (100_000, 1_000_000)
PRODUCTS = 500
SPAN = timedelta(days=3 * 365)
HEADER = (
    "InvoiceNo",
    "StockCode",
    "Description",
    "Quantity",
    "InvoiceDate",
    "UnitPrice",
    "Country",
)


def write_order_lines(path: Path, count: int) -> tuple[int, int]:
    """Lines with returns, each at its own second. Gives the net units: in all, and of P7."""
    draw = random.Random(1)
    total = of_one = 0
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER)
        for line in range(count):
            product = draw.randrange(PRODUCTS)
            quantity = -1 if line > count / 10 and draw.random() < 0.02 else draw.randint(1, 48)
            moment = datetime(2022, 1, 3) + SPAN * (line / count)
            order, stamp = 500_000 + line // 5, f"{moment:%d/%m/%Y %H:%M:%S}"
            name, price = f"Enamel mug, pattern {product}", f"{1 + product / 40:.2f}"
            writer.writerow((order, f"P{product}", name, quantity, stamp, price, "United Kingdom"))
            total += quantity
            of_one += quantity * (product == 7)
    return total, of_one


def bare_pass(path: Path) -> float:
    with path.open(newline="", encoding="utf-8") as file:
        return sum(1 for _ in csv.reader(file)) - 1


def all_products(path: Path) -> float:
    return sum(read_sales(SalesFile(file=path.name), path.parent, 7).values)


def one_product(path: Path) -> float:
    source = SalesFile(file=path.name, where={"StockCode": "P7"})
    return sum(read_sales(source, path.parent, 7).values)


def every_product_apart(path: Path) -> float:
    """As a scenario with many parties reads one file."""
    sources = (SalesFile(file=path.name, where={"StockCode": f"P{n}"}) for n in range(PRODUCTS))
    return sum(sum(read_sales(source, path.parent, 7).values) for source in sources)


def measure(job: Callable[[Path], float], path: Path) -> tuple[float, float, float]:
    """The job's answer, its seconds, and the peak megabytes of the whole process."""
    start = time.perf_counter()
    answer = job(path)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return answer, seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def main() -> None:
    print("| Order lines | Job | Seconds | Peak MB | x bare pass | x time a line at 100,000 |")
    print("|--:|---|--:|--:|--:|--:|")
    # A new process for each job, so that its peak is its own.
    pool = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    times: dict[tuple[str, int], float] = {}
    with pool, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "orders.csv"
        for size in SIZES:
            total, of_one = write_order_lines(path, size)
            for name, job, expected in (
                ("bare csv.reader pass", bare_pass, size),
                ("all products by week", all_products, total),
                ("one product by week", one_product, of_one),
                (f"each of {PRODUCTS} products by week", every_product_apart, total),
            ):
                answer, seconds, peak = pool.apply(measure, (job, path))
                if answer != expected:
                    raise SystemExit(f"{name} gave {answer}, not {expected}")
                times[name, size] = seconds
                to_bare = seconds / times["bare csv.reader pass", size]
                growth = (seconds / size) / (times[name, SIZES[0]] / SIZES[0])
                print(
                    f"| {size:,} | {name} | {seconds:.2f} | {peak:.0f} "
                    f"| {to_bare:.1f} | {growth:.2f} |"
                )


if __name__ == "__main__":
    main()
