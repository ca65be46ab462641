"""Lead times and lateness as written, turned into whole periods and their chances."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import DUST
from chainsim.core.errors import InputError
from chainsim.demand.delays import Delay
from chainsim.demand.distributions import Distribution
from chainsim.network.lateness import PaymentRecord, RecordedDelay
from chainsim.scenario.delays import DrawnDelay, SettledInvoices
from chainsim.scenario.units import Calendar, Span, parse_signed_span
from chainsim.tables import Lateness
from chainsim.tables.invoices.choice import chosen, is_choosing

_TAIL = 1e-6  # the chance beyond which an unbounded delay is cut off
_LOST_MEAN = 0.01  # the share of its mean that may lie past the limit on durations


@lru_cache(maxsize=256)  # many links can have the same, each with a thousand values
def drawn_delay(written: DrawnDelay, calendar: Calendar, is_signed: bool) -> Delay:
    """Unless the delay `is_signed`, a draw below 0 counts as 0."""

    def whole(value: float | str) -> int:
        return calendar.whole_periods(parse_signed_span(value))

    if written.values is not None:
        weights = written.weights or [1.0] * len(written.values)
        return Delay.weighted(zip(map(whole, written.values), weights, strict=True))
    if written.low is not None and written.high is not None:
        low, high = whole(written.low), whole(written.high)
        if low > high:
            raise InputError("`low` is above `high`")
        return Delay.weighted((value, 1.0) for value in range(low, high + 1))
    mean, sd = (
        calendar.periods(parse_signed_span(value or 0)) for value in (written.mean, written.sd)
    )
    spread = Distribution.of(written.kind, np.array([mean]), np.array([sd]))
    longest = spread.quantile(1 - _TAIL)[0]
    # Where `sd` dwarfs the mean, draws too rare to keep can make up most of that mean.
    if not (
        longest <= limits.DURATION
        and spread.loss(limits.DURATION)[0] <= _LOST_MEAN * (abs(mean) + DUST)
    ):
        raise InputError(
            f"draws can pass the limit of {limits.DURATION:,} periods; lower `mean` or `sd`"
        )
    shortest = min(whole(float(spread.quantile(_TAIL)[0])), 0) if is_signed else 0
    values = np.arange(shortest, whole(float(longest)) + 1)
    if not spread.cdf(values)[-1]:  # every draw is a sliver above the last value
        values = np.append(values, values[-1] + 1)
    chances = np.diff(spread.cdf(values), prepend=0)
    return Delay.weighted(zip(values.tolist(), chances.tolist(), strict=True))


def filed_delay(
    written: SettledInvoices,
    settled: Lateness,
    record: PaymentRecord,
    calendar: Calendar,
    is_signed: bool,
) -> Delay:
    """Days late, in periods. A plain history counts the settled invoices alone."""
    if not (is_signed or is_choosing(written)):
        return _in_periods(zip(settled.days, settled.amounts, strict=True), calendar)
    parties = chosen(written, record.parties) if is_choosing(written) else None
    late = record.lateness(parties)
    days = late.values if is_signed else (max(x, 0) for x in late.values)
    delay = _in_periods(zip(days, late.chances, strict=True), calendar)
    if not is_signed:
        return delay
    return RecordedDelay(delay.values, delay.chances, record=record, parties=parties)


def _in_periods(late: Iterable[tuple[int, float]], calendar: Calendar) -> Delay:
    """An invoice 2 days late misses the end of a 7-day period 2 times in 7.

    So each is shared between the two nearest whole numbers. Rounding up would overstate the mean.
    """
    pairs = []
    for days, amount in late:
        span = Span(days, in_days=True)
        above = calendar.whole_periods(span)
        early = max(above - calendar.periods(span), 0.0)
        pairs += [(above, amount * (1 - early)), (above - 1, amount * early)]
    return Delay.weighted(pairs)
