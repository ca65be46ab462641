"""A scenario with every unit, file and default resolved: what the engines run.

Everything here is sorted by name, so the order of a file cannot matter.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.demand.delays import Delay
from chainsim.demand.models import DemandModel
from chainsim.network.flows import groups_sellers_first
from chainsim.network.terms import Instalment, Terms
from chainsim.scenario.units import Calendar


@dataclass(frozen=True, eq=False, slots=True)
class Channel:
    """The bills that one party owes another for one reason: a link, a debt, or refunds.

    A creditor of None stands for someone outside the scenario, such as a factor.
    """

    debtor: str
    creditor: str | None
    penalty_share: float = 0.0
    opening: tuple[tuple[int, float], ...] = ()  # due period and amount, oldest first
    priority: int = 0
    sold_by: str | None = None  # whose invoices these were, if a factor holds them

    @property
    def payee(self) -> str | None:
        """The party that the debtor takes these bills to be from."""
        return self.creditor or self.sold_by


class Factor(NamedTuple):
    rate: float
    always: bool  # the seller sells whether it is short or not


@dataclass(frozen=True, eq=False, slots=True)
class LinkSetup:
    seller: str
    buyer: str
    price: float
    input: int  # which of the buyer's inputs this supplies, from 0
    input_value: float  # what the buyer's books count a unit as worth
    terms: Terms
    take_discount: str
    lead_time: Delay
    order_delay: int
    in_loop: bool  # goods can flow from the buyer back to the seller
    bills_on_order: bool
    share: float  # of the orders for its input
    units: float  # 1 where the buyer splits
    credit_limit: float | None
    hold_after: int | None
    ship_priority: int
    factor: Factor | None
    to_customer: bool
    loses_sales: bool
    opening_backlog: float
    open_shipments: tuple[float, ...]  # by period of arrival, from 1
    open_orders: tuple[float, ...]
    mean_flow: float  # units a period, at the start
    invoices: Channel
    factored: Channel  # invoices that the seller has sold
    refunds: Channel  # for cancelled goods that were paid for
    # What follows from those: the instalments billed at each moment, the share of the price that is
    # billed before shipment, and the instalment whose discount may be taken.
    at_order: tuple[Instalment, ...] = field(init=False)
    at_shipment: tuple[Instalment, ...] = field(init=False)
    prebilled: float = field(init=False)
    offer: Instalment | None = field(init=False)

    def __post_init__(self) -> None:
        terms = self.terms
        if self.bills_on_order or self.loses_sales:  # a lost sale bears no deposit
            early, late = (terms.parts, ()) if self.bills_on_order else ((), terms.parts)
        else:
            early, late = terms.deposits, terms.balances
        put = object.__setattr__
        put(self, "at_order", early)
        put(self, "at_shipment", late)
        put(self, "prebilled", sum((part.share for part in early), 0.0) if late else 1.0)
        put(self, "offer", None if self.take_discount == "never" else terms.discounted)

    @property
    def is_deferred(self) -> bool:
        """Whether its orders reach the seller only after every firm has ordered."""
        return self.in_loop or self.order_delay > 0

    @property
    def opening_supply(self) -> float:
        return self.opening_backlog + sum(self.open_shipments) + sum(self.open_orders)

    @property
    def opening_billed(self) -> float:
        """The units that the buyer has been billed for at the start, and does not have."""
        return self.opening_backlog * self.prebilled + sum(self.open_shipments)

    @property
    def is_guarded(self) -> bool:
        return self.credit_limit is not None or self.hold_after is not None

    @property
    def cost_to_beat(self) -> float:
        """The buyer takes the discount while its own money costs less than this."""
        assert self.offer
        return math.inf if self.take_discount == "always" else self.offer.implied_rate


def share_due(parts: tuple[Instalment, ...], period: int, within: int) -> float:
    """How much of the price, if billed in a period, would be due at most `within` periods later."""
    share = 0.0
    for part in parts:
        if part.wait(period) <= within:
            share += part.share
    return share


class ScheduledSum(NamedTuple):
    kind: str
    name: str
    priority: int
    amount: float

    @property
    def comes_in(self) -> bool:
        return self.kind in ("income", "inflow")


@dataclass(frozen=True, eq=False)
class Schedule:
    """One firm's scheduled sums, by period."""

    sums: dict[int, tuple[ScheduledSum, ...]] = field(default_factory=dict)

    def net(self, period: int) -> float:
        """What comes in, less what goes out."""
        return sum((x.amount if x.comes_in else -x.amount for x in self.sums.get(period, ())), 0.0)


class TimedShock(NamedTuple):
    """One shock, in whole periods."""

    kind: str
    party: str
    start: int
    end: int
    amount: float | None
    factor: float | None
    recovery: float | None


