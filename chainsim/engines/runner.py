"""Running models: in chunks, on either engine, here or on workers."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, NamedTuple, Self

import numpy as np

from chainsim.core import limits
from chainsim.core.errors import InputError, check_whole, suggest
from chainsim.engines import workers as pools
from chainsim.engines.choice import ENGINES, Choice, choose
from chainsim.engines.cluster import cluster_pool
from chainsim.engines.model import Advance, Model
from chainsim.engines.precision import FEWEST, Precision, next_count
from chainsim.results.estimates import Estimate
from chainsim.results.measures import Outcome, joined
from chainsim.scenario.scenario import Scenario
from chainsim.system.memory import check_room
from chainsim.system.stopping import unwinding_on_signals

_WORKING_BYTES = 64  # a replication, for the passing arrays of an estimate

Progress = Callable[[float, float], None]  # replications done, and expected


class Run(NamedTuple):
    outcome: Outcome
    choice: Choice


@dataclass
class Runner:
    """Use it in a `with` block, which holds the workers."""

    seed: int
    replications: int
    engine: str = "auto"
    workers: int = 1
    scheduler: str | None = None
    progress: Progress | None = None
    notes: list[str] = field(default_factory=list, init=False)

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        replications: int,
        seed: int | None,
        engine: str | None,
        workers: int | None,
        scheduler: str | None,
        progress: Progress | None,
    ) -> Self:
        """From the keywords of a function that simulates, where None stands for the default."""
        return cls(
            scenario.seed if seed is None else seed,
            replications,
            cls.engine if engine is None else engine,
            cls.workers if workers is None else workers,
            scheduler,
            progress,
        )

    def __post_init__(self) -> None:
        check_whole("replications", self.replications, 1, limits.REPLICATIONS)
        check_whole("seed", self.seed, 0, limits.SEED)
        check_whole("workers", self.workers, 1, limits.WORKERS)
        self.seed, self.replications = int(self.seed), int(self.replications)
        if self.engine not in ENGINES:
            raise InputError(f"unknown engine {self.engine!r}; {suggest(self.engine, ENGINES)}")
        if self.scheduler and self.workers > 1:
            raise InputError("give workers or a scheduler, not both")
        self._pool: pools.Pool | None = None
        self._held = ExitStack()
        self._done = self._expected = 0.0

    def __enter__(self) -> Self:
        if self.scheduler or self.workers > 1:
            with ExitStack() as held:
                held.enter_context(unwinding_on_signals())
                address = self.scheduler
                pool = cluster_pool(address) if address else pools.local_pool(self.workers)
                self._pool = held.enter_context(pool)
                self._held = held.pop_all()
        return self

    def __exit__(self, *error: Any) -> None:
        self._held.__exit__(*error)

    def expect(self, models: float) -> None:
        """Say how many more models will be run, for the sake of progress."""
        self._expected = self._done + models * self.replications

    def replaying(self, runs: int = 1) -> Advance:
        """Progress for some single replications that are run again, outside the runner."""
        self._done, self._expected = 0.0, runs
        return self.advance

    def advance(self, replications: float) -> None:
        self._done += replications
        if self.progress:
            self.progress(self._done, max(self._expected, self._done))

    def run(
        self, models: Iterable[Model], replications: range | None = None, traced: int = 0
    ) -> Iterator[Run]:
        """Each model on the same draws, in order. `traced` replications keep every period.

        The runs of a list of models must fit in memory together, and any others one at a time.
        """
        wanted = replications or range(self.replications)
        if isinstance(models, Sequence):
            self._expected = max(self._expected, self._done + len(models) * len(wanted))
        started: deque[tuple[Choice, range]] = deque()
        parts = self._parts(self._calls(models, wanted, traced, started))
        for number, first in enumerate(parts):
            choice, distinct = started.popleft()
            held = len(models) - number if isinstance(models, Sequence) else 1
            _check_room(first, len(wanted), held)
            rest = islice(parts, (len(distinct) - 1) // choice.chunk)
            outcome = joined(chain([first], rest), len(distinct))
            self.advance(len(wanted) - len(distinct))
            yield Run(_repeated(outcome, len(wanted) // len(distinct)), choice)

    def _calls(
        self,
        models: Iterable[Model],
        wanted: range,
        traced: int,
        started: deque[tuple[Choice, range]],
    ) -> Iterator[tuple[Any, ...]]:
        for model in models:
            is_in_turns = any(shock.in_turns_of for shock in model.network.random_shocks)
            if (
                wanted.stop * len(model.network.firms) > limits.FIRM_REPLICATIONS
                and not is_in_turns
            ):
                raise InputError(
                    f"replications: {wanted.stop:,} of {len(model.network.firms):,} firms is past "
                    f"the limit of {limits.FIRM_REPLICATIONS:,} for the two multiplied"
                )
            kinds = {type(plan.policy) for plan in model.plug_ins}
            is_certain = not model.network.is_random and not kinds
            distinct = wanted[:1] if is_certain else wanted
            choice = choose(
                model, self.engine, 1 if is_certain else max(self.replications, len(wanted))
            )
            if choice.reason and choice.reason not in self.notes:
                self.notes.append(choice.reason)
            started.append((choice, distinct))
            work = pools.packed(model, kinds) if self._pool else model
            for first in range(0, len(distinct), choice.chunk):
                chunk = distinct[first : first + choice.chunk]
                yield work, choice.engine, self.seed, chunk, min(max(traced - first, 0), len(chunk))

    def _parts(self, calls: Iterator[tuple[Any, ...]]) -> Iterator[Outcome]:
        if self._pool is None:
            for model, engine, seed, chunk, traced in calls:
                advance = self.advance if self.progress else None
                yield run_chunk(model, engine, seed, chunk, traced, advance)
        else:
            for part in self._pool.map(_run_packed, calls):
                self.advance(part["total_cost"].shape[-1])
                yield part

    def run_to_precision(
        self,
        models: Sequence[Model],
        watched: Callable[[list[Outcome]], Iterable[Estimate]],
        precision: float | str | None,
        cap: int,
        traced: int = 0,
    ) -> list[Run]:
        """Add replications to all the models until the `watched` intervals are narrow enough."""
        if precision is None:
            return list(self.run(models, traced=traced))
        goal = Precision.parse(precision)
        check_whole("max_replications", cap, 2, limits.REPLICATIONS)
        cap = min(cap, limits.FIRM_REPLICATIONS // len(models[0].network.firms))
        count = min(max(self.replications, FEWEST), cap)
        runs = list(self.run(models, range(count), traced))
        while (excess := goal.excess(watched([x.outcome for x in runs]), count)) and count < cap:
            more = range(count, next_count(count, excess, cap))
            _check_room(runs[0].outcome, more.stop, len(runs) + 1)
            runs = [
                Run(joined([old.outcome, new.outcome], more.stop), new.choice)
                for old, new in zip(runs, self.run(models, more), strict=True)
            ]
            count = more.stop
        if excess:
            self.notes.append(
                f"The precision of {goal} was not reached at the cap of {cap:,} replications."
            )
        return runs


def run_chunk(
    model: Model, engine: str, seed: int, chunk: range, traced: int, advance: Advance | None = None
) -> Outcome:
    if engine == "batch":
        from chainsim.engines.batch.engine import run
    else:
        from chainsim.engines.events.engine import run
    return run(model, seed, chunk, traced, advance)


def _run_packed(work: bytes, engine: str, seed: int, chunk: range, traced: int) -> Outcome:
    return run_chunk(pools.unpacked(work), engine, seed, chunk, traced)


def _check_room(sample: Outcome, replications: int, runs: int) -> None:
    """Refuse outcomes that cannot fit. A few replications show how large one is."""
    each = sum(values[..., 0].nbytes for name, values in sample.items() if name != "trace")
    check_room(
        replications * (each * runs + _WORKING_BYTES),
        f"replications: the results of {replications:,}",
    )


def _repeated(outcome: Outcome, times: int) -> Outcome:
    """Where nothing is random, one replication stands for all."""
    if times == 1:
        return outcome
    return {
        name: values if name == "trace" else np.repeat(values, times, axis=-1)
        for name, values in outcome.items()
    }
