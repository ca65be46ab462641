"""A show as the text that the page carries. player/data.js unpacks it.

The bytes are a header's length, the header in JSON, and then every array as 64-bit floats.
Amounts are rounded to the decimals on show, and the first bytes of all numbers come before
their second bytes, which together let them deflate to about a quarter.
"""

import base64
import json
import math
import zlib
from bisect import bisect_left
from typing import Any

import numpy as np

from chainsim.books import accounts as acc
from chainsim.core.arithmetic import Array
from chainsim.pictures.animation import headlines, ledgers
from chainsim.pictures.animation.timeline import NEVER, Detail, Show, State, Table, Timeline
from chainsim.pictures.style import date_strides
from chainsim.results.ageing import bucket_names, bucket_of
from chainsim.results.labels import when
from chainsim.scenario.units import Calendar

_COUNTS = (
    *("route", "sent", "arrives", "rule", "item", "period", "states", "firm"),
    *("ledger", "party", "memo", "raised", "agreed", "due", "closed", "lost"),
)
_SUMMED = ("amount", "left")  # the player adds these up, so they keep more decimals
_IN_CLOSES = (acc.CASH, acc.RECEIVABLES, acc.PAYABLES)
_MOST_DECIMALS = 9


class _Arrays:
    """Collects arrays, and gives for each the note that the header holds in its place."""

    def __init__(self, decimals: int) -> None:
        self.blocks: list[bytes] = []
        self._scale, self._offset = 10**decimals, 0

    def add(self, values: Array, name: str = "") -> dict[str, Any]:
        scale = 1 if name in _COUNTS else self._scale * (1000 if name in _SUMMED else 1)
        whole = (np.rint(np.ravel(values) * scale) + 0.0).astype("<f8")
        self.blocks.append(whole.view(np.uint8).reshape(-1, 8).T.tobytes())
        self._offset += whole.nbytes
        return {"packed": [self._offset - whole.nbytes, whole.size, scale]}

    def add_table(self, table: Table) -> dict[str, Any]:
        return {name: self.add(values, name) for name, values in table.items()}


def packed(show: Show) -> str:
    first = show.runs[0]
    decimals = decimals_of(show)
    arrays = _Arrays(decimals)
    header = {
        "periods": first.periods,
        "firms": first.firms,
        "decimals": decimals,
        "focus": show.focus,
        "hides_future": show.hides_future,
        "step": headlines.step_of(first.calendar),
        "states": [state.label for state in State],
        "dates": _dates(show.runs),
        "accounts": [(x, y, x in acc.ASSETS) for x, y in ledgers.ACCOUNT_LABELS.items()],
        "buckets": _buckets(first.calendar),
        "runs": [_run(run, arrays) for run in show.runs],
    }
    text = json.dumps(header, separators=(",", ":"), allow_nan=False).encode()
    data = b"".join([len(text).to_bytes(4, "little"), text, *arrays.blocks])
    return base64.b64encode(zlib.compress(data, 5)).decode()


def decimals_of(show: Show) -> int:
    """Two, or more where all the money or all the goods are small numbers."""
    closes = show.runs[0].closes
    decimals = 2
    for columns in ("cash", "total_payables", "receivables"), ("order", "demand", "net_inventory"):
        if peak := max(float(np.abs(closes[name]).max()) for name in columns):
            decimals = max(decimals, 2 - math.floor(math.log10(peak)))
    return min(decimals, _MOST_DECIMALS)


def _dates(runs: list[Timeline]) -> dict[str, Any] | None:
    """The first day of each period that a run or one of its invoices names."""
    run = runs[0]
    dues = np.concatenate([[], *(x.detail.items["agreed"] for x in runs if x.detail)])
    return dates_for(run.calendar, int(dues.max(initial=run.periods)), int(dues.min(initial=1)))


def dates_for(calendar: Calendar, last: int, first: int = 1) -> dict[str, Any] | None:
    """Some periods' first days, as the player's charts take them."""
    if not calendar.is_dated:
        return None
    days = [when(period, calendar) for period in range(first, last + 1)]
    least, stride = date_strides(calendar)
    return {"first": first, "days": days, "least": least, "stride": stride}


def _buckets(calendar: Calendar) -> list[tuple[str, int]]:
    """Each ageing bucket, with the fewest missed payment runs that put an item in it."""
    return [
        (name, bisect_left(range(NEVER), bucket, key=lambda age: bucket_of(age, calendar)))
        for bucket, name in enumerate(bucket_names(calendar))
    ]


def _run(run: Timeline, arrays: _Arrays) -> dict[str, Any]:
    return {
        "label": run.label,
        "opening": headlines.opening(run),
        "parties": [party._asdict() for party in run.parties],
        "folds": run.folds,
        "headings": [heading._asdict() for heading in run.headings],
        "tiers": [tier._asdict() for tier in run.tiers],
        "receipts_first": run.receipts_first,
        "grace": run.grace,
        "routes": [route._asdict() for route in run.routes],
        "shocks": [mark._asdict() for mark in run.shocks],
        "news": [item._asdict() for item in run.news],
        "closes": arrays.add_table(run.closes),
        "totals": arrays.add_table({name: x.sum(axis=0) for name, x in run.closes.items()}),
        "states": arrays.add(run.states, "states"),
        "detail": _detail(run.detail, arrays) if run.detail else None,
    }


def _detail(detail: Detail, arrays: _Arrays) -> dict[str, Any]:
    balances = {x: y for x, y in detail.balances.items() if x not in _IN_CLOSES}
    return {
        "shipments": arrays.add_table(detail.shipments),
        "late_orders": arrays.add_table(detail.late_orders),
        "limits": arrays.add_table(detail.limits),
        "paid": arrays.add(detail.paid),
        "late": arrays.add(detail.late),
        "balances": arrays.add_table(balances),
        "items": arrays.add_table(detail.items),
        "parts": arrays.add_table(detail.parts),
        "decisions": arrays.add_table(detail.decisions),
        "rules": detail.rules,
        "memos": detail.memos,
        "due": arrays.add(detail.due),
        "spells": [x._asdict() | {"chain": [y._asdict() for y in x.chain]} for x in detail.spells],
    }
