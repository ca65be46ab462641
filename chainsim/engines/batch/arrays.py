"""Arrays with a row for each firm, link or channel, and a column for each replication."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from chainsim.core.arithmetic import Array, Flags, Indices, Number

Rows = slice | Indices


def indices(values: Iterable[int]) -> Indices:
    if isinstance(values, np.ndarray):
        return values.astype(np.intp, copy=False)
    return np.fromiter(values, dtype=np.intp)


def rows_of(values: Iterable[int]) -> Rows:
    """A slice where the rows are adjacent, since that needs no copy."""
    rows = indices(values)
    if len(rows) and (np.diff(rows) == 1).all():
        return slice(int(rows[0]), int(rows[-1]) + 1)
    return rows


def column(values: Iterable[float]) -> Number:
    """A value for each row, or one float where all agree."""
    every = np.fromiter(values, dtype=float)
    if (every != every[:1]).any():
        return every[:, None]
    return float(every[0]) if len(every) else 0.0


def in_rows(values: Number, rows: Rows) -> Number:
    """Some rows of a column, which may be one float for all."""
    return values if isinstance(values, float) else values[rows]


def with_rows(values: Number, size: int, rows: Indices, others: Array) -> Array:
    """(size, R): a column or an array, with `others` in place of some of its rows."""
    whole = np.empty((size, others.shape[1]))
    whole[:] = values
    whole[rows] = others
    return whole


def put_cells(target: NDArray[Any], cells: Indices, values: NDArray[Any]) -> None:
    """As `target.put`, which is several times as slow on an array in one piece."""
    if target.flags.c_contiguous:
        target.reshape(-1)[cells] = values
    else:
        target.put(cells, values)


def put_rows(target: Array, rows: Indices, values: Array) -> None:
    """Write (rows, R) into the rows of a (..., R) array. As single items, they copy much faster."""
    row = np.dtype((np.void, target.shape[-1] * target.itemsize))
    target.view(row).reshape(-1)[rows] = np.ascontiguousarray(values).view(row).reshape(-1)


class Columns:
    """The attributes of several setups, each as a column."""

    def __init__(self, setups: Sequence[Any]) -> None:
        self._setups = setups

    def __getattr__(self, name: str) -> Number:
        values = column(map(attrgetter(name), self._setups))
        setattr(self, name, values)
        return values


class Sum:
    """Adds rows up by owner, with weights. An owner of -1 leaves a row out."""

    def __init__(self, owners: Iterable[int], count: int, weights: Any = 1.0) -> None:
        """`weights` is a number, a column, or a value for each row."""
        owner = indices(owners)
        listed = weights if isinstance(weights, float | np.ndarray) else list(weights)
        weight = np.broadcast_to(np.array(listed, dtype=float).reshape(-1), owner.shape)
        kept = np.flatnonzero((owner >= 0) & (weight != 0))
        self.matrix = csr_array((weight[kept], (owner[kept], kept)), shape=(count, len(owner)))
        self.is_empty = not len(kept)
        is_plain = (np.diff(self.matrix.indptr) == 1).all() and (weight[kept] == 1).all()
        self._picked = rows_of(self.matrix.indices) if is_plain and count else None

    def __call__(self, values: Array) -> Array:
        """The sums, which may share memory with `values`."""
        sums: Array = self.matrix @ values if self._picked is None else values[self._picked]
        return sums


def ranks_of(owners: Indices, keys: Any) -> list[Flags]:
    """For each turn, a column of the rows that have their owner's next lowest key."""
    pairs, place = np.unique(np.column_stack([owners, keys]), axis=0, return_inverse=True)
    turns = np.arange(len(pairs)) - np.searchsorted(pairs[:, 0], pairs[:, 0])
    return [(turns == turn)[place.reshape(-1), None] for turn in range(turns.max(initial=-1) + 1)]