@dataclass(frozen=True, eq=False)
class RandomShock:
    """Each replication suffers `count` of the `candidates`, which differ in their party."""

    candidates: tuple[TimedShock, ...]
    count: int
    stream: tuple[str, ...] = ()  # names its draws
    # If set, nothing is drawn: the first so many replications suffer the first candidate, the next
    # so many repeat their demand and suffer the second, and so on.
    in_turns_of: int = 0


@dataclass(frozen=True)
class Shocks:
    """What hits one party, by period."""

    payment_stops: frozenset[int] = frozenset()
    outages: dict[int, float] = field(default_factory=dict)  # the most that it can then ship
    cash_losses: dict[int, float] = field(default_factory=dict)
    demand_factors: tuple[tuple[int, int, float], ...] = ()  # start, end and factor
    fails_at: int | None = None
    recovery: float | None = None
    first: int | None = None  # the start of the earliest

    @property
    def only_move_demand(self) -> bool:
        return self == Shocks(demand_factors=self.demand_factors, first=self.first)


@dataclass(frozen=True, eq=False, slots=True)
class FirmSetup:
    name: str
    group: str | None
    tier: int  # above that of each firm that it buys from, other than in a loop; or else 0
    cash: float
    stock: float
    holding_cost: float
    backorder_cost: float
    interest_rate: float
    default_penalty: float
    review_every: int
    order_cost: float
    fixed_cost: float
    unit_cost: float
    capacity: float  # in whole lots
    minimum_order: float
    lot_size: float  # 0 for none
    switch_after: int | None
    assembles: bool
    line_limit: float
    line_rate: float
    drawn: float
    fails_after: int | None
    recovery: float
    unit_price: float  # the paper's c
    unit_value: float  # c in the books: the same, unless an offer is being valued
    terms: int  # the paper's m
    inputs: tuple[LinkSetup, ...]
    outputs: tuple[LinkSetup, ...]
    shocks: Shocks
    schedule: Schedule

    @property
    def bought_share(self) -> float:
        """The part of a unit's cost that is in its inputs, and so in goods on their way."""
        return 1 - self.unit_cost / self.unit_value if self.unit_value else 1.0

    @property
    def by_input(self) -> list[list[LinkSetup]]:
        """The links that supply each input."""
        inputs: dict[int, list[LinkSetup]] = {}
        for link in self.inputs:
            inputs.setdefault(link.input, []).append(link)
        return list(inputs.values())

    @property
    def has_factor(self) -> bool:
        return any(link.factor for link in self.outputs)

    def in_sets(self, link: LinkSetup) -> float:
        """One unit of an input, by value, as a share of all that a unit of product takes."""
        if not self.assembles:
            return 1.0
        bought = self.unit_value - self.unit_cost
        return link.input_value / bought if bought > 0 else 1 / (link.units * len(self.by_input))

    @property
    def can_fail(self) -> bool:
        return self.fails_after is not None or self.shocks.fails_at is not None


@dataclass(frozen=True, eq=False)
class SupplierSetup:
    name: str
    interest_rate: float | None
    outputs: tuple[LinkSetup, ...]
    shocks: Shocks
    unit_costs: tuple[float, ...] = ()  # for each output, where the supplier is being valued


@dataclass(frozen=True, eq=False)
class CustomerSetup:
    name: str
    demand: DemandModel
    lateness: Delay
    pays_early: bool
    inputs: tuple[LinkSetup, ...]
    shocks: Shocks

    def demand_factors(self) -> Array:
        factors = np.ones(self.demand.periods)
        for start, end, factor in self.shocks.demand_factors:
            factors[start - 1 : end] *= factor
        if self.shocks.fails_at is not None:
            factors[self.shocks.fails_at - 1 :] = 0.0
        return factors


Party = FirmSetup | SupplierSetup | CustomerSetup


