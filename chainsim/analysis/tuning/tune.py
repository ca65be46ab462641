"""The search for the best values, and its check on fresh draws."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from chainsim.analysis.tuning import cautions
from chainsim.analysis.tuning.findings import Check, Setting, Tuning
from chainsim.analysis.tuning.goal import Objective, Requirement, requirements_of
from chainsim.analysis.tuning.ranges import Range, ranges_of
from chainsim.analysis.tuning.search import REFUSED, Search
from chainsim.analysis.tuning.trials import Trials
from chainsim.core import limits
from chainsim.core.errors import InputError, check_whole
from chainsim.engines.model import Model
from chainsim.engines.runner import Progress, Runner
from chainsim.network.input_files import check_output
from chainsim.network.network import Network
from chainsim.results.estimates import Estimate
from chainsim.results.measures import Outcome, check_measure
from chainsim.results.pooling import selling_prices
from chainsim.results.rare_events import estimates_of_run
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.storage import to_toml
from chainsim.system.files import PathLike

_TRIALS = 150  # for each key, and once more
_FRESH = 10  # times the replications of a trial
_MOST_FRESH = 2_000_000  # replications x firms
_SEED_SHIFT = 1_000_000_007  # far from any seed that a user is likely to try


def tune(
    scenario: Scenario,
    vary: Mapping[str, Any],
    replications: int = 1000,
    *,
    measure: str = "final_working_capital",
    firm: str | Sequence[str] | None = None,
    require: str | Sequence[str] = (),
    each: bool = False,
    trials: int | None = None,
    out: PathLike | None = None,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Search for the best values of some keys, and measure the gain on fresh draws.

    Args:
        scenario: The supply chain.
        vary: The low and the high end of each key's range, such as (0, 40) or ("1%/year",
            "9%/year"). Keys are written as for `Scenario.replace`.
        replications: How many times to simulate each trial, all on the same draws.
        measure: What to aim at. Working capital, net cash and the fill rate are maximised, and any
            other measure is minimised. So is a key of `vary`, which may stand here too.
        firm: The firm or firms whose measure counts. The default is all together.
        require: Limits such as "default_probability<5%", on each firm that counts, or
            "acme.fill_rate>=0.95", on one.
        each: Let all that a `*` stands for take their own values, and not the same.
        trials: The most sets of values to try. The default is 150 for each key, and 150 more.
        out: A scenario file to write, with the best values.
        seed: Of the fresh draws. The search takes another, which is made from it.
        engine, workers, scheduler, progress: As for `simulate`.

    Returns:
        A `Tuning`, with the best values, the scenario that has them, and their gain.

    Example:
        >>> import chainsim
        >>> scenario = chainsim.line(1, periods=8)
        >>> chainsim.tune(scenario, {"firms.f1.policy.level": (0, 30)}, 200).values
        {'firms.f1.policy.level': 14}
    """
    base = Model.of(scenario)
    runner = Runner.of(scenario, replications, seed, engine, workers, scheduler, progress)
    ranges, counted = ranges_of(scenario, vary, each), _counted(scenario, firm)
    objective = _objective(measure, ranges, base.network, counted)
    requirements = requirements_of(require, scenario, counted)
    if isinstance(objective, str) and not requirements:
        raise InputError(f"measure: the least {measure} is its low end; say what to `require`")
    trials = _TRIALS * (len(ranges) + 1) if trials is None else trials
    check_whole("trials", trials, 1, limits.POINTS)
    if out is not None:
        check_output(scenario, out)
        to_toml(scenario.to_dict())  # what cannot be saved is refused before the work

    # The user's seed is kept for the check, so that no later run on it meets the searched draws.
    seed, search_seed = runner.seed, (runner.seed + _SEED_SHIFT) % (limits.SEED + 1)
    count = runner.replications
    fresh = max(min(_FRESH * count, _MOST_FRESH // len(scenario.firms)), count)
    tried = Trials(scenario, ranges, objective, requirements, runner)
    lasts, home = [x.last for x in ranges], tuple(x.home for x in ranges)
    search = Search(lasts, home, tried.score, int(trials), search_seed)
    with runner:
        runner.seed = search_seed
        runner.expect(min(trials, math.prod(x + 1 for x in lasts)) + 2 * math.ceil(fresh / count))
        if search.scores[best := search.run()] == REFUSED:
            raise tried.refusals[0]
        runner.seed, runner.replications, models = seed, fresh, [base, tried.model(best)]
        runner.expect(len(models))
        runs = [(x.network, y.outcome) for x, y in zip(models, runner.run(models), strict=True)]

    if isinstance(objective, str):
        amounts = [x.amount_before for x in ranges if measure in (x.asked, x.key)]
        was, now = sum(math.nan if x is None else float(x) for x in amounts), tried.amount(best)
        before, after, gain = Estimate(was), Estimate(now), Estimate(was - now)
    else:
        before, after = (objective.of(outcome) for _, outcome in runs)
        gain = objective.gain(*(outcome for _, outcome in runs))
    tuned, lists_opening = tried.scenario(best)
    checks = [_check(requirement, runs) for requirement in requirements]
    found = Tuning(
        scenario=tuned,
        values=tried.values(best),
        keys=list(map(_setting, ranges, best)),
        measure=measure,
        maximised=isinstance(objective, Objective) and objective.sign < 0,
        counted=counted,
        before=before,
        after=after,
        gain=gain,
        requirements=checks,
        is_feasible=all(check.is_met for check in checks),
        firms=estimates_of_run(runs[-1][1], runs[-1][0]),
        trials=len(search.scores),
        replications=count,
        search_seed=search_seed,
        fresh_replications=fresh,
        seed=seed,
        notes=(),
    )
    pairs = zip(requirements, checks, strict=True)
    notes = [
        *cautions.on_requirements(requirements, checks, was_met=not search.scores[best][0]),
        *cautions.on_search(tried, search, best),
        *cautions.on_gain(found, runs, all(x.holds_at(y.before.mean) for x, y in pairs)),
    ]
    if lists_opening:
        notes.append(
            'Every trial starts from the same books, so the tuned scenario lists what was "steady".'
        )
    if out is not None:
        tuned.save(out)
    return replace(found, notes=(*notes, *runs[-1][0].notes, *runner.notes))


def _counted(scenario: Scenario, firm: str | Sequence[str] | None) -> list[str]:
    names = [firm] if isinstance(firm, str) else list(firm or scenario.firms)
    for name in names:
        check_firm(scenario, name)
    return sorted(set(names))


def _objective(
    measure: str, ranges: list[Range], network: Network, counted: list[str]
) -> Objective | str:
    if any(measure in (x.asked, x.key) for x in ranges):
        return measure
    check_measure(measure)
    if measure == "first_overdue":
        raise InputError("measure: `first_overdue` has no value without a default to aim at")
    names = set(counted)
    rows = [row for row, name in enumerate(network.firms) if name in names]
    return Objective(measure, rows, selling_prices(network))


def _setting(span: Range, index: int) -> Setting:
    best, low, high = (span.value(x) for x in (index, 0, span.last))
    return Setting(span.key, best, span.before, low, high, span.is_whole, index in (0, span.last))


def _check(requirement: Requirement, runs: list[tuple[Network, Outcome]]) -> Check:
    before, after = (requirement.of(outcome, network) for network, outcome in runs)
    written, firm, measure, *_ = requirement
    return Check(written, firm, measure, before, after, requirement.holds_at(after.mean))
