"""Any network's firms through the phases of a period, with those of a tier handled together."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from chainsim.books.discounts import running_costs
from chainsim.core.arithmetic import Flags, Number
from chainsim.engines.batch.arrays import column
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.deciding import Managers
from chainsim.engines.batch.goods.side import Goods
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.limiting import Limiter
from chainsim.engines.batch.money.side import Money
from chainsim.engines.batch.tally import Claims, Tally
from chainsim.engines.model import Advance, Model
from chainsim.engines.streams import Draws
from chainsim.results.measures import Outcome

_layout_of = lru_cache(maxsize=1)(Layout)


class Firms:
    def __init__(self, model: Model, draws: Draws, count: int, traced: int) -> None:
        layout = _layout_of(model)
        self._chunk = chunk = Chunk(layout, draws, count)
        self.money = money = Money(chunk, draws)
        self.goods = goods = Goods(chunk, draws, money.invoicing, money.book_made)
        self._managers = Managers(chunk, goods, money.books)
        self._limiter = Limiter(chunk, goods, money.books, self._managers.askers)
        self.tally = Tally(chunk, goods, money, traced)
        self._claims = Claims(chunk, goods, money) if model.values_claims else None
        self._patience = column(firm.fails_after or np.inf for firm in layout.firms)
        self._runs_missed = chunk.zeros()

    @property
    def chunk(self) -> Chunk:
        return self._chunk

    def live(self, advance: Advance | None) -> None:
        for _ in self.steps(advance):
            pass

    def steps(self, advance: Advance | None) -> Iterator[slice | None]:
        """The run, paused with each tier that has just decided, and with None after each close."""
        chunk, goods, money, network = (
            self._chunk,
            self.goods,
            self.money,
            self._chunk.layout.network,
        )
        can_tire = np.isfinite(self._patience).any()
        for chunk.period in range(1, network.last_period + 1):
            self._take_shocks()
            is_trading = chunk.period <= network.periods
            if is_trading:
                money.enter_scheduled()
                yield from goods.order(self._managers.start_period())
                goods.ship(self._limiter.shipments)
            if network.receipts_first:
                self._deal_with_customers(is_trading)
            money.treasury.pay(self._running_costs, self._limiter.payments)
            if not network.receipts_first:
                self._deal_with_customers(is_trading)
            money.collect()
            money.close(goods.close() if is_trading else None)
            if is_trading and can_tire:
                self._fail_the_tired()
            money.wind_up()
            self.tally.close()
            if self._claims:
                self._claims.close()
            if advance:
                advance(chunk.count / network.last_period)
            yield None

    def _deal_with_customers(self, is_trading: bool) -> None:
        if is_trading:
            self.goods.serve_customers(self._limiter.shipments)
        self.money.collect_from_customers()

    def _take_shocks(self) -> None:
        chunk, layout = self._chunk, self._chunk.layout
        if (lost := chunk.shocks.cash_lost(chunk.period)) is not None:
            self.money.lose_cash(lost[: layout.count])
        if (given := chunk.shocks.recoveries(chunk.period)) is not None:
            own = given[: layout.count]
            self._fail(
                ~np.isnan(given),
                np.where(np.isfinite(own), own, layout.firm.recovery),
                chunk.period,
            )

    def _running_costs(self) -> Number:
        layout, orders = self._chunk.layout, self.goods.sales.orders
        short = orders.by_owner(orders.total)[: layout.count]
        return running_costs(layout.firm, self.goods.stock, short, layout.network.costs_in_cash)

    def _fail_the_tired(self) -> None:
        """A firm fails when it has missed `fails_after` payment runs in a row."""
        chunk = self._chunk
        self._runs_missed = (self._runs_missed + 1) * (self.money.treasury.past_grace > 0)
        failing = np.zeros_like(chunk.failed)
        failing[: chunk.layout.count] = self._runs_missed == self._patience
        self._fail(failing, chunk.layout.firm.recovery, chunk.period + 1)

    def _fail(self, failing: Flags, recovery: Number, next_run: int) -> None:
        chunk = self._chunk
        failing &= ~chunk.failed
        if not failing.any():
            return
        self.goods.cancel_orders(failing, next_run)
        proceeds = recovery * self.goods.value.clip(0.0)
        chunk.failed |= failing
        chunk.any_failed = True
        self.goods.give_up()
        self.money.liquidate(failing, proceeds)

    def extras(self) -> Outcome:
        return self.tally.trace() | (self._claims.totals() if self._claims else {})
