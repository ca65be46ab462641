"""What policies cost in the simulator, on the same demand, with the luck taken out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chainsim.analysis.optimum.paths import draw_demands, follow, luck
from chainsim.analysis.optimum.solver import Solution
from chainsim.core.arithmetic import Array
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.results.measures import Outcome
from chainsim.results.records import Close

_TRACED = 200_000  # periods x replications held at a time
_STREAM = 2  # of the demand after the horizon
_ORDER, _DEMAND = Close._fields.index("order"), Close._fields.index("demand")


class Costs(NamedTuple):
    """For each replication, numbers whose means are those of a policy's costs."""

    total: Array
    inventory: Array


@dataclass(frozen=True)
class Costing:
    runner: Runner
    solutions: Sequence[Solution]  # one for each way of counting

    def of(self, model: Model) -> tuple[list[Costs], str]:
        """A model's costs under each way of counting, and the engine that ran it."""
        parts = []
        for chunk in self._chunks(model):
            ((outcome, choice),) = self.runner.run([model], chunk, traced=len(chunk))
            parts.append([self._counted(x, outcome, chunk) for x in self.solutions])
        return [Costs(*pair) for pair in np.concatenate(parts, axis=-1)], choice.engine

    def _chunks(self, model: Model) -> Iterator[range]:
        every, size = range(self.runner.replications), _TRACED // model.network.periods
        return (every[first : first + size] for first in every[::size])

    def _counted(self, solution: Solution, outcome: Outcome, chunk: range) -> Costs:
        """The simulator's own cost, plus any cost after the horizon, less luck."""
        problem = solution.stages[0].problem
        horizon = problem.firm.periods
        traced = outcome["trace"][[_ORDER, _DEMAND], :, 0]
        # Where nothing is random, one traced replication stands for all.
        orders, demands = np.broadcast_to(traced, (2, horizon, len(chunk)))
        generator = np.random.default_rng([self.runner.seed, _STREAM, chunk.start])
        later = draw_demands(problem, problem.periods[horizon:], generator, len(chunk))
        paths = follow(solution.stages, np.vstack([demands, later]), orders)
        inventory, cash = (x[horizon:].sum(axis=0) for x in (paths.inventory_cost, paths.cash_cost))
        total = outcome["total_cost"][0] + cash + inventory - luck(solution.stages, paths)
        return Costs(total, outcome["inventory_cost"][0] + inventory)
