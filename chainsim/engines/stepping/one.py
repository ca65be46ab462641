"""One replication on the event engine, a turn at a time."""

from collections.abc import Callable
from typing import Generic

from chainsim.core.errors import InputError
from chainsim.engines.events.agent import Process
from chainsim.engines.events.engine import Replication, original_faults, stacked
from chainsim.engines.model import Model
from chainsim.engines.stepping.player import Payer, Seen, played_by, turns_of
from chainsim.engines.streams import draw
from chainsim.policies.policy import View
from chainsim.results.measures import Outcome, measure
from chainsim.results.records import Close, Record


class OneRun(Generic[Seen]):
    """It has a turn at each of the firm's reviews, even once the firm can no longer order."""

    def __init__(
        self, model: Model, firm: str, look: Callable[[View], Seen], seed: int, replication: int
    ) -> None:
        self.player, self.turns = Payer(look), turns_of(model.network, firm)
        self.model, self._record = played_by(self.player, model, firm), Record()
        draws = draw(model.network, seed, range(replication, replication + 1))
        self._run = Replication(self.model, draws, 0, self._record)
        self._clock, self._firm = self._run.world.clock, self._run.firms[firm]
        self._firm.before_order = self._wait
        self._opening = self._firm.money.ledger.working_capital
        self._closes = self._record.closes[firm]
        self.period, self.done, self._is_whole = 0, False, True
        self._run.start()
        self._go_on(1)

    @property
    def working_capital(self) -> float:
        """At the last close. Today's shocks and scheduled sums are in the ledger already."""
        return Close._make(self._closes[-1]).working_capital if self._closes else self._opening

    @property
    def has_failed(self) -> bool:
        return self._firm.office.has_failed

    def due_to(self) -> dict[str, float]:
        return self._firm.money.treasury.falling_due()[1]

    def order(self, units: float, caps: dict[str, float] | None = None) -> None:
        if not self._is_whole:
            raise InputError("this run stopped in the middle of a period; start another")
        following = self.period + self.turns.step
        self.player.orders[self.period] = units
        if caps:
            self.player.caps |= dict.fromkeys(range(self.period, following), caps)
        self._answered.succeed()
        self._go_on(following)

    def _go_on(self, period: int) -> None:
        env, self._is_whole = self._clock.env, False
        with original_faults():
            if period in self.turns:
                self._asked, self._answered = env.event(), env.event()
                env.run(until=self._asked)
            else:
                self._clock.run_through(self.model.network.last_period)
        self.period, self.done, self._is_whole = period, period not in self.turns, True

    def _wait(self) -> Process:
        if self._clock.period in self.turns:
            assert self._firm.manager
            self._firm.manager.order(self._firm.review())  # which only lets the player look
            self._asked.succeed()
            yield self._answered

    def outcome(self) -> Outcome:
        trace = stacked([{"trace": self._record.trace()}])
        return measure(stacked([self._run.totals()]), self.model.network) | trace
