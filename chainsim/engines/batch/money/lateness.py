"""The customers' draws of lateness, by channel."""

import numpy as np

from chainsim.core.arithmetic import Indices
from chainsim.engines.batch.arrays import indices
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.streams import Draws


class Lateness:
    """How late the debtors of some channels pay."""

    def __init__(self, chunk: Chunk, draws: Draws, debtors: list[str]) -> None:
        customers = chunk.layout.network.customers
        self.longest = indices(
            customers[x].lateness.longest if x in customers else 0 for x in debtors
        )
        self._drawn = [
            (row, draws.lateness[x].T) for row, x in enumerate(debtors) if x in draws.lateness
        ]
        self._count = chunk.count

    def of(self, due: int | Indices) -> Indices:
        """(channels, R), for the bills due in a period, or in one for each channel."""
        late = np.repeat(self.longest[:, None], self._count, axis=1)
        for row, drawn in self._drawn:
            late[row] = drawn[((due if isinstance(due, int) else due[row]) - 1) % len(drawn)]
        return late
