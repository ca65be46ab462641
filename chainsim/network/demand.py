"""A customer's `demand` as written, turned into a model of it."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from math import isclose
from pathlib import Path

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.demand import forecast, holt_winters
from chainsim.demand.history import History
from chainsim.demand.models import DemandModel, Group, LearnedDemand, StatedDemand
from chainsim.demand.paths import ForecastDemand, forecast_demand, gap_before
from chainsim.network.values import Reader
from chainsim.scenario.demand import DrawnDemand, FiledDemand
from chainsim.scenario.units import Calendar
from chainsim.tables import Sales, SalesFile, read_sales


def _replayed(values: tuple[float, ...], periods: int, source: str) -> Array:
    if len(values) < periods:
        raise InputError(f"{source} has {len(values):,} periods, but `periods` is {periods:,}")
    return np.array(values[:periods], dtype=float)


def stated_demand(demand: DrawnDemand, periods: int, calendar: Calendar) -> DemandModel:
    growth = calendar.rate(demand.growth)
    if growth <= -1:
        raise InputError(f"`growth` must be above -100% a period, not {growth:.0%}")
    observed = demand.observed
    model = StatedDemand(
        periods,
        None if observed is None else _replayed(observed, periods, "`observed`"),
        demand.kind,
        means=np.array(demand.mean, dtype=float, ndmin=1),
        sds=np.array(demand.sd or 0.0, dtype=float, ndmin=1),
        growth=growth,
        persistence=demand.persistence,
        group=_common(demand.common),
    )
    if not model.is_constant:
        model.window(0, 1)  # refuses what cannot be drawn
    return model


def _common(correlation: float) -> Group | None:
    return Group(repr(float(correlation)), correlation) if correlation else None


def check_groups(models: Mapping[str, DemandModel]) -> None:
    """Demands that remember their past differently cannot keep a given correlation."""
    firsts: dict[Group, str] = {}
    for name, model in sorted(models.items()):
        if model.group:
            first = firsts.setdefault(model.group, name)
            if (own := _memory(model)) != (other := _memory(models[first])):
                raise InputError(
                    f"customers.{name}.demand: it has the same `common` as {first}, but {own} "
                    f"where that has {other}; make them alike, or give each its own `common`"
                )


def _memory(model: DemandModel) -> str:
    if isinstance(model, StatedDemand):
        return f"a `persistence` of {model.persistence}"
    assert isinstance(model, ForecastDemand)
    days = model.forecast.rows.days
    return f"a forecast in rows of {days:.4g} days" if days else "a forecast of undated rows"


def _source(demand: SalesFile) -> SalesFile:
    """Only the keys for reading, so that customers who differ in the others share one reading."""
    return SalesFile(**demand.model_dump(include=set(SalesFile.model_fields), exclude_unset=True))


def sales_of(demand: FiledDemand, folder: Path, period_days: float | None) -> Sales:
    """In the scenario's periods, but a forecast keeps rows that are longer."""
    return read_sales(_source(demand), folder, period_days, or_longer=demand.kind == "forecast")


def history_of(demand: SalesFile, sales: Sales, folder: Path) -> History:
    history = History(sales.values, sales.period_days, sales.first)
    if min(sales.coverage) == 1:
        return history
    # How much of its trade a part of a period holds depends on which days it has.
    own = read_sales(_source(demand).model_copy(update={"missing": "zero"}), folder, None)
    count = len(sales.values)
    second, last, end = history.edges(np.array([1, count - 1, count]))
    head, tail = sales.coverage
    covered = range(round(second * (1 - head)), round(last + (end - last) * tail))
    return replace(history, covered=covered, daily=own.values if own.period_days == 1 else ())


def settings_of(demand: FiledDemand) -> forecast.Settings:
    return forecast.Settings(demand.season, demand.mean, demand.sd)


def filed_demand(
    demand: FiledDemand, sales: Sales, periods: int, reader: Reader
) -> tuple[DemandModel, str]:
    """The model, and what the user should know of it."""
    rows, report = sales.values, sales.report
    if demand.season and len(rows) < demand.season:
        report += f" That is less than one season of {demand.season}, so the forecast has none."
    if demand.kind == "forecast":
        model, more = _forecast_demand(demand, sales, periods, reader)
        return model, f"{report} {more}"
    season = None if demand.season == 1 else demand.season
    beliefs = holt_winters.fit(rows, season, demand.mean, demand.sd)
    first_mean = rows[0] if demand.mean is None else demand.mean
    return LearnedDemand(
        periods, _replayed(rows, periods, demand.file), beliefs, first_mean
    ), report


def _forecast_demand(
    demand: FiledDemand, sales: Sales, periods: int, reader: Reader
) -> tuple[DemandModel, str]:
    history, settings = history_of(demand, sales, reader.folder), settings_of(demand)
    forecast.check_length(history)
    start, days = (
        reader.calendar.start if reader.calendar.is_dated else None,
        reader.calendar.period_days,
    )
    # A month counts as a period of 30 days, as it does when it is replayed.
    is_finer = days and history.days and not isclose(days, history.days, rel_tol=0.02)
    group = _common(demand.common)
    if demand.share:
        group = Group(hashlib.sha256(repr((history, settings)).encode()).hexdigest(), 1.0)
    model = forecast_demand(
        history, settings, periods, days if is_finer else None, start, demand.share or 1.0, group
    )
    sentences = []
    if history.sizes.min() < 1:
        sentences.append("The forecast counts a part of a period by its share of the trade.")
    elif history.covered:
        sentences.append("Nothing is sold on the other days, so the forecast counts it as whole.")
    if model.forecast.season and not model.forecast.rows.is_stated:
        sentences.append("The sales show a yearly season; `season = 1` leaves it out.")
    if model.forecast.is_too_short_for_a_season and not demand.season:
        sentences.append("It takes two years of sales to find a season, so the forecast has none.")
    if is_finer:
        sentences.append("The sales are forecast in their own periods, and spread over the days.")
    if not 0 <= round(gap_before(history, start)) <= 1:
        sentences.append(
            f"The sales end before {sales.next_start} and `start` is {start}: the forecast "
            "goes on from their last level, and takes the season from `start`."
        )
    return model, " ".join([*sentences, forecast.held_out(history, settings)])
