"""What a policy is, and what it may look at."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple, Protocol

from chainsim.core.arithmetic import Number
from chainsim.system.plugins import Registry


class Thresholds(NamedTuple):
    """The five parameters of the paper's (28). The simpler policies are special cases."""

    default_level: Number  # d
    expected_default_level: Number  # d-bar
    cushion: Number  # a'
    stretch: Number  # a''
    base_stock: Number  # S


class View(Protocol):
    """What a firm knows when it orders. Read-only.

    On the batch engine, whatever differs between replications is an array.
    """

    @property
    def period(self) -> int: ...

    @property
    def inventory_position(self) -> Number:
        """Stock, plus what is on order or on its way, less the backlog."""

    @property
    def net_cash(self) -> Number:
        """Cash, less overdue bills, booked charges and any credit line drawn."""

    @property
    def effective_working_capital(self) -> Number:
        """The paper's W: the position at cost, plus net cash foreseen when this order is due."""

    @property
    def unit_price(self) -> Number:
        """The paper's c: what one unit of product costs."""

    @property
    def thresholds(self) -> Thresholds:
        """Today's levels, for the built-in policies that have them."""

    def payables_due(self, ahead: int) -> Number:
        """The bills, other than charges, that fall due `ahead` periods from now; 0 is today."""

    def receivables_due(self, ahead: int) -> Number:
        """The receivables that fall due `ahead` periods from now; 0 is today."""


class Policy(ABC):
    """Subclass this and write `order`.

    `name` is what a scenario file calls the policy, and the other keys of its table go to the
    constructor. Each firm gets a fresh copy in each replication, so it may keep state. Set
    `takes_arrays` if `order` also works on arrays of replications: the batch engine can then
    run it.
    """

    name: ClassVar[str] = ""
    takes_arrays: ClassVar[bool] = False

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        POLICIES.add(cls)

    @abstractmethod
    def order(self, view: View) -> Number:
        """The units to order now: a finite number, not negative."""


POLICIES: Registry[Policy] = Registry("policy")
