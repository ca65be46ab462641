"""A year of the largest of Willems's chains, 1,000 times."""

import time

import chainsim
from benchmarks.timing import public_chains, row


def main():
    chains = public_chains()
    if chains is None:
        return
    scenario = chainsim.import_network(chains / "38_SD.csv", chains / "38_LL.csv")
    started = time.process_time()
    chainsim.simulate(scenario, 1000)
    print("| Work | On this machine |\n|---|---|")
    row(
        "Chain 38, 365 days, 1,000 replications, one core", f"{time.process_time() - started:.0f} s"
    )
