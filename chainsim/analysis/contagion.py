"""Who defaults, when, and because of whom."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from chainsim.analysis.blame import Cause, Inquiry, chains_of_blame
from chainsim.analysis.buffers import Buffer, buffers, parse_level
from chainsim.analysis.ranking import Harm, ranked_failures
from chainsim.analysis.remedies import Remedy, compare_remedies
from chainsim.core.arithmetic import Array, difference
from chainsim.core.errors import check_whole, listing
from chainsim.engines.model import Model
from chainsim.engines.runner import Progress, Runner
from chainsim.engines.simulate import check_repeats, record_of
from chainsim.engines.streams import shocks_of
from chainsim.network.network import Network
from chainsim.network.values import period_named
from chainsim.results.display import Displayed, Tables, records
from chainsim.results.estimates import Estimate, chance_of, mean_of, plain
from chainsim.results.measures import Outcome, harm
from chainsim.results.rare_events import rare_notes
from chainsim.scenario.scenario import Scenario

_FEWEST_DEFAULTS = 10


class Risk(NamedTuple):
    """One firm over all replications, and then in the one that is explained.

    Attributes:
        default_probability: The chance that it leaves a bill unpaid.
        without_shocks: The same chance without the shocks.
        bankruptcy_probability: The chance that it fails.
        mean_first_overdue: The period of its first default, where it has one.
        loss: The final working capital that the shocks cost it.
        first_overdue: That period in the explained replication. With no default, this and the rest
            are None.
        cause: The kind of cause of that default.
        caused_by: The party to blame, if any.
        shortfall: The amount that it could not pay.
    """

    default_probability: Estimate
    without_shocks: Estimate
    bankruptcy_probability: Estimate
    mean_first_overdue: Estimate
    loss: Estimate
    first_overdue: int | None
    cause: str | None
    caused_by: str | None
    shortfall: float | None


@dataclass(frozen=True, repr=False)
class Contagion(Displayed):
    """What `contagion` returns.

    Attributes:
        scenario, replications, seed: What was run.
        replication: The one that is explained, from 1.
        firms: A `Risk` for each firm, by name.
        chains: Lists of names, each from where the trouble began to where it ended.
        ranking: With `rank`, a `Harm` for each party, worst first.
        buffers: With `buffer`, a `Buffer` for each firm, by name.
        notes: What was rounded or assumed, and what to mind.
        remedies: With `variants`, a `Remedy` for the scenario as it stands, and for each variant.
    """

    scenario: Scenario
    replications: int
    seed: int
    replication: int
    firms: dict[str, Risk]
    chains: list[list[str]]
    ranking: list[Harm] | None
    buffers: dict[str, Buffer] | None
    notes: tuple[str, ...]
    remedies: list[Remedy] | None = None

    def _tables(self) -> Tables:
        return {x: records(getattr(self, x)) for x in ("firms", "ranking", "buffers", "remedies")}

    def summary(self) -> dict[str, Any]:
        """What `contagion --json` prints."""
        return {name: plain(value) for name, value in vars(self).items() if name != "scenario"}


def contagion(
    scenario: Scenario,
    replications: int = 1000,
    *,
    replication: int = 1,
    rank: bool = False,
    fail_at: int | date | str = 1,
    buffer: float | str | None = None,
    variants: bool = False,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Contagion:
    """Find who defaults and because of whom, by running with and without the scenario's shocks.

    Args:
        scenario: The supply chain.
        replications: How many times to simulate each case, on the same demand.
        replication: The one whose defaults are explained, from 1.
        rank: Also fail each party in turn, and rank them by the harm to the other firms.
        fail_at: The period or the date of those failures.
        buffer: A chance, such as 0.05 or "5%". Also finds the least extra opening cash that keeps
            each firm's chance of default under it.
        variants: Also set the scenario's variants side by side as remedies, on the same shocks.
        seed, engine, workers, scheduler, progress: As for `simulate`.

    Returns:
        A `Contagion`, with each firm's risk and the chains of blame.

    Example:
        >>> import chainsim
        >>> found = chainsim.contagion(chainsim.line(2, periods=8), 20, rank=True)
        >>> sorted(harm.party for harm in found.ranking)
        ['f1', 'f2', 'f2-customers', 'supplier']
    """
    model = Model.of(scenario)
    calm = model.without_shocks()
    level = None if buffer is None else parse_level(buffer)
    period = period_named("fail_at", fail_at, model.network)
    with Runner.of(scenario, replications, seed, engine, workers, scheduler, progress) as runner:
        check_whole("replication", replication, 1, replications)
        remedies, cautions = compare_remedies(scenario, runner) if variants else (None, [])
        shocked, usual = (run.outcome for run in runner.run([model, calm]))
        ranking = ranked_failures(calm, period, runner) if rank else None
        extra = None if level is None else buffers(model, shocked, level, runner)
    found = _causes(model, calm, shocked, runner, replication - 1)
    notes = [*model.network.notes, *runner.notes, *cautions]
    if model.network.warm_up:
        notes.append("The chances leave out the warm-up, but a first default can lie in it.")
    if level is not None and model.network.is_random and level * replications < _FEWEST_DEFAULTS:
        notes.append("The buffers rest on very few defaults, and may be too low; add replications.")
    if not scenario.shocks:
        notes.append("The scenario has no shocks, so the runs with and without them are the same.")
    lost = harm(usual, shocked)
    firms = {
        x: _risk(row, shocked, usual, lost, found.get(x))
        for row, x in enumerate(model.network.firms)
    }
    notes += _cautions(model.network, shocked, usual)
    if ranking:
        notes.append(
            f"The ranking counts losses up to period {model.network.periods:,}. Lost margin grows "
            "with `periods` and bad debt does not, so another horizon can change the order."
        )
    notes += rare_notes({x: {"loss": y.loss} for x, y in firms.items()})
    return Contagion(
        scenario,
        replications,
        runner.seed,
        replication,
        firms,
        chains_of_blame(found),
        ranking,
        extra,
        tuple(notes),
        remedies,
    )


def _causes(
    model: Model, calm: Model, outcome: Outcome, runner: Runner, row: int
) -> dict[str, Cause]:
    model = model.struck_by(shocks_of(model.network, runner.seed, row))
    network, firsts = model.network, np.nan_to_num(outcome["first_overdue"][:, row])
    # The outcome does not show the defaults in the warm-up.
    if not (last := max(int(firsts.max()), network.warm_up)):
        return {}
    watched = {
        x for x, first in zip(network.firms, firsts, strict=True) if first or network.warm_up
    }
    check_repeats(model, runner.seed, row, outcome)
    advance = runner.replaying(2)
    records = (
        record_of(x, runner.seed, row, watched=watched, through=last, advance=advance)
        for x in (model, calm)
    )
    return Inquiry(network, *records).first_causes()


def _cautions(network: Network, shocked: Outcome, calm: Outcome) -> Iterator[str]:
    """What the losses would otherwise hide."""
    capital, failed = "final_working_capital", shocked["bankruptcy_probability"] > 0
    is_spared = map(np.any, failed & (difference(shocked[capital], calm[capital]) > 0))
    if spared := list(compress(network.firms, is_spared)):
        yield (
            f"Failing stops the costs of {listing(spared)}, and leaves more working capital than "
            "carrying on. That is no gain, so it counts as 0: see the chance of bankruptcy."
        )
    gone = {x for x, y in network.parties.items() if y.shocks.fails_at}
    gone |= set(compress(network.firms, map(np.any, failed)))
    if cut_off := sorted(x for x in network.cut_off_by(gone) if network.firms[x].backorder_cost):
        yield (
            f"A failure cuts {listing(cut_off)} off from supply. The loss includes the cost of a "
            "backlog that no one can fill, which grows with the square of the time left."
        )


def _risk(row: int, shocked: Outcome, calm: Outcome, lost: Array, cause: Cause | None) -> Risk:
    return Risk(
        chance_of(shocked["default_probability"][row]),
        chance_of(calm["default_probability"][row]),
        chance_of(shocked["bankruptcy_probability"][row]),
        mean_of(shocked["first_overdue"][row], least=1),
        mean_of(lost[row]),
        *(cause[:4] if cause else (None, None, None, None)),
    )
