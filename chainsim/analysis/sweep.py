"""A scenario over a grid of values."""

import math
from collections.abc import Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from chainsim.analysis.checkpoints import Checkpoints, Finished
from chainsim.core import limits
from chainsim.core.errors import InputError, listing
from chainsim.core.spreadsheet import write_csv
from chainsim.engines.model import Model
from chainsim.engines.runner import Progress, Run, Runner
from chainsim.engines.simulate import MAX_REPLICATIONS
from chainsim.network.input_files import sharing_data
from chainsim.network.kept_data import KeptData
from chainsim.results import pooling
from chainsim.results.display import Displayed, Tables, nested
from chainsim.results.estimates import Estimate, plain
from chainsim.results.measures import MEASURES, Outcome, check_measure
from chainsim.results.overview import worst_firms, worst_groups
from chainsim.results.rare_events import estimates_in, estimates_of_run, rare_notes
from chainsim.results.stuck_loops import never_starts
from chainsim.scenario.nesting import check_nesting
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.storage import as_plain
from chainsim.system.files import PathLike, replacing
from chainsim.system.memory import check_room

_ROW_BYTES = 3_000  # a firm's estimates at one point


class Point(NamedTuple):
    """One combination of a sweep's values.

    Attributes:
        values: The value of each key.
        replications: How many were run.
        firms: An estimate of every measure of every firm.
        network, groups: Estimates for all firms together and for each group, as in a `Result`.
    """

    values: dict[str, Any]
    replications: int
    firms: dict[str, dict[str, Estimate]]
    network: dict[str, Estimate]
    groups: dict[str, dict[str, Estimate]]


@dataclass(frozen=True, repr=False)
class Sweep(Displayed):
    """What `sweep` returns.

    Attributes:
        scenario: As it was given.
        seed: Of every point.
        points: A `Point` for each combination. The last key varies fastest.
        notes: What was rounded or assumed, and what to mind.
    """

    scenario: Scenario
    seed: int
    points: list[Point]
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

    def _tables(self) -> Tables:
        return {
            "points": nested(self.points, "firms", "values", "replications"),
            "network": (
                {x: written(y) for x, y in z.values.items()} | z.network for z in self.points
            ),
            "groups": nested(self.points, "groups", "values", key="group"),
        }

    def summary(self) -> dict[str, Any]:
        """What `sweep --json` prints."""
        points = [
            x._replace(values={k: written(v) for k, v in x.values.items()}) for x in self.points
        ]
        return {"seed": self.seed, "points": plain(points), "notes": list(self.notes)}


