"""A customer's demand by period: what happens, and what a planner expects to happen."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np

from chainsim import limits
from chainsim.arithmetic import Array
from chainsim.errors import InputError
from chainsim.scenario import forecast
from chainsim.scenario.demand import DrawnDemand, FiledDemand
from chainsim.scenario.distributions import Distribution, Normal
from chainsim.scenario.units import Calendar
from chainsim.tables import Sales


@dataclass(frozen=True, eq=False)
class Outlook(ABC):
    periods: int
    replayed: Array | None

    @property
    @abstractmethod
    def family(self) -> type[Distribution]: ...

    @property
    @abstractmethod
    def opening_mean(self) -> float:
        """One period's trade at the start, for "steady" invoices."""

    @abstractmethod
    def window(self, first: int, last: int) -> tuple[Array, Array]:
        """As seen in each period t, the mean and variance of demand in t+first to t+last-1."""

    @property
    def settles_in(self) -> int:
        """The period from which every later one looks the same, or else the last."""
        return self.periods

    @property
    def is_random(self) -> bool:
        return self.replayed is None and bool(self.each_period.variance.any())

    @cached_property
    def each_period(self) -> Distribution:
        return self.family(*self.window(0, 1))

    def until(self, period: int) -> Self:
        replayed = None if self.replayed is None else self.replayed[:period]
        return replace(self, periods=period, replayed=replayed)

    def draw(self, generator: np.random.Generator, count: int) -> Array:
        """A row of demands for each of `count` replications."""
        if self.replayed is not None:
            return np.broadcast_to(self.replayed, (count, self.periods))
        return self.each_period.draw(generator, count)


@dataclass(frozen=True, eq=False)
class StatedOutlook(Outlook):
    """Means and deviations known from the start. Each list repeats its last value."""

    kind: str
    means: Array
    sds: Array
    growth: float = 0.0

    def _through(self, count: int) -> Distribution:
        steps = np.arange(count)
        with np.errstate(over="ignore", invalid="ignore"):
            mean = self.means.take(steps, mode="clip") * (1 + self.growth) ** steps
        if not (mean <= limits.AMOUNT).all():
            raise InputError(f"`growth` takes mean demand past the limit of {limits.AMOUNT:g}")
        return Distribution.of(self.kind, mean, self.sds.take(steps, mode="clip"))

    @cached_property
    def family(self) -> type[Distribution]:
        return type(self._through(self.periods))

    @property
    def opening_mean(self) -> float:
        return float(self.means[0])

    @property
    def settles_in(self) -> int:
        listed = max(len(self.means), len(self.sds))
        return self.periods if self.growth else min(listed, self.periods)

    def window(self, first: int, last: int) -> tuple[Array, Array]:
        if last <= first:
            return np.zeros(self.periods), np.zeros(self.periods)
        known, ones = self._through(self.periods + last - 1), np.ones(last - first)
        return (
            np.convolve(known.mean[first:], ones, "valid"),
            np.convolve(known.variance[first:], ones, "valid"),
        )


@dataclass(frozen=True, eq=False)
class LearnedOutlook(Outlook):
    """A replayed history, forecast each period from the rows before it."""

    beliefs: forecast.Forecast
    first_mean: float

    @property
    def family(self) -> type[Distribution]:
        return Normal

    @property
    def opening_mean(self) -> float:
        return self.first_mean

    def window(self, first: int, last: int) -> tuple[Array, Array]:
        mean = np.zeros(self.periods)
        for steps in range(first, last):
            mean += self.beliefs.ahead(steps)[: self.periods]
        return mean, self.beliefs.sd[: self.periods] ** 2 * max(last - first, 0)


def _replayed(values: tuple[float, ...], periods: int, source: str) -> Array:
    if len(values) < periods:
        raise InputError(f"{source} has {len(values):,} periods, but `periods` is {periods:,}")
    return np.array(values[:periods], dtype=float)


def stated_outlook(demand: DrawnDemand, periods: int, calendar: Calendar) -> Outlook:
    growth = calendar.rate(demand.growth)
    if growth <= -1:
        raise InputError(f"`growth` must be above -100% a period, not {growth:.0%}")
    observed = demand.observed
    outlook = StatedOutlook(
        periods,
        None if observed is None else _replayed(observed, periods, "`observed`"),
        demand.kind,
        means=np.array(demand.mean, dtype=float, ndmin=1),
        sds=np.array(demand.sd or 0.0, dtype=float, ndmin=1),
        growth=growth,
    )
    outlook.window(0, 1)  # refuses what cannot be drawn
    return outlook


def filed_outlook(
    demand: FiledDemand, sales: Sales, periods: int, start: date | None
) -> tuple[Outlook, str]:
    """The outlook, and what the user should know of it."""
    rows, report = sales.values, sales.report
    if demand.season and len(rows) < demand.season:
        report += f" That is less than one season of {demand.season}, so the forecast has none."
    if demand.kind == "forecast":
        outlook, more = _forecast_outlook(demand, sales, periods, start)
        return outlook, f"{report} {more}"
    beliefs = forecast.fit(rows, demand.season, demand.mean, demand.sd)
    first_mean = rows[0] if demand.mean is None else demand.mean
    return LearnedOutlook(
        periods, _replayed(rows, periods, demand.file), beliefs, first_mean
    ), report


def _forecast_outlook(
    demand: FiledDemand, sales: Sales, periods: int, start: date | None
) -> tuple[Outlook, str]:
    rows, skipped, sentences = sales.values, 0, []
    cut_first, cut_last = (int(share < 1) for share in sales.coverage)
    if 0 < cut_first + cut_last <= len(rows) - forecast.FEWEST_ROWS:
        # A part of a period would read as a fall in sales.
        rows, skipped = rows[cut_first : len(rows) - cut_last], cut_last
        sentences.append("The forecast leaves out what is only part of a period.")
    if start and sales.next_start and sales.period_days:
        gap = round((start - sales.next_start).days / sales.period_days)
        skipped += gap
        if skipped > 1 or skipped < 0:
            sentences.append(
                f"The sales end before {sales.next_start} and `start` is {start}: the forecast "
                "keeps their last level, and takes the season from `start`."
            )
    beliefs = forecast.fit(rows, demand.season, demand.mean, demand.sd)
    held_out = forecast.hold_out(rows, beliefs, demand.season)
    sd = max(held_out.root_mean_square, float(beliefs.sd[-1]))
    means = beliefs.onward(periods + 2 * limits.DURATION, skipped=skipped)
    outlook = StatedOutlook(periods, None, "gamma", means, np.array([sd]))
    return outlook, " ".join([*sentences, str(held_out)])
