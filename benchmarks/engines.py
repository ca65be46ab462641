"""Both engines, beside stockpyl, NumPy and each other."""

import contextlib
import io
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import chainsim
from benchmarks.timing import best_times, command_seconds, peak_megabytes, row
from benchmarks.workloads import (
    LEVEL,
    Cautious,
    always_overdue,
    paper_firm,
    runs,
    shocked_tree,
    stocked_tree,
)
from chainsim.cli import app
from chainsim.engines.model import Model
from chainsim.engines.simulate import record_of


def stockpyl_tree(firms, periods):
    from stockpyl.sim import simulation
    from stockpyl.supply_chain_network import network_from_edges

    leaves = [2 * node + 1 >= firms for node in range(firms)]
    network = network_from_edges(
        [((node - 1) // 2, node) for node in range(1, firms)],
        node_order_in_lists=list(range(firms)),
        local_holding_cost=0.01,
        stockout_cost=0.1,
        shipment_lead_time=1,
        demand_type=["N" if leaf else None for leaf in leaves],
        mean=10,
        standard_deviation=3,
        policy_type="BS",
        base_stock_level=LEVEL,
    )
    return lambda: simulation(network, periods, rand_seed=1, progress_bar=False)


def with_books(scenario):
    model = Model.of(scenario)
    return lambda: record_of(model, 1, 0, books=True)


def against_stockpyl():
    for name, firms, periods in ("one firm", 1, 2000), ("a tree of 100", 100, 52):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            jobs = with_books(stocked_tree(firms, periods)), stockpyl_tree(firms, periods)
            ours, theirs = best_times(*jobs, rounds=9)
        rate = f"{firms * periods / ours:,.0f} firm-periods a second"
        row(f"Events with full books, {name}", f"{theirs / ours:.1f} x stockpyl", rate)


def command(*arguments):
    def run():
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            app(list(map(str, arguments)), standalone_mode=False)

    return run


def against_numpy():
    count, generator, drawn = 10**6, np.random.default_rng(1), np.empty(10**5)
    with tempfile.TemporaryDirectory() as folder:
        paper_firm().save(file := Path(folder, "firm.toml"))
        arguments = "run", file, "--replications", count
        started, normals = best_times(  # three times the draws, so that both take about as long
            command(*arguments),
            lambda: [generator.standard_normal(out=drawn) for _ in range(1500)],
            rounds=3,
        )
        new = min(command_seconds(folder, *arguments) for _ in range(3))
    for work, seconds in (
        ("`chainsim run`, one firm, 50 periods, a million replications", started),
        ("The same in a new process, start-up and all", new),
    ):
        row(work, f"{normals / 3 / seconds:.2f} x NumPy's standard normals", f"{seconds:.1f} s")


def memory():
    code = "from benchmarks.engines import *; runs(paper_firm(), 10**6)().firms"
    row("Peak memory, a million replications of one firm", "", f"{peak_megabytes(code):.0f} MB")


def against_events():
    tree = shocked_tree()
    late = tree.replace({"customers.*.lateness": {"kind": "poisson", "mean": 2}})
    failure = {"kind": "bankruptcy", "party": "f10", "start": 31}
    credited = late.replace(
        {"links.*.invoice_on": "order", "shocks": [*tree.to_dict()["shocks"], failure]}
    )
    for work, scenario, count in (
        ("a tree of 10 with shocks, 52 periods", tree, 10_000),
        (
            "that tree, a plug-in that takes no arrays",
            tree.replace({"firms.*.policy": Cautious()}),
            1000,
        ),
        ("that tree, drawn lateness and holds", late.replace({"links.*.hold_after": 2}), 4096),
        ("that tree, drawn lateness and credit notes", credited, 4096),
    ):
        jobs = runs(scenario, count, engine="batch"), runs(scenario, 30, engine="events")
        batch, events = best_times(*jobs, rounds=3)
        speed = f"{events / 30 / (batch / count):.0f} x events"
        row(f"Batch, {work}, {count:,} replications", speed, f"{batch:.1f} s")


def two_workers():
    jobs = (runs(shocked_tree(), 200_000, workers=workers) for workers in (1, 2))
    one, two = best_times(*jobs, rounds=2, clock=time.perf_counter)
    row("Two workers, that tree, 200,000 replications", f"{one / two:.2f} x one", f"{two:.1f} s")


def ten_times(job):
    """As long a turn as the larger job's, since the best of short turns flatters."""
    return lambda: [job() for _ in range(10)]


def scaling():
    cases = {
        "periods, events": lambda x: runs(shocked_tree(periods=52 * x), 1, engine="events"),
        "periods, events, a firm that stays overdue": lambda x: with_books(
            always_overdue(1000 * x)
        ),
        "firms, events, from 10": lambda x: runs(shocked_tree(10 * x), 3, engine="events"),
        "firms, events, from 100": lambda x: runs(shocked_tree(100 * x), 1, engine="events"),
        "replications, events": lambda x: runs(shocked_tree(), 3 * x, engine="events"),
        "periods, batch": lambda x: runs(shocked_tree(periods=52 * x), 1024),
        "firms, batch, from 10": lambda x: runs(shocked_tree(10 * x), 4096),
        "firms, batch, from 100": lambda x: runs(shocked_tree(100 * x), 1024),
        "replications, batch": lambda x: runs(shocked_tree(), 4096 * x),
    }
    for name, job in cases.items():
        small, large = best_times(ten_times(job(1)), job(10), rounds=3)
        row(f"Ten times the {name}", f"{10 * large / small:.1f} x the time", f"{large:.1f} s")


def negotiation():
    scenario = chainsim.line(5, firm={"policy": "working-capital"}).replace({"firms.f4.cash": 5})
    (seconds,) = best_times(lambda: chainsim.negotiate(scenario, "f3:f4", range(7)), rounds=1)
    row(
        "Negotiation: seven terms, five firms, 52 periods, 1,000 replications",
        "",
        f"{seconds:.1f} s",
    )


def main():
    print("| Work | Ratio | On this machine |\n|---|---|---|")
    memory()  # first, as a new process starts from its parent's peak
    against_stockpyl()
    against_numpy()
    against_events()
    two_workers()
    scaling()
    negotiation()
