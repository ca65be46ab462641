import json
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from chainsim.cli import main

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    """Other people's files, which are no part of the project."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("CHAINSIM_DATA", default))
    if not folder.is_dir():
        pytest.skip("the public data sets are absent; set CHAINSIM_DATA to their folder")
    return folder


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: `cli("run", path)` has .code, .out, .err and .json."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        data = json.loads(out) if "--json" in arguments and not stop.value.code else None
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err, json=data)

    return run


@pytest.fixture(params=["events", "batch"])
def engine(request):
    return request.param


# Not for the session: Playwright keeps an event loop running, which other tests would meet.
@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("there is no chromium on PATH; install it, as with `apt install chromium`")
    from playwright.sync_api import sync_playwright

    from benchmarks.player import FLAGS

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)
