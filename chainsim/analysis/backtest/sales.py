"""Forecasts of sales from past dates, drawn as a run draws them."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from chainsim.analysis.backtest.tracks import BAND, Track, Trial
from chainsim.demand.forecast import FEWEST_PERIODS, Settings
from chainsim.demand.history import History
from chainsim.demand.paths import forecast_demand

_PATHS = 1000
_FIRST_ORIGIN = 12
# By the days in a period, rounded.
_UNITS = {1: "day", 7: "week", 30: "month", 91: "quarter", 365: "year"}
_HORIZONS = {"day": (1, 7, 28, 91), "week": (1, 4, 13, 26), "month": (1, 3, 6, 12)}
_OTHER_HORIZONS = (1, 2, 4, 8)


def sales_track(name: str, history: History, settings: Settings, origins: int) -> Track | None:
    """From up to `origins` dates, evenly spread. None if the history is too short for any."""
    unit = _UNITS.get(round(history.days or 0), "period")
    whole = history.whole_periods
    first = max(min(_FIRST_ORIGIN * (7 if unit == "day" else 1), whole // 2), FEWEST_PERIODS)
    if first >= whole:
        return None
    known = np.linspace(first, whole - 1, min(origins, whole - first)).round().astype(int)
    trials = sales_trials(history, settings, known.tolist(), _HORIZONS.get(unit, _OTHER_HORIZONS))
    return Track("sales", name, unit, "repeating the latest sales", tuple(trials))


def sales_trials(
    history: History, settings: Settings, origins: Iterable[int], horizons: Sequence[int]
) -> Iterator[Trial]:
    """Each origin is a number of periods that were known."""
    for origin in origins:
        past, day = history.until(origin), history.date_of(origin)
        model = forecast_demand(past, settings, max(horizons))
        totals = model.draw(np.random.default_rng(origin), _PATHS).cumsum(axis=1)
        for horizon in (x for x in horizons if origin + x <= history.whole_periods):
            low, high = np.quantile(totals[:, horizon - 1], BAND).tolist()
            yield Trial(
                origin=day.isoformat() if day else origin + 1,
                horizon=horizon,
                actual=sum(history.values[origin : origin + horizon]),
                mean=float(model.means[:horizon].sum()),
                low=low,
                high=high,
                naive=_repeated(past, horizon),
            )


def _repeated(past: History, horizon: int) -> float:
    """The latest sales over as long again. Days repeat those of a week before."""
    length = max(horizon, 7) if past.days == 1 else horizon
    latest = np.array(past.values[int(past.sizes[0] < 1) :][-length:])
    return float(np.resize(latest, horizon).sum())
