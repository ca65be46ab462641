"""From a scenario to a result."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from chainsim.core import limits
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError, PolicyError
from chainsim.engines import replays
from chainsim.engines.model import Advance, Model
from chainsim.engines.runner import Progress, Run, Runner, run_chunk
from chainsim.network.loading import with_policies
from chainsim.network.network import Network
from chainsim.results.details import Replayed
from chainsim.results.measures import Outcome, check_measure
from chainsim.results.paths import checked
from chainsim.results.rare_events import estimates_in
from chainsim.results.records import Record
from chainsim.results.result import Result
from chainsim.scenario.scenario import Scenario
from chainsim.system.plugins import own_copy

MAX_REPLICATIONS = 1_000_000
_MOST_TRACED = 1000
_TRACE_SIZE = 1_000_000  # periods of one firm


def simulate(
    scenario: Scenario,
    replications: int = 1,
    *,
    policies: Mapping[str, Any] | None = None,
    bands: bool = False,
    paths: Sequence[str] = (),
    precision: float | str | None = None,
    measure: str = "total_cost",
    max_replications: int = MAX_REPLICATIONS,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Simulate a scenario, and estimate each firm's costs, service and risk of default.

    Args:
        scenario: The supply chain, from `load`, `Scenario` or a builder such as `line`.
        replications: How many times to simulate it, each on new random draws.
        policies: Other policies for some firms, by the firm's name. A policy is a name, a table
            with `kind`, or a `Policy`.
        bands: Keep every period of up to 1,000 replications, so that `plot` can draw bands.
        paths: Columns of the table `periods`, such as "net_cash", to keep for every replication.
        precision: Such as 0.01 or "1%". Adds replications until each firm's interval for `measure`
            reaches no further from its mean.
        measure: The measure that `precision` watches.
        max_replications: Where `precision` gives up, with a note.
        seed: Of the random draws. The default is the scenario's.
        engine: "events", "batch", or "auto" for the quicker of the two.
        workers: How many local processes share the work. It does not change the result.
        scheduler: The address of a Dask scheduler, to use instead of `workers`.
        progress: Called as the work goes on, with the replications done and expected.

    Returns:
        A `Result`, with estimates over all replications and the first one in full.

    Example:
        >>> import chainsim
        >>> result = chainsim.simulate(chainsim.line(2, periods=8), 100, seed=1)
        >>> fill_rate = result.firms["f2"]["fill_rate"]
        >>> 0.9 < fill_rate.low < fill_rate.mean < fill_rate.high
        True
    """
    if policies:
        scenario = scenario.replace({f"firms.{x}.policy": y for x, y in policies.items()})
    check_measure(measure)
    scenario = with_policies(scenario, own_copy)  # the result must outlast changes to them
    model = replace(Model.of(scenario), paths=checked(paths))
    size = len(model.network.firms) * model.network.periods
    traced = max(min(_MOST_TRACED, _TRACE_SIZE // size), 1) if bands else 0
    if model.plug_ins and size <= _TRACE_SIZE:
        traced = traced or 1  # a plug-in may never place the same orders again
    with Runner.of(scenario, replications, seed, engine, workers, scheduler, progress) as runner:
        (run,) = runner.run_to_precision(
            [model],
            lambda x: estimates_in(x[0], model.network, measure),
            precision,
            max_replications,
            traced,
        )
    return result_of(scenario, model, run, runner, bands)


class _FirstReplication:
    """Runs the first replication again, when its details are asked for."""

    def __init__(self, model: Model, run: Run, runner: Runner) -> None:
        self._model, self._run, self._seed = model, run, runner.seed
        self._runner: Runner | None = runner

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_runner": None}  # it holds workers and a progress display

    def trace(self) -> Array:
        outcome = self._run.outcome
        if "trace" not in outcome:
            outcome = run_chunk(self._model, self._run.choice.engine, self._seed, range(1), 1)
            self._check(outcome["trace"][..., 0])
        return outcome["trace"][..., 0]

    def record(self) -> Record:
        outcome = self._run.outcome
        try:
            return self._record(self._model)
        except PolicyError as error:
            if "trace" not in outcome:
                raise
            record = self._record(replays.following(self._model, outcome))
            replays.warn(f"{error}. The books follow the orders that it placed the first time.")
            return record

    def other(self, replication: int, through: int) -> Record:
        return record_of(self._model, self._seed, replication, books=True, through=through)

    def _record(self, model: Model) -> Record:
        advance = self._runner.replaying() if self._runner else None
        record = record_of(model, self._seed, 0, books=True, advance=advance)
        self._check(record.trace())
        return record

    def _check(self, trace: Array) -> None:
        if not self._model.plug_ins:
            replays.warn_if_departed(self._model, trace, self._run.outcome, 0)
        elif found := replays.departure(self._model, trace, self._run.outcome, 0):
            raise PolicyError(found)


def result_of(scenario: Scenario, model: Model, run: Run, runner: Runner, bands: bool) -> Result:
    engine, seed, first = run.choice.engine, runner.seed, _FirstReplication(model, run, runner)
    details = Replayed(
        model.network, first.trace, first.record, None if model.plug_ins else first.other
    )
    count = run.outcome["total_cost"].shape[-1]
    notes = (*model.network.notes, *runner.notes)
    outcome = {name: values for name, values in run.outcome.items() if bands or name != "trace"}
    return Result(scenario, count, seed, engine, notes, outcome, details, _paths=model.paths)


def check_journal_size(network: Network) -> None:
    size = network.journal_size
    if size > limits.JOURNAL_SIZE:
        raise InputError(
            f"full books of (firms + links) x periods = {size:,} are past the limit of "
            f"{limits.JOURNAL_SIZE:,}; use fewer periods, or leave them out (run --no-books)"
        )


def record_of(
    model: Model,
    seed: int,
    replication: int,
    *,
    books: bool = False,
    reasons: bool = False,
    watched: Collection[str] = (),
    through: int | None = None,
    advance: Advance | None = None,
) -> Record:
    """One replication, counted from 0, on the event engine, to the end or `through` a period."""
    from chainsim.engines.events.engine import replay

    if books:
        check_journal_size(model.network)
    return replay(model, seed, replication, Record(books, reasons, watched), through, advance)


def check_repeats(model: Model, seed: int, replication: int, outcome: Outcome) -> None:
    """Before a part of a replication is run again: warn if its plug-ins would not repeat it."""
    if model.plug_ins:
        trace = record_of(model, seed, replication).trace()
        replays.warn_if_departed(model, trace, outcome, replication)
