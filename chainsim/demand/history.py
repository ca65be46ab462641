"""Past sales on their calendar, and the rows in which they are best forecast."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.demand.seasons import Cycle, week_pattern

_YEAR = 365.2425
_MONTH = 365 / 12
_FEWEST_WEEKS = 12  # with fewer, the days say more about the errors than the weeks do


@dataclass(frozen=True)
class History:
    """Sales in periods of equal length, oldest first."""

    values: tuple[float, ...]
    days: float | None = None  # in a period
    first: date | None = None
    # Where the sales start or stop within a period: the days that they cover, counted from `first`,
    # and what was sold on each, if that is known.
    covered: range | None = None
    daily: tuple[float, ...] = ()

    @property
    def whole_periods(self) -> int:
        """Up to the last that the sales cover to its end."""
        return len(self.values) - int(self.sizes[-1] < 1)

    def until(self, count: int) -> "History":
        """What was known after the first `count` periods."""
        known = replace(self, values=self.values[:count])
        if self.covered is None:
            return known
        covered = range(self.covered.start, min(self.covered.stop, int(self.edges(count))))
        return replace(known, covered=covered, daily=self.daily[: len(covered)])

    def edges(self, periods: Array | int) -> Array:
        """The days from `first` to the start of these periods."""
        days = self.days or 1.0
        months = round(days / _MONTH)
        if not (self.first and self.first.day == 1 and math.isclose(days, months * _MONTH)):
            return np.asarray(periods * days, dtype=float)
        starts = np.datetime64(self.first, "M") + np.asarray(periods, dtype=int) * months
        return np.asarray(starts.astype("datetime64[D]") - np.datetime64(self.first), dtype=float)

    def periods_after(self, days: Array) -> Array:
        """Rising days from `first`, as periods after the last one's end."""
        low, high = days[[0, -1]] / (self.days or 1.0)
        slack = 2 + max(abs(low), abs(high)) / 1000  # for months of unequal length, and leap days
        periods = np.arange(np.floor(low - slack), high + slack)
        return np.asarray(np.interp(days, self.edges(periods), periods - len(self.values)))

    def date_of(self, period: int) -> date | None:
        return self.first and self.first + timedelta(float(self.edges(period)))

    @cached_property
    def sizes(self) -> Array:
        """The part of each period's trade that the sales cover. Monday to Friday can be all."""
        sizes = np.ones(len(self.values))
        if self.covered is not None:
            pattern = week_pattern(np.array(self.daily))
            for period in (0, len(sizes) - 1):
                days = np.arange(int(self.edges(period)), int(self.edges(period + 1)))
                trade = pattern[(days - self.covered.start) % 7]
                inside = (days >= self.covered.start) & (days < self.covered.stop)
                sizes[period] = trade[inside].sum() / trade.sum() if trade.any() else 1.0
        return sizes


@dataclass(frozen=True, eq=False)
class Rows:
    """What is forecast: a history's own periods, or its days in weeks."""

    values: Array
    sizes: Array
    periods: int  # of the history, in one row
    days: float | None
    cycle: Cycle | None
    is_stated: bool  # the cycle is the user's, and not only one to look for
    week: Array | None = None  # the factors of the seven days after the last row

    def elapsed(self, periods: Array) -> Array:
        """The rows' worth of trade in so many of the history's periods after its end."""
        if self.week is None:
            return periods
        weeks, days = np.divmod(periods, 7)
        traded = np.append(0, self.week.cumsum())
        within = np.interp(days, np.arange(8), traded / traded[-1])
        return np.asarray((weeks + within) * 7 / self.periods)


def rows_of(history: History, season: int | None) -> Rows:
    """`season` counts the history's periods. Without one, it is a year that is looked for."""
    values, count = np.array(history.values), len(history.values)
    is_yearly = history.days == 1 and season in (364, 365, 366)
    if history.days != 1 or not (is_yearly or season in (None, 1, 7)):
        cycle = _cycle(season, history.days, history.first)
        return Rows(values, history.sizes, 1, history.days, cycle, season is not None)
    pattern = week_pattern(values)
    sizes, week = np.resize(pattern, count), np.roll(pattern, -count)
    if count < 7 * _FEWEST_WEEKS:
        return Rows(values, sizes, 1, 1.0, None, False, week)
    # The weeks end with the last day, so that the latest sales are in a whole one.
    lacking = -count % 7
    values, sizes = (np.pad(x, (lacking, 0)).reshape(-1, 7).sum(axis=1) for x in (values, sizes))
    first = history.first and history.first - timedelta(lacking)
    cycle = _cycle(1 if season == 1 else None, 7.0, first)
    return Rows(values, sizes / 7, 7, 7.0, cycle, is_yearly, week)


def _cycle(season: int | None, days: float | None, first: date | None) -> Cycle | None:
    in_year = round(_YEAR / days) if days else 0
    places = season or in_year
    if places < 2:
        return None
    # A year is 52 weeks and a day, so places follow the dates. Months need no such care.
    if places == in_year and days and first and not math.isclose(days * places, 365):
        return Cycle(places, _YEAR / days, (first - first.replace(month=1, day=1)).days / days)
    return Cycle(places, places)
