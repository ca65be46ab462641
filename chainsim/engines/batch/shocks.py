"""The shocks that strike a chunk of replications, which need not all suffer the same."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, Flags, Indices
from chainsim.engines.batch.arrays import indices
from chainsim.engines.batch.layout import Layout
from chainsim.engines.streams import Draws
from chainsim.network.shocks import RandomShock, TimedShock


class Strike(NamedTuple):
    """Some places in a (P, R) array, and the shock's amount at each."""

    rows: Indices
    columns: Indices | slice
    amounts: Array


Strikes = dict[tuple[str, int], list[Strike]]  # by kind and period


def _fixed(layout: Layout) -> Strikes:
    found: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
    for row, party in enumerate(layout.parties):
        shocks = party.shocks
        failure = {shocks.fails_at: _recovery(shocks.recovery)} if shocks.fails_at else {}
        for kind, amounts in (
            ("payment-stop", dict.fromkeys(shocks.payment_stops, 0.0)),
            ("outage", shocks.outages),
            ("cash-loss", shocks.cash_losses),
            ("bankruptcy", failure),
        ):
            for period, amount in amounts.items():
                found[kind, period][row] = amount
    return {
        key: [Strike(indices(x), slice(None), np.array([*x.values()])[:, None])]
        for key, x in found.items()
    }


def _recovery(given: float | None) -> float:
    """Infinite where the shock leaves it to the party."""
    return np.inf if given is None else given


def _candidates(layout: Layout, shock: RandomShock) -> tuple[Indices, Array]:
    def amount(hit: TimedShock) -> float:
        return _recovery(hit.recovery) if hit.kind == "bankruptcy" else hit.amount or 0.0

    hits = shock.candidates
    return indices(layout.row[hit.party] for hit in hits), np.array([*map(amount, hits)])


class Shocks:
    """Each answer is (P, R), or None if no such shock strikes in the period."""

    def __init__(self, layout: Layout, draws: Draws, count: int) -> None:
        self._shape, self._fixed = (len(layout.parties), count), layout.once(_fixed)
        self._drawn: Strikes = defaultdict(list)
        for shock, struck in draws.struck.items():
            (rows, amounts), hit = layout.once(_candidates, shock), shock.candidates[0]
            columns = np.broadcast_to(np.arange(count)[:, None], struck.shape)
            last = hit.end if hit.kind in ("payment-stop", "outage") else hit.start
            for period in range(hit.start, last + 1):
                self._drawn[hit.kind, period].append(Strike(rows[struck], columns, amounts[struck]))

    def _merged(self, kind: str, period: int, merge: np.ufunc, otherwise: float) -> Array | None:
        strikes = [*self._fixed.get((kind, period), ()), *self._drawn.get((kind, period), ())]
        if not strikes:
            return None
        merged = np.full(self._shape, otherwise)
        for rows, columns, amounts in strikes:
            merged[rows, columns] = merge(merged[rows, columns], amounts)
        return merged

    def stopped(self, period: int) -> Flags | None:
        stops = self._merged("payment-stop", period, np.minimum, 1.0)
        return None if stops is None else stops == 0

    def most_shipped(self, period: int) -> Array | None:
        return self._merged("outage", period, np.minimum, np.inf)

    def cash_lost(self, period: int) -> Array | None:
        return self._merged("cash-loss", period, np.add, 0.0)

    def recoveries(self, period: int) -> Array | None:
        """NaN where a party does not fail, and infinite where the shock gives no `recovery`."""
        return self._merged("bankruptcy", period, np.fmin, np.nan)
