"""The full record of one replication."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from chainsim.books.invoices import OpenItem
from chainsim.books.ledger import Journal
from chainsim.core.arithmetic import Array
from chainsim.policies.policy import Thresholds


class Close(NamedTuple):
    """A firm's period. `overdue` is read after the payment run, other balances at the close."""

    order: float
    demand: float
    net_inventory: float
    cash: float
    overdue: float
    net_cash: float
    payables: float
    receivables: float
    working_capital: float
    inventory_cost: float
    cash_cost: float
    total_payables: float
    position: float  # the inventory position after ordering
    shipped: float
    credit_line: float
    on_hold: float  # 1 where a seller had the firm on hold
    bankrupt: float
    past_grace: float  # the part of `overdue` that is a default


class Event(NamedTuple):
    period: int
    kind: str
    source: str
    target: str
    quantity: float
    amount: float


class Decision(NamedTuple):
    """An order, and why."""

    period: int
    firm: str
    order: float
    inventory_position: float
    net_cash: float
    effective_working_capital: float
    unit_price: float
    thresholds: Thresholds | None
    rule: str


class Limit(NamedTuple):
    """A cap that a policy set on a "payment" or a "shipment", below what was due or ordered."""

    period: int
    firm: str
    kind: str
    party: str
    asked: float
    cap: float


class Default(NamedTuple):
    """A payment run that left something overdue for `grace` or longer."""

    period: int
    firm: str
    due: float
    shortfall: float
    was_stopped: bool  # by a payment-stop shock


class Debtors(NamedTuple):
    """A firm's debtors at one payment run."""

    unpaid: dict[str, float]  # what each had failed to pay by then, written off or not
    owed: dict[str, float]  # that, and what was not yet due


@dataclass
class Record:
    """What to keep of a replication, and then what was kept.

    `keeps_books` fills the journal, the events and every open item. `keeps_reasons` fills the
    decisions and limits, and every default where otherwise each firm's first is kept. The
    `watched` firms keep their debtors at every payment run.
    """

    keeps_books: bool = False
    keeps_reasons: bool = False
    watched: Collection[str] = ()
    closes: dict[str, list[tuple[float, ...]]] = field(default_factory=dict)  # as in Close
    journal: Journal = field(default_factory=list)
    events: list[tuple[int, str, str, str, float, float]] = field(default_factory=list)
    bills: dict[str, list[OpenItem]] = field(default_factory=dict)  # by debtor
    claims: dict[str, list[OpenItem]] = field(default_factory=dict)  # by creditor
    decisions: list[Decision] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    defaults: list[Default] = field(default_factory=list)
    debtors: dict[str, list[Debtors]] = field(default_factory=dict)

    def trace(self) -> Array:
        """The closes as an array: column, period, firm."""
        return np.array(list(self.closes.values())).transpose(2, 1, 0)
