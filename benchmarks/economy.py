"""Synthetic economies from the Belgian table: loading and running them, and ranking their firms."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import public_data, row

SIZES = 10_000, 100_000
SPARSE = "inputs=1.7, sellers=1.3"  # about five links for each firm
_REPORT = (
    "import resource; used = resource.getrusage(resource.RUSAGE_SELF)\n"
    "print(len(scenario.links), used.ru_utime + used.ru_stime, used.ru_maxrss)"
)


def python(code):
    """Each job has a new process, so its time and memory are its own, start-up included."""
    command = [sys.executable, "-c", f"import chainsim\n{code}"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def measured(tables, firms, work):
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "economy.toml"))
        flows, output = (str(tables / f"belgium-{name}.csv") for name in ("flows", "output"))
        python(f"chainsim.import_economy({flows!r}, {output!r}, {firms}, {file!r}, {SPARSE})")
        links, seconds, peak = python(
            f"scenario = chainsim.load({file!r})\n{work}\n{_REPORT}"
        ).split()
    return int(links), float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    tables = public_data("economy")
    if tables is None:
        return
    print("| Work, 52 weeks, once | Links | CPU seconds | Peak MB |\n|---|--:|--:|--:|")
    found = []
    for firms in SIZES:
        found.append(measured(tables, firms, "chainsim.simulate(scenario)"))
        row(f"Load and run {firms:,} firms", *(f"{x:,.0f}" for x in found[-1]))
    row("The larger over the smaller", *(f"{y / x:.1f} x" for x, y in zip(*found, strict=True)))
    ranking = measured(tables, 1000, "chainsim.contagion(scenario, 1, rank=True)")
    row("Load 1,000 firms, and rank every party", *(f"{x:,.0f}" for x in ranking))
