"""A scenario with every unit, file and default resolved: what the engines run.

Everything here is sorted by name, so the order of a file cannot matter.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from chainsim.network.flows import groups_sellers_first
from chainsim.network.links import Channel, LinkSetup
from chainsim.network.parties import CustomerSetup, FirmSetup, Party, SupplierSetup
from chainsim.network.shocks import RandomShock, TimedShock
from chainsim.scenario.units import Calendar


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
