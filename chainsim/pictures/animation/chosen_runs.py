"""Which runs to show: the replication, and the scenario beside the first."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from chainsim.core.errors import InputError
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.engines.streams import shocks_of
from chainsim.network.loading import network_of
from chainsim.network.variants import variant_of
from chainsim.results.measures import Outcome
from chainsim.scenario.scenario import Scenario

_FEWEST_SEARCHED, _MOST_SEARCHED = 10, 1000
_SEARCH_SIZE = 10_000_000  # periods of one firm or link


class Chosen(NamedTuple):
    number: int  # counted from 1
    text: str
    notes: tuple[str, ...] = ()
    searched: Outcome | None = None


def choose(model: Model, replication: int | str, runner: Runner) -> Chosen:
    if not isinstance(replication, str):
        unused = ("`replications` is used only in the search for the worst replication.",)
        notes = unused if runner.replications > 1 else ()
        return Chosen(int(replication), f"Replication {replication:,}", notes)
    count = runner.replications if runner.replications > 1 else _search_size(model)
    (run,) = runner.run([model], range(count))
    peaks = run.outcome["peak_overdue"].max(axis=0)
    if not peaks.any():
        note = f"No firm defaults in any of {count:,} replications, so the first is shown."
        return Chosen(1, "Replication 1", (note,), run.outcome)
    number = int(peaks.argmax()) + 1
    return Chosen(
        number,
        f"Replication {number:,}, the worst of {count:,}",
        (f"Replication {number:,} has the largest default of the {count:,} searched.",),
        run.outcome,
    )


def _search_size(model: Model) -> int:
    network = model.network
    size = (len(network.firms) + len(network.links)) * network.periods
    return min(max(_SEARCH_SIZE // size, _FEWEST_SEARCHED), _MOST_SEARCHED)


def as_it_fell(scenario: Scenario, model: Model, seed: int, number: int) -> tuple[Scenario, Model]:
    """With the random shocks of one replication written out, so that they can be shown."""
    if not (hits := shocks_of(model.network, seed, number - 1)):
        return scenario, model
    kept = [shock for shock in scenario.to_dict()["shocks"] if "share" not in shock]
    return scenario.replace({"shocks": kept + [x._asdict() for x in hits]}), model.struck_by(hits)


def sides(scenario: Scenario, versus: Mapping[str, Any] | str | None) -> dict[str, Scenario]:
    """The scenarios to run, by label."""
    if versus is None:
        return {"": scenario}
    if isinstance(versus, str) and versus in scenario.variants:
        _check_comparable(scenario, varied := variant_of(scenario, versus))
        return {"Base" if versus == "As written" else "As written": scenario, versus: varied}
    if not isinstance(versus, Mapping):
        raise InputError("versus: should be a variant's name, or changes such as {'shocks': []}")
    drops_shocks = list(versus) == ["shocks"] and not versus["shocks"]
    if drops_shocks and not scenario.shocks:
        raise InputError("versus: the scenario has no shocks to leave out")
    other = scenario.replace(versus)
    _check_comparable(scenario, other)
    if drops_shocks:
        return {"With the shocks": scenario, "Without the shocks": other}
    changes = ", ".join(f"{key} = {value}" for key, value in versus.items())
    return {"As written": scenario, changes: other}


def _check_comparable(scenario: Scenario, other: Scenario) -> None:
    if other == scenario:
        raise InputError("versus: that changes nothing, so both runs would be the same")
    first, second = network_of(scenario), network_of(other)
    if other.seed != scenario.seed:
        raise InputError("versus: both runs share their demand, so `seed` cannot differ")
    if (first.periods, first.calendar) != (second.periods, second.calendar):
        raise InputError("versus: both runs need the same `periods`, `period` and `start`")
    if list(first.parties) != list(second.parties) or list(first.firms) != list(second.firms):
        raise InputError("versus: both runs need the same suppliers, firms and customers")
