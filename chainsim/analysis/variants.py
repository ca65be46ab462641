"""A scenario beside its variants, on the same draws and from the same opening books."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from chainsim.core.errors import InputError, at
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network.variants import variant_of
from chainsim.results.clock_notes import clock_notes
from chainsim.results.display import Displayed, Tables, nested
from chainsim.results.estimates import Estimate, paired_difference, plain
from chainsim.results.measures import MEASURES, Outcome
from chainsim.results.rare_events import estimates_of_run, rare_notes
from chainsim.scenario.scenario import Scenario

BASE = "base"
# The first default has no value where there is none, so it has no paired difference.
_PAIRED = tuple(name for name in MEASURES if name != "first_overdue")


class Variant(NamedTuple):
    """How the scenario did with one set of changes.

    Attributes:
        variant: Its name, or "base" for the scenario as it stands.
        firms: An estimate of every measure of every firm.
        differences: The same less the base's, paired by replication, for the firms that both have.
    """

    variant: str
    firms: dict[str, dict[str, Estimate]]
    differences: dict[str, dict[str, Estimate]]


@dataclass(frozen=True, repr=False)
class VariantComparison(Displayed):
    """What `compare` returns for variants.

    Attributes:
        replications, seed: What was run.
        variants: A `Variant` for the base, and then for each in the scenario's order.
        notes: What was rounded or assumed, and what to mind.
    """

    replications: int
    seed: int
    variants: list[Variant]
    notes: tuple[str, ...]

    def _tables(self) -> Tables:
        return {x: nested(self.variants, x, "variant") for x in ("firms", "differences")}

    def summary(self) -> dict[str, Any]:
        """What `compare --variants --json` prints."""
        return dict(plain(vars(self)))


def most_moved(found: VariantComparison) -> list[str]:
    """The base's firms, starting with the one whose lowest cash a variant moves most."""

    def moved(firm: str) -> float:
        theirs = (x.differences[firm] for x in found.variants if firm in x.differences)
        return max(abs(x["lowest_net_cash"].mean) for x in theirs)

    return sorted(found.variants[0].firms, key=lambda firm: -moved(firm))


def models_of(scenario: Scenario) -> dict[str, Model]:
    """The base, and each variant."""
    if not scenario.variants:
        raise InputError('variants: the scenario has none; add a table such as [variants."net 90"]')
    base = BASE if BASE not in scenario.variants else "(as it stands)"
    models = {base: Model.of(scenario)}
    for name in scenario.variants:
        varied = variant_of(scenario, name)
        with at(f"variants.{name}"):
            models[name] = Model.of(varied)
    return models


def notes_on(models: dict[str, Model]) -> list[str]:
    base, *_ = models.values()
    notes = list(base.network.notes)
    for name, model in models.items():
        notes += [f"In {name!r}, {x}" for x in model.network.notes if x not in base.network.notes]
        if model.network.periods != base.network.periods:
            notes.append(f"{name!r} has another number of periods, and so other draws.")
    return notes


def compare_variants(
    scenario: Scenario, runner: Runner, precision: float | str | None, max_replications: int
) -> VariantComparison:
    models = models_of(scenario)
    firms = [list(model.network.firms) for model in models.values()]

    def differences(outcomes: list[Outcome], place: int, measure: str) -> dict[str, Estimate]:
        rows = {name: row for row, name in enumerate(firms[0])}
        return {
            name: paired_difference((outcomes[place], row), (outcomes[0], rows[name]), measure)
            for row, name in enumerate(firms[place])
            if name in rows
        }

    def watched(outcomes: list[Outcome]) -> list[Estimate]:
        each = (differences(outcomes, n, "final_working_capital") for n in range(1, len(outcomes)))
        return [estimate for found in each for estimate in found.values()]

    runs = runner.run_to_precision(list(models.values()), watched, precision, max_replications)
    outcomes, variants = [run.outcome for run in runs], []
    notes = [*notes_on(models), *runner.notes]
    for place, (name, model) in enumerate(models.items()):
        apart = {measure: differences(outcomes, place, measure) for measure in _PAIRED}
        by_firm = {firm: {x: apart[x][firm] for x in _PAIRED} for firm in apart[_PAIRED[0]]}
        variants.append(Variant(name, estimates_of_run(outcomes[place], model.network), by_firm))
        notes += clock_notes(model.network, outcomes[place])
    notes += rare_notes(*(variant.differences for variant in variants))
    count = outcomes[0]["total_cost"].shape[-1]
    return VariantComparison(count, runner.seed, variants, tuple(dict.fromkeys(notes)))
