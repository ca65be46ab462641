"""Past forecasts beside what happened, and their scores, whatever it is that was forecast."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from chainsim.core.numerals import counted, number

BAND = (0.05, 0.95)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Trial:
    """One forecast of the total over `horizon` units, made before the first of them."""

    origin: str | int
    """The date on which they start, or else the first one's number."""
    horizon: int
    actual: float
    mean: float
    low: float
    high: float
    naive: float

    @property
    def held(self) -> bool:
        slack = _ROUNDING * abs(self.actual)
        return self.low - slack <= self.actual <= self.high + slack


@dataclass(frozen=True)
class Score:
    """Means over the trials of one horizon. `bias` is the forecast less what happened."""

    horizon: int
    origins: int
    actual: float
    error: float
    naive_error: float
    bias: float
    held: float
    width: float

    @classmethod
    def of(cls, trials: Sequence[Trial]) -> "Score":
        return cls(
            horizon=trials[0].horizon,
            origins=len(trials),
            actual=fmean(x.actual for x in trials),
            error=fmean(abs(x.mean - x.actual) for x in trials),
            naive_error=fmean(abs(x.naive - x.actual) for x in trials),
            bias=fmean(x.mean - x.actual for x in trials),
            held=fmean(x.held for x in trials),
            width=fmean(x.high - x.low for x in trials),
        )

    def sized(self, amount: float, sign: str = "") -> str:
        """As a share of what happened, if anything did."""
        return f"{amount / self.actual:{sign}z.1%}" if self.actual else number(amount)


@dataclass(frozen=True)
class Track:
    """The record of one forecast."""

    subject: str
    """What was forecast, such as "sales"."""
    name: str
    """Whose: its customers, or its file."""
    unit: str
    """What a horizon counts, such as "week"."""
    naive_rule: str
    trials: tuple[Trial, ...]

    def at(self, horizon: int) -> list[Trial]:
        return [trial for trial in self.trials if trial.horizon == horizon]

    @cached_property
    def scores(self) -> tuple[Score, ...]:
        return tuple(Score.of(self.at(x)) for x in sorted({x.horizon for x in self.trials}))

    def span(self, horizon: int) -> str:
        return counted(horizon, self.unit)

    def in_short(self) -> str:
        """One sentence, on the longest horizon that has half as many trials as the first."""
        score = [x for x in self.scores if 2 * x.origins >= self.scores[0].origins][-1]
        return (
            f"From {counted(score.origins, 'past date')}, the forecast of {self.subject} over "
            f"{self.span(score.horizon)} was off by {score.sized(score.error)}, against "
            f"{score.sized(score.naive_error)} for {self.naive_rule}, and its 90% band held "
            f"{score.held:.0%} of the time."
        )

    def summary(self) -> dict[str, Any]:
        return asdict(self) | {"scores": [asdict(score) for score in self.scores]}
