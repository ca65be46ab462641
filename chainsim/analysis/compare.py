"""Policies side by side, on the same demand."""

import inspect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from chainsim.analysis.unsold import margin_on_unsold
from chainsim.analysis.variants import VariantComparison, compare_variants
from chainsim.core.arithmetic import Array, difference
from chainsim.core.errors import InputError
from chainsim.core.numerals import percent
from chainsim.engines.model import Model
from chainsim.engines.runner import Progress, Runner
from chainsim.engines.simulate import MAX_REPLICATIONS
from chainsim.network.network import Network
from chainsim.policies.policy import POLICIES
from chainsim.results.display import Displayed, Tables, nested, records
from chainsim.results.estimates import Estimate, mean_of, plain
from chainsim.results.measures import Outcome
from chainsim.results.rare_events import estimates_of_run, rare_notes
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario


class Standing(NamedTuple):
    """How one policy did. The first four estimates are sums over the firms that follow it.

    Attributes:
        policy: Its name and settings.
        final_working_capital: At the end of the run.
        difference: In that, from the best policy, paired by replication.
        total_cost: Over the run.
        cost_difference: In that, from the best policy, paired too.
        firms: An estimate of every measure of every firm.
    """

    policy: str
    final_working_capital: Estimate
    difference: Estimate
    total_cost: Estimate
    cost_difference: Estimate
    firms: dict[str, dict[str, Estimate]]


@dataclass(frozen=True, repr=False)
class Comparison(Displayed):
    """What `compare` returns.

    Attributes:
        replications, seed: What was run.
        changed: The firms that take each policy in turn.
        policies: A `Standing` for each, best first.
        notes: What was rounded or assumed, and what to mind.
    """

    replications: int
    seed: int
    changed: list[str]
    policies: list[Standing]
    notes: tuple[str, ...]

    @property
    def _verdict(self) -> str:
        """What to call the policy with the most working capital."""
        failures = [
            sum(x.firms[firm]["bankruptcy_probability"].mean for firm in self.changed)
            for x in self.policies
        ]
        return "most, but fails more" if failures[0] > min(failures) else "best"

    def _tables(self) -> Tables:
        return {
            "policies": records(self.policies),
            "firms": nested(self.policies, "firms", "policy"),
        }

    def summary(self) -> dict[str, Any]:
        """What `compare --json` prints."""
        return dict(plain(vars(self)))


