"""Buyer and seller exchange offers in turn, on the SimPy clock."""

import copy
import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import simpy

from chainsim.analysis.negotiation.frontier import SIDES, Frontier
from chainsim.analysis.negotiation.offers import Offer
from chainsim.analysis.negotiation.strategies import STRATEGIES, Table, other_side
from chainsim.core.errors import InputError, PolicyError, at, check_whole, suggest
from chainsim.system.plugins import PLUGIN_FAULTS, account_of

MOST_ROUNDS = 1000


@dataclass(frozen=True)
class Rules:
    buyer_strategy: Any = "rubinstein"
    seller_strategy: Any = "rubinstein"
    buyer_patience: float = 0.95
    seller_patience: float = 0.95
    deadline: int | None = None
    first: str = "buyer"

    def __post_init__(self) -> None:
        for side in SIDES:
            with at(f"{side}_strategy"):
                STRATEGIES.create(getattr(self, f"{side}_strategy"))
            if not 0 <= (patience := self.patience(side)) < 1:
                raise InputError(f"{side}_patience: should be from 0 to below 1, not {patience}")
        if self.deadline is not None:
            check_whole("deadline", self.deadline, 1, MOST_ROUNDS)
        if self.first not in SIDES:
            raise InputError(f"first: unknown side {self.first!r}; {suggest(self.first, SIDES)}")

    def patience(self, side: str) -> float:
        return float(getattr(self, f"{side}_patience"))


@dataclass
class Turn:
    round: int
    side: str
    offer: Offer
    gains: dict[str, float]
    accepted: bool = False


class _Talks(NamedTuple):
    env: simpy.Environment
    frontier: Frontier
    rules: Rules
    inboxes: dict[str, simpy.Store]
    transcript: list[Turn]


class _Agent:
    def __init__(self, side: str, talks: _Talks) -> None:
        self._side, self._other, self._talks = side, other_side(side), talks
        self._strategy = copy.deepcopy(STRATEGIES.create(getattr(talks.rules, f"{side}_strategy")))

    def live(self) -> Generator[simpy.Event, Any, None]:
        env, _, rules, inboxes, _ = self._talks
        if rules.first == self._side:
            self._propose(self._view(1, None))
        while True:
            turn: Turn = yield inboxes[self._side].get()
            view = self._view(turn.round + 1, turn.gains[self._side])
            turn.accepted = bool(self._consult(self._strategy.accepts, view))
            if turn.accepted or turn.round == (rules.deadline or MOST_ROUNDS):
                return
            yield env.timeout(1)
            self._propose(view)

    def _view(self, number: int, offered: float | None) -> Table:
        rules = self._talks.rules
        patience = rules.patience(self._side), rules.patience(self._other)
        return Table(self._side, number, rules.deadline, *patience, offered, self._talks.frontier)

    def _propose(self, view: Table) -> None:
        ask = self._consult(self._strategy.ask, view)
        if isinstance(ask, bool) or not isinstance(ask, Real) or not 0 <= float(ask) < math.inf:
            raise self._fault(
                view, f"returned {ask!r:.60}; a gain is a finite number, not negative"
            )
        offer, own, other = self._talks.frontier.best_for_other(self._side, float(ask))
        turn = Turn(view.round, self._side, offer, {self._side: own, self._other: other})
        self._talks.transcript.append(turn)
        self._talks.inboxes[self._other].put(turn)

    def _consult(self, method: Callable[[Table], Any], view: Table) -> Any:
        try:
            return method(view)
        except PLUGIN_FAULTS as error:
            raise self._fault(view, f"raised {account_of(error)}") from error

    def _fault(self, view: Table, cause: str) -> PolicyError:
        name = self._strategy.name or type(self._strategy).__name__
        return PolicyError(f"the {self._side}, round {view.round}: strategy {name!r} {cause}")


def bargain(frontier: Frontier, rules: Rules) -> list[Turn]:
    """The transcript. There is a deal if its last turn was accepted."""
    env = simpy.Environment()
    talks = _Talks(env, frontier, rules, {side: simpy.Store(env) for side in SIDES}, [])
    if frontier.curves:
        for side in SIDES:
            env.process(_Agent(side, talks).live())
        env.run()
    return talks.transcript
