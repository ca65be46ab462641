"""What the studies measure on one instance. Every cost of a policy comes from the simulator."""

from typing import NamedTuple

import numpy as np
from instances import Instance

import chainsim
from chainsim.analysis import paper
from chainsim.analysis.optimum.solver import yardstick
from chainsim.core.arithmetic import Array
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.results.estimates import Estimate, mean_of
from chainsim.results.records import Close


class Run:
    """A scenario's periods, by column of the run table, with the axes period and replication."""

    def __init__(self, scenario: chainsim.Scenario, replications: int) -> None:
        self.firm = paper.SingleFirm.convex(scenario)
        with Runner(scenario.seed, replications) as runner:
            (run,) = runner.run([Model.of(scenario)], traced=replications)
        self.columns: dict[str, Array] = dict(
            zip(Close._fields, run.outcome["trace"][:, :, 0], strict=True)
        )

    def inventory_cost(self, periods: int) -> Array:
        """The sum of G(y), which has the mean of the sum of g and much less spread."""
        levels = enumerate(self.columns["position"][:periods], 1)
        return np.asarray(sum(self.firm.expected_inventory_cost(t, y) for t, y in levels))

    def cost(self, periods: int, delay: int = 0) -> Array:
        """As (9) counts it. With a `delay` of m, as (15), (23), (33) and (34) count it."""
        cash_cost: Array = self.columns["cash_cost"][delay : delay + periods].sum(axis=0)
        return self.inventory_cost(periods) + cash_cost


def share(part: Array, whole: Array) -> Estimate:
    """mean(part) / mean(whole), from the same replications, by the delta method."""
    ratio = part.mean() / whole.mean()
    return mean_of(ratio + (part - ratio * whole) / whole.mean())


def share_of_cost(part: Array, cost: Array, inventory_cost: Array) -> Estimate:
    """As a share of the cost, or of the inventory cost where interest makes that the larger."""
    is_total = yardstick(cost.mean(), inventory_cost.mean()) > inventory_cost.mean()
    return share(part, cost * np.sign(cost.mean()) if is_total else inventory_cost)


class AgainstBound(NamedTuple):
    instance: Instance
    error: Estimate  # the paper's: (C - bound) / bound
    scaled_error: Estimate  # the same difference, by `share_of_cost`
    bound_share: float  # the bound, over the policy's inventory cost


def against_bound(instance: Instance, replications: int) -> AgainstBound:
    """The firm trades on for m periods, so that every order of the horizon falls due."""
    periods = instance.periods
    run = Run(instance.scenario({"periods": periods + instance.m}), replications)
    cost, inventory_cost = run.cost(periods, instance.m), run.inventory_cost(periods)
    bound_of = paper.lower_bound if instance.demand == "growing" else paper.lower_bound_with_returns
    bound = bound_of(paper.SingleFirm.of(instance.scenario()), run.columns["demand"][:periods])
    return AgainstBound(
        instance,
        share(cost - bound, bound),
        share_of_cost(cost - bound, bound, inventory_cost),
        bound.mean() / inventory_cost.mean(),
    )


class AssumptionEffect(NamedTuple):
    """The exact model less the simplified one, as a share of the exact one."""

    on_cost: Estimate
    on_working_capital: Estimate


def assumption_effect(instance: Instance, replications: int) -> AssumptionEffect:
    periods = instance.periods
    exact, simple = (
        Run(instance.scenario({"costs_in_cash": x}), replications) for x in (True, False)
    )
    cost = exact.cost(periods)
    extra = cost - simple.cost(periods)
    # By (8), working capital falls by just what the cost rises.
    capital = exact.columns["working_capital"][-1]
    return AssumptionEffect(
        share_of_cost(extra, cost, exact.inventory_cost(periods)),
        share(extra, capital * np.sign(capital.mean())),
    )


class TrueGap(NamedTuple):
    """The heuristic's excess over the best policy found, and that policy's over the bound.

    The heuristic's excess over the optimum lies between the first and the sum of the two.
    """

    instance: Instance
    lead: Estimate
    solver_gap: Estimate
    lead_all_paid: Estimate
    solver_gap_all_paid: Estimate


def true_gap(instance: Instance, replications: int) -> TrueGap:
    best = chainsim.optimum(instance.scenario(), replications)
    paid = best.all_orders_paid
    return TrueGap(instance, best.lead_share, best.gap_share, paid.lead_share, paid.gap_share)
