"""The most debt that can be cancelled around rings without changing anyone's net position."""

import numpy as np

from chainsim.core.arithmetic import Array, Indices
from chainsim.core.errors import InputError

_ADVICE = "leave out those that are far larger than the rest"
_SCALE = 2.0**20  # of the largest debt, in the linear program
_GRID = 2.0**-18


def set_offs(debtors: Indices, creditors: Indices, amounts: Array) -> Array:
    """How much of each debt is cancelled: the largest circulation, found by a linear program.

    Its total is unique, but its split may not be. The amounts are rounded to a fine grid first, so
    that two engines that differ by rounding still get the same split.
    """
    if np.count_nonzero(amounts > 0) < 2:
        return np.zeros(len(amounts))
    unit = 2.0 ** np.ceil(np.log2(amounts.max() * (1 + 1e-6))) / _SCALE
    caps = np.round(amounts / unit / _GRID) * _GRID
    flows = np.round(_circulation(debtors, creditors, caps) / _GRID) * _GRID
    # A debt that is cancelled in full must leave no dust.
    return np.where((flows > 0) & (flows >= caps - _GRID), amounts, flows * unit)


def whole_set_offs(debtors: Indices, creditors: Indices, amounts: Array) -> Array:
    """The same for whole amounts, such as cents, with no rounding at all.

    Every corner of the program is then whole too, and sums under 2^53 are exact.
    """
    flows = np.round(_circulation(debtors, creditors, amounts)).clip(0, amounts)
    size = 1 + max(debtors.max(initial=0), creditors.max(initial=0))
    if (np.bincount(debtors, flows, size) != np.bincount(creditors, flows, size)).any():
        raise InputError(f"netting would change a net position; {_ADVICE}")
    return flows


def _circulation(debtors: Indices, creditors: Indices, caps: Array) -> Array:
    from scipy.optimize import linprog
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    flows, owed = np.zeros(len(caps)), np.flatnonzero(caps > 0)
    size = 1 + max(debtors.max(initial=0), creditors.max(initial=0))
    graph = csr_array((caps[owed], (debtors[owed], creditors[owed])), shape=(size, size))
    _, ring = connected_components(graph, connection="strong")
    owed = owed[ring[debtors[owed]] == ring[creditors[owed]]]
    if not len(owed):
        return flows
    places = np.concatenate([debtors[owed], creditors[owed]]), np.tile(np.arange(len(owed)), 2)
    balance = csr_array((np.repeat([1.0, -1.0], len(owed)), places), shape=(size, len(owed)))
    bounds = np.column_stack([np.zeros(len(owed)), caps[owed]])
    # With presolve, a large network takes over twenty times as long.
    solved = linprog(
        -np.ones(len(owed)),
        A_eq=balance,
        b_eq=np.zeros(size),
        bounds=bounds,
        options={"presolve": False},
    )
    if not solved.success:
        raise InputError(f"the solver could not net these debts ({solved.message}); {_ADVICE}")
    flows[owed] = solved.x
    return flows
