"""The forecasts of a scenario or of a file, each tried from many past dates."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from chainsim.analysis.backtest import collections
from chainsim.analysis.backtest.findings import Backtest, Inputs
from chainsim.analysis.backtest.sales import sales_track
from chainsim.analysis.backtest.tracks import Track
from chainsim.core.errors import InputError, at, listing
from chainsim.demand.forecast import FEWEST_PERIODS, Settings
from chainsim.demand.history import History
from chainsim.demand.paths import ForecastDemand
from chainsim.network.demand import history_of, settings_of
from chainsim.network.lateness import PaymentRecord, RecordedDelay, record_of
from chainsim.network.loading import network_of
from chainsim.scenario.demand import FiledDemand
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.units import parse_span
from chainsim.system.files import PathLike
from chainsim.tables import InvoiceFile, Sales, SalesFile, TableFile, read_lateness, read_sales
from chainsim.tables.asking import Ask, settle
from chainsim.tables.invoices.choice import chosen, is_choosing
from chainsim.tables.key_text import Keys, by_role, merged
from chainsim.tables.keys import checked, key_names

_WEEK = 7.0
_SHORT_ORIGINS = 30
_MOST_NAMED = 3
_KINDS: dict[str, type[TableFile]] = {"sales": SalesFile, "invoices": InvoiceFile}
_ON_FORECASTS = re.compile(r"customers\..*?\.(?:demand|lateness)\b")  # the keys of a note
_SALES_NEED = f"{FEWEST_PERIODS + 1} whole periods of sales"
_COLLECTIONS_NEED = (
    f"{collections.FEWEST_SETTLED} settled invoices over {collections.FEWEST_DAYS} days, and "
    "open ones after that"
)


@dataclass(frozen=True)
class _Source:
    name: str
    track: Callable[[int], Track | None]
    """From so many past dates at most."""
    needs: str


def _of_sales(name: str, history: History, settings: Settings) -> _Source:
    return _Source(name, partial(sales_track, name, history, settings), _SALES_NEED)


def _of_invoices(name: str, record: PaymentRecord, groups: list[collections.Group]) -> _Source:
    track = partial(collections.collections_track, name, record, groups)
    return _Source(name, track, _COLLECTIONS_NEED)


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
    invoices: PathLike | None = None,
    by_party: bool = False,
) -> Backtest:
    """Forecast from many past dates, with only what was known then, and score the forecasts.

    Args:
        scenario: One with demand of `kind = "forecast"`, or with customers that have
            `pays_early` and a lateness from a file. Give this, or else files.
        sales: A file of past sales. The next five keywords say how to read it, as for `init`.
        period: The length to sum the sales into, such as "1 day". By default a week, or the
            file's own if that is longer.
        season: Periods in a cycle of sales, or 1 for none. By default a year is looked for.
        column: The column of quantities sold.
        where: The rows to keep, as {column: value}.
        keys: Other keys for reading the files, such as {"invoices.decimal": ","}.
        origins: The most past dates to forecast from.
        ask: Picks an answer where the file can be read in several ways.
        progress: Told of the forecasts done and expected.
        invoices: A list of invoices, open and settled, to forecast collections from.
        by_party: Gives each customer in `invoices` a lateness of its own.

    Returns:
        Its `tracks` hold, for each forecast, the `trials` and their `scores` by horizon: the
        `error`, the `naive_error`, and how often the 90% band `held`.

    Example:
        >>> import chainsim
        >>> with open("weeks.csv", "w") as file:
        ...     for week in range(60):
        ...         print(100 + week % 3, file=file)
        >>> (track,) = chainsim.backtest(sales="weeks.csv", origins=5).tracks
        >>> [track.span(score.horizon) for score in track.scores]
        ['1 week', '4 weeks', '13 weeks', '26 weeks']
    """
    if isinstance(origins, bool) or not isinstance(origins, int) or origins < 1:
        raise InputError(f"origins: should be a whole number of 1 or more, not {origins!r}")
    files = {"sales": sales, "invoices": invoices}
    paths = {role: os.fspath(file) for role, file in files.items() if file is not None}
    if (scenario is None) != bool(paths):
        raise InputError("give either a scenario or a file of `sales` or `invoices` to back-test")
    reading = {"period": period, "season": season, "column": column, "where": where}
    given = {name: value for name, value in reading.items() if value is not None}
    about = dict.fromkeys(given, "sales") | ({"by_party": "invoices"} if by_party else {})
    for name, role in (about | ({"keys": "sales"} if keys and not paths else {})).items():
        if role not in paths:
            lack = "a scenario has its own" if scenario else "none was given"
            raise InputError(f"{name}: this is about a file of `{role}`; {lack}")
    if scenario is not None:
        sources, inputs = _forecasts_in(scenario), Inputs(scenario)
        notes = [x for x in network_of(scenario).notes if _ON_FORECASTS.match(x)]
    else:
        more = by_role(keys or {}, {role: key_names(_KINDS[role]) for role in paths})
        read = [_read_sales(paths["sales"], given, more["sales"], ask)] if sales else []
        if invoices:
            read.append(_read_invoices(paths["invoices"], by_party, more["invoices"], ask))
        sources, notes = [source for source, _ in read], [report for _, report in read]
        inputs = Inputs(files=tuple(Path(x).resolve() for x in paths.values()))
    tracks, short = [], defaultdict(list)
    for done, source in enumerate(sources, 1):
        if track := source.track(origins):
            tracks.append(track)
        else:
            short[source.needs].append(source.name)
        if progress:
            progress(done, len(sources))
    causes = [f"{listing(names)}: a back-test needs {needs}" for needs, names in short.items()]
    if not tracks:
        raise InputError("; ".join(causes))
    return Backtest(tuple(tracks), (*notes, *(f"{cause}." for cause in causes)), inputs)


def in_short(scenario: Scenario) -> list[str]:
    """A sentence each on the largest forecasts of sales and of collections, where there are any."""
    largest = (*_sales_in(scenario)[:1], *_invoices_in(scenario)[:1])
    return [track.in_short() for x in largest if (track := x.track(_SHORT_ORIGINS))]


def _sales_in(scenario: Scenario) -> list[_Source]:
    """The largest first. Customers with shares of one forecast count once, for all of it."""
    names = defaultdict(list)
    for name, customer in network_of(scenario).customers.items():
        if isinstance(customer.demand, ForecastDemand):
            names[customer.demand.forecast.history, customer.demand.forecast.settings].append(name)
    forecasts = sorted(names, key=lambda forecast: -sum(forecast[0].values))
    return [_of_sales(_named(names[forecast]), *forecast) for forecast in forecasts]


def _invoices_in(scenario: Scenario) -> list[_Source]:
    """The largest first. The customers of one file count once, each with its own lateness."""
    groups: defaultdict[PaymentRecord, dict[str, collections.Group]] = defaultdict(dict)
    for name, customer in network_of(scenario).customers.items():
        if isinstance(customer.lateness, RecordedDelay):
            groups[customer.lateness.record][name] = customer.lateness.parties
    records = sorted(groups, key=lambda record: -record.amount.sum())
    return [_of_invoices(_named(list(groups[x])), x, list(groups[x].values())) for x in records]


def _named(customers: list[str]) -> str:
    return listing(customers) if len(customers) <= _MOST_NAMED else f"{len(customers):,} customers"


def _forecasts_in(scenario: Scenario) -> list[_Source]:
    if sources := _sales_in(scenario) + _invoices_in(scenario):
        return sources
    raise InputError(
        'no customer has demand of kind = "forecast", or `pays_early` with a lateness from a '
        "file, so there is nothing to back-test; give a file of `sales` or `invoices` instead"
    )


def _read_invoices(file: str, by_party: bool, keys: Keys, ask: Ask | None) -> tuple[_Source, str]:
    keys = {"file": file} | keys
    settled = settle(InvoiceFile, keys, "invoices", lambda x: read_lateness(x, Path()), ask)
    record, source = record_of(settled, None), InvoiceFile(**keys)
    parties = chosen(source, record.parties)
    groups: list[collections.Group] = [parties if is_choosing(source) else None]
    if by_party:
        groups = [[party] for party in sorted(parties)] or groups
    return _of_invoices(Path(file).name, record, groups), settled.report


def _read_sales(
    file: str, given: dict[str, Any], more: Keys, ask: Ask | None
) -> tuple[_Source, str]:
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
    keys = merged(keys, more)
    sales = settle(SalesFile, keys, "sales", in_periods, ask)
    demand = checked(FiledDemand, keys | {"kind": "forecast", "season": given.get("season")})
    return _of_sales(
        Path(file).name, history_of(demand, sales, Path()), settings_of(demand)
    ), sales.report
