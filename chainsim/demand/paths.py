"""Whole paths of demand drawn from a forecast, on the scenario's clock.

A path is the forecast times an error in its level, which is lognormal and lasts. Around that,
orders of random size arrive at random. Such orders can be split among days or customers and still
add up to the same law, so neither the clock nor the list of customers changes a total.
"""

from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np
from numpy.random import Generator

from chainsim.core import limits
from chainsim.core.arithmetic import Array, Indices, ratio
from chainsim.demand.distributions import Distribution, Gamma
from chainsim.demand.forecast import Forecast, Settings, between, fit
from chainsim.demand.history import History
from chainsim.demand.models import Common, DemandModel, Group, Parts, Sampler, coming

_ORDER_SHAPE = 4.0  # of a gamma: the sizes of orders deviate by half their mean
_MOST_ORDERS = 1e14  # beyond which a period has no noise to speak of


@dataclass(frozen=True, eq=False)
class ForecastDemand(DemandModel):
    """Its arrays run on past the last period, as far as a policy can look."""

    forecast: Forecast
    means: Array
    noises: Array  # the variance that is each period's own
    steps: Indices  # each period's place in the forecast's outlook

    @property
    def family(self) -> type[Distribution]:
        return Gamma

    @property
    def is_correlated(self) -> bool:
        return True

    @property
    def opening_mean(self) -> float:
        """Of the first row's worth of periods, since the first day may be one without trade."""
        rows = self.forecast.rows
        return float(self.means[: 1 if rows.week is None else 7].mean())

    def window(self, first: int, last: int) -> tuple[Array, Array]:
        if last <= first:
            return np.zeros(self.periods), np.zeros(self.periods)
        span, ones = slice(first, self.periods + last - 1), np.ones(last - first)
        lasting = np.square(self.forecast.root).sum(axis=1)[self.steps[span]]
        variances = self.noises[span] + lasting * self.means[span] ** 2
        return np.convolve(self.means[span], ones, "valid"), np.convolve(variances, ones, "valid")

    def parts(self, weights: Array, seen: range) -> Parts:
        root, count = self.forecast.root, len(weights)
        steps = coming(self.steps, seen, count)
        reached = int(steps[-1, -1]) + 1
        cells = steps + reached * np.arange(len(seen))[:, None]
        amounts = coming(self.means, seen, count) * weights
        by_step = np.bincount(cells.ravel(), amounts.ravel(), len(seen) * reached)
        loadings = by_step.reshape(len(seen), reached) @ root[:reached]
        return Parts(loadings, coming(self.noises, seen, count) @ weights**2)

    def sampler(self, own: Generator, shared: Common | None = None) -> Sampler:
        # A stream for each use, or the draws of a replication would depend on how many follow it.
        arrivals, sizes = own.spawn(2)
        return partial(self._paths, own, shared, arrivals, sizes)

    def _paths(
        self,
        own: Generator,
        shared: Common | None,
        arrivals: Generator,
        sizes: Generator,
        count: int,
    ) -> Array:
        means, noises, steps = (x[: self.periods] for x in (self.means, self.noises, self.steps))
        root = self.forecast.log_root[: steps[-1] + 1, : steps[-1] + 1]
        # As many for everyone in a group, whatever its rows.
        width = min(len(self.forecast.log_root), 2 * self.periods + 7)
        shocks = self._shocks(own, shared, (count, width))
        # Not a matrix product, whose rounding depends on the number of rows.
        logs = np.einsum("rk,sk->rs", shocks[:, : len(root)], root)
        level: Array = np.exp(logs - np.square(root).sum(axis=1) / 2)[:, steps] * means
        is_noisy = noises * _MOST_ORDERS > means**2
        scale = np.where(is_noisy, ratio(noises, means), 0.0) / (_ORDER_SHAPE + 1)
        orders = arrivals.poisson(level * ratio(np.ones(len(scale)), scale * _ORDER_SHAPE))
        drawn: Array = sizes.standard_gamma(orders * _ORDER_SHAPE) * scale
        return drawn if is_noisy.all() else np.where(is_noisy, drawn, level)


def gap_before(history: History, start: date | None) -> float:
    """The history's periods from its end to `start`."""
    if start is None or history.first is None:
        return 0.0
    return float(history.periods_after(np.array([float((start - history.first).days)]))[0])


def forecast_demand(
    history: History,
    settings: Settings,
    periods: int,
    period_days: float | None = None,
    start: date | None = None,
    share: float = 1.0,
    group: Group | None = None,
) -> ForecastDemand:
    """`period_days` is given only where the scenario's periods are shorter than the history's."""
    ticks = np.arange(periods + 2 * limits.DURATION + 1.0)
    gap = gap_before(history, start)
    if period_days is None:
        edges = round(gap) + ticks
    else:
        end = float(history.edges(len(history.values)))
        opening = (start - history.first).days if start and history.first else end
        edges = history.periods_after(opening + ticks * period_days)
    forecast = fit(history, settings, float(edges[0]))
    edges = forecast.rows.elapsed(edges)
    rows = np.arange(forecast.skipped, int(np.ceil(edges[-1])) + 1)
    means = share * between(forecast.mean(rows), edges - forecast.skipped)
    noises = share * between(forecast.noise(rows), edges - forecast.skipped) * (means > 0)
    steps = forecast.step_of(np.floor((edges[:-1] + edges[1:]) / 2).astype(np.intp))
    return ForecastDemand(periods, None, forecast, means, noises, steps, group=group)
