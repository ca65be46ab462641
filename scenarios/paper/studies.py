"""Running every study, at a given size."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from curves import SECTION_6_2, TermCurves, penalty_curves, rival_excess
from instances import (
    OPENING,
    OPENINGS,
    Instance,
    Opening,
    instances_with,
    opened_with,
    sample_of,
)
from measuring import (
    AgainstBound,
    AssumptionEffect,
    TrueGap,
    against_bound,
    assumption_effect,
    true_gap,
)

from chainsim.cli.output import progress_bar
from chainsim.results.estimates import Estimate

T = TypeVar("T")


class Size(NamedTuple):
    """How many instances of each test bed a study takes. None is all of them."""

    bounded: int | None = None
    solved: int | None = 60
    bounded_by_opening: int = 200
    solved_by_opening: int = 20
    replications: int = 500  # of each instance
    curve_replications: int = 10_000


SMALL = Size(12, 1, 4, 1, replications=100, curve_replications=100)


@dataclass(frozen=True)
class Measured:
    """The test beds from one opening."""

    growing: list[AgainstBound]
    falling: list[AgainstBound]  # with the demand of Table 2
    assumption: list[AssumptionEffect]
    solved: list[TrueGap]


@dataclass(frozen=True)
class Results:
    size: Size
    main: Measured
    solved_falling: list[TrueGap]
    by_opening: dict[Opening, Measured]  # on one sample throughout
    penalties: dict[Opening, dict[str, list[Estimate]]]
    longer_terms: dict[tuple[int, int], dict[str, Estimate]]  # section 6.2, by m and n
    terms: dict[Opening, TermCurves]
    terms_books_fixed: TermCurves


class Studies:
    def __init__(self, size: Size) -> None:
        self._size = size
        self._growing = instances_with("growing")
        self._falling = instances_with("seasonal", "life cycle")
        self._known: dict[tuple[Any, Instance], Any] = {}

    def run(self) -> Results:
        size, count = self._size, self._size.curve_replications
        main = self._measured(OPENING, size.bounded, size.solved)
        falling = self._each(true_gap, sample_of(self._falling, size.solved), "Optimum, Table 2")
        by_opening = {
            x: self._measured(x, size.bounded_by_opening, size.solved_by_opening) for x in OPENINGS
        }
        print("Figures 4 and 5", file=sys.stderr)
        return Results(
            size,
            main,
            falling,
            by_opening,
            penalties={x: penalty_curves(x, count) for x in OPENINGS},
            longer_terms={
                (m, n): rival_excess(replace(SECTION_6_2, m=m, n=n), count)
                for m, n in ((1, 1), (4, 1), (1, 4))
            },
            terms={x: TermCurves(x, count) for x in OPENINGS},
            terms_books_fixed=TermCurves(OPENING, count, books_fixed=True),
        )

    def _measured(self, opening: Opening, bounded: int | None, solved: int | None) -> Measured:
        def some(instances: Sequence[Instance], count: int | None) -> list[Instance]:
            return opened_with(opening, sample_of(instances, count))

        growing, falling = some(self._growing, bounded), some(self._falling, bounded)
        return Measured(
            self._each(against_bound, growing, f"Bounds, {opening}"),
            self._each(against_bound, falling, f"Bounds, Table 2, {opening}"),
            self._each(assumption_effect, growing, f"Assumption 1, {opening}"),
            self._each(true_gap, some(self._growing, solved), f"Optimum, {opening}"),
        )

    def _each(
        self, measure: Callable[[Instance, int], T], instances: Sequence[Instance], title: str
    ) -> list[T]:
        print(f"{title}: {len(instances):,} to measure", file=sys.stderr)
        with progress_bar(title) as show:
            for done, instance in enumerate(instances, 1):
                if (measure, instance) not in self._known:
                    self._known[measure, instance] = measure(instance, self._size.replications)
                show(done, len(instances))
        return [self._known[measure, instance] for instance in instances]
