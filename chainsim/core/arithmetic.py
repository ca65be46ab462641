"""Arithmetic that works alike on one number and on an array of replications."""

from math import inf
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
# A float on the event engine, an array on the batch engine.
Number: TypeAlias = Any

DUST = 1e-9
_PARTED = 1e-12


def larger(first: Number, second: Number) -> Number:
    if type(first) is float and type(second) is float:
        return first if first > second else second
    # Against one number, NumPy clips more quickly than it takes a maximum.
    return clipped(first, second, inf) if type(second) is float else np.maximum(first, second)


def smaller(first: Number, second: Number) -> Number:
    if type(first) is float and type(second) is float:
        return first if first < second else second
    return clipped(first, -inf, second) if type(second) is float else np.minimum(first, second)


def clipped(value: Number, low: Number, high: Number) -> Number:
    if type(value) is float and type(low) is float and type(high) is float:
        return low if value < low else high if value > high else value
    return np.asarray(value).clip(low, high)


def is_zero(value: Number) -> bool:
    return isinstance(value, float) and not value


def times(values: Array, factor: Number) -> Array:
    """The product, which is `values` itself where the factor is 1."""
    product: Array = values if isinstance(factor, float) and factor == 1 else values * factor
    return product


def dust(amount: Number) -> Number:
    """The most that rounding can explain, beside a sum of this size."""
    if type(amount) is float:
        return DUST * amount if amount > 1.0 else DUST
    return DUST * larger(amount, 1.0)


def covers(means: Number, need: Number) -> Number:
    """Whether cash or stock meets a need, leaving only dust."""
    return need - means <= dust(need)


def difference(first: Array, second: Array, scale: float = 0.0) -> Array:
    """first - second, or 0 where rounding alone, in sums of up to `scale`, could part two runs."""
    apart: Array = first - second
    size = np.maximum(np.abs(first), np.abs(second)).clip(scale)
    return np.where(np.abs(apart) > _PARTED * size, apart, 0.0)


def ratio(top: Number, bottom: Number, otherwise: float = 0.0) -> Array:
    """top / bottom, or `otherwise` where bottom is not positive."""
    top, bottom = np.broadcast_arrays(top, bottom)
    quotient: Array = np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom > 0)
    return quotient
