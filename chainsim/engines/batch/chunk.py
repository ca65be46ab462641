"""What the goods side and the money side share."""

import numpy as np

from chainsim.core.arithmetic import Array, Flags
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.shocks import Shocks
from chainsim.engines.streams import Draws


class Chunk:
    """Some replications: the date, their shocks, and who has failed."""

    def __init__(self, layout: Layout, draws: Draws, count: int) -> None:
        self.layout, self.count = layout, count
        self.period, self.shocks = 0, Shocks(layout, draws, count)
        self.failed: Flags = np.zeros((len(layout.parties), count), dtype=bool)  # (P, R)
        self.firm_failed = self.failed[: layout.count]  # (F, R)
        self.any_failed = False

    def zeros(self) -> Array:
        """(F, R)."""
        return np.zeros((self.layout.count, self.count))
