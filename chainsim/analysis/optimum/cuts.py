"""Planes that lie under a period's cost to come, and how a new one is found."""

from dataclasses import dataclass

import numpy as np

from chainsim.analysis.optimum.problem import CASH, Problem
from chainsim.core.arithmetic import Array, Indices


@dataclass(frozen=True, eq=False)
class Cuts:
    """Each row bounds, from below, today's cash cost plus the expected cost of later periods:

        intercept + slopes . state + weight x nu(state),

    for the state after the order. Today's kink in nu is kept exact, so no cut is spent on it.
    """

    intercepts: Array
    slopes: Array
    weights: Array  # 1, plus what a cost paid today goes on to cost

    def joined(self, other: "Cuts") -> "Cuts":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Cuts(*(np.concatenate(pair) for pair in pairs))

    def only(self, rows: Indices) -> "Cuts":
        return Cuts(*(column[rows] for column in vars(self).values()))

    def highest(self, problem: Problem, ordered: Array) -> Indices:
        """The cut that is tightest at each state."""
        features = np.column_stack([ordered, problem.cash_cost(ordered), np.ones(len(ordered))])
        terms = np.column_stack([self.slopes, self.weights, self.intercepts])
        rows: Indices = (features @ terms.T).argmax(axis=1)
        return rows

    def planes(self, problem: Problem) -> tuple[Array, Array]:
        """Intercepts and slopes, with each cut as a plane for each piece of nu."""
        intercepts, rates = problem.cash_pieces
        slopes = self.slopes.repeat(len(rates), axis=0)
        slopes[:, CASH] -= np.outer(self.weights, rates).ravel()
        return (self.intercepts[:, None] + np.outer(self.weights, intercepts)).ravel(), slopes


def cuts_at(
    problem: Problem,
    period: int,
    ordered: Array,
    cells: tuple[Array, Array],
    values: Array,
    gradients: Array,
) -> Cuts:
    """A cut at each state, from next period's value and gradient in each cell of demand.

    `values` has the axes state and cell, and `gradients` has those and then a state's columns.
    """
    demands, chances = cells
    has_stock = (ordered @ problem.in_stock)[:, None] >= demands
    per_cost, per_backlog = gradients @ problem.charging, gradients @ problem.backlogging(period)
    through_cash = per_cost * problem.inventory_slope(period, has_stock) - per_backlog * ~has_stock
    slopes = chances @ gradients @ problem.shifting.T
    slopes += np.outer(through_cash @ chances, problem.in_stock)
    knock_on = per_cost @ chances
    linear_part = (slopes * ordered).sum(axis=1) + knock_on * problem.cash_cost(ordered)
    return Cuts(values @ chances - linear_part, slopes, problem.counts_cash(period) + knock_on)
