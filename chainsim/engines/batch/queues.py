"""Serving bills or orders oldest first and pro rata within a date, across replications.

A queue keeps each row's outstanding total, and the running sum of all that entered it by each
date. What is left of the entries up to a date follows from those two, so no entry is ever
changed, and finding the date at which cash or stock runs out is a search.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from chainsim.core.arithmetic import Array, Flags, Indices, Number, covers, dust
from chainsim.engines.batch.arrays import Rows, Sum, indices, put_cells, ranks_of, rows_of
from chainsim.engines.batch.oldest_first import Waiting, oldest_first


class Part:
    """The rows that some adjacent owners serve at one moment."""

    def __init__(
        self, rows: Iterable[int], owner_of: Indices, owners: slice, priorities: Sequence[int] = ()
    ) -> None:
        self.members = indices(rows)
        self.rows = rows_of(self.members)
        self.is_leading = bool((self.members == np.arange(len(self.members))).all())
        self.owners = owners
        self.dated_as: Rows = owners  # the queue's owners whose dates bound those of these
        local = owner_of[self.members] - owners.start
        self.owner = rows_of(local)
        self.sum = Sum(local, owners.stop - owners.start)
        self.sizes = np.diff(self.sum.matrix.indptr)
        self.is_shared = bool((self.sizes > 1).any())
        self.ranks = ranks_of(local, -np.array(priorities)) if len(set(priorities)) > 1 else []
        # Owners with about as many rows are served together, padded to one width.
        self.width = np.where(
            self.sizes > 4, 4 ** np.ceil(np.log2(self.sizes.clip(1)) / 2), self.sizes
        ).astype(np.intp)
        self.width = np.minimum(self.width, self.sizes.max(initial=0))
        self.is_padded = bool((self.width != self.sizes).any())

    @cached_property
    def by_width(self) -> list[tuple[int, Indices]]:
        """For each width, (width, owners): the places of each owner's rows among the members."""
        starts, places = self.sum.matrix.indptr, self.sum.matrix.indices.astype(np.intp)
        return [
            (
                width,
                places.take(np.minimum(starts[:-1] + np.arange(width)[:, None], starts[1:] - 1)),
            )
            for width in np.unique(self.width[self.sizes > 1]).tolist()
        ]


class Queue:
    """Rows, each with an owner that serves it. Arrays by row or by owner have R columns."""

    def __init__(
        self, owner_of: Indices, owners: int, count: int, first: int, keeps_dates: bool = False
    ) -> None:
        self.total = np.zeros((len(owner_of), count))
        self.entered = np.zeros((len(owner_of), count))
        self.by_owner = Sum(owner_of, owners)
        self.is_empty = True  # as the last date closed
        self._owner_of = owner_of
        # An owner with one row has no choice to make, so its dates matter only if asked for.
        self._is_single = (np.bincount(owner_of, minlength=owners) < 2)[:, None] & (not keeps_dates)
        self._dated = dated = not self._is_single.all()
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

        `wanted` caps each row. Where `equal` holds, all dates rank alike; and for owners that it
        flags, all priorities too.
        """
        if len(part.ranks) < 2:
            return self._serve(part, means, wanted, equal, need)
        wanted = self.total[part.rows].copy() if wanted is None else wanted
        is_level = False if isinstance(equal, bool) else equal[part.owner]
        served, short = np.zeros(wanted.shape), np.zeros(means.shape)
        for turn, rank in enumerate(part.ranks):
            theirs = wanted * np.where(is_level, turn == 0, rank)
            got, lacked = self._serve(part, means, theirs, equal, None)
            served, short, means = served + got, short + lacked, (means - part.sum(got)).clip(0.0)
        return served, short

    def _serve(
        self,
        part: Part,
        means: Array,
        wanted: Array | None,
        equal: Flags | bool,
        need: Array | None,
    ) -> tuple[Array, Array]:
        is_capped = wanted is not None
        wanted = self.total[part.rows] if wanted is None else wanted
        need = part.sum(wanted) if need is None else need
        short = need - means
        is_short = short > dust(need)
        if not is_short.any():
            served = wanted.copy()
            short[:] = 0.0
        else:
            short *= is_short
            short += 0.0  # so that no zero is negative
            kept = 1 - short / (need + ~is_short)
            served = kept[part.owner] if isinstance(part.owner, slice) else kept.take(part.owner, 0)
            served *= wanted
            if part.is_shared and self._oldest < self._date and equal is not True:
                by_date = is_short & (means > 0) & (self._since[part.dated_as] < self._date)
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
        """`cells` are the owners and replications that fall short, as flat places in `means`."""
        count = means.shape[1]
        owner = cells // count
        for width, members in part.by_width:
            chosen = cells if len(part.by_width) == 1 else cells[part.width[owner] == width]
            if not len(chosen):
                continue
            owners = owner if chosen is cells else chosen // count
            # (width, cells): the flat places of each owner's rows, in the part and in the queue.
            # Padding repeats its last row.
            shifts = (members - np.arange(len(part.sizes))) * count
            local = where = shifts.take(owners, axis=1) + chosen
            if not part.is_leading:
                where = local + ((part.members[members] - members) * count).take(owners, axis=1)
            is_real = np.arange(width)[:, None] < part.sizes[owners] if part.is_padded else None
            total = self.total.take(where)
            cap = wanted.take(local) if is_capped else total
            waiting = self._waiting(where, total, cap if is_real is None else cap * is_real)
            first = self._since[part.dated_as].take(chosen).astype(np.intp) - self._oldest
            shares, dates = oldest_first(waiting, means.take(chosen), first)
            if is_real is not None:
                local, shares = local[is_real], shares[is_real]
            put_cells(served, local, shares)
            if not is_capped:
                put_cells(self._since[part.owners], chosen, dates + self._oldest)

    def _waiting(self, where: Indices, total: Array, cap: Array) -> Waiting:
        """`total` is what is outstanding at the flat places `where`."""
        starts = np.arange(self._oldest, self._date + 1) % len(self._history) * self.total.size
        base = total - self.entered.take(where)
        return Waiting(self._history.reshape(-1), starts, where, base, cap)

    def rows_behind(self, outstanding: Array | Flags) -> Rows:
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
        is_clear = (outstanding <= 0) | self._is_single
        if forget is not None:
            is_clear |= forget
        cleared = self._first + is_clear * np.int32(self._date - self._first)
        np.maximum(self._since, cleared, out=self._since)
        self._oldest, rows = int(self._since.min()), self.rows_behind(~is_clear)
        if self._date - self._oldest > len(self._history):
            self._lengthen(rows)
        self._history[(self._date - 1) % len(self._history), rows] = self.entered[rows]

    def _lengthen(self, rows: Rows) -> None:
        old = self._history
        self._history = np.zeros((len(old) * 3 // 2, *self.total.shape))
        for date in range(self._oldest, self._date - 1):
            self._history[date % len(self._history), rows] = old[date % len(old), rows]

    def older(self, rows: Indices, dates: Indices) -> Array:
        """What is left, unless dust, of what entered each row by its date, which has closed."""
        if self._oldest == self._date:
            return np.zeros((len(rows), self.total.shape[1]))
        entered = self.entered[rows]
        left = self.total[rows] - entered + self._history[dates % len(self._history), rows]
        is_kept = dates[:, None] >= self._since[self._owner_of[rows]]
        older: Array = left * (is_kept & (left > dust(entered)))
        return older


def within(room: Array, backlog: Array) -> Array:
    """As much of a backlog as there is room for, leaving no dust of either."""
    return np.where(covers(room, backlog), backlog, room * (room > dust(0.0)))
