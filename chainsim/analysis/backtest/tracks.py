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
    """One forecast of the total over `horizon` units, made before the first of them.

    Attributes:
        origin: The date on which they start, or else the first one's number.
        horizon: How many they are.
        actual: What happened.
        mean, low, high: The forecast, and the ends of its 90% band.
        naive: The forecast of the naive rule.
    """

    origin: str | int
    horizon: int
    actual: float
    mean: float
    low: float
    high: float
    naive: float

    @property
    def held(self) -> bool:
        """Whether what happened was within the band."""
        slack = _ROUNDING * abs(self.actual)
        return self.low - slack <= self.actual <= self.high + slack


@dataclass(frozen=True)
class Score:
    """Means over the trials of one horizon.

    Attributes:
        horizon, origins: That horizon, and the number of its trials.
        actual: What happened.
        error, bias: The forecast less that: without its sign, and with it.
        naive_error: The error of the naive rule.
        held, width: How often the 90% band held, and how wide it was.
    """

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
        """The score of some trials.

        Args:
            trials: One or more, of which the first gives the horizon.
        """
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
        """An amount as a share of what happened, if anything did.

        Args:
            amount: Such as the error.
            sign: "+" shows the sign of a positive share too.
        """
        return f"{amount / self.actual:{sign}z.1%}" if self.actual else number(amount)


@dataclass(frozen=True)
class Track:
    """The record of one forecast.

    Attributes:
        subject: What was forecast: "sales" or "collections".
        name: Whose: its customers, or its file.
        unit: What a horizon counts, such as "week".
        naive_rule: The rule that it is set against, in words.
        trials: A `Trial` for each past date and horizon.
    """

    subject: str
    name: str
    unit: str
    naive_rule: str
    trials: tuple[Trial, ...]

    def at(self, horizon: int) -> list[Trial]:
        """The trials of one horizon, oldest first.

        Args:
            horizon: In the track's `unit`.
        """
        return [trial for trial in self.trials if trial.horizon == horizon]

    @cached_property
    def scores(self) -> tuple[Score, ...]:
        """One for each horizon, the shortest first."""
        return tuple(Score.of(self.at(x)) for x in sorted({x.horizon for x in self.trials}))

    def span(self, horizon: int) -> str:
        """A horizon in words, such as "4 weeks".

        Args:
            horizon: In the track's `unit`.
        """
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
        """The track with its scores, as JSON holds it."""
        return asdict(self) | {"scores": [asdict(score) for score in self.scores]}
