"""The variance of a sum of demands that depend on one another, over periods or customers."""

from collections.abc import Sequence

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.demand.models import DemandModel

_PERIODS_AT_ONCE = 2048


def variance(terms: Sequence[tuple[DemandModel, Array]], periods: int) -> Array:
    """As seen in each period. Each model comes with its weights for that period and the next."""
    total = np.zeros(periods)
    for first in range(0, periods, _PERIODS_AT_ONCE):
        seen = range(first, min(first + _PERIODS_AT_ONCE, periods))
        part = total[seen.start : seen.stop]
        shared: dict[str, Array] = {}
        for model, weights in terms:
            loadings, noise = model.parts(weights, seen)
            common = model.group.correlation if model.group else 0.0
            part += noise + (1 - common) * np.square(loadings).sum(axis=1)
            if model.group:
                name = model.group.name
                shared[name] = shared.get(name, 0.0) + np.sqrt(common) * loadings
        for loadings in shared.values():
            part += np.square(loadings).sum(axis=1)
    return total
