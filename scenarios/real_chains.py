"""Import and run every chain of Willems (2008), from a folder of NN_SD.csv and NN_LL.csv files.

Exits with 1 if a chain serves its customers badly, defaults, or takes over 2 GB.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean

CHAINSIM = [sys.executable, "-m", "chainsim"]


def check(stages: Path, scratch: Path) -> bool:
    scenario, arcs = (
        scratch / f"{stages.stem}.toml",
        stages.with_name(stages.name.replace("SD", "LL")),
    )
    command = [*CHAINSIM, "import-network", stages, arcs, "--out", scenario]
    subprocess.run(command, check=True, capture_output=True)
    started = time.perf_counter()
    with subprocess.Popen([*CHAINSIM, "run", scenario, "--json"], stdout=subprocess.PIPE) as run:
        summary = json.load(run.stdout)
        megabytes = os.wait4(run.pid, 0)[2].ru_maxrss / (
            2**20 if sys.platform == "darwin" else 2**10
        )
    fill = fmean(x["fill_rate"]["mean"] for x in summary["customers"].values())
    defaults = sum(x["default_probability"]["mean"] for x in summary["firms"].values())
    print(
        f"| {stages.name[:2]} | {len(summary['firms']):,} | {fill:.3f} | {defaults:.0f} "
        f"| {time.perf_counter() - started:.1f} | {megabytes:.0f} |",
        flush=True,
    )
    return fill > 0.8 and not defaults and megabytes < 2000


if __name__ == "__main__":
    tables = sorted(Path(sys.argv[1]).glob("*_SD.csv")) if len(sys.argv) == 2 else []
    if not tables:
        sys.exit("usage: real_chains.py FOLDER, a folder of NN_SD.csv and NN_LL.csv files")
    print("| Chain | Stages | Mean fill rate | Defaults | Seconds | Peak MB |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        failures = [stages.name for stages in tables if not check(stages, Path(folder))]
    sys.exit(f"fell short: {', '.join(failures)}" if failures else 0)
