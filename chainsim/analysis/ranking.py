"""Whose failure would hurt the other firms most."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, difference, ratio
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network.shocks import RandomShock, TimedShock
from chainsim.results.estimates import Estimate, mean_of
from chainsim.results.measures import Outcome, harm

_HELD = 500_000  # firms x replications of the trials whose outcomes are in memory at once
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
        through_bills: The part of `loss` that is bills written off, and the cost of going unpaid.
        through_goods: The rest: lost margin and the costs of stock, and the cost of lacking that.
        share: `loss` as a share of all firms' sales over the run. It is None if they sell nothing.
    """

    party: str
    loss: Estimate
    bad_debt: Estimate
    defaults: Estimate
    backlog_cost: Estimate
    bankruptcies: Estimate
    through_bills: Estimate
    through_goods: Estimate
    share: float | None


def ranked_failures(calm: Model, period: int, runner: Runner) -> list[Harm]:
    """The trials run side by side, as further replications on the same demand."""
    network = replace(calm.network, spares_stranded=True)
    parties, row = list(network.parties), {name: n for n, name in enumerate(network.firms)}
    count = runner.replications if network.is_random or calm.plug_ins else 1
    runner.expect((1 + len(parties)) * count / runner.replications)
    ((usual, _),) = runner.run([replace(calm, network=network)], range(count))
    failures = tuple(TimedShock("bankruptcy", x, period, period, None, None, None) for x in parties)
    shock = RandomShock(failures, 1, in_turns_of=count)
    trials = replace(calm, network=replace(network, random_shocks=(shock,)))
    sales, harms = float(usual["sales"].sum(axis=0).mean()), []
    step = max(_HELD // (count * len(row)), 1)
    for first in range(0, len(parties), step):
        some = parties[first : first + step]
        ((failed, _),) = runner.run([trials], range(first * count, (first + len(some)) * count))
        for turn, party in enumerate(some):
            own = {name: x[:, turn * count : (turn + 1) * count] for name, x in failed.items()}
            is_other = np.arange(len(row)) != row.get(party, -1)
            totals = (x[is_other].sum(axis=0) for x in _changes(usual, own))
            # Where nothing is random, one replication stands for all.
            found = [mean_of(np.resize(x, min(runner.replications, max(count, 2)))) for x in totals]
            harms.append(Harm._make([party, *found, found[0].mean / sales if sales else None]))
    return sorted(harms, key=lambda x: (-x.loss.mean, -x.bankruptcies.mean, x.party))


def _changes(usual: Outcome, failed: Outcome) -> list[Array]:
    """The estimates of a `Harm`, by firm and replication."""
    loss = harm(usual, failed)
    written_off, money = (failed[name] - usual[name] for name in ("bad_debt", "cash_cost"))
    scale = float(np.abs(usual["final_working_capital"]).max())
    goods = np.abs(difference(loss, written_off + money, scale))
    # The cost of money follows from the other two, so they share it.
    bills = written_off + money * ratio(np.abs(written_off), np.abs(written_off) + goods, 1.0)
    rest = difference(loss, bills, scale)
    return [loss, *(failed[name] - usual[name] for name in _SUMMED), loss - rest, rest]
