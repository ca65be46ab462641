"""A year of the largest of Willems's chains, 1,000 times."""

import os
import time
from pathlib import Path

import chainsim
from benchmarks.timing import row


def main():
    default = Path(__file__).parents[2] / "shared" / "data"
    chains = Path(os.environ.get("CHAINSIM_DATA", default)) / "chains"
    if not chains.is_dir():
        print("The public data sets are absent; set CHAINSIM_DATA to their folder.")
        return
    scenario = chainsim.import_network(chains / "38_SD.csv", chains / "38_LL.csv")
    started = time.process_time()
    chainsim.simulate(scenario, 1000)
    print("| Work | On this machine |\n|---|---|")
    row(
        "Chain 38, 365 days, 1,000 replications, one core", f"{time.process_time() - started:.0f} s"
    )
