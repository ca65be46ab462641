"""Forecasts of what the open invoices bring in, from past dates, drawn as a run draws them."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date

import numpy as np

from chainsim.analysis.backtest.tracks import BAND, Track, Trial
from chainsim.core.arithmetic import Array, Flags
from chainsim.network.lateness import PaymentRecord

Group = Collection[str] | None  # the parties that share a lateness; None is everyone

HORIZONS = (7, 14, 28)
FEWEST_SETTLED, FEWEST_DAYS = 10, 28  # before the first forecast
_PATHS = 1000
_BLOCK = 500  # invoices drawn at a time


def collections_track(
    name: str, record: PaymentRecord, groups: Sequence[Group], origins: int
) -> Track | None:
    """From up to `origins` dates, evenly spread. None if the record is too short for any."""
    paid = np.sort(record.paid[record.is_settled])
    if len(paid) < FEWEST_SETTLED:
        return None
    first = max(paid[FEWEST_SETTLED - 1], paid[0] + FEWEST_DAYS)
    last = min(record.until - HORIZONS[0], record.issued.max())
    if not record.is_open.any():  # the slow invoices of the last weeks may be missing
        last = min(last, record.until - (record.paid - record.issued)[record.is_settled].max())
    count = min(origins, (last - first) // HORIZONS[0] + 1)
    days = np.linspace(first, last, max(count, 0)).round().astype(int).tolist()
    trials = tuple(collection_trials(record, groups, days))
    return Track("collections", name, "day", "payment on the due date", trials) if trials else None


def collection_trials(
    record: PaymentRecord, groups: Sequence[Group], days: Iterable[int]
) -> Iterator[Trial]:
    """Each of `days` is the ordinal of the last day that was known."""
    everyone = np.ones(len(record.amount), dtype=bool)
    members = [everyone if parties is None else record.rows_of(parties) for parties in groups]
    covered = np.any(members, axis=0)
    for day in days:
        past = record.on(day)
        if not (owed := past.is_open & covered).any():
            continue
        totals = _collected(past, groups, members)
        for horizon, total in zip(HORIZONS, totals, strict=True):
            if day + horizon <= record.until:
                low, high = np.quantile(total, BAND).tolist()
                yield Trial(
                    origin=date.fromordinal(day + 1).isoformat(),
                    horizon=horizon,
                    actual=float(record.amount[owed & (record.paid <= day + horizon)].sum()),
                    mean=float(total.mean()),
                    low=low,
                    high=high,
                    # What is overdue comes at once, unless it is doubtful.
                    naive=float(
                        record.amount[
                            owed & ~past.is_doubtful & (record.due <= day + horizon)
                        ].sum()
                    ),
                )


def _collected(past: PaymentRecord, groups: Sequence[Group], members: Sequence[Flags]) -> Array:
    """(horizons, paths). An invoice counts with the first group that has its party."""
    generator, totals = np.random.default_rng(past.until), np.zeros((len(HORIZONS), _PATHS))
    left = past.is_open & ~past.is_doubtful
    for parties, is_member in zip(groups, members, strict=True):
        rows, left = np.flatnonzero(left & is_member), left & ~is_member
        if not len(rows):
            continue
        late = past.lateness(parties)
        for block in np.split(rows, range(_BLOCK, len(rows), _BLOCK)):
            due = past.due[block] - past.until
            pay_days = due + late.at_least(1 - due, generator.random((_PATHS, len(block))))
            totals += [(pay_days <= horizon) @ past.amount[block] for horizon in HORIZONS]
    return totals
