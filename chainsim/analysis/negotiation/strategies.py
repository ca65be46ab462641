"""How a bargaining agent decides what to ask for, and what to accept."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from chainsim.analysis.negotiation.frontier import SIDES, Frontier
from chainsim.core.errors import InputError
from chainsim.system.plugins import Registry


def other_side(side: str) -> str:
    return SIDES[side == SIDES[0]]


@dataclass(frozen=True)
class Table:
    """What an agent knows when it is its turn. Gains are against the present terms and price.

    Attributes:
        side: "buyer" or "seller".
        round: The round in which its own offer would be made, from 1.
        deadline: The last round in which an offer can be made, or None.
        patience: What a gain is worth to it one round later, as a share.
        other_patience: The same for the other side.
        offered: Its gain from the offer on the table, if there is one.
    """

    side: str
    round: int
    deadline: int | None
    patience: float
    other_patience: float
    offered: float | None
    _frontier: Frontier

    @property
    def most(self) -> float:
        """The most that it can gain from a deal that does not harm the other side."""
        return self._frontier.most(self.side)

    def left_for_other(self, gain: float) -> float:
        """The most that the other side can gain.

        Args:
            gain: What this side gains meanwhile.
        """
        return self._frontier.best_for_other(self.side, gain)[2]

    def left_for_me(self, other_gain: float) -> float:
        """The most that this side can gain.

        Args:
            other_gain: What the other side gains meanwhile.
        """
        return self._frontier.best_for_other(other_side(self.side), other_gain)[2]


class Strategy(ABC):
    """The base of your own bargaining strategy. Subclass it and write `ask`.

    Attributes:
        name: What the command line and `bargaining` call it. The default is the class's name.

    Example:
        >>> import chainsim
        >>> class Modest(chainsim.Strategy):
        ...     def ask(self, view):
        ...         return view.most / 3
        >>> scenario, rules = chainsim.line(2, periods=8), {"buyer_strategy": Modest()}
        >>> found = chainsim.negotiate(scenario, "f1:f2", [4], 20, bargaining=rules)
    """

    name: ClassVar[str] = ""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        STRATEGIES.add(cls)

    @abstractmethod
    def ask(self, view: Table) -> float:
        """The gain to ask for. The agent offers the deal that gives it that and the other most.

        Args:
            view: The `Table`: what the agent knows.
        """

    def accepts(self, view: Table) -> bool:
        """Whether to take the offer on the table. By default, if asking is not worth the wait.

        Args:
            view: The `Table`: what the agent knows.
        """
        if view.deadline is not None and view.round > view.deadline:
            return True
        waited = view.patience * min(self.ask(view), view.most)
        return (view.offered or 0.0) >= waited - 1e-9 * view.most


STRATEGIES: Registry[Strategy] = Registry("strategy")


class Rubinstein(Strategy):
    """Rubinstein's (1982) equilibrium: offer the other side just what makes waiting pointless."""

    name = "rubinstein"

    def ask(self, view: Table) -> float:
        if view.deadline is None:
            return _stationary(view)
        left = view.deadline - view.round
        # Work back from the last offer, whose maker takes all.
        last = view.left_for_me(view.other_patience * view.left_for_other(0.0))
        ask = last if left % 2 else view.most
        for _ in range(left // 2):
            before, ask = ask, _two_rounds_earlier(view, ask)
            if ask == before:
                break
        return ask


def _two_rounds_earlier(view: Table, ask: float) -> float:
    return view.left_for_me(view.other_patience * view.left_for_other(view.patience * ask))


def _stationary(view: Table) -> float:
    low, high = 0.0, view.most
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if _two_rounds_earlier(view, middle) >= middle else (low, middle)
    return _two_rounds_earlier(view, low)


@dataclass(frozen=True)
class Conceder(Strategy):
    """Starts by asking for everything, and gives way until it asks for nothing at the deadline.

    A `firmness` above 1 holds out for longer. With no deadline it gives way as its patience goes.
    """

    name = "conceder"
    firmness: float = 1.0

    def __post_init__(self) -> None:
        if type(self.firmness) not in (int, float) or not 0 < self.firmness <= 100:
            raise InputError(f"`firmness` should be above 0 and at most 100, not {self.firmness!r}")

    def ask(self, view: Table) -> float:
        if view.deadline is None:
            spent = 1 - view.patience ** (view.round - 1)
        else:
            spent = (view.round - 1) / max(view.deadline - 1, 1)
        return float(view.most * (1 - spent**self.firmness))
