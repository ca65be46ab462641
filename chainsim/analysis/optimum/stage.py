"""One period's best order, given the cuts: a search along one line, for many states at once.

The period's problem is to minimise G(x + q) plus the highest of some lines in the order q. With
two lines it has a closed form. So keep two, and swap one for any line that is higher at their
answer. This takes a few rounds, and stands in for a linear program for each state.
"""

from functools import cached_property

import numpy as np

from chainsim.analysis.optimum.cuts import Cuts
from chainsim.analysis.optimum.problem import STOCK, Problem
from chainsim.core.arithmetic import Array, Indices, ratio

_MOST_ROUNDS = 40  # stopping early loosens the bound, but leaves it a bound
_CLOSE = 1e-11
_NUDGE = 1e-8  # to either side of a jump in the distribution of demand
_BLOCK = 2**16  # states x lines at a time, to stay within the processor's cache


class Stage:
    """The first cut must be one along which a large enough order stops paying."""

    def __init__(self, problem: Problem, period: int, cuts: Cuts) -> None:
        self.problem, self.period, self.cuts = problem, period, cuts
        self._intercepts, self._slopes = cuts.planes(problem)
        self._rises = self._slopes @ problem.ordering  # for each unit ordered
        self._capacity = problem.capacity(period)

    @cached_property
    def _levels(self) -> Array:
        """Where each line alone would order up to."""
        return self.problem.order_levels(self.period, self._rises)

    @cached_property
    def _terms(self) -> Array:
        return np.vstack([self._slopes.T, self._intercepts])

    def orders(self, states: Array) -> Array:
        return self._search(states)[0]

    def bound(self, states: Array) -> tuple[Array, Array]:
        """At each state, the value and gradient of a plane that is nowhere above V_t."""
        problem, period = self.problem, self.period
        orders, flat, steep = self._search(states)
        crossing = self._crossing(states, flat, steep)
        flat, steep = (
            np.where(orders > crossing, steep, flat),
            np.where(orders < crossing, flat, steep),
        )
        ordered = problem.after_order(states, orders)
        level, lead = ordered[:, STOCK], problem.firm.lead_time
        cdf = problem.demand_over(period, lead).cdf
        nudge = _NUDGE * np.maximum(np.abs(level), 1.0)
        least, most = (
            problem.inventory_slope(period + lead, cdf(level + x)) for x in (-nudge, nudge)
        )
        # Blend the two lines, and pick G's slope, so that they cancel as far as they can.
        low, high = self._rises[flat], self._rises[steep]
        rise = np.clip(-(least + most) / 2, low, high)
        share = ratio(rise - low, high - low)
        gradients = self._slopes[flat] + share[:, None] * (self._slopes[steep] - self._slopes[flat])
        values = self._intercepts[flat] + share * (self._intercepts[steep] - self._intercepts[flat])
        values += (gradients * ordered).sum(axis=1)
        values += problem.expected_inventory_cost(period, level, lead)
        gradients[:, STOCK] += np.clip(-rise, least, most)
        return values, gradients

    def _search(self, states: Array) -> tuple[Array, Indices, Indices]:
        """The best orders, and the flatter and the steeper of the two lines that settle each."""
        flat, steep = np.zeros((2, len(states)), dtype=np.intp)
        orders = self._best_of_two(states, flat, steep)
        rows = np.arange(len(states))
        for _ in range(_MOST_ROUNDS):
            ordered = self.problem.after_order(states[rows], orders[rows])
            top = self._highest(ordered)
            known = np.maximum(
                self._height(ordered, flat[rows]), self._height(ordered, steep[rows])
            )
            is_new = self._height(ordered, top) - known > _CLOSE * np.abs(known)
            if not is_new.any():
                break
            rows, top = rows[is_new], top[is_new]
            wants_more = self._levels[top] > states[rows, STOCK] + orders[rows]
            kept = np.where(wants_more, steep[rows], flat[rows])
            is_flatter = self._rises[top] < self._rises[kept]
            flat[rows], steep[rows] = np.where(is_flatter, (top, kept), (kept, top))
            orders[rows] = self._best_of_two(states[rows], flat[rows], steep[rows])
        return orders, flat, steep

    def _best_of_two(self, states: Array, flat: Indices, steep: Indices) -> Array:
        stock = states[:, STOCK]
        least, most = self._levels[steep] - stock, self._levels[flat] - stock
        orders: Array = self._crossing(states, flat, steep).clip(least, most)
        return orders.clip(0.0, self._capacity)

    def _crossing(self, states: Array, flat: Indices, steep: Indices) -> Array:
        """The order above which the steeper line is the higher."""
        lead = self._height(states, flat) - self._height(states, steep)
        gain = self._rises[steep] - self._rises[flat]
        is_parallel = gain <= 1e-100
        return np.where(is_parallel, np.copysign(np.inf, lead), lead / np.maximum(gain, 1e-100))

    def _height(self, states: Array, lines: Indices) -> Array:
        heights: Array = np.einsum("ij,ij->i", states, self._slopes[lines])
        return heights + self._intercepts[lines]

    def _highest(self, ordered: Array) -> Indices:
        points = np.column_stack([ordered, np.ones(len(ordered))])
        step = max(_BLOCK // len(self._intercepts), 1)
        blocks = (points[first : first + step] for first in range(0, len(points), step))
        return np.concatenate([(block @ self._terms).argmax(axis=1) for block in blocks])
