"""Economies from a made-up table of sectors: loading and running them, and ranking their firms."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import row

SIZES = 10_000, 100_000
SECTORS = 10
SPARSE = "inputs=1.7, sellers=1.2"  # about five links for each firm
_REPORT = (
    "import resource; used = resource.getrusage(resource.RUSAGE_SELF)\n"
    "print(len(scenario.links), used.ru_utime + used.ru_stime, used.ru_maxrss)"
)


def python(code):
    """Each job has a new process, so its time and memory are its own, start-up included."""
    command = [sys.executable, "-c", f"import chainsim\n{code}"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def write_tables(folder):
    """Each sector makes 1,000, and spends about half of that on the others."""
    names = [f"s{number}" for number in range(SECTORS)]
    flows = np.random.default_rng(1).uniform(0, 1000 / SECTORS, (SECTORS, SECTORS)).round()
    rows = [["", *names], *([name, *map(str, x)] for name, x in zip(names, flows, strict=True))]
    Path(folder, "flows.csv").write_text("".join(",".join(cells) + "\n" for cells in rows))
    Path(folder, "output.csv").write_text("sector,output\n" + "".join(f"{x},1000\n" for x in names))


def measured(firms, work):
    with tempfile.TemporaryDirectory() as folder:
        write_tables(folder)
        flows, output, file = (str(Path(folder, x)) for x in ("flows.csv", "output.csv", "s.toml"))
        python(f"chainsim.import_economy({flows!r}, {output!r}, {firms}, {file!r}, {SPARSE})")
        links, seconds, peak = python(
            f"scenario = chainsim.load({file!r})\n{work}\n{_REPORT}"
        ).split()
    return int(links), float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    print("| Work, 52 weeks, once | Links | CPU seconds | Peak MB |\n|---|--:|--:|--:|")
    found = []
    for firms in SIZES:
        found.append(measured(firms, "chainsim.simulate(scenario)"))
        row(f"Load and run {firms:,} firms", *(f"{x:,.0f}" for x in found[-1]))
    row("The larger over the smaller", *(f"{y / x:.1f} x" for x, y in zip(*found, strict=True)))
    ranking = measured(1000, "chainsim.contagion(scenario, 1, rank=True)")
    row("Load 1,000 firms, and rank every party", *(f"{x:,.0f}" for x in ranking))
