"""A forecast of the sales after a history, with the size of its errors and how they last."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from chainsim.core.arithmetic import Array, Indices, ratio
from chainsim.core.errors import InputError
from chainsim.core.numerals import counted, number
from chainsim.demand import levels
from chainsim.demand.history import History, Rows, rows_of
from chainsim.demand.seasons import Cycle, Season, season_of

FEWEST_PERIODS = 4
_FURTHEST_DAYS = 730  # beyond this, the level and its error stay as they are
_FURTHEST_ROWS = (8, 104)
_UNDATED_DAYS = 14.0  # between weeks and months, which is what such rows mostly are
_MOST_ROWS, _MOST_CYCLES = 520, 10
_WIDEST = 1.5  # the deviation of a lasting error, over the level


@dataclass(frozen=True)
class Settings:
    """The keys of a scenario that bear on a forecast. All count in the history's periods."""

    season: int | None = None
    mean: float | None = None
    sd: float | None = None


@dataclass(frozen=True, eq=False)
class Forecast:
    """Rows count from the first after the history. The outlook starts `skipped` rows on."""

    history: History
    settings: Settings
    rows: Rows
    season: Season | None
    outlook: levels.Outlook
    skipped: int

    @property
    def is_too_short_for_a_season(self) -> bool:
        return self.rows.cycle is not None and not _can_tell(self.rows, self.rows.cycle)

    def step_of(self, rows: Indices) -> Indices:
        """Where in the outlook each row has its level."""
        return np.clip(rows - self.skipped, 0, len(self.outlook.mean) - 1)

    def _factors(self, rows: Indices) -> Array:
        return self.season.at(len(self.rows.values) + rows) if self.season else np.ones(len(rows))

    def mean(self, rows: Indices) -> Array:
        return self.outlook.mean[self.step_of(rows)] * self._factors(rows)

    def noise(self, rows: Indices) -> Array:
        """The variance that is each row's own."""
        return self.outlook.noise * levels.noise_of(self._factors(rows))

    @cached_property
    def log_root(self) -> Array:
        """Turns independent shocks into the logarithms of the factors by which the level errs."""
        mean, covariance = self.outlook.mean, self.outlook.covariance
        scale = np.maximum(mean, np.sqrt(covariance.diagonal().clip(0)) / _WIDEST)
        return _root(np.log1p(ratio(covariance, np.outer(scale, scale)).clip(-0.5)))

    @cached_property
    def root(self) -> Array:
        """A root of the covariance of those factors."""
        return _root(np.expm1(self.log_root @ self.log_root.T))


def _root(covariance: Array) -> Array:
    """Lower triangular, so that the first rows need only the first shocks."""
    size = covariance.diagonal().max()
    if size < 1e-18:
        return np.zeros_like(covariance)
    jitter = 1e-10 * size * np.eye(len(covariance))
    try:
        return np.asarray(np.linalg.cholesky(covariance + jitter))
    except np.linalg.LinAlgError:  # a logarithm can take a covariance just past being one
        sizes, shapes = np.linalg.eigh(covariance)
        return np.asarray(np.linalg.cholesky((shapes * sizes.clip(0)) @ shapes.T + jitter))


@lru_cache(maxsize=8)  # the customers that have shares of one forecast all ask for it
def fit(history: History, settings: Settings, gap: float = 0.0) -> Forecast:
    """The forecast for a run that starts `gap` of the history's periods after its end."""
    rows = rows_of(history, settings.season)
    season = _season(rows)
    kept = np.arange(len(rows.values))
    kept = kept[-max(_MOST_ROWS, _MOST_CYCLES * season.cycle.places if season else 0) :]
    values, sizes = rows.values[kept], rows.sizes[kept]
    factors = season.at(kept) if season else np.ones(len(kept))
    if settings.mean is not None:
        values = np.append(settings.mean * rows.periods, values)
        sizes, factors = np.append(1.0, sizes), np.append(1.0, factors)
    days = rows.days or _UNDATED_DAYS
    furthest = int(np.clip(round(_FURTHEST_DAYS / days), *_FURTHEST_ROWS))
    skipped = int(np.floor(rows.elapsed(np.array(gap))))
    waited = min(max(skipped, 0), furthest)
    outlook = levels.outlook(
        values,
        sizes,
        factors,
        range(waited, waited + furthest),
        days,
        fitted=season.fitted if season else 0.0,
        sd=None if settings.sd is None else settings.sd * rows.periods**0.5,
    )
    return Forecast(history, settings, rows, season, outlook, skipped)


def _can_tell(rows: Rows, cycle: Cycle) -> bool:
    """Only a second cycle shows that a pattern repeats, unless the user says that it does."""
    return len(rows.values) >= cycle.places * (1 if rows.is_stated else 2)


def _season(rows: Rows) -> Season | None:
    if rows.cycle is None or not _can_tell(rows, rows.cycle):
        return None
    season = season_of(rows.values, rows.sizes, rows.cycle)
    return season if rows.is_stated or season.is_evident else None


def check_length(history: History) -> None:
    if len(history.values) < FEWEST_PERIODS:
        raise InputError(
            f"a forecast needs at least {FEWEST_PERIODS} periods of sales, and this has "
            f"{len(history.values)}"
        )


@lru_cache(maxsize=8)
def held_out(history: History, settings: Settings) -> str:
    """How the forecast did on the last whole periods, made without them."""
    whole = history.whole_periods
    # A day's error is mostly noise, so days are judged by the week.
    length, unit = (7, "week") if history.days == 1 and whole >= 28 else (1, "period")
    count = max(min(whole // length // 4, max((settings.season or 0) // length, 13)), 1)
    origin = whole - count * length
    actual = np.reshape(history.values[origin:whole], (count, length)).sum(axis=1)
    forecast = fit(history.until(origin), settings)
    edges = forecast.rows.elapsed(length * np.arange(count + 1.0))
    error = np.abs(actual - between(forecast.mean(np.arange(int(edges[-1]) + 1)), edges)).mean()
    naive = np.abs(actual - sum(history.values[origin - length : origin])).mean()
    share = f" ({error / actual.mean():.0%} of sales)" if actual.any() else ""
    return (
        f"On the last {counted(count, unit)}, held out, the forecast was off by {number(error)} "
        f"a {unit}{share}; repeating the last {unit} was off by {number(naive)}."
    )


def between(amounts: Array, edges: Array) -> Array:
    """What falls between each edge and the next, where row n spreads evenly from n to n + 1."""
    running = np.interp(edges, np.arange(len(amounts) + 1), np.append(0.0, amounts.cumsum()))
    return np.asarray(np.diff(running).clip(0))
