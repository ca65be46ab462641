"""Lead times and lateness: fixed, drawn, or read from settled invoices."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Tag, model_validator

from chainsim import limits
from chainsim.arithmetic import DUST, Indices
from chainsim.errors import InputError
from chainsim.scenario.distributions import Distribution
from chainsim.scenario.fields import Amount, Duration, kind_of, require_kind
from chainsim.scenario.units import Calendar, Span, parse_span
from chainsim.schema import Section
from chainsim.tables import InvoiceFile, Reading, read_lateness

_KEYS = {
    "constant": {"mean"},
    "poisson": {"mean"},
    "normal": {"mean", "sd"},
    "gamma": {"mean", "sd"},
    "negative-binomial": {"mean", "sd"},
    "uniform": {"low", "high"},
    "discrete": {"values"},
}
_TAIL = 1e-6  # the chance beyond which an unbounded delay is cut off
_LOST_MEAN = 0.01  # the share of its mean that may lie past the limit on durations


class DrawnDelay(Section):
    """A duration from a distribution. Each draw is rounded up to whole periods."""

    kind: Literal[
        "constant", "poisson", "normal", "gamma", "negative-binomial", "uniform", "discrete"
    ]
    mean: Duration | None = None
    sd: Duration | None = None
    low: Duration | None = None
    high: Duration | None = None
    values: tuple[Duration, ...] | None = None
    weights: tuple[Amount, ...] | None = None
    """How likely each of `values` is. The default is equally."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        given = {key for key, value in self if value is not None} - {"kind"}
        optional = {"weights"} if self.kind == "discrete" else set()
        if given - optional != _KEYS[self.kind]:
            raise ValueError(f"kind {self.kind!r} takes {' and '.join(sorted(_KEYS[self.kind]))}")
        if self.values == ():
            raise ValueError("`values` is empty")
        if self.weights is not None and (
            len(self.weights) != len(self.values or ()) or not sum(self.weights)
        ):
            raise ValueError("`weights` needs one weight for each value, not all 0")
        return self


class SettledInvoices(InvoiceFile):
    """Lateness as a file of settled invoices shows it, weighted by amount."""

    kind: Literal["history"]


def _known(value: Any) -> Any:
    if isinstance(value, Mapping):
        require_kind(value, (*_KEYS, "history"))
    return value


def _branch(value: Any) -> str:
    return {None: "<fixed>", "history": "<filed>"}.get(kind_of(value), "<drawn>")


WrittenDelay = Annotated[
    Annotated[Duration, Tag("<fixed>")]
    | Annotated[DrawnDelay, Tag("<drawn>")]
    | Annotated[SettledInvoices, Tag("<filed>")],
    Discriminator(_branch),
    BeforeValidator(_known),
]


@dataclass(frozen=True)
class Delay:
    """Whole numbers of periods, ascending, and the chance of each."""

    values: tuple[int, ...]
    chances: tuple[float, ...] = (1.0,)

    @classmethod
    def weighted(cls, pairs: Iterable[tuple[int, float]]) -> "Delay":
        weights: dict[int, float] = defaultdict(float)
        for value, weight in pairs:
            if weight > 0:
                weights[value] += weight
        values, total = sorted(weights), sum(weights.values())
        return cls(tuple(values), tuple(weights[value] / total for value in values))

    @classmethod
    def slowest_of(cls, delays: Iterable["Delay"]) -> "Delay":
        """The longest of independent delays."""
        every = list(delays)
        values = sorted({value for delay in every for value in delay.values})
        done = [np.prod([delay._chance_within(value) for delay in every]) for value in values]
        return cls.weighted(zip(values, np.diff(done, prepend=0).tolist(), strict=True))

    def _chance_within(self, periods: int) -> float:
        return sum(
            p for value, p in zip(self.values, self.chances, strict=True) if value <= periods
        )

    @property
    def is_random(self) -> bool:
        return len(self.values) > 1

    @property
    def longest(self) -> int:
        return self.values[-1]

    def draw(self, generator: np.random.Generator, shape: tuple[int, int]) -> Indices:
        picks = np.searchsorted(np.cumsum(self.chances[:-1]), generator.random(shape))
        return np.array(self.values, dtype=np.intp)[picks]


@lru_cache(maxsize=256)  # many links can have the same, each with a thousand values
def drawn_delay(written: DrawnDelay, calendar: Calendar) -> Delay:
    def whole(value: float | str) -> int:
        return calendar.whole_periods(parse_span(value))

    if written.values is not None:
        weights = written.weights or [1.0] * len(written.values)
        return Delay.weighted(zip(map(whole, written.values), weights, strict=True))
    if written.low is not None and written.high is not None:
        low, high = whole(written.low), whole(written.high)
        if low > high:
            raise InputError("`low` is above `high`")
        return Delay.weighted((value, 1.0) for value in range(low, high + 1))
    mean, sd = (calendar.periods(parse_span(value or 0)) for value in (written.mean, written.sd))
    spread = Distribution.of(written.kind, np.array([mean]), np.array([sd]))
    longest = spread.quantile(1 - _TAIL)[0]
    # Where `sd` dwarfs the mean, draws too rare to keep can make up most of that mean.
    if not (
        longest <= limits.DURATION and spread.loss(limits.DURATION)[0] <= _LOST_MEAN * (mean + DUST)
    ):
        raise InputError(
            f"draws can pass the limit of {limits.DURATION:,} periods; lower `mean` or `sd`"
        )
    values = np.arange(whole(float(longest)) + 1)
    if not spread.cdf(values)[-1]:  # every draw is a sliver above the last value
        values = np.arange(len(values) + 1)
    chances = np.diff(spread.cdf(values), prepend=0)
    return Delay.weighted(zip(values.tolist(), chances.tolist(), strict=True))


def filed_delay(
    written: SettledInvoices, calendar: Calendar, folder: Path
) -> tuple[Delay, Reading]:
    """Days late, in periods, and what was read.

    An invoice 2 days late misses the end of a 7-day period 2 times in 7, so each is shared
    between the two nearest whole numbers. Rounding up would overstate the mean.
    """
    settled = read_lateness(written, folder)
    pairs = []
    for days, amount in zip(settled.days, settled.amounts, strict=True):
        span = Span(days, in_days=True)
        above = calendar.whole_periods(span)
        early = max(above - calendar.periods(span), 0.0)
        pairs += [(above, amount * (1 - early)), (above - 1, amount * early)]
    return Delay.weighted(pairs), settled.reading
