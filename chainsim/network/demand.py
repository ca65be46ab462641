"""A customer's `demand` as written, turned into a model of it."""

from datetime import date

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.demand import forecast
from chainsim.demand.models import DemandModel, LearnedDemand, StatedDemand
from chainsim.scenario.demand import DrawnDemand, FiledDemand
from chainsim.scenario.units import Calendar
from chainsim.tables import Sales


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
    )
    model.window(0, 1)  # refuses what cannot be drawn
    return model


def filed_demand(
    demand: FiledDemand, sales: Sales, periods: int, start: date | None
) -> tuple[DemandModel, str]:
    """The model, and what the user should know of it."""
    rows, report = sales.values, sales.report
    if demand.season and len(rows) < demand.season:
        report += f" That is less than one season of {demand.season}, so the forecast has none."
    if demand.kind == "forecast":
        model, more = _forecast_demand(demand, sales, periods, start)
        return model, f"{report} {more}"
    beliefs = forecast.fit(rows, demand.season, demand.mean, demand.sd)
    first_mean = rows[0] if demand.mean is None else demand.mean
    return LearnedDemand(
        periods, _replayed(rows, periods, demand.file), beliefs, first_mean
    ), report


def _forecast_demand(
    demand: FiledDemand, sales: Sales, periods: int, start: date | None
) -> tuple[DemandModel, str]:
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
    model = StatedDemand(periods, None, "gamma", means, np.array([sd]))
    return model, " ".join([*sentences, str(held_out)])
