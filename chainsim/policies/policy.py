"""What a policy is, and what it may look at."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple, Protocol

from chainsim.core.arithmetic import Number
from chainsim.system.plugins import Registry


class Thresholds(NamedTuple):
    """The levels that a policy orders by: the five parameters of the paper's (28).

    The simpler policies are special cases.

    Attributes:
        default_level: d, up to which it orders even if it must then pay late.
        expected_default_level: d-bar, the same where sales come in before the bill is due.
        cushion: a' of Proposition 6.
        stretch: a'' of Proposition 6.
        base_stock: S, up to which it orders when cash is ample.
    """

    default_level: Number
    expected_default_level: Number
    cushion: Number
    stretch: Number
    base_stock: Number


class View(Protocol):
    """What a firm knows when it orders. Read-only.

    For a policy that sets `takes_arrays`, whatever differs between replications can be an array.
    """

    @property
    def period(self) -> int:
        """Today, from 1."""

    @property
    def inventory_position(self) -> Number:
        """Stock, plus what is on order or on its way, less the backlog."""

    @property
    def stock(self) -> Number:
        """The units on hand, before today's arrivals."""

    @property
    def backlog(self) -> Number:
        """The units that it has been asked for and has not shipped."""

    @property
    def on_order(self) -> Number:
        """What is on order or on its way, in units of product."""

    @property
    def demand(self) -> Number:
        """The units ordered from it since it last had a turn to order, or since the start."""

    @property
    def cash(self) -> Number:
        """What it holds. Never negative."""

    @property
    def overdue(self) -> Number:
        """What its payment runs have left unpaid."""

    @property
    def credit_room(self) -> Number:
        """What it can still draw on its credit line."""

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
        """The bills, other than charges, that fall due in one period.

        Args:
            ahead: How many periods from now; 0 is today.
        """

    def receivables_due(self, ahead: int) -> Number:
        """The receivables that fall due in one period.

        Args:
            ahead: How many periods from now; 0 is today.
        """

    def scheduled(self, ahead: int) -> Number:
        """The scheduled sums `ahead` periods from now: money in less money out.

        Today's are already in `net_cash`, so for 0 this is 0.

        Args:
            ahead: Periods from now.
        """


class Policy(ABC):
    """The base of your own ordering policy. Subclass it and write `order`.

    It runs on either engine. Each firm gets a fresh copy in each replication, so it may keep
    state. In a scenario file, the keys of its table other than `kind` go to the constructor.

    Attributes:
        name: What a scenario file calls it. The default is the class's name.
        takes_arrays: Set it if `order` also works on arrays of replications. That only makes the
            batch engine quicker.

    Example:
        >>> import chainsim
        >>> class Steady(chainsim.Policy):
        ...     def order(self, view):
        ...         return 10
        >>> result = chainsim.simulate(chainsim.line(1, periods=8), policies={"f1": Steady()})
    """

    name: ClassVar[str] = ""
    takes_arrays: ClassVar[bool] = False

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        POLICIES.add(cls)

    @abstractmethod
    def order(self, view: View) -> Number:
        """The units to order now: a finite number, not negative.

        Args:
            view: The `View`: what the firm knows.
        """


POLICIES: Registry[Policy] = Registry("policy")
