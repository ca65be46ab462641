"""Local processes, and a real Dask cluster that these tests start on 127.0.0.1."""

import json
import socket
import subprocess
import sys

import pytest

import chainsim
from chainsim.engines.batch.support import chunk_size
from chainsim.engines.model import Model
from chainsim.system.plugins import load_plugin
from tests.making import one_firm

PLUGIN = """
import chainsim

TARGET = 13

class Travelling(chainsim.Policy):
    name = "travelling"
    def order(self, view):
        if view.period == 50_000:
            raise KeyError("far")
        return max(0.0, TARGET - view.inventory_position)
"""


@pytest.fixture
def with_files(tmp_path):
    """A scenario whose plug-in and data are gone by the time that a worker needs them."""
    (tmp_path / "own.py").write_text(PLUGIN)
    (tmp_path / "sales.csv").write_text("Sales\n" + "9\n12\n10\n" * 100)
    customer = {"demand": {"kind": "history", "file": str(tmp_path / "sales.csv")}}
    lead = {"lead_time": {"kind": "poisson", "mean": 1}}
    one_firm(
        {"policy": "travelling", "holding_cost": 1}, lead, customer=customer, periods=300
    ).save(tmp_path / "s.toml")
    load_plugin(tmp_path / "own.py")
    scenario = chainsim.load(tmp_path / "s.toml")
    for file in tmp_path.glob("*.*"):
        file.unlink()
    return scenario


def table(scenario, replications, **options):
    if "scheduler" in options:
        options["engine"] = "events"  # many small chunks, so some are left when a process dies
    return chainsim.simulate(scenario, replications, **options).table("replications")


def test_any_number_of_workers_gives_identical_results(with_files):
    tree = chainsim.tree(10, periods=6)
    assert chunk_size(Model.of(tree)) < 4500
    for scenario, replications in (tree, 4500), (with_files, 50):
        assert table(scenario, replications, workers=2) == table(scenario, replications)


def test_a_plugins_error_comes_back_from_a_worker():
    class Broken(chainsim.Policy):
        def order(self, view):
            return -1

    with pytest.raises(chainsim.PolicyError, match="firm 'acme', period 1"):
        table(one_firm({"policy": Broken()}), 4, workers=2)


def test_a_plugins_error_names_its_file_from_a_worker():
    class Dividing(chainsim.Policy):
        def order(self, view):
            return 1 / 0

    with pytest.raises(chainsim.PolicyError, match=r"ZeroDivision.*\(test_workers.py, line \d+"):
        table(one_firm({"policy": Dividing()}), 4, workers=2)


@pytest.fixture
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    card = folder / "scheduler.json"
    shared = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    shared += ["--scheduler-file", str(card)]
    commands = [["scheduler", "--port", "0"], *[["worker", "--no-nanny", "--nthreads", "1"]] * 2]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *x, *shared], cwd=folder, stderr=subprocess.DEVNULL
        )
        for x in commands
    ]
    try:
        from distributed import Client

        with Client(scheduler_file=str(card), timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield json.loads(card.read_text())["address"], processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_dask_cluster_gives_identical_results_even_if_a_worker_is_killed(cluster, with_files):
    address, (_, worker, _) = cluster
    expected = table(with_files, 180, engine="events")
    assert table(with_files, 50, scheduler=address) == expected[:50]
    killed_at = []

    def kill_one(done, total):
        if not killed_at:
            worker.kill()
            killed_at.append(done / total)

    assert table(with_files, 180, scheduler=address, progress=kill_one) == expected
    assert killed_at[0] < 0.5


def killing(processes):
    def progress(done, total):
        for process in processes:
            process.kill()

    return progress


def test_a_lost_scheduler_is_a_clear_error(cluster, with_files, capfd):
    address, (scheduler, *_) = cluster
    with pytest.raises(chainsim.InputError, match=f"lost the Dask scheduler at {address}"):
        table(with_files, 1800, scheduler=address, progress=killing([scheduler]))
    assert "Traceback" not in capfd.readouterr().err


def test_losing_the_last_worker_is_said_and_then_given_up(cluster, with_files, monkeypatch):
    monkeypatch.setattr("chainsim.engines.cluster._PATIENCE_SECONDS", 3)
    address, (_, *workers) = cluster
    with (
        pytest.warns(UserWarning, match="lost its last worker. Waiting"),
        pytest.raises(chainsim.InputError, match="none came back"),
    ):
        table(with_files, 1800, scheduler=address, progress=killing(workers))


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("chainsim.engines.cluster._CONNECT_SECONDS", 1)
    with socket.socket() as taken:  # bound by this test, and not listening
        taken.bind(("127.0.0.1", 0))
        with pytest.raises(chainsim.InputError, match="cannot reach a Dask scheduler"):
            table(one_firm(), 2, scheduler=f"127.0.0.1:{taken.getsockname()[1]}")
