"""Today's code beside the first release, which is unpacked from git. Fails if it has slowed."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import contextmanager
from functools import cache
from statistics import median

from benchmarks.timing import ROOT, public_data, row

RELEASE = "afc1065"
SLOWEST = 1 / 1.15
SECONDS = 12  # of turns for each kind of work, though the slowest has time for only one
CHAIN = "Chain 38 (2,025 stages), 365 days, 128 replications"
# Each is worked out in benchmarks.workloads, and has the least speed that it must keep.
WORK = {
    "One firm with lost sales and a lead time": ("runs(lost_sales_firm(), 16_384)", 2.5),
    "One plain firm": ("runs(paper_firm(), 300_000)", SLOWEST),
    "A tree of 10 with shocks": ("runs(shocked_tree(), 8192)", SLOWEST),
    "That tree with finance and bankruptcy": ("runs(financed_tree(), 4096)", SLOWEST),
    "A tree of 1,000": ("runs(shocked_tree(1000), 128)", SLOWEST),
    "Events, one plain firm": ("runs(paper_firm(), 20, engine='events')", SLOWEST),
    "Events, the tree with shocks": ("runs(shocked_tree(), 2, engine='events')", SLOWEST),
    "Events, the tree with finance": ("runs(financed_tree(), 2, engine='events')", SLOWEST),
}


def serve():
    """In a process with either version: time each job that is named on a line of input."""
    from benchmarks import workloads

    job_of = cache(lambda text: eval(text, vars(workloads)))
    for line in sys.stdin:
        job, started = job_of(line), time.process_time()
        job()
        print(time.process_time() - started, flush=True)


@contextmanager
def timer(source):
    command = [sys.executable, "-c", "from benchmarks.release import serve; serve()"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    # The working folder comes first on the path, so its `chainsim` is the one imported.
    with subprocess.Popen(
        command, cwd=source, env=os.environ | {"PYTHONPATH": str(ROOT)}, **pipes
    ) as process:

        def seconds(job):
            print(job, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds


def unpack(folder):
    command = ["git", "archive", RELEASE, "chainsim"]
    archive = subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def compared(job, today, released):
    """The median speed over pairs of turns, which share the machine's drift; and today's time."""
    pairs = []
    while sum(map(sum, pairs)) < SECONDS:
        pairs.append((today(job), released(job)))
    return median(theirs / ours for ours, theirs in pairs), min(ours for ours, _ in pairs)


def main():
    work, slow = dict(WORK), []
    if chains := public_data("chains"):
        tables = [str(chains / f"38_{name}.csv") for name in ("SD", "LL")]
        work[CHAIN] = f"runs(chainsim.import_network(*{tables}), 128)", 1.5
    print("| Work | Speed, x the release | Floor | On this machine |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        unpack(folder)
        with timer(ROOT) as today, timer(folder) as released:
            for name, (job, floor) in work.items():
                speed, seconds = compared(job, today, released)
                row(name, f"{speed:.2f}", f"{floor:.2f}", f"{seconds:.2f} s")
                slow += [name] * (speed < floor)
    if slow:
        sys.exit(f"Below the floor: {'; '.join(slow)}")
