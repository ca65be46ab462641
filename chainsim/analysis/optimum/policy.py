"""The solver's answer as an ordering policy."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from chainsim.analysis.optimum.stage import Stage
from chainsim.core.arithmetic import Number
from chainsim.core.errors import PolicyError
from chainsim.policies.policy import Policy, View


class OptimalPolicy(Policy):
    """Orders what minimises the solver's cost to come, from the firm's stock and books.

    It is the best policy only for the scenario that it was found for.
    """

    takes_arrays = keeps_state = True

    def __init__(self, stages: Sequence[Stage]) -> None:
        self._stages = stages
        # A view does not say when each shipment arrives, so it keeps its own orders by arrival.
        self._arriving = dict(enumerate(stages[0].problem.opening_shipments, 1))

    def __deepcopy__(self, memo: object) -> Self:
        return type(self)(self._stages)

    def order(self, view: View) -> Number:
        problem = self._stages[0].problem
        if view.period > problem.firm.periods:
            raise PolicyError(f"the optimum was found for {problem.firm.periods:,} periods only")
        arrival = view.period + problem.firm.lead_time
        coming = [self._arriving.get(x, 0.0) for x in range(view.period, arrival)]
        orders = self._stages[view.period - 1].orders(problem.seen_in(view, coming))
        shape = np.shape(view.inventory_position)
        self._arriving[arrival] = orders.reshape(shape) if shape else orders.item()
        return self._arriving[arrival]
