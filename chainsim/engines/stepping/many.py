"""Many replications on the batch engine, a turn at a time."""

from collections.abc import Callable
from typing import Generic

import numpy as np

from chainsim.core.arithmetic import Array, Flags
from chainsim.core.errors import InputError
from chainsim.engines.batch.firms import Firms
from chainsim.engines.model import Model
from chainsim.engines.stepping.player import Player, Seen, played_by, turns_of
from chainsim.engines.streams import draw
from chainsim.policies.policy import View
from chainsim.policies.rules import placed


class ManyRuns(Generic[Seen]):
    """Like `OneRun`, with an element for each replication. `look` sees arrays of (1, R)."""

    def __init__(self, model: Model, firm: str, look: Callable[[View], Seen]) -> None:
        self.player, self.turns = Player(look), turns_of(model.network, firm)
        self._model, self._name = played_by(self.player, model, firm), firm
        self._is_whole = self.done = False

    def start(self, seed: int, replications: range) -> None:
        draws = draw(self._model.network, seed, replications)
        self._firms = Firms(self._model, draws, len(replications), 0)
        self._steps, self._row = self._firms.steps(None), self._firms.chunk.layout.row[self._name]
        self._read_capital()
        self._go_on()

    @property
    def has_failed(self) -> Flags:
        return np.asarray(self._firms.chunk.firm_failed[self._row])

    def order(self, units: Array) -> None:
        if not self._is_whole:
            raise InputError("these runs stopped in the middle of a period; start others")
        goods, row = self._firms.goods, self._row
        orders = placed(units, goods.position[row], self._model.network.firms[self._name])
        can_order = goods.purchasing.can_order
        goods.purchasing.ordered[row] = orders if can_order is None else orders * can_order[row]
        self._go_on()

    def _go_on(self) -> None:
        chunk, self._is_whole, self.done = self._firms.chunk, False, False
        with np.errstate(over="ignore", invalid="ignore"):
            for tier in self._steps:
                if tier is None:
                    self._read_capital()
                elif tier.start <= self._row < tier.stop and chunk.period in self.turns:
                    break
            else:
                self.done = True
        self._is_whole = True

    def _read_capital(self) -> None:
        firms = self._firms
        self.working_capital: Array = firms.money.books.working_capital(firms.goods.value)[
            self._row
        ]
