"""Shocks in whole periods: one by one, drawn, and as they add up for a party."""

from dataclasses import dataclass, field
from typing import NamedTuple


class TimedShock(NamedTuple):
    """One shock, in whole periods."""

    kind: str
    party: str
    start: int
    end: int
    amount: float | None
    factor: float | None
    recovery: float | None


@dataclass(frozen=True, eq=False)
class RandomShock:
    """Each replication suffers `count` of the `candidates`, which differ in their party."""

    candidates: tuple[TimedShock, ...]
    count: int
    stream: tuple[str, ...] = ()  # names its draws
    # If set, nothing is drawn: the first so many replications suffer the first candidate, the next
    # so many repeat their demand and suffer the second, and so on.
    in_turns_of: int = 0


@dataclass(frozen=True)
class Shocks:
    """What hits one party, by period."""

    payment_stops: frozenset[int] = frozenset()
    outages: dict[int, float] = field(default_factory=dict)  # the most that it can then ship
    cash_losses: dict[int, float] = field(default_factory=dict)
    demand_factors: tuple[tuple[int, int, float], ...] = ()  # start, end and factor
    fails_at: int | None = None
    recovery: float | None = None
    first: int | None = None  # the start of the earliest

    @property
    def only_move_demand(self) -> bool:
        return self == Shocks(demand_factors=self.demand_factors, first=self.first)
