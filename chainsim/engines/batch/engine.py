"""Advancing a chunk of replications through the phases of each period."""

import numpy as np

from chainsim.engines.batch import single
from chainsim.engines.batch.support import is_single
from chainsim.engines.model import Advance, Model
from chainsim.engines.streams import draw
from chainsim.results.measures import Outcome, measure


def run(
    model: Model, seed: int, replications: range, traced: int = 0, advance: Advance | None = None
) -> Outcome:
    """The outcome of some replications, with every period of the first `traced` of them."""
    draws = draw(model.network, seed, replications)
    # An overflow is reported once, by `measure`.
    with np.errstate(over="ignore", invalid="ignore"):
        if is_single(model) and not traced:
            return measure(single.run(model, draws, len(replications), advance), model.network)
        from chainsim.engines.batch.chain import Chain  # only this path needs scipy.sparse

        chain = Chain(model, draws, len(replications), traced)
        chain.run(advance)
        return measure(chain.tally.totals(), model.network) | chain.extras()
