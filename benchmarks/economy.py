"""Economies from a made-up table of sectors: loading and running them, and ranking their firms."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import PEAK_UNITS, printed_by, row

SMALL, LARGE = 10_000, 100_000
SECTORS = 10
SPARSE = "inputs=1.9, sellers=1.25"
LINKS_A_FIRM = 5  # at least
_REPORT = (
    "import resource; used = resource.getrusage(resource.RUSAGE_SELF)\n"
    "print(len(scenario.links), used.ru_utime + used.ru_stime, used.ru_maxrss)"
)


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
        arguments = f"{flows!r}, {output!r}, {firms}, {file!r}, {SPARSE}"
        printed_by(f"import chainsim\nchainsim.import_economy({arguments})")
        links, seconds, peak = printed_by(
            f"import chainsim\nscenario = chainsim.load({file!r})\n{work}\n{_REPORT}"
        )
    assert int(links) >= LINKS_A_FIRM * firms, f"only {links} links for {firms} firms"
    return int(links), float(seconds), int(peak) / PEAK_UNITS


def main():
    print("| Work, 52 weeks, once | Links | CPU seconds | Peak MB |\n|---|--:|--:|--:|")
    # The smaller runs before and after the larger, so that both meet the machine's drift.
    turns = [
        measured(x, "chainsim.simulate(scenario)") for x in (SMALL, SMALL, LARGE, SMALL, SMALL)
    ]
    large = turns.pop(2)
    found = np.mean(turns, axis=0), large
    for firms, figures in zip((SMALL, LARGE), found, strict=True):
        row(f"Load and run {firms:,} firms", *(f"{x:,.0f}" for x in figures))
    row("The larger over the smaller", *(f"{y / x:.1f} x" for x, y in zip(*found, strict=True)))
    ranking = measured(1000, "chainsim.contagion(scenario, 1, rank=True)")
    row("Load 1,000 firms, and rank every party", *(f"{x:,.0f}" for x in ranking))
