"""Measuring on a machine whose speed drifts: take turns, and keep each side's best."""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
PEAK_UNITS = 2**20 if sys.platform == "darwin" else 2**10  # of `ru_maxrss`, in a megabyte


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


def command_seconds(folder, *arguments):
    """The CPU time of a command in a new process, start-up and all."""

    def used():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, environment = used(), os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "chainsim", *map(str, arguments)]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return used() - before


def printed_by(code):
    """The words that `code` prints. It has a new process, so its time and memory are its own."""
    command = [sys.executable, "-c", code]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()


def peak_megabytes(code):
    """The peak memory of a new process that runs `code`."""
    report = "import resource; print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    return int(printed_by(f"{code}\n{report}")[-1]) / PEAK_UNITS


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def public_data(name=""):
    """A folder of the public data sets, which are no part of the project; None if it is absent."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("CHAINSIM_DATA", default)) / name
    if folder.is_dir():
        return folder
    print("The public data sets are absent; set CHAINSIM_DATA to their folder.")
    return None
