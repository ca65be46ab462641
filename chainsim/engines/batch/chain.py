"""The general path: any network, with the firms of a tier handled together."""

from functools import lru_cache

import numpy as np

from chainsim.engines.batch.closing import Closing
from chainsim.engines.batch.failures import Failures
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.ordering import Ordering
from chainsim.engines.batch.paying import Paying
from chainsim.engines.batch.shipping import Shipping
from chainsim.engines.batch.state import State
from chainsim.engines.batch.tally import Claims, Tally
from chainsim.engines.model import Advance, Model
from chainsim.engines.streams import Draws
from chainsim.results.measures import Outcome

_layout_of = lru_cache(maxsize=1)(Layout)


class Chain:
    def __init__(self, model: Model, draws: Draws, count: int, traced: int) -> None:
        self._state = state = State(_layout_of(model), count)
        self._cash_losses = state.layout.hit_by("cash_losses")
        self._ordering, self._shipping = Ordering(state), Shipping(state, draws)
        self._paying, self._closing = Paying(state, draws), Closing(state, self._shipping)
        self._failures = Failures(state, self._ordering, self._shipping)
        self.tally = Tally(state, self._shipping, traced)
        self._claims = Claims(state) if model.values_claims else None

    def run(self, advance: Advance | None) -> None:
        state, network = self._state, self._state.layout.network
        for state.period in range(1, network.last_period + 1):
            self._period(is_trading=state.period <= network.periods)
            if advance:
                advance(state.count / network.last_period)

    def _period(self, is_trading: bool) -> None:
        self._lose_cash()
        self._failures.by_shock()
        if is_trading:
            self._ordering.run()
            self._shipping.ship()
        self._paying.run()
        overdue = self._state.overdue
        if is_trading:
            self._shipping.serve_customers()
            self.tally.count_unfilled()
            self._shipping.end_trading()
        self._paying.collect()
        self._closing.run(self._paying.cash_left, is_trading)
        if is_trading:
            self._failures.by_default()
        self._failures.wind_up()
        self.tally.close(overdue, self._ordering.position)
        if self._claims:
            self._claims.close(self._paying.paid)

    def _lose_cash(self) -> None:
        state = self._state
        for row in self._cash_losses.get(state.period, ()):
            loss = state.layout.firms[row].shocks.cash_losses[state.period]
            covered = np.minimum(state.cash[row], loss)
            state.cash[row] -= covered
            state.charges[row] += loss - covered

    def extras(self) -> Outcome:
        return self.tally.trace() | (self._claims.totals() if self._claims else {})
