"""The solver's answer as an ordering policy."""

from collections.abc import Sequence

import numpy as np

from chainsim.analysis.optimum.stage import Stage
from chainsim.core.arithmetic import Number
from chainsim.core.errors import PolicyError
from chainsim.policies.policy import Policy, View


class OptimalPolicy(Policy):
    """Orders what minimises the solver's cost to come, from the firm's stock and books.

    It is the best policy only for the scenario that it was found for.
    """

    takes_arrays = True

    def __init__(self, stages: Sequence[Stage]) -> None:
        self._stages = stages

    def order(self, view: View) -> Number:
        problem = self._stages[0].problem
        if not problem.is_trading(view.period):
            raise PolicyError(f"the optimum was found for {problem.firm.periods:,} periods only")
        orders = self._stages[view.period - 1].orders(problem.seen_in(view))
        shape = np.shape(view.inventory_position)
        return orders.reshape(shape) if shape else orders.item()
