"""The forecasts of a scenario or of a file, each tried from many past dates."""

import os
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chainsim.analysis.backtest.findings import Backtest, Inputs
from chainsim.analysis.backtest.sales import sales_track
from chainsim.core.errors import InputError, at, listing
from chainsim.demand.forecast import FEWEST_PERIODS, Settings
from chainsim.demand.history import History
from chainsim.demand.paths import ForecastDemand
from chainsim.network.demand import history_of, settings_of
from chainsim.network.loading import network_of
from chainsim.scenario.demand import FiledDemand
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.units import parse_span
from chainsim.system.files import PathLike
from chainsim.tables import Sales, SalesFile, read_sales
from chainsim.tables.asking import Ask, settle
from chainsim.tables.key_text import Keys, by_role, merged
from chainsim.tables.keys import checked, key_names

_WEEK = 7.0
_SHORT_ORIGINS = 30


@dataclass(frozen=True)
class _Source:
    name: str
    history: History
    settings: Settings


def backtest(
    scenario: Scenario | None = None,
    *,
    sales: PathLike | None = None,
    period: str | None = None,
    season: int | None = None,
    column: str | None = None,
    where: Mapping[str, Any] | None = None,
    keys: Mapping[str, Any] | None = None,
    origins: int = 60,
    ask: Ask | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Backtest:
    """Forecast from many past dates, with only what was known then, and score the forecasts.

    Args:
        scenario: One with demand of `kind = "forecast"`. Give this or `sales`.
        sales: A file of past sales. The next five keywords say how to read it, as for `init`.
        period: The length to sum the sales into, such as "1 day". By default a week, or the
            file's own if that is longer.
        season: Periods in a cycle of sales, or 1 for none. By default a year is looked for.
        column: The column of quantities sold.
        where: The rows to keep, as {column: value}.
        keys: Other keys for reading the file, such as {"decimal": ","}.
        origins: The most past dates to forecast from.
        ask: Picks an answer where the file can be read in several ways.
        progress: Told of the forecasts done and expected.

    Returns:
        Its `tracks` hold, for each forecast, the `trials` and their `scores` by horizon: the
        `error`, the `naive_error`, and how often the 90% band `held`.

    Example:
        >>> import chainsim
        >>> (track,) = chainsim.backtest(sales="scenarios/analyst/sales.csv", origins=5).tracks
        >>> [track.span(score.horizon) for score in track.scores]
        ['1 week', '4 weeks', '13 weeks', '26 weeks']
    """
    if isinstance(origins, bool) or not isinstance(origins, int) or origins < 1:
        raise InputError(f"origins: should be a whole number of 1 or more, not {origins!r}")
    if (scenario is None) == (sales is None):
        raise InputError("give either a scenario or a file of `sales` to back-test")
    reading = {"period": period, "season": season, "column": column, "where": where, "keys": keys}
    given = {name: value for name, value in reading.items() if value is not None}
    if scenario is not None:
        for name in given:
            raise InputError(f"{name}: this is about a file of `sales`; a scenario has its own")
        sources, inputs = _forecasts_in(scenario), Inputs(scenario)
        notes = [x for x in network_of(scenario).notes if ".demand" in x.partition(": ")[0]]
    else:
        assert sales is not None
        source, report = _read(os.fspath(sales), given, ask)
        sources, notes, inputs = [source], [report], Inputs(files=(Path(sales).resolve(),))
    tracks, short = [], []
    for done, source in enumerate(sources, 1):
        if track := sales_track(source.name, source.history, source.settings, origins):
            tracks.append(track)
        else:
            short.append(source.name)
        if progress:
            progress(done, len(sources))
    if short:
        cause = f"{listing(short)}: a back-test needs {FEWEST_PERIODS + 1} whole periods of sales"
        if not tracks:
            raise InputError(cause)
        notes.append(f"{cause}.")
    return Backtest(tuple(tracks), tuple(notes), inputs)


def in_short(scenario: Scenario) -> list[str]:
    """A sentence on how the scenario's largest forecast would have fared, if that can be told."""
    tracks = (
        sales_track(x.name, x.history, x.settings, _SHORT_ORIGINS) for x in _sources(scenario)[:1]
    )
    return [track.in_short() for track in tracks if track]


def _sources(scenario: Scenario) -> list[_Source]:
    """The largest first. Customers with shares of one forecast count once, for all of it."""
    names = defaultdict(list)
    for name, customer in network_of(scenario).customers.items():
        if isinstance(customer.demand, ForecastDemand):
            names[customer.demand.forecast.history, customer.demand.forecast.settings].append(name)
    sources = [_Source(listing(theirs), *forecast) for forecast, theirs in names.items()]
    return sorted(sources, key=lambda source: -sum(source.history.values))


def _forecasts_in(scenario: Scenario) -> list[_Source]:
    if sources := _sources(scenario):
        return sources
    raise InputError(
        'no customer has demand of kind = "forecast", so there is nothing to back-test; '
        "give a file of `sales` instead"
    )


def _read(file: str, given: dict[str, Any], ask: Ask | None) -> tuple[_Source, str]:
    days = None
    if "period" in given:
        with at("period"):
            span = parse_span(given["period"])
            if not span.in_days or span.count <= 0:
                raise InputError(f'{given["period"]} needs a size and a unit, as in "1 week"')
        days = span.count

    def in_periods(source: SalesFile) -> Sales:
        return read_sales(source, Path(), days or _WEEK, or_longer=True)

    keys: Keys = {"file": file} | {x: given[x] for x in ("column", "where") if x in given}
    keys = merged(keys, by_role(given.get("keys", {}), {"sales": key_names(SalesFile)})["sales"])
    sales = settle(SalesFile, keys, "sales", in_periods, ask)
    demand = checked(FiledDemand, keys | {"kind": "forecast", "season": given.get("season")})
    return _Source(
        Path(file).name, history_of(demand, sales, Path()), settings_of(demand)
    ), sales.report
