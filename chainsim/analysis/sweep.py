"""A scenario over a grid of values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, Unpack

from chainsim import limits
from chainsim.analysis.checkpoints import Checkpoints
from chainsim.engines.model import Model
from chainsim.engines.runner import Options, Run, Runner
from chainsim.engines.simulate import MAX_REPLICATIONS
from chainsim.errors import InputError, listing
from chainsim.files import PathLike
from chainsim.results.estimates import Estimate, estimates_by_firm, plain
from chainsim.results.measures import MEASURES, check_measure
from chainsim.results.rare_events import estimates_in
from chainsim.results.spreadsheet import write_csv
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.storage import as_plain


class Point(NamedTuple):
    values: dict[str, Any]
    replications: int
    firms: dict[str, dict[str, Estimate]]


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    seed: int
    points: list[Point]  # the last key varies fastest
    notes: tuple[str, ...]

    def table(self) -> list[dict[str, Any]]:
        """A row for each point and firm, with each measure's mean, low and high."""
        rows = []
        for point in self.points:
            values = {key: written(value) for key, value in point.values.items()}
            for firm, estimates in point.firms.items():
                row = values | {"firm": firm, "replications": point.replications}
                for name in MEASURES:
                    ends = estimates[name].to_dict().values()
                    row.update(zip((name, f"{name}_low", f"{name}_high"), ends, strict=True))
                rows.append(row)
        return rows

    def summary(self) -> dict[str, Any]:
        """What `sweep --json` prints."""
        points = [
            x._replace(values={k: written(v) for k, v in x.values.items()}) for x in self.points
        ]
        return {"seed": self.seed, "points": plain(points), "notes": list(self.notes)}


def written(value: Any) -> Any:
    """A value as one cell of a table."""
    return value if isinstance(value, str | int | float) else str(value)


def sweep(
    scenario: Scenario,
    grid: Mapping[str, Sequence[Any]],
    replications: int = 1000,
    *,
    out: PathLike | None = None,
    precision: float | str | None = None,
    measure: str = "total_cost",
    max_replications: int = MAX_REPLICATIONS,
    **options: Unpack[Options],
) -> Sweep:
    """Simulate every combination of values, such as {"firms.acme.cash": [0, 10]}, on one seed.

    With `out`, a folder or a .csv file, the table is written there, and each point is kept as
    it finishes, so that the same call picks up where it was interrupted.
    """
    check_measure(measure)
    combinations = _combinations(grid)
    runner = Runner.of(scenario.seed, options, replications)
    if "seed" in grid:
        raise InputError("seed: a sweep runs every point on one seed; add replications instead")
    settings = [runner.seed, replications, precision and [precision, measure, max_replications]]
    kept = Checkpoints(out, settings)
    notes, keys = _survey(scenario, combinations, kept)
    done = {key: point for key in keys if (point := kept.read(key))}
    if done:
        notes.append(
            f"{sum(key in done for key in keys):,} of {len(keys):,} points were done already."
        )
    waiting = {
        key: values for key, values in zip(keys, combinations, strict=True) if key not in done
    }
    models = (Model.of(scenario.replace(values)) for values in waiting.values())
    with runner:
        runner.expect(len(waiting))
        runs = _runs(runner, models, precision, measure, max_replications)
        for key, (outcome, _) in zip(waiting, runs, strict=True):
            firms = estimates_by_firm(outcome, sorted(scenario.firms))
            done[key] = outcome["total_cost"].shape[-1], firms
            kept.write(key, *done[key])
    points = [Point(values, *done[key]) for key, values in zip(keys, combinations, strict=True)]
    result = Sweep(scenario, runner.seed, points, tuple(dict.fromkeys([*notes, *runner.notes])))
    if kept.table:
        rows = result.table()
        write_csv(kept.table, list(rows[0]), (list(row.values()) for row in rows))
    return result


def _combinations(grid: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    lists = [[x] if isinstance(x, str) else as_plain(list(x)) for x in grid.values()]
    count = math.prod(map(len, lists))
    if not lists or not count:
        raise InputError("a sweep needs at least one key, and a value for each")
    if count > limits.POINTS:
        raise InputError(f"{count:,} points is past the limit of {limits.POINTS:,}")
    return [dict(zip(grid, values, strict=True)) for values in product(*lists)]


def _survey(
    scenario: Scenario, combinations: list[dict[str, Any]], kept: Checkpoints
) -> tuple[list[str], list[str]]:
    """Check every point before any is run. Returns the notes, and each point's key."""
    notes: dict[str, None] = {}
    steady_terms: dict[str, set[Any]] = {}
    keys = []
    for number, values in enumerate(combinations):
        point = scenario.replace(values)
        model = Model.of(point)
        notes |= dict.fromkeys(model.network.notes)
        keys.append(kept.key(point, model) or str(number))
        for link in point.links:
            if link.open_invoices == "steady":
                steady_terms.setdefault(f"{link.seller}:{link.buyer}", set()).add(link.terms)
    if varied := [link for link, terms in steady_terms.items() if len(terms) > 1]:
        warning = (
            f'Varying `terms` on {listing(varied)} also varies its "steady" opening invoices, so '
            "the points start from different books. To hold them fixed, list `open_invoices`."
        )
        notes = {warning: None} | notes
    return list(notes), keys


def _runs(
    runner: Runner, models: Iterator[Model], precision: float | str | None, measure: str, cap: int
) -> Iterator[Run]:
    if precision is None:
        yield from runner.run(models)
        return
    for model in models:
        yield from runner.run_to_precision(
            [model], lambda x, of=model.network: estimates_in(x[0], of, measure), precision, cap
        )
