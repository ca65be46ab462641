"""Mending a series of sales: periods without a figure, and periods of net returns."""

from collections.abc import Sequence
from itertools import pairwise


def interpolated(values: Sequence[float | None]) -> list[float]:
    """Each gap filled along the line between its neighbours, or level with its only one."""
    known = [(at, value) for at, value in enumerate(values) if value is not None]
    filled = [known[0][1]] * known[0][0]
    for (start, low), (end, high) in pairwise(known):
        filled += [low + (high - low) * step / (end - start) for step in range(end - start)]
    return filled + [known[-1][1]] * (len(values) - known[-1][0])


def without_negatives(values: Sequence[float]) -> tuple[list[float], float]:
    """Set net returns against the latest sales before them. Also gives what found no sale."""
    mended, owed = [], 0.0
    for value in reversed(values):
        mended.append(max(0.0, value - owed))
        owed = max(0.0, owed - value)
    return mended[::-1], owed
