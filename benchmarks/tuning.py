"""`tune` on problems whose best costs are known: `python -m benchmarks tuning`."""

import time
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import chainsim
from benchmarks import exact_costs
from benchmarks.timing import row

SEEDS = (1, 2)
_FREE = {"price": 0, "terms": 0}


class Problem(NamedTuple):
    name: str
    published: float
    scenario: chainsim.Scenario
    vary: dict
    cost: Callable  # exact, of the values in the order of `vary`
    candidates: list  # among which the exact best lies
    replications: int = 500
    trials: int | None = None


def _chain(firms, mean, firm, periods, warm_up, shortage="backorder"):
    """Money plays no part, so `total_cost` is the textbook's."""
    return chainsim.line(
        firms,
        periods=periods,
        warm_up=warm_up,
        costs_in_cash=False,
        firm={"interest_rate": 0, "default_penalty": 0, **firm},
        customer={"demand": {"kind": "poisson", "mean": mean}, "shortage": shortage},
        link=_FREE,
    )


def min_max():
    policy = {"kind": "min-max", "minimum": 50, "maximum": 100}
    firm = {"holding_cost": 1, "backorder_cost": 9, "order_cost": 64, "policy": policy}
    return Problem(
        "(s, S)",
        35.022,
        _chain(1, 10, firm, 440, 40),
        {"firms.f1.policy.minimum": (-20, 100), "firms.f1.policy.maximum": (0, 200)},
        lambda low, high: exact_costs.min_max(low, high, 10, 1, 9, 64),
        list(product(range(15), range(20, 70))),
    )


def lost_sales(lead_time, published):
    policy = {"kind": "base-stock", "level": 50}
    firm = {"holding_cost": 1, "backorder_cost": 4, "policy": policy}
    return Problem(
        f"Lost sales, lead time {lead_time}",
        published,
        _chain(1, 5, firm, 250, 50, "lost").replace({"links.supplier:f1.lead_time": lead_time}),
        {"firms.f1.policy.level": (0, 100), "firms.f1.capacity": (0, 50)},
        lambda level, cap: exact_costs.capped_base_stock(level, cap, lead_time, 5, 1, 4),
        list(product(range(4 * lead_time + 5, 4 * lead_time + 15), range(4, 9))),
    )


def four_stages():
    holdings, names = (1, 0.75, 0.5, 0.25), ("f4", "f3", "f2", "f1")
    firm = {"backorder_cost": 0, "policy": {"kind": "echelon", "level": 50}}
    changes = {f"firms.{x}.holding_cost": y for x, y in zip(names, holdings, strict=True)}
    changes |= {f"links.{x}.lead_time": 1 for x in ("supplier:f1", "f1:f2", "f2:f3")}
    solve = partial(exact_costs.serial, mean=4, holdings=holdings, backorder=9)
    return Problem(
        "Four stages",
        6.688,
        _chain(4, 4, firm, 14, 5).replace(changes | {"firms.f4.backorder_cost": 9}),
        {f"firms.{x}.policy.level": (0, 60) for x in names},
        lambda *levels: solve(levels)[0],
        [solve(None)[1]],
        1000,
        500,
    )


def problems():
    yield min_max()
    for lead_time, published in enumerate((4.065, 4.406, 4.631, 4.798), 1):
        yield lost_sales(lead_time, published)
    yield four_stages()


def measure(problem, seeds=SEEDS):
    best = min(problem.candidates, key=lambda x: problem.cost(*x))
    runs = []
    for seed in seeds:
        started = time.process_time()
        found = chainsim.tune(
            problem.scenario,
            problem.vary,
            problem.replications,
            measure="total_cost",
            trials=problem.trials,
            seed=seed,
        )
        seconds, values = time.process_time() - started, tuple(found.values.values())
        runs.append((problem.cost(*values), values, found.trials, seconds))
    costs, values, trials, seconds = zip(*runs, strict=True)
    least, worst = problem.cost(*best), max(costs)
    row(
        problem.name,
        f"{problem.published:.3f}",
        f"{least:.3f} at {best}",
        f"{worst:.3f} at {values[costs.index(worst)]}",
        f"{worst / least - 1:z.2%}",
        str(max(trials)),
        f"{max(seconds):.0f}",
    )


def main():
    row("Problem", "Best known", "Exact best", "Found", "Above it", "Trials", "CPU seconds")
    print("|---|--:|---|---|--:|--:|--:|")
    for problem in problems():
        measure(problem)
