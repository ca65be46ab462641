"""Following orders along paths of demand, and taking the luck out of their cost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chainsim.analysis.optimum.problem import Problem
from chainsim.analysis.optimum.stage import Stage
from chainsim.core.arithmetic import Array, dust

_KNOTS, _KNOTS_WITH_LEAD = 7, 16  # a lead time leaves more of the cost to the later periods


class Paths(NamedTuple):
    """Arrays with the axes period and path."""

    demand: Array
    ordered: Array  # the states after each order, along a third axis
    inventory_cost: Array
    cash_cost: Array


def draw_demands(
    problem: Problem, periods: range, generator: np.random.Generator, count: int
) -> Array:
    drawn = [problem.demand(period).draw(generator, count) for period in periods]
    return np.reshape(drawn, (len(periods), count))


def follow(stages: Sequence[Stage], demands: Array, orders: Array | None = None) -> Paths:
    """The paths under the given `orders`, or else under the stages' own."""
    problem = stages[0].problem
    states, steps = problem.opening(demands.shape[1]), []
    for stage, demand in zip(stages, demands, strict=True):
        period, ordered = stage.period, states
        if problem.capacity(period):
            placed = stage.orders(states) if orders is None else orders[period - 1]
            ordered = problem.after_order(states, placed)
        cost = problem.inventory_cost(period, ordered @ problem.in_stock - demand)
        cash_cost = problem.counts_cash(period) * problem.cash_cost(ordered)
        steps.append((demand, ordered, cost, cash_cost))
        states = problem.advance(period, ordered, demand)
    return Paths(*map(np.array, zip(*steps, strict=True)))


def luck(stages: Sequence[Stage], paths: Paths) -> Array:
    """What chance added to each path's cost: a control variate whose mean is exactly 0.

    Each period adds a function of its demand, chosen before that demand is drawn, less the
    function's exact mean. So taking it from the cost of any policy leaves the mean as it is.
    """
    problem = stages[0].problem
    total: Array = paths.inventory_cost.sum(axis=0)
    for period, ordered in zip(problem.periods, paths.ordered, strict=True):
        total -= problem.expected_inventory_cost(period, ordered @ problem.in_stock)
    for later, ordered, demand in zip(stages[1:], paths.ordered, paths.demand, strict=False):
        total += _surprise(later, ordered, demand)
    return total


def _surprise(later: Stage, ordered: Array, demand: Array) -> Array:
    """The solver's cost to come, as a broken line in demand, less its mean."""
    problem, period = later.problem, later.period - 1
    expected = problem.demand(period)
    knots, _ = expected.cells(_KNOTS_WITH_LEAD if problem.firm.lead_time else _KNOTS)
    knots = knots[np.diff(knots, prepend=-np.inf) > dust(knots[-1])]
    if len(knots) < 2:
        return np.zeros(len(demand))
    states = problem.advance_on_each(period, ordered, knots)
    values = later.bound(states)[0] + problem.committed_cost(later.period, states)
    slopes = np.diff(values.reshape(len(ordered), -1)) / np.diff(knots)
    # The first piece runs on down to 0, below which there is no demand.
    corners = np.append(0.0, knots[1:-1])
    excess = np.maximum(demand[:, None] - corners, 0.0) - expected.loss(corners)
    return np.asarray((np.diff(slopes, prepend=0.0) * excess).sum(axis=1))
