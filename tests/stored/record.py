"""Record the installed chainsim as a release: `python -m tests.stored.record`.

The inputs are those in the release's own folder, or else a copy of the latest release's.
"""

import contextlib
import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

import chainsim
from tests.stored.cases import draws, read_cases, run_case
from tests.stored.interface import interface


def releases():
    folders = Path(__file__).parent.glob("release-*")
    return sorted(folders, key=lambda x: [int(n) for n in x.name.partition("-")[2].split(".")])


@contextlib.contextmanager
def among_inputs(release):
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(release / "inputs", scratch, dirs_exist_ok=True)
        yield


def observe(release):
    """What today's code gives on a release's inputs."""
    with among_inputs(release):
        cases = {name: run_case(case) for name, case in read_cases(release / "inputs").items()}
    with among_inputs(release):
        return {"interface": interface(), "cases": cases}


def write(path, parts):
    """A line for each part, which keeps the file small and a search in it useful."""
    lines = (f"{json.dumps(x)}: {json.dumps(y, sort_keys=True)}" for x, y in parts.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record():
    release = Path(__file__).parent.resolve() / f"release-{chainsim.__version__}"
    if (release / "cases.json").exists():
        sys.exit(f"{release.name} is recorded already, and a record is never redone")
    if not release.exists():
        shutil.copytree(releases()[-1] / "inputs", release / "inputs")
    (release / "corrections.toml").touch()
    for name, parts in observe(release).items():
        write(release / f"{name}.json", parts)
    write(release / "numpy.json", {"version": np.__version__, "draws": draws()})


if __name__ == "__main__":
    record()
