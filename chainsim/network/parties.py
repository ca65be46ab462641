"""Firms, suppliers and customers in plain numbers."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.demand.delays import Delay
from chainsim.demand.models import DemandModel
from chainsim.network.links import LinkSetup
from chainsim.network.shocks import Shocks


class ScheduledSum(NamedTuple):
    kind: str
    name: str
    priority: int
    amount: float

    @property
    def comes_in(self) -> bool:
        return self.kind in ("income", "inflow")


@dataclass(frozen=True, eq=False)
class Schedule:
    """One firm's scheduled sums, by period."""

    sums: dict[int, tuple[ScheduledSum, ...]] = field(default_factory=dict)

    def net(self, period: int) -> float:
        """What comes in, less what goes out."""
        return sum((x.amount if x.comes_in else -x.amount for x in self.sums.get(period, ())), 0.0)


@dataclass(frozen=True, eq=False, slots=True)
class FirmSetup:
    name: str
    group: str | None
    tier: int  # above that of each firm that it buys from, other than in a loop; or else 0
    cash: float
    stock: float
    holding_cost: float
    backorder_cost: float
    interest_rate: float
    default_penalty: float
    review_every: int
    order_cost: float
    fixed_cost: float
    unit_cost: float
    capacity: float  # in whole lots
    minimum_order: float
    lot_size: float  # 0 for none
    switch_after: int | None
    assembles: bool
    line_limit: float
    line_rate: float
    drawn: float
    fails_after: int | None
    recovery: float
    unit_price: float  # the paper's c
    unit_value: float  # c in the books: the same, unless an offer is being valued
    terms: int  # the paper's m
    inputs: tuple[LinkSetup, ...]
    outputs: tuple[LinkSetup, ...]
    shocks: Shocks
    schedule: Schedule

    @property
    def bought_share(self) -> float:
        """The part of a unit's cost that is in its inputs, and so in goods on their way."""
        return 1 - self.unit_cost / self.unit_value if self.unit_value else 1.0

    @property
    def by_input(self) -> list[list[LinkSetup]]:
        """The links that supply each input."""
        inputs: dict[int, list[LinkSetup]] = {}
        for link in self.inputs:
            inputs.setdefault(link.input, []).append(link)
        return list(inputs.values())

    @property
    def has_factor(self) -> bool:
        return any(link.factor for link in self.outputs)

    def in_sets(self, link: LinkSetup) -> float:
        """One unit of an input, by value, as a share of all that a unit of product takes."""
        if not self.assembles:
            return 1.0
        bought = self.unit_value - self.unit_cost
        return link.input_value / bought if bought > 0 else 1 / (link.units * len(self.by_input))

    @property
    def can_fail(self) -> bool:
        return self.fails_after is not None or self.shocks.fails_at is not None


@dataclass(frozen=True, eq=False)
class SupplierSetup:
    name: str
    interest_rate: float | None
    outputs: tuple[LinkSetup, ...]
    shocks: Shocks
    unit_costs: tuple[float, ...] = ()  # for each output, where the supplier is being valued


@dataclass(frozen=True, eq=False)
class CustomerSetup:
    name: str
    demand: DemandModel
    lateness: Delay
    pays_early: bool
    inputs: tuple[LinkSetup, ...]
    shocks: Shocks

    def demand_factors(self) -> Array:
        factors = np.ones(self.demand.periods)
        for start, end, factor in self.shocks.demand_factors:
            factors[start - 1 : end] *= factor
        if self.shocks.fails_at is not None:
            factors[self.shocks.fails_at - 1 :] = 0.0
        return factors


Party = FirmSetup | SupplierSetup | CustomerSetup
