"""Each variant's trials against the base's, paired by replication."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from chainsim.analysis.remedies.findings import UNGROUPED, Burden, Remedy
from chainsim.analysis.remedies.trials import LENDERS, Trial, on_common_date, trials_of
from chainsim.analysis.variants import models_of, notes_on
from chainsim.core.arithmetic import Array, difference
from chainsim.core.errors import listing
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network.network import Network
from chainsim.network.shocks import TimedShock
from chainsim.results.estimates import Estimate, mean_of, ratio_of
from chainsim.scenario.scenario import Scenario


class _Place(NamedTuple):
    role: str
    group: str


def compare_remedies(scenario: Scenario, runner: Runner) -> tuple[list[Remedy], list[str]]:
    """The base and each variant, and what to mind beyond the base's own notes."""
    models = on_common_date(models_of(scenario))
    base, *_ = networks = [model.network for model in models.values()]
    places = _places(networks)
    runner.expect(2 * len(models))
    remedies, usual = [], list[Trial]()
    for name, model in models.items():
        trials = list(trials_of(model, base, list(places), runner))
        usual = usual or trials
        remedies.append(_remedy(name, trials, usual, places))
    return remedies, [*notes_on(models)[len(base.notes) :], *_cautions(models, remedies)]


def _places(networks: Iterable[Network]) -> dict[str, _Place]:
    places: dict[str, _Place] = {}
    for network in networks:
        firms = {x: _Place("firm", y.group or UNGROUPED) for x, y in network.firms.items()}
        suppliers = dict.fromkeys(network.suppliers, _Place("supplier", "(suppliers)"))
        customers = dict.fromkeys(network.customers, _Place("customer", "(customers)"))
        places = firms | suppliers | customers | places
    return places | {LENDERS: _Place("lenders", LENDERS)}


def _remedy(name: str, trials: list[Trial], base: list[Trial], places: dict[str, _Place]) -> Remedy:
    (struck, calm), (base_struck, base_calm) = trials, base
    scale = float(np.abs(base_calm.worth).max())
    changes = (
        base_struck.defaults - struck.defaults,
        difference(base_struck.worth, struck.worth, scale),
        difference(base_calm.worth, calm.worth, scale),
        difference(calm.credit, base_calm.credit, scale),
    )

    def summed(values: Array) -> Array:
        """What only moves between parties cancels, but for rounding."""
        return difference(values.clip(0).sum(axis=0), (-values).clip(0).sum(axis=0), scale)

    def burden(role: str, rows: list[int]) -> Burden:
        return Burden(role, *(mean_of(summed(x[rows])) for x in changes))

    def count(flags: Array) -> Estimate:
        return mean_of(flags.sum(axis=0), least=0)

    members = defaultdict(list)
    for row, place in enumerate(places.values()):
        members[place].append(row)
    prevented, cost, standing_cost = map(summed, changes[:3])
    fewer = mean_of(prevented)
    helps = fewer.mean > 0 and (fewer.low is None or fewer.excludes_zero)
    return Remedy(
        variant=name,
        defaults=count(struck.defaults),
        bankruptcies=count(struck.bankruptcies),
        defaults_without_shocks=count(calm.defaults),
        prevented=fewer,
        bankruptcies_prevented=mean_of(summed(base_struck.bankruptcies - struck.bankruptcies)),
        caused=count((-changes[0]).clip(0)),
        cost=mean_of(cost),
        cost_without_shocks=mean_of(standing_cost),
        cost_per_default=ratio_of([(cost, prevented)]) if helps else None,
        funds=calm.funds,
        borrowed=mean_of(summed(struck.borrowed - base_struck.borrowed)),
        parties={x: burden(y.role, [row]) for row, (x, y) in enumerate(places.items())},
        groups={x.group: burden(x.role, rows) for x, rows in members.items()},
    )


def _shocks(network: Network) -> list[tuple[tuple[TimedShock, ...], int]]:
    return [(network.timetable, 0), *((x.candidates, x.count) for x in network.random_shocks)]


def _cautions(models: dict[str, Model], remedies: list[Remedy]) -> Iterator[str]:
    base, *_ = (model.network for model in models.values())
    if other := [repr(x) for x, y in models.items() if _shocks(y.network) != _shocks(base)]:
        yield f"The shocks of {listing(other)} are not the base's, so more than a remedy differs."
    if saving := [repr(x.variant) for x in remedies if x.bankruptcies_prevented.mean]:
        yield (
            f"Other firms fail under {listing(saving)}. A failed firm's costs stop, so keeping "
            "one that makes losses alive counts as a cost."
        )
    if any(x.parties[LENDERS].cost.mean for x in remedies):
        yield (
            f"Some firms end insolvent. Their creditors bear that, and {LENDERS} stands for the "
            "banks, the factors and whoever is owed their charges."
        )
    if not any(x.interest_rate for x in base.firms.values()):
        yield "No firm has an `interest_rate`, so waiting for money costs nothing here."