@dataclass(frozen=True, eq=False)
class Network:
    periods: int
    warm_up: int
    costs_in_cash: bool
    receipts_first: bool
    grace: int
    netting_every: int | None
    calendar: Calendar
    firms: dict[str, FirmSetup]
    suppliers: dict[str, SupplierSetup]
    customers: dict[str, CustomerSetup]
    links: tuple[LinkSetup, ...]
    debts: tuple[Channel, ...]
    timetable: tuple[TimedShock, ...]  # for display; the engines read each party's `shocks`
    notes: tuple[str, ...]  # what was rounded, and what was read from files
    keys: dict[str, str]  # those that the scenario uses, each with a place that has it
    random_shocks: tuple[RandomShock, ...] = ()
    run_off: int = 0  # periods after the horizon in which only money moves
    # Backlog at a firm that a failure has cut off from supply is then only tallied, not charged.
    spares_stranded: bool = False
    shared_past: int = 0  # the first periods, in which every replication repeats the first

    @property
    def last_period(self) -> int:
        return self.periods + self.run_off

    @cached_property
    def parties(self) -> dict[str, Party]:
        return {**self.suppliers, **self.firms, **self.customers}

    @property
    def journal_size(self) -> int:
        return (len(self.firms) + len(self.links)) * self.periods

    def lag_of(self, debtor: str) -> int:
        """The periods from a receipt to the first payment run that can use it."""
        return 0 if self.receipts_first and debtor in self.customers else 1

    def undeclared(self, declared: Collection[str]) -> list[str]:
        """Where the scenario uses any other key."""
        return [place for key, place in self.keys.items() if key not in declared]

    def with_parties(self, change: Callable[[Any], Any]) -> "Network":
        """A copy in which each party is what `change` makes of it."""
        tables: dict[str, Any] = {
            table: {name: change(party) for name, party in getattr(self, table).items()}
            for table in ("firms", "suppliers", "customers")
        }
        return replace(self, **tables)

    def cut_off_by(self, failed: Collection[str]) -> set[str]:
        """The other firms, some of whose orders can never be filled once these have failed."""
        cut_off: set[str] = set()
        suspects = [link.buyer for link in self.links if link.seller in failed]
        while suspects:
            firm = self.firms.get(suspects.pop())
            if firm is None or firm.name in failed or firm.name in cut_off:
                continue
            for links in firm.by_input:
                left = [link for link in links if link.seller not in failed]
                used = [link for link in left if link.share] or left
                if not left or any(link.seller in cut_off for link in used):
                    cut_off.add(firm.name)
                    suspects += [link.buyer for link in firm.outputs]
                    break
        return cut_off

    @cached_property
    def groups(self) -> list[list[str]]:
        """The firms of each loop, and each other firm alone, with sellers first."""
        if not any(link.in_loop for link in self.links):
            return [[x.name] for x in sorted(self.firms.values(), key=lambda firm: firm.tier)]
        pairs = [
            (x.seller, x.buyer) for x in self.links if {x.seller, x.buyer} <= self.firms.keys()
        ]
        return groups_sellers_first(self.firms, pairs)

    @cached_property
    def creditors(self) -> dict[str, list[str]]:
        """For each firm, the parties that it may come to owe."""
        payees: dict[str, set[str]] = {name: set() for name in self.firms}
        for channel in self.channels:
            if channel.payee and channel.debtor in payees:
                payees[channel.debtor].add(channel.payee)
        return {name: sorted(theirs) for name, theirs in payees.items()}

    @cached_property
    def netted_pairs(self) -> list[tuple[str, str]]:
        """Each debtor and creditor that are both firms, in the order in which netting sees them."""
        pairs = {(x.debtor, x.creditor or "") for x in self.channels}
        return sorted(pair for pair in pairs if set(pair) <= self.firms.keys())

    @cached_property
    def sums_channels(self) -> dict[tuple[str, int], Channel]:
        """By firm and priority, for the scheduled sums that do not rank with its charges."""
        kinds = {
            (name, x.priority)
            for name, firm in self.firms.items()
            for sums in firm.schedule.sums.values()
            for x in sums
            if x.priority and not x.comes_in
        }
        return {kind: Channel(kind[0], None, priority=kind[1]) for kind in sorted(kinds)}

    @cached_property
    def tiers(self) -> int:
        return 1 + max(firm.tier for firm in self.firms.values())

    @cached_property
    def has_failures(self) -> bool:
        if any(x.candidates[0].kind == "bankruptcy" for x in self.random_shocks):
            return True
        return any(firm.can_fail for firm in self.firms.values()) or any(
            party.shocks.fails_at is not None for party in self.parties.values()
        )

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        """Every channel that can carry a bill."""
        channels = [link.invoices for link in self.links] + list(self.debts)
        channels += self.sums_channels.values()
        for link in self.links:
            if link.factor:
                channels.append(link.factored)
            if link.prebilled and self.has_failures:
                channels.append(link.refunds)
        return tuple(channels)

    @cached_property
    def furthest_due(self) -> int:
        """How many periods ahead a bill can fall due."""
        opening = (channel.opening[-1][0] for channel in self.channels if channel.opening)
        return max(1, *opening, *(link.terms.longest for link in self.links), 0)

    @cached_property
    def drawn_lead_times(self) -> tuple[LinkSetup, ...]:
        return tuple(link for link in self.links if link.lead_time.is_random)

    @cached_property
    def is_random(self) -> bool:
        return bool(self.drawn_lead_times or self.random_shocks) or any(
            customer.demand.is_random or customer.lateness.is_random
            for customer in self.customers.values()
        )
