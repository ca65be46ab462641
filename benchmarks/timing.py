"""Measuring on a machine whose speed drifts: take turns, and keep each side's best."""

import os
import subprocess
import sys
import time
from pathlib import Path


def best_times(*jobs, rounds=5, clock=time.process_time):
    """The least time of each job. A first, unmeasured round leaves start-up out."""
    best = [float("inf")] * len(jobs)
    for round_number in range(rounds + 1):
        for place, job in enumerate(jobs):
            started = clock()
            job()
            if round_number:
                best[place] = min(best[place], clock() - started)
    return best


def peak_megabytes(code):
    """The peak memory of a new process that runs `code`."""
    report = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    command = [sys.executable, "-c", f"{code}\n{report}"]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return int(printed.split()[-1]) / (2**20 if sys.platform == "darwin" else 2**10)


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def public_data(name):
    """A folder of the public data sets, which are no part of the project; None if it is absent."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("CHAINSIM_DATA", default)) / name
    if folder.is_dir():
        return folder
    print("The public data sets are absent; set CHAINSIM_DATA to their folder.")
    return None
