"""A scenario's one firm, in the terms of section 3 of the paper."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from chainsim.analysis.paper.demand import Demand, demands_of
from chainsim.analysis.paper.scope import outside_convex_model, outside_papers_model
from chainsim.books.charges import inventory_charges, money_charges
from chainsim.core.arithmetic import Array, Number
from chainsim.core.errors import InputError, check_whole
from chainsim.network.loading import network_of
from chainsim.network.network import FirmSetup, LinkSetup, Network
from chainsim.policies.end_demand import EndDemand
from chainsim.policies.planning import Planner, critical_ratio
from chainsim.scenario.scenario import Scenario, naming_file


@dataclass(frozen=True, eq=False)
class SingleFirm:
    """One firm between a supplier and a customer. Periods count from 1.

    The paper's h, b, r, e and c are `holding_cost`, `backorder_cost`, `interest_rate`,
    `default_penalty` and `unit_price` of `setup`.
    """

    network: Network

    @classmethod
    def convex(cls, scenario: Scenario) -> Self:
        """The firm of a scenario whose expected cost is convex in its orders."""
        network = network_of(scenario)
        _refuse(scenario, outside_convex_model(network))
        return cls(network)

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """The firm of a scenario that holds nothing but the paper's model."""
        firm = cls.convex(scenario)
        _refuse(scenario, outside_papers_model(firm.network))
        return firm

    @cached_property
    def setup(self) -> FirmSetup:
        return next(iter(self.network.firms.values()))

    @property
    def purchases(self) -> LinkSetup:
        return self.setup.inputs[0]

    @property
    def sales(self) -> LinkSetup:
        """Its price is the paper's p."""
        return self.setup.outputs[0]

    @property
    def periods(self) -> int:
        """T."""
        return self.network.periods

    @property
    def payment_period(self) -> int:
        """m."""
        return self.purchases.terms.net

    @property
    def collection_period(self) -> int:
        """n."""
        return self.sales.terms.net

    @property
    def opening_stock(self) -> float:
        """x_1, which is negative for a backlog."""
        return self.setup.stock - self.sales.opening_backlog

    @cached_property
    def demands(self) -> tuple[Demand, ...]:
        """D_1 to D_(T+m)."""
        return demands_of(self.network.customers[self.sales.buyer].demand, self.payment_period)

    @cached_property
    def planner(self) -> Planner:
        return Planner(self.setup, EndDemand(self.network))

    def place_of(self, period: int) -> int:
        """Where a period of the horizon stands in an array by period."""
        check_whole("period", period, 1, self.periods)
        return period - 1

    def opening_balance(self, period: int) -> float:
        """The net cash after that period's payment run, from the opening books alone."""
        paid = sum(amount for due, amount in self.purchases.invoices.opening if due <= period)
        collected = sum(amount for due, amount in self.sales.invoices.opening if due < period)
        return self.setup.cash - paid + collected

    def inventory_cost(self, net_inventory: Number) -> Array:
        """g = h (y - D)+ + b (y - D)-, (6), where `net_inventory` is y - D."""
        held, short = np.maximum(net_inventory, 0.0), np.maximum(-net_inventory, 0.0)
        return np.asarray(sum(inventory_charges(self.setup, held, short, False)))

    def expected_inventory_cost(self, period: int, level: Number) -> Array:
        """G_t(y) = E[g_t(y)]."""
        demand = self.demands[period - 1]
        short = demand.loss(level)
        held = level - demand.mean + short
        return np.asarray(sum(inventory_charges(self.setup, held, short, False)))

    def cash_cost(self, shortfall: Number) -> Array:
        """nu = e u+ - r u-, (7), where the `shortfall` u is the bill less the net cash."""
        overdue, left = np.maximum(shortfall, 0.0), np.maximum(-shortfall, 0.0)
        penalty, _, interest = money_charges(self.setup, overdue, 0.0, left)
        return np.asarray(penalty - interest)

    def level(self, period: int, marginal_cost: Number) -> Array:
        """The y at which G_t'(y) = -`marginal_cost`, (17): d at ec, and S at rc."""
        setup = self.setup
        chance = critical_ratio(setup.holding_cost, setup.backorder_cost, 1.0, marginal_cost)
        return self.demands[period - 1].quantile(chance)


def _refuse(scenario: Scenario, reasons: Iterable[str]) -> None:
    if message := "\n".join(reasons):
        with naming_file(scenario):
            raise InputError(message)
