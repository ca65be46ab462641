"""Measures and estimates as people read them."""

import math
from contextlib import suppress

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.core.numerals import number, percent
from chainsim.results.estimates import Estimate, Unsettled
from chainsim.results.measures import PROBABILITIES
from chainsim.scenario.units import Calendar

MEDIAN_DEFAULT = "First default, median date"
_LABELS = {
    "default_probability": "Chance of default",
    "bankruptcy_probability": "Chance of bankruptcy",
    "defaults": "Firms in default",
    "bankruptcies": "Firms bankrupt",
    "first_overdue": "First overdue, in period",
    "final_total_payables": "Final payables, with overdue",
    "peak_credit_line": "Most drawn on the credit line",
    "days_payables": "{Days} of payables",
    "days_receivables": "{Days} of receivables",
    "days_inventory": "{Days} of inventory",
    "cash_conversion_cycle": "Cash conversion cycle, {days}",
}


def label(measure: str, calendar: Calendar) -> str:
    unit = "periods" if calendar.period_days is None else "days"
    text = _LABELS.get(measure, measure.replace("_", " ").capitalize())
    return text.format(days=unit, Days=unit.capitalize())


def is_share(measure: str) -> bool:
    return measure in PROBABILITIES or measure == "fill_rate"


def interval(estimate: Estimate, as_percent: bool = False) -> str:
    """The interval, or nothing where there is none to speak of."""
    if estimate.low is None or estimate.half_width < 1e-9:
        return ""
    if isinstance(estimate, Unsettled):
        return "too few runs"
    write = percent if as_percent else number
    return f"{write(estimate.low)} to {write(estimate.high)}"


def with_interval(estimate: Estimate, as_percent: bool = False) -> str:
    mean = percent(estimate.mean) if as_percent else number(estimate.mean)
    ends = interval(estimate, as_percent)
    return f"{mean} ({ends})" if ends else mean


def mean_text(measure: str, estimate: Estimate) -> str:
    if measure in ("first_overdue", "defaults", "bankruptcies") and estimate.mean.is_integer():
        return f"{estimate.mean:,.0f}"
    return percent(estimate.mean) if is_share(measure) else number(estimate.mean)


def when(period: int, calendar: Calendar) -> str:
    """A period in a few characters: its first day, or its number where there are no dates."""
    return first_day(period, calendar) or f"{period:,}"


def first_day(period: int, calendar: Calendar) -> str | None:
    with suppress(InputError):  # past the year 9999
        if calendar.is_dated:
            return calendar.date_of(period).isoformat()
    return None


def median_day(periods: Array, calendar: Calendar) -> str | None:
    """Of those that are not NaN. Their mean could be a day on which nothing ever happens."""
    if not calendar.is_dated or not len(known := periods[~np.isnan(periods)]):
        return None
    return first_day(int(np.quantile(known, 0.5, method="lower")), calendar)


def with_reach(estimate: Estimate | None, scale: float) -> str:
    """The mean and how far its interval reaches, to five digits of `scale`."""
    if estimate is None:
        return "-"
    decimals = max(4 - math.floor(math.log10(scale)), 0)
    mean, reach = (round(x, decimals) + 0.0 for x in (estimate.mean, estimate.half_width))
    return f"{mean:,.{decimals}f}" + (f" ±{reach:,.{decimals}f}" if 0 < reach < math.inf else "")
