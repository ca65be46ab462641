"""Finding the date at which a budget runs out, and sharing out the entries up to there."""

from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, Indices

_ALL = 1e300


class Waiting(NamedTuple):
    """What some cells of a queue still hold. A cell is an owner in one replication.

    Dates count from the queue's oldest, and the last is today.
    """

    history: Array  # flat: all that had entered each row by each date
    starts: Indices  # where each date begins in that
    where: Indices  # (rows, cells), as are the rest: the place of each row within a date
    base: Array  # what is outstanding, less all that has entered
    cap: Array  # the most that a row may get

    @property
    def today(self) -> int:
        return len(self.starts) - 1

    def of(self, cells: Indices) -> "Waiting":
        base, cap = self.base.take(cells, axis=1), self.cap.take(cells, axis=1)
        return self._replace(where=self.where.take(cells, axis=1), base=base, cap=cap)

    def through(self, dates: Indices) -> Array:
        """What is left of the entries up to each cell's date."""
        left: Array = self.history.take(self.starts.take(dates, mode="clip") + self.where)
        left += self.base
        left += (dates >= self.today) * _ALL  # today is not in the history yet
        return np.minimum(left.clip(0.0, np.inf, out=left), self.cap, out=left)


def oldest_first(waiting: Waiting, budget: Array, first: Indices) -> tuple[Array, Indices]:
    """What each row gets of its cell's budget, and the date at which that runs out.

    Nothing is left from before the date `first`, which is earlier than today.
    """
    # One who stays behind clears about a date a period, so two dates settle most cells.
    oldest, second = waiting.through(first), waiting.through(first + 1)
    is_cleared = oldest.sum(axis=0) < budget
    dates, before = first + is_cleared, oldest * is_cleared
    after = np.maximum(oldest, second * is_cleared)
    further = np.flatnonzero((after.sum(axis=0) < budget) & (dates < waiting.today))
    if len(further):
        theirs = waiting.of(further)
        dates[further] = found = _first_not_cleared(theirs, budget[further], dates[further] + 1)
        before[:, further], after[:, further] = theirs.through(found - 1), theirs.through(found)
    step = after - before
    fraction = (budget - before.sum(axis=0)) / np.maximum(step.sum(axis=0), 1e-300)
    return np.minimum(before + step * fraction.clip(0, 1), waiting.cap), dates


def _first_not_cleared(waiting: Waiting, budget: Array, dates: Indices) -> Indices:
    """By bisection, from `dates` on."""
    for power in reversed(range(int(waiting.today - dates.min()).bit_length())):
        tried = dates + ((1 << power) - 1)
        is_cleared = (waiting.through(tried).sum(axis=0) < budget) & (tried < waiting.today)
        dates = dates + (is_cleared.astype(np.intp) << power)
    return dates
