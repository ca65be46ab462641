"""What a built-in policy works out before a run, and what more than a plug-in it then sees."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, Self, cast

import numpy as np

from chainsim.core.arithmetic import Array, Indices, Number
from chainsim.policies.policy import View


class Figures(NamedTuple):
    """A policy's own numbers for each period. Most periods share theirs with another."""

    rows: Array
    by_period: Indices

    @classmethod
    def of(cls, table: Array) -> Self:
        """From a row for each period."""
        numbers: dict[bytes, int] = {}
        firsts = [numbers.setdefault(row.tobytes(), place) for place, row in enumerate(table)]
        kept, by_period = np.unique(firsts, return_inverse=True)
        return cls(table[kept], by_period)


@dataclass(frozen=True, eq=False, kw_only=True)
class Prepared:
    thresholds: Array | None = None  # a row for each period, in the order of Thresholds
    figures: Figures | None = None
    # For each firm whose position counts in this one's: the units that go into one of its own.
    downstream: Mapping[str, float] = field(default_factory=dict)
    cautions: tuple[str, ...] = ()


class InsideView(View, Protocol):
    @property
    def figures(self) -> Sequence[Number]:
        """Today's row of the policy's `Figures`."""

    @property
    def overdue_from_customers(self) -> Number:
        """What customers, and not firms, are late in paying."""

    @property
    def echelon_position(self) -> Number:
        """The position, with those `downstream`, less their orders that are still on the way."""


def inside(view: View) -> InsideView:
    """Every engine's view is one."""
    return cast(InsideView, view)
