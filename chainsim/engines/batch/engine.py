"""Advancing a chunk of replications through the phases of each period."""

import numpy as np

from chainsim.engines.batch import one_firm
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
        if one_firm.can_run(model) and not traced:
            return measure(one_firm.run(model, draws, len(replications), advance), model.network)
        from chainsim.engines.batch.firms import Firms  # only this path needs scipy.sparse

        firms = Firms(model, draws, len(replications), traced)
        firms.live(advance)
        return measure(firms.tally.totals(), model.network) | firms.extras()
