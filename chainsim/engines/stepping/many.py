"""Many replications on the batch engine, a turn at a time."""

from collections.abc import Callable, Generator
from typing import Generic

import numpy as np

from chainsim.core.arithmetic import Array, Flags
from chainsim.core.errors import InputError
from chainsim.engines.batch import one_firm
from chainsim.engines.batch.firms import Firms
from chainsim.engines.model import Model
from chainsim.engines.stepping.player import Player, Seen, played_by, turns_of
from chainsim.engines.streams import Draws, draw
from chainsim.policies.policy import View
from chainsim.policies.rules import placed

Turns = Generator[None, Array, None]  # pauses at each turn, and is sent the orders


class ManyRuns(Generic[Seen]):
    """Like `OneRun`, with an element for each replication, on the last axis of what `look` sees."""

    working_capital: Array
    has_failed: Flags

    def __init__(self, model: Model, firm: str, look: Callable[[View], Seen]) -> None:
        self.player, self.turns = Player(look), turns_of(model.network, firm)
        self._model, self._name = played_by(self.player, model, firm), firm
        self.done = False

    def start(self, seed: int, replications: range) -> None:
        live = self._one_firm if one_firm.can_run(self._model) else self._network
        self._run = live(draw(self._model.network, seed, replications), len(replications))
        self.done = False
        next(self._run)

    def order(self, units: Array) -> None:
        if not self._run.gi_suspended:  # type: ignore[attr-defined]
            raise InputError("these runs stopped in the middle of a period; start others")
        try:
            with np.errstate(over="ignore", invalid="ignore"):  # as in any run of this engine
                self._run.send(units)
        except StopIteration:
            self.done = True

    def _one_firm(self, draws: Draws, count: int) -> Turns:
        firm = one_firm.SingleFirm(self._model, count)
        self.has_failed = np.zeros(count, dtype=bool)
        for demand in draws.demand[firm.sold.buyer].T:
            self.working_capital = firm.working_capital
            firm.trade(None if firm.decide() is None else (yield), demand)
        self.working_capital = firm.working_capital

    def _network(self, draws: Draws, count: int) -> Turns:
        firms = Firms(self._model, draws, count, 0)
        goods, books, chunk = firms.goods, firms.money.books, firms.chunk
        row, setup = chunk.layout.row[self._name], self._model.network.firms[self._name]
        self.has_failed = chunk.firm_failed[row]
        self.working_capital = books.working_capital(goods.value)[row]
        for tier in firms.steps(None):
            if tier is None:
                self.working_capital = books.working_capital(goods.value)[row]
            elif tier.start <= row < tier.stop and chunk.period in self.turns:
                orders = placed((yield), goods.position[row], setup)
                can_order = goods.purchasing.can_order
                goods.purchasing.ordered[row] = orders * (can_order is None or can_order[row])
