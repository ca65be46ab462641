"""Stochastic dual dynamic programming (Pereira and Pinto, 1991) on the exact model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from chainsim.analysis.optimum.cuts import Cuts, cuts_at
from chainsim.analysis.optimum.paths import Paths, draw_demands, follow, luck
from chainsim.analysis.optimum.problem import STOCK, Problem
from chainsim.analysis.optimum.stage import Stage
from chainsim.core.arithmetic import Array, dust

_TRIALS = 24  # paths that get a cut in each period of a pass
_CHECKED = 300  # paths on which the gap is judged
_PASSES_IN_ROUND = 3
_FEWEST_CELLS, _MOST_CELLS = 16, 96
_REMEMBERED = 1500  # trial states in each period; a cut that is tightest at none is dropped
_STREAM = 1  # the solver's draws are apart from those on which its policy is judged


@dataclass(frozen=True, eq=False)
class Solution:
    stages: tuple[Stage, ...]
    lower_bound: float
    has_converged: bool


def yardstick(total_cost: float, inventory_cost: float) -> float:
    """What a gap is a share of. Interest can bring the total near 0, but not the inventory cost."""
    return max(abs(total_cost), inventory_cost)


def solve(
    problem: Problem,
    seed: int,
    tolerance: float,
    max_passes: int,
    on_pass: Callable[[float], None] = lambda share: None,
) -> Solution:
    """Add cuts until the policy's cost is within `tolerance` of the bound."""
    solver = _Solver(problem, np.random.default_rng([seed, _STREAM]))
    for passes in range(1, max_passes + 1):
        # Cuts from coarse cells stay true, so the cells can start few and cheap.
        solver.refine(solver.paths(_TRIALS).ordered, _FEWEST_CELLS + 2 * passes)
        on_pass(passes / max_passes)
        is_time = passes % _PASSES_IN_ROUND == 0 or passes == max_passes
        if is_time and solver.is_within(tolerance):
            return Solution(tuple(solver.stages), solver.lower_bound, True)
    return Solution(tuple(solver.stages), solver.lower_bound, False)


class _Solver:
    def __init__(self, problem: Problem, generator: np.random.Generator) -> None:
        self.problem, self._generator = problem, generator
        self.lower_bound = -np.inf
        self.stages: list[Stage] = []
        self._trials = np.empty((len(problem.periods), 0, len(problem.ordering)))
        later = None
        for period in reversed(problem.periods):
            cuts = self._cuts(period, self._glut(period), _FEWEST_CELLS, later)
            self.stages.insert(0, later := Stage(problem, period, cuts))

    def _glut(self, period: int) -> Array:
        """A state with more stock than can be sold. Its cut keeps every order finite."""
        problem = self.problem
        state = problem.opening(1)
        most = (
            problem.demand(x).cells(_FEWEST_CELLS)[0].max() for x in problem.periods[period - 1 :]
        )
        state[:, STOCK] = 1 + 10 * sum(most)
        return state

    def _cuts(self, period: int, ordered: Array, cell_count: int, later: Stage | None) -> Cuts:
        problem = self.problem
        cells = problem.demand(period).cells(min(cell_count, _MOST_CELLS))
        shape = len(ordered), len(cells[0])
        states = problem.advance_on_each(period, ordered, cells[0])
        values, gradients = later.bound(states) if later else (0 * states[:, 0], 0 * states)
        return cuts_at(
            problem, period, ordered, cells, values.reshape(shape), gradients.reshape(*shape, -1)
        )

    def refine(self, trials: Array, cell_count: int) -> None:
        """The backward pass: a cut at each trial state, from the last period to the first."""
        problem, later = self.problem, None
        self._trials = np.concatenate([self._trials, trials], axis=1)[:, -_REMEMBERED:]
        for stage in reversed(self.stages):
            period, place = stage.period, stage.period - 1
            distinct = np.unique(trials[place], axis=0)
            cuts = stage.cuts.joined(self._cuts(period, distinct, cell_count, later))
            useful = np.union1d([0], cuts.highest(problem, self._trials[place]))
            self.stages[place] = later = Stage(problem, period, cuts.only(useful))
        opening = problem.opening(1)
        bound = (self.stages[0].bound(opening)[0] + problem.committed_cost(1, opening)).item()
        self.lower_bound = max(self.lower_bound, bound)

    def paths(self, count: int) -> Paths:
        """The forward pass, on fresh demand."""
        problem = self.problem
        return follow(self.stages, draw_demands(problem, problem.periods, self._generator, count))

    def is_within(self, tolerance: float) -> bool:
        paths = self.paths(_CHECKED)
        inventory_cost = paths.inventory_cost.sum(axis=0)
        costs = inventory_cost + paths.cash_cost.sum(axis=0) - luck(self.stages, paths)
        scale = yardstick(costs.mean(), inventory_cost.mean())
        # A small gap on a noisy sample may be chance, so the noise must be small as well.
        doubt = max(costs.mean() - self.lower_bound, costs.std() / np.sqrt(_CHECKED))
        return bool(doubt <= tolerance * scale + dust(scale))
