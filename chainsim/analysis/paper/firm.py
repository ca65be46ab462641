"""A scenario's one firm, in the terms of section 3 of the paper."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from chainsim.analysis.paper.demand import Demand, Uncertain, demands_of
from chainsim.analysis.paper.scope import outside_convex_model, outside_papers_model
from chainsim.books.charges import inventory_charges, money_charges
from chainsim.core.arithmetic import Array, Number
from chainsim.core.errors import InputError, check_whole
from chainsim.network.links import LinkSetup
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup
from chainsim.policies.end_demand import EndDemand
from chainsim.policies.planning import Planner, critical_ratio
from chainsim.scenario.scenario import Scenario, naming_file


@dataclass(frozen=True, eq=False)
class SingleFirm:
    """One firm between a supplier and a customer, in the paper's terms. Make it with `of`.

    Periods count from 1. The paper's h, b, r, e and c are `holding_cost`, `backorder_cost`,
    `interest_rate`, `default_penalty` and `unit_price` of `setup`.

    Attributes:
        network: The scenario in plain numbers.

    Example:
        >>> import chainsim
        >>> from chainsim.analysis import paper
        >>> firm = paper.SingleFirm.of(chainsim.line(1, periods=4, link={"invoice_on": "order"}))
        >>> firm.payment_period, firm.setup.holding_cost
        (2, 0.01)
    """

    network: Network

    @classmethod
    def convex(cls, scenario: Scenario) -> Self:
        """The firm of a scenario whose expected cost is convex in its orders.

        Args:
            scenario: Any other raises an `InputError` that says why.
        """
        network = network_of(scenario)
        _refuse(scenario, outside_convex_model(network))
        return cls(network)

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """The firm of a scenario that holds nothing but the paper's model.

        Args:
            scenario: Any other raises an `InputError` that says why.
        """
        firm = cls.convex(scenario)
        _refuse(scenario, outside_papers_model(firm.network))
        return firm

    @cached_property
    def setup(self) -> FirmSetup:
        """The firm's costs and rates, for one period."""
        return next(iter(self.network.firms.values()))

    @property
    def purchases(self) -> LinkSetup:
        """The link from its supplier."""
        return self.setup.inputs[0]

    @property
    def sales(self) -> LinkSetup:
        """The link to its customer, whose price is the paper's p."""
        return self.setup.outputs[0]

    @property
    def periods(self) -> int:
        """T, the horizon."""
        return self.network.periods

    @property
    def payment_period(self) -> int:
        """m, the terms on purchases."""
        return self.purchases.terms.net

    @property
    def collection_period(self) -> int:
        """n, the terms on sales."""
        return self.sales.terms.net

    @property
    def lead_time(self) -> int:
        """L, the periods from an order to its goods' arrival. The paper's is 0."""
        return self.purchases.lead_time.longest

    @property
    def opening_stock(self) -> float:
        """x_1, which is negative for a backlog."""
        return self.setup.stock - self.sales.opening_backlog

    @cached_property
    def demands(self) -> tuple[Demand, ...]:
        """D_1 to D_(T+m), or to D_(T+L) if later: the distribution of each period's demand."""
        beyond = max(self.payment_period, self.lead_time)
        return demands_of(self.network.customers[self.sales.buyer].demand, beyond)

    @cached_property
    def planner(self) -> Planner:
        """What the built-in policies work out their levels from."""
        return Planner(self.setup, EndDemand(self.network), self.network)

    def place_of(self, period: int) -> int:
        """Where a period of the horizon stands in an array by period.

        Args:
            period: t, from 1.
        """
        check_whole("period", period, 1, self.periods)
        return period - 1

    def opening_balance(self, period: int) -> float:
        """The net cash after a period's payment run, from the opening books alone.

        Args:
            period: t, from 1.
        """
        paid = sum(amount for due, amount in self.purchases.invoices.opening if due <= period)
        collected = sum(amount for due, amount in self.sales.invoices.opening if due < period)
        return self.setup.cash - self.setup.drawn - paid + collected

    def inventory_cost(self, net_inventory: Number) -> Array:
        """The cost of holding and backorders: g = h (y - D)+ + b (y - D)-, (6).

        Args:
            net_inventory: y - D.
        """
        held, short = np.maximum(net_inventory, 0.0), np.maximum(-net_inventory, 0.0)
        return np.asarray(sum(inventory_charges(self.setup, held, short, False)))

    def expected_inventory_cost(self, period: int, level: Number) -> Array:
        """The expected cost of holding and backorders: G_t(y) = E[g_t(y)].

        Args:
            period: t, from 1.
            level: y, the stock after ordering.
        """
        return cost_of_level(self.setup, self.demands[period - 1], level)

    def cash_cost(self, shortfall: Number) -> Array:
        """The penalty less the interest: nu = e u+ - r u-, (7). A credit line is drawn first.

        Args:
            shortfall: u, the bill less the net cash.
        """
        short, left = np.maximum(shortfall, 0.0), np.maximum(-shortfall, 0.0)
        drawn = np.minimum(short, self.setup.line_limit)
        penalty, financing, interest = money_charges(self.setup, short - drawn, drawn, left)
        return np.asarray(penalty + financing - interest)

    def level(self, period: int, marginal_cost: Number) -> Array:
        """The y at which G_t'(y) = -`marginal_cost`, (17).

        Args:
            period: t, from 1.
            marginal_cost: Of the money for one more unit: ec gives d, and rc gives S.
        """
        return best_level(self.setup, self.demands[period - 1], marginal_cost)


def cost_of_level(setup: FirmSetup, demand: Uncertain, level: Number) -> Array:
    short = demand.loss(level)
    held = level - demand.mean + short
    return np.asarray(sum(inventory_charges(setup, held, short, False)))


def best_level(setup: FirmSetup, demand: Uncertain, marginal_cost: Number) -> Array:
    chance = critical_ratio(setup.holding_cost, setup.backorder_cost, 1.0, marginal_cost)
    return demand.quantile(chance)


def _refuse(scenario: Scenario, reasons: Iterable[str]) -> None:
    if message := "\n".join(reasons):
        with naming_file(scenario):
            raise InputError(message)
