"""The test beds of section 6.1 of the paper, and the openings that they are run from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import chainsim

SAMPLE_SEED = 1
DEMANDS: dict[str, dict[str, Any]] = {
    "growing": {"mean": 10, "growth": 0.05},
    # The paper's Table 2.
    "seasonal": {"mean": [10, 12, 20, 60, 20, 12, 10, 12, 20, 60, 20, 12]},
    "life cycle": {"mean": [10, 12, 14, 18, 22, 38, 50, 56, 60, 52, 36, 8]},
}


@dataclass(frozen=True)
class Opening:
    """The paper states none. Every opening here has no stock."""

    cash: float = 10
    invoices: str = "steady"  # or "none"

    def __str__(self) -> str:
        return f"cash {self.cash:g}" + (", no invoices" if self.invoices == "none" else "")


OPENING = Opening()
OPENINGS = (Opening(0), OPENING, Opening(20), Opening(50), Opening(invoices="none"))


@dataclass(frozen=True)
class Instance:
    """The fields are the paper's symbols."""

    h: float
    b: float
    e: float
    r: float
    sd: float
    m: int
    n: int
    demand: str = "growing"
    seed: int = 0
    opening: Opening = OPENING

    @property
    def periods(self) -> int:
        return 10 if self.demand == "growing" else 12

    def scenario(self, changes: dict[str, Any] | None = None) -> chainsim.Scenario:
        keys = {
            "periods": self.periods,
            "seed": self.seed,
            "firms.acme.cash": self.opening.cash,
            "firms.acme.holding_cost": self.h,
            "firms.acme.backorder_cost": self.b,
            "firms.acme.default_penalty": self.e,
            "firms.acme.interest_rate": self.r,
            "customers.shop.demand": {"kind": "normal", "sd": self.sd, **DEMANDS[self.demand]},
            "links.mill:acme.terms": self.m,
            "links.acme:shop.terms": self.n,
            "links.*.open_invoices": "steady" if self.opening.invoices == "steady" else None,
        }
        return _template().replace(keys | (changes or {}))


@cache
def _template() -> chainsim.Scenario:
    return chainsim.load(Path(__file__).with_name("firm.toml"))


def instances_with(*demands: str) -> list[Instance]:
    """Every combination. Each has its own seed, so their sampling errors are independent."""
    grid = product(
        (0.03, 0.06, 0.09),
        (0.09, 0.12, 0.15),
        (0.006, 0.009, 0.012),
        (0.001, 0.003, 0.005),
        (2, 2.5, 3),
        (1, 4, 8),
        (1, 4, 8),
        demands,
    )
    return [Instance(*values, seed=seed) for seed, values in enumerate(grid)]


def sample_of(instances: Sequence[Instance], size: int | None) -> list[Instance]:
    """A random sample without replacement, or all. A larger sample holds every smaller one."""
    order = np.random.default_rng(SAMPLE_SEED).permutation(len(instances))
    return [instances[place] for place in order[:size]]


def opened_with(opening: Opening, instances: Sequence[Instance]) -> list[Instance]:
    return [replace(instance, opening=opening) for instance in instances]
