"""Arithmetic that works alike on one number and on an array of replications."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
# A float on the event engine, an array on the batch engine.
Number: TypeAlias = Any

DUST = 1e-9


def larger(first: Number, second: Number) -> Number:
    if type(first) is float and type(second) is float:
        return first if first > second else second
    return np.maximum(first, second)


def smaller(first: Number, second: Number) -> Number:
    if type(first) is float and type(second) is float:
        return first if first < second else second
    return np.minimum(first, second)


def dust(amount: Number) -> Number:
    """The most that rounding can explain, beside a sum of this size."""
    return DUST * larger(amount, 1.0)


def covers(means: Number, need: Number) -> Number:
    """Whether cash or stock meets a need, leaving only dust."""
    return need - means <= dust(need)


def ratio(top: Number, bottom: Number, otherwise: float = 0.0) -> Array:
    """top / bottom, or `otherwise` where bottom is not positive."""
    top, bottom = np.broadcast_arrays(top, bottom)
    quotient: Array = np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom > 0)
    return quotient
