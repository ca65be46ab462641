"""Serving bills or orders oldest first and pro rata within a date, across replications.

A queue keeps each row's outstanding total, and the running sum of all that entered it by each
date. What is left of the entries up to a date follows from those two, so no entry is ever
changed, and finding the date at which cash or stock runs out is a bisection.
"""

from collections.abc import Iterable

import numpy as np

from chainsim.core.arithmetic import Array, Flags, Indices, Number, covers, dust
from chainsim.engines.batch.arrays import Rows, Sum, indices, rows_of


class Part:
    """The rows that some adjacent owners serve at one moment."""

    def __init__(self, rows: Iterable[int], owner_of: Indices, owners: slice) -> None:
        self.members = indices(rows)
        self.rows = rows_of(self.members)
        self.owners = owners
        local = owner_of[self.members] - owners.start
        self.owner = rows_of(local)
        self.sum = Sum(local, owners.stop - owners.start)
        self.sizes = np.diff(self.sum.matrix.indptr)
        self.is_shared = bool((self.sizes > 1).any())


class Queue:
    """Rows, each with an owner that serves it. Arrays by row or by owner have R columns."""

    def __init__(self, owner_of: Indices, owners: int, count: int, dated: bool, first: int) -> None:
        self.total = np.zeros((len(owner_of), count))
        self.entered = np.zeros((len(owner_of), count))
        self.by_owner = Sum(owner_of, owners)
        self.is_empty = True  # as the last date closed
        self._owner_of = owner_of
        self._dated = dated
        # `entered` at the close of each date, in a ring, for the owners that were then behind.
        self._history = np.zeros((4 if dated else 0, *self.total.shape))
        self._since = np.full((owners, count), first, dtype=np.int32)  # nothing older is left
        self._date = self._oldest = self._first = first

    def add(self, rows: slice | Indices, amounts: Number) -> None:
        self.total[rows] += amounts
        self.entered[rows] += amounts

    def serve(
        self,
        part: Part,
        means: Array,
        wanted: Array | None = None,
        *,
        equal: Flags | bool = False,
        need: Array | None = None,
    ) -> tuple[Array, Array]:
        """What each row gets of `means`, and what each owner is left short by.

        `wanted` caps each row. Where `equal` holds, all dates rank alike.
        """
        is_capped = wanted is not None
        wanted = self.total[part.rows] if wanted is None else wanted
        need = part.sum(wanted) if need is None else need
        short = need - means
        is_short = short > dust(need)
        if not is_short.any():
            served = wanted.copy()
            short[:] = 0.0
        else:
            short = np.where(is_short, short, 0.0)
            kept = 1 - short / (need + ~is_short)
            served = kept[part.owner] if isinstance(part.owner, slice) else kept.take(part.owner, 0)
            served *= wanted
            if part.is_shared and self._oldest < self._date and equal is not True:
                by_date = is_short & (means > 0) & (self._since[part.owners] < self._date)
                by_date &= (part.sizes > 1)[:, None] & np.logical_not(equal)
                self._serve_by_date(part, np.flatnonzero(by_date), means, wanted, served, is_capped)
        self.total[part.rows] -= served
        return served, short

    def _serve_by_date(
        self,
        part: Part,
        cells: Indices,
        means: Array,
        wanted: Array,
        served: Array,
        is_capped: bool,
    ) -> None:
        if not len(cells):
            return
        count, history = means.shape[1], self._history.reshape(-1)
        owner, replication = np.divmod(cells, count)
        # One element for each row of each owner and replication that falls short.
        sizes = part.sizes[owner]
        cell = np.repeat(np.arange(len(cells)), sizes)
        place = (
            np.arange(len(cell)) + (part.sum.matrix.indptr[owner] - np.cumsum(sizes) + sizes)[cell]
        )
        member = part.sum.matrix.indices[place]
        local = member * np.intp(count) + replication[cell]
        where = part.members[member] * count + replication[cell]
        base, cap = self.total.take(where) - self.entered.take(where), wanted.take(local)
        budget = means.take(cells)

        def left_through(dates: Indices) -> Array:
            start = dates % len(self._history) * self.total.size
            left: Array = np.minimum(np.maximum(base + history.take(start[cell] + where), 0.0), cap)
            return left

        since = self._since[part.owners].take(cells).astype(np.intp)
        low, high = since - 1, np.full(len(cells), self._date)
        for _ in range(int(self._date - since.min()).bit_length()):
            middle = (low + high + 1) >> 1
            reached = (np.bincount(cell, left_through(middle)) >= budget) | (middle == high)
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        before = left_through(low) * (low >= since)[cell]
        step = np.where((high < self._date)[cell], left_through(high), cap) - before
        fraction = (budget - np.bincount(cell, before)) / np.maximum(
            np.bincount(cell, step), 1e-300
        )
        served.put(local, np.minimum(before + step * fraction.clip(0, 1)[cell], cap))
        if not is_capped:
            self._since[part.owners].put(cells, high)

    def rows_behind(self, outstanding: Array) -> Rows:
        """The rows of every owner that has something outstanding, and perhaps more."""
        rows = np.flatnonzero(np.take(outstanding.any(axis=1), self._owner_of))
        return rows if 3 * len(rows) < len(self._owner_of) else slice(None)

    def close(self, outstanding: Array | None, forget: Flags | None = None) -> None:
        """End a date. `outstanding` is by owner, and `forget` marks those whose dates are moot."""
        was_clear, self._date = self._oldest == self._date, self._date + 1
        self.is_empty = outstanding is None or not outstanding.any()
        if outstanding is None or self.is_empty or not self._dated:
            self._oldest = self._date
            return
        if was_clear:
            self._since[:] = self._date - 1
        is_clear = outstanding <= 0 if forget is None else (outstanding <= 0) | forget
        cleared = self._first + is_clear * np.int32(self._date - self._first)
        np.maximum(self._since, cleared, out=self._since)
        self._oldest, rows = int(self._since.min()), self.rows_behind(outstanding)
        if self._date - self._oldest > len(self._history):
            self._lengthen(rows)
        self._history[(self._date - 1) % len(self._history), rows] = self.entered[rows]

    def _lengthen(self, rows: Rows) -> None:
        old = self._history
        self._history = np.zeros((len(old) * 3 // 2, *self.total.shape))
        for date in range(self._oldest, self._date - 1):
            self._history[date % len(self._history), rows] = old[date % len(old), rows]

    def has_older(self, rows: Indices, dates: Indices) -> Flags:
        """Whether anything is left of what entered each row by its date, which has closed."""
        if self._oldest == self._date:
            return np.zeros((len(rows), self.total.shape[1]), dtype=bool)
        entered = self.entered[rows]
        left = self.total[rows] - entered + self._history[dates % len(self._history), rows]
        is_kept = dates[:, None] >= self._since[self._owner_of[rows]]
        older: Flags = is_kept & (left > dust(entered))
        return older


def within(room: Array, backlog: Array) -> Array:
    """As much of a backlog as there is room for, leaving no dust of either."""
    return np.where(covers(room, backlog), backlog, room * (room > dust(0.0)))