def compare(
    scenario: Scenario,
    policies: Sequence[Any] = (),
    replications: int = 1000,
    *,
    variants: bool = False,
    firm: str | None = None,
    precision: float | str | None = None,
    max_replications: int = MAX_REPLICATIONS,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Comparison | VariantComparison:
    """Rank policies by final working capital, or set variants beside the base, on the same draws.

    Args:
        scenario: The supply chain.
        policies: Two or more. Each is a name, a table with `kind`, or a `Policy`.
        replications: How many times to simulate each.
        variants: Compare the scenario's variants, instead of policies.
        firm: The firm that takes each policy in turn. The default is every firm that buys.
        precision: As for `simulate`, but of the paired differences in final working capital.
        max_replications, seed, engine, workers, scheduler, progress: As for `simulate`.

    Returns:
        A `Comparison`, with the best policy first; or for variants a `VariantComparison`.

    Example:
        >>> import chainsim
        >>> policies = [{"kind": "base-stock", "level": 2}, "working-capital"]
        >>> found = chainsim.compare(chainsim.line(1, periods=8), policies, 100)
        >>> found.policies[0].policy
        'working-capital'
    """
    if variants and (policies or firm):
        raise InputError("compare either variants, or a firm's policies, not both")
    with Runner.of(scenario, replications, seed, engine, workers, scheduler, progress) as runner:
        if variants:
            return compare_variants(scenario, runner, precision, max_replications)
        return _compare_policies(scenario, policies, firm, runner, precision, max_replications)


def _compare_policies(
    scenario: Scenario,
    policies: Sequence[Any],
    firm: str | None,
    runner: Runner,
    precision: float | str | None,
    max_replications: int,
) -> Comparison:
    changed = _changed(scenario, firm)
    labels = [_label(policy) for policy in policies]
    if isinstance(policies, str) or len(labels) < 2:
        raise InputError("policies: give two or more to compare, or else compare variants")
    labels = [f"{x} ({n})" if labels.count(x) > 1 else x for n, x in enumerate(labels, 1)]
    notes: list[str] = []
    models = [Model.of(_following(scenario, changed, policy, notes)) for policy in policies]
    rows = [name in changed for name in models[0].network.firms]

    def summed(outcomes: list[Outcome], measure: str = "final_working_capital") -> Array:
        return np.array([outcome[measure][rows].sum(axis=0) for outcome in outcomes])

    def differences(outcomes: list[Outcome]) -> list[Estimate]:
        capital = summed(outcomes)
        return [mean_of(x) for x in difference(capital, capital[_best_first(capital)[0]])]

    runs = runner.run_to_precision(models, differences, precision, max_replications)
    outcomes = [run.outcome for run in runs]
    capital, cost = summed(outcomes), summed(outcomes, "total_cost")
    order = _best_first(capital)
    standings = [
        Standing(
            labels[n],
            mean_of(capital[n]),
            mean_of(difference(capital[n], capital[order[0]])),
            mean_of(cost[n]),
            mean_of(difference(cost[n], cost[order[0]])),
            estimates_of_run(outcomes[n], models[n].network),
        )
        for n in order
    ]
    failures = np.array([x["bankruptcy_probability"][rows].mean(axis=0) for x in outcomes])
    ranked = [labels[n] for n in order]
    notes = [*(note for model in models for note in model.network.notes), *notes, *runner.notes]
    notes += _on_failures(ranked, failures[order].mean(axis=1).tolist())
    notes += _on_unsold(ranked, [outcomes[n] for n in order], models[0].network, changed)
    notes += rare_notes({x.policy: {"difference": x.difference} for x in standings})
    return Comparison(
        capital.shape[1], runner.seed, changed, standings, tuple(dict.fromkeys(notes))
    )


def _best_first(capital: Array) -> list[int]:
    """Policies that only rounding parts keep the order in which they were given."""
    means = capital.mean(axis=1)
    return list(np.argsort(-difference(means, means.max()), kind="stable").tolist())


def _on_failures(ranked: list[str], chances: list[float]) -> Iterator[str]:
    safest = chances.index(min(chances))
    if safest:
        yield (
            f"{ranked[0]} ends with the most working capital, but its chance of bankruptcy is "
            f"{percent(chances[0])}, against {percent(chances[safest])} with "
            f"{ranked[safest]}. A failed firm's costs stop, so do not read this as the best."
        )
    elif chances[0]:
        yield (
            "A firm can go bankrupt under every policy. A failed firm's costs stop, so failing "
            "sooner can rank higher."
        )


def _on_unsold(
    ranked: list[str], outcomes: list[Outcome], network: Network, changed: list[str]
) -> Iterator[str]:
    rows = np.array([name in changed for name in network.firms])
    earned = [
        x["final_working_capital"] - margin_on_unsold(network, x["final_goods"] * rows[:, None])
        for x in outcomes
    ]
    if best := _best_first(np.array([x[rows].sum(axis=0) for x in earned]))[0]:
        yield (
            f"{ranked[0]} leads only by the margin on goods that these firms sold to each other "
            f"and still hold at the end. Without that, {ranked[best]} is the best."
        )


def _changed(scenario: Scenario, firm: str | None) -> list[str]:
    if firm is not None:
        check_firm(scenario, firm)
    buyers = [x for x, y in sorted(scenario.firms.items()) if y.policy and firm in (None, x)]
    if not buyers:
        raise InputError(f"{repr(firm) if firm else 'every firm'} buys nothing, so has no policy")
    return buyers


def _label(policy: Any) -> str:
    if isinstance(policy, dict):
        settings = (f"{key}={value}" for key, value in policy.items() if key != "kind")
        return " ".join([str(policy.get("kind")), *settings])
    kind = policy if isinstance(policy, type) else type(policy)
    return policy if isinstance(policy, str) else getattr(policy, "name", "") or kind.__name__


def _following(scenario: Scenario, firms: list[str], policy: Any, notes: list[str]) -> Scenario:
    """A bare name keeps those of a firm's own settings, such as `level`, that it takes."""
    values = {}
    for firm in firms:
        own, kept = scenario.firms[firm].policy, {}
        if isinstance(policy, str) and isinstance(own, dict):
            taken = inspect.signature(POLICIES.find(policy)).parameters
            kept = {key: value for key, value in own.items() if key in taken}
        if kept:
            notes.append(f"{policy} keeps the scenario's `{'`, `'.join(kept)}`.")
        values[f"firms.{firm}.policy"] = {"kind": policy, **kept} if kept else policy
    return scenario.replace(values)
