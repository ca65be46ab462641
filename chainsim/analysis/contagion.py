"""Who defaults, when, and because of whom."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from chainsim.analysis.blame import Cause, causes, chains_of_blame
from chainsim.analysis.stress import Buffer, Harm, buffers, parse_level, ranked_failures
from chainsim.engines.model import Model
from chainsim.engines.runner import Options, Runner
from chainsim.engines.simulate import check_repeats, record_of
from chainsim.errors import check_whole
from chainsim.results.estimates import Estimate, chance_of, mean_of, plain
from chainsim.results.measures import Outcome
from chainsim.scenario.scenario import Scenario

_FEWEST_DEFAULTS = 10


class Risk(NamedTuple):
    """One firm over all replications, and then in the one that is explained."""

    default_probability: Estimate
    without_shocks: Estimate
    bankruptcy_probability: Estimate
    mean_first_overdue: Estimate
    loss: Estimate  # final working capital that the shocks cost it
    first_overdue: int | None
    cause: str | None
    caused_by: str | None
    shortfall: float | None


@dataclass(frozen=True)
class Contagion:
    scenario: Scenario
    replications: int
    seed: int
    replication: int  # the one that is explained, from 1
    firms: dict[str, Risk]
    chains: list[list[str]]  # each from where the trouble began to where it ended
    ranking: list[Harm] | None
    buffers: dict[str, Buffer] | None
    notes: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """What `contagion --json` prints."""
        return {name: plain(value) for name, value in vars(self).items() if name != "scenario"}


def contagion(
    scenario: Scenario,
    replications: int = 1000,
    *,
    replication: int = 1,
    rank: bool = False,
    fail_at: int = 1,
    buffer: float | str | None = None,
    **options: Unpack[Options],
) -> Contagion:
    """Run a scenario with and without its shocks, on the same demand.

    `rank` also fails each party in turn, in period `fail_at`. `buffer`, a chance such as 0.05,
    also finds the least extra opening cash that keeps each firm's chance of default under it.
    """
    model = Model.of(scenario)
    calm = model.without_shocks()
    level = None if buffer is None else parse_level(buffer)
    check_whole("fail_at", fail_at, 1, model.network.periods)
    with Runner.of(scenario.seed, options, replications) as runner:
        check_whole("replication", replication, 1, replications)
        shocked, usual = (run.outcome for run in runner.run([model, calm]))
        ranking = ranked_failures(calm, usual, fail_at, runner) if rank else None
        extra = None if level is None else buffers(model, shocked, level, runner)
    found = _causes(model, calm, shocked, runner, replication - 1)
    notes = [*model.network.notes, *runner.notes]
    if model.network.warm_up:
        notes.append("The chances leave out the warm-up, but a first default can lie in it.")
    if level is not None and model.network.is_random and level * replications < _FEWEST_DEFAULTS:
        notes.append("The buffers rest on very few defaults, and may be too low; add replications.")
    if not scenario.shocks:
        notes.append("The scenario has no shocks, so the runs with and without them are the same.")
    firms = {
        x: _risk(row, shocked, usual, found.get(x)) for row, x in enumerate(model.network.firms)
    }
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
    )


def _causes(
    model: Model, calm: Model, outcome: Outcome, runner: Runner, row: int
) -> dict[str, Cause]:
    last_default = int(np.nan_to_num(outcome["first_overdue"][:, row]).max())
    if model.network.warm_up:  # the outcome does not show the defaults in it
        last_default = max(last_default, model.network.warm_up)
    if not last_default:
        return {}
    check_repeats(model, runner.seed, row, outcome)
    advance = runner.replaying(2)
    records = (
        record_of(x, runner.seed, row, through=last_default, advance=advance) for x in (model, calm)
    )
    return causes(model.network, *records)


def _risk(row: int, shocked: Outcome, calm: Outcome, cause: Cause | None) -> Risk:
    capital = "final_working_capital"
    return Risk(
        chance_of(shocked["default_probability"][row]),
        chance_of(calm["default_probability"][row]),
        chance_of(shocked["bankruptcy_probability"][row]),
        mean_of(shocked["first_overdue"][row], least=1),
        mean_of(calm[capital][row] - shocked[capital][row]),
        *(cause[:4] if cause else (None, None, None, None)),
    )
