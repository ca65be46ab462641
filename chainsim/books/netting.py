"""The most debt that can be cancelled around rings without changing anyone's net position."""

import numpy as np

from chainsim.core.arithmetic import Array, Indices

_SCALE = 2.0**20  # of the largest debt, in the linear program
_GRID = 2.0**-18


def set_offs(debtors: Indices, creditors: Indices, amounts: Array) -> Array:
    """How much of each debt is cancelled: the largest circulation, found by a linear program.

    Its total is unique, but its split may not be. The amounts are rounded to a fine grid first, so
    that two engines that differ by rounding still get the same split.
    """
    cleared = np.zeros(len(amounts))
    if np.count_nonzero(amounts > 0) < 2:
        return cleared
    from scipy.optimize import linprog
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    unit = 2.0 ** np.ceil(np.log2(amounts.max() * (1 + 1e-6))) / _SCALE
    caps = np.round(amounts / unit / _GRID) * _GRID
    owed, size = np.flatnonzero(caps > 0), 1 + max(debtors.max(), creditors.max())
    graph = csr_array((caps[owed], (debtors[owed], creditors[owed])), shape=(size, size))
    _, ring = connected_components(graph, connection="strong")
    owed = owed[ring[debtors[owed]] == ring[creditors[owed]]]
    if not len(owed):
        return cleared
    places = np.concatenate([debtors[owed], creditors[owed]]), np.tile(np.arange(len(owed)), 2)
    balance = csr_array((np.repeat([1.0, -1.0], len(owed)), places), shape=(size, len(owed)))
    bounds = np.column_stack([np.zeros(len(owed)), caps[owed]])
    solved = linprog(-np.ones(len(owed)), A_eq=balance, b_eq=np.zeros(size), bounds=bounds)
    flows = np.round(solved.x / _GRID) * _GRID
    # A debt that is cancelled in full must leave no dust.
    is_whole = (flows > 0) & (flows >= caps[owed] - _GRID)
    cleared[owed] = np.where(is_whole, amounts[owed], flows * unit)
    return cleared
