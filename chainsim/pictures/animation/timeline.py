"""One replication, in the form that the page and the films draw from.

Parties go by number, firms first. A series has a row for each firm, party or route, and a
column for each period. Period p plays from time p - 1/2 to p + 1/2.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from chainsim.core.arithmetic import Array
from chainsim.pictures.orders import Tier
from chainsim.scenario.units import Calendar

Table = dict[str, Array]  # columns of one length
NEVER = 10**7  # later than any period


class State(IntEnum):
    SOUND = 0
    OVERDUE = 1
    ON_HOLD = 2
    BANKRUPT = 3

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


class Party(NamedTuple):
    name: str
    role: str  # firm, supplier or customer
    x: float
    y: float
    room: tuple[float, float]  # the columns and rows that it has to itself
    unit_price: float


class Heading(NamedTuple):
    """What stands in a tier, for when its parties are too small to name."""

    party: int  # one of them
    x: float
    width: float  # in columns
    texts: list[str]  # the first that fits is shown


class Route(NamedTuple):
    """Goods go from seller to buyer, and money back. A debt's creditor counts as its seller."""

    seller: int
    buyer: int
    has_goods: bool
    bend: float  # how far it bows out, in rows
    haste: float  # from -1 to 1: a trip that is s done is drawn at s + haste * s * (1 - s)
    since: int  # the period that first used it, or 0 if the scenario has it
    has_random_lead: bool


class Mark(NamedTuple):
    """A shock."""

    party: int
    start: int
    end: int
    label: str


class Blame(NamedTuple):
    """A step in a chain of debtors."""

    party: int
    period: int | None  # of its own default; None for an outsider
    unpaid: float  # what the party before it in the chain had failed to pay it


class Spell(NamedTuple):
    """Payment runs in a row that left a firm with something overdue, past any grace."""

    firm: int
    start: int
    end: int
    cause: str
    chain: list[Blame]  # from where the trouble began to the firm


class News(NamedTuple):
    period: int
    text: str
    party: int
    is_default: bool = False
    is_limit: bool = False


@dataclass(frozen=True, eq=False)
class Detail:
    """What only the full books can tell."""

    shipments: Table  # route, sent, arrives and quantity, in the order sent
    late_orders: Table  # the same of orders with a delay, and when each was lost
    limits: Table  # firm, period, is_payment, party, asked and cap
    notices: list[News]
    paid: Array  # by route
    late: Array  # by route: overdue at the close
    balances: Table  # series by account
    items: Table  # open items: see ledgers.items_of
    parts: Table  # part payments: item, period and what was left
    decisions: Table  # series, NaN where the firm took no decision
    rules: list[str]
    memos: tuple[str, ...]
    due: Array  # by firm: what a payment run that fell short had to pay
    spells: list[Spell]


@dataclass(frozen=True, eq=False)
class Timeline:
    label: str
    calendar: Calendar
    parties: list[Party]
    folds: list[tuple[float, float]]  # first and last x, where tall tiers were folded
    headings: list[Heading]
    tiers: list[Tier]
    routes: list[Route]
    shocks: list[Mark]
    closes: Table  # series, named as in periods.csv
    states: Array  # by party
    news: list[News]
    detail: Detail | None
    notes: tuple[str, ...]
    receipts_first: bool = False
    grace: int = 0

    @property
    def firms(self) -> int:
        return len(self.closes["cash"])

    @property
    def periods(self) -> int:
        return int(self.states.shape[1])


@dataclass(frozen=True, eq=False)
class Show:
    title: str
    about: str
    runs: list[Timeline]
    firm: str | None
    hides_future: bool = False

    @property
    def focus(self) -> int | None:
        """The firm to follow from the start."""
        run = self.runs[0]
        if self.firm is None:
            return 0 if run.firms == 1 else None
        return [party.name for party in run.parties].index(self.firm)
