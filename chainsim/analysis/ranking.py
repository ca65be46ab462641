"""Whose failure would hurt the other firms most."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network.network import Shocks
from chainsim.results.estimates import Estimate, mean_of
from chainsim.results.measures import harm

_SUMMED = ("bad_debt", "default_probability", "stranded_cost", "bankruptcy_probability")


class Harm(NamedTuple):
    """What one party's failure does to the other firms.

    Attributes:
        party: The one that fails.
        loss: In their final working capital.
        bad_debt: What they write off.
        defaults: How many more of them default.
        backlog_cost: Of orders that no one can fill any more. It is no part of `loss`.
        bankruptcies: How many more of them fail.
    """

    party: str
    loss: Estimate
    bad_debt: Estimate
    defaults: Estimate
    backlog_cost: Estimate
    bankruptcies: Estimate


def ranked_failures(calm: Model, period: int, runner: Runner) -> list[Harm]:
    network, failure = calm.network, Shocks(fails_at=period, first=period)
    calm = replace(calm, network=replace(network, spares_stranded=True))
    runner.expect(1 + len(network.parties))
    ((usual, _),) = runner.run([calm])
    models = (calm.with_parties({party: {"shocks": failure}}) for party in network.parties)
    harms = []
    for party, (failed, _) in zip(network.parties, runner.run(models), strict=True):
        others = np.array([name != party for name in network.firms])
        changes = harm(usual, failed), *(failed[name] - usual[name] for name in _SUMMED)
        harms.append(Harm(party, *(mean_of(x[others].sum(axis=0)) for x in changes)))
    return sorted(harms, key=lambda x: (-x.loss.mean, -x.bankruptcies.mean, x.party))