def worst_hit(found: Sweep) -> tuple[list[str], list[str]]:
    """The groups and the firms that every point has, each with the worst over all points first."""
    return worst_groups(*(x.groups for x in found.points)), worst_firms(
        *(x.firms for x in found.points)
    )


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
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Simulate every combination of some values, on one seed.

    Args:
        scenario: The supply chain.
        grid: The values to try for each key. Keys are written as for `Scenario.replace`.
        replications: How many times to simulate each combination.
        out: A folder or a .csv file for the table. Each point is then kept as it finishes, so that
            the same call picks up where it was interrupted.
        precision, measure, max_replications: As for `simulate`, at each point.
        seed, engine, workers, scheduler, progress: As for `simulate`.

    Returns:
        A `Sweep`, with a point for each combination.

    Example:
        >>> import chainsim
        >>> found = chainsim.sweep(chainsim.line(1, periods=8), {"firms.f1.cash": [0, 50]}, 100)
        >>> [point.values for point in found.points]
        [{'firms.f1.cash': 0}, {'firms.f1.cash': 50}]
    """
    check_measure(measure)
    combinations = _combinations(grid)
    runner = Runner.of(scenario, replications, seed, engine, workers, scheduler, progress)
    if "seed" in grid:
        raise InputError("seed: a sweep runs every point on one seed; add replications instead")
    check_room(
        len(combinations) * len(scenario.firms) * _ROW_BYTES,
        f"the estimates of {len(scenario.firms):,} firms at {len(combinations):,} points",
    )
    goal = precision and [precision, measure, max_replications]
    kept = Checkpoints(scenario, out, [runner.seed, runner.replications, runner.engine, goal])
    data: KeptData = {}

    def point_at(number: int) -> Scenario:
        return sharing_data(scenario.replace(combinations[number]), data)

    notes, keys = _survey(map(point_at, range(len(combinations))), kept)
    done = {number: point for number, key in enumerate(keys) if (point := kept.read(key))}
    if done:
        notes.append(f"{len(done):,} of {len(keys):,} points were done already.")
    waiting = [number for number in range(len(keys)) if number not in done]
    started: dict[int, tuple[Scenario, Model]] = {}

    def start(number: int) -> Model:
        point = point_at(number)
        started[number] = point, (model := Model.of(point))
        return model

    with runner:
        runner.expect(len(waiting))
        runs = _runs(runner, map(start, waiting), precision, measure, max_replications)
        for number, (outcome, _) in zip(waiting, runs, strict=True):
            network = started[number][1].network
            done[number] = Finished(
                outcome["total_cost"].shape[-1],
                estimates_of_run(outcome, network),
                pooling.of_network(outcome, network),
                pooling.of_groups(outcome, network),
                runner.notes,
            )
            runner.notes = []
            # A plug-in that changed what it depends on, as it ran, proves nothing.
            if (key := kept.key(*started.pop(number))) and key == keys[number]:
                kept.write(key, done[number])
    notes += [note for number in sorted(done) for note in done[number].notes]
    points = [Point(values, *done[number][:-1]) for number, values in enumerate(combinations)]
    notes += rare_notes(*(point.firms for point in points))
    if any(x["bankruptcy_probability"].mean for y in points for x in y.firms.values()):
        notes.append(
            "Firms go bankrupt at some points. A failed firm's costs stop, so read the other "
            "measures beside `bankruptcy_probability`."
        )
    result = Sweep(scenario, runner.seed, points, tuple(dict.fromkeys(notes)))
    if kept.table:
        rows = result.table()
        with replacing(kept.table) as draft:
            write_csv(draft, list(rows[0]), (list(row.values()) for row in rows))
    return result


def _combinations(grid: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    given = [
        [x] if isinstance(x, str) else x if isinstance(x, Sized) else list(x) for x in grid.values()
    ]
    count = math.prod(map(len, given))
    if not given or not count:
        raise InputError("a sweep needs at least one key, and a value for each")
    if count > limits.POINTS:
        raise InputError(f"{count:,} points is past the limit of {limits.POINTS:,}")
    for key, values in zip(grid, given, strict=True):
        check_nesting(key, list(values))
    lists = [as_plain(list(values)) for values in given]
    return [dict(zip(grid, values, strict=True)) for values in product(*lists)]


def _survey(points: Iterator[Scenario], kept: Checkpoints) -> tuple[list[str], list[str | None]]:
    """Check every point before any is run. Returns the notes, and each point's key."""
    notes: dict[str, None] = {}
    steady_terms: dict[str, set[Any]] = {}
    keys, horizons = [], set()
    for point in points:
        model = Model.of(point)
        notes |= dict.fromkeys([*never_starts(model.network), *model.network.notes])
        keys.append(kept.key(point, model))
        if model.network.is_random:
            horizons.add(model.network.periods)
        for link in point.links:
            if link.open_invoices == "steady":
                steady_terms.setdefault(f"{link.seller}:{link.buyer}", set()).add(link.terms)
    warnings = []
    if varied := [link for link, terms in steady_terms.items() if len(terms) > 1]:
        warnings.append(
            f'Varying `terms` on {listing(varied)} also varies its "steady" opening invoices, so '
            "the points start from different books. To hold them fixed, list `open_invoices`."
        )
    if len(horizons) > 1:
        warnings.append(
            "Points with different `periods` do not share their draws, so the differences "
            "between them are as noisy as their intervals show."
        )
    return [*warnings, *notes, *kept.notes], keys


def _runs(
    runner: Runner, models: Iterator[Model], precision: float | str | None, measure: str, cap: int
) -> Iterator[Run]:
    if precision is None:
        yield from runner.run(models)
        return
    for model in models:
        watched = partial(_watched, model, measure)
        yield from runner.run_to_precision([model], watched, precision, cap)


def _watched(model: Model, measure: str, outcomes: list[Outcome]) -> list[Estimate]:
    return estimates_in(outcomes[0], model.network, measure)
