"""Why a firm defaulted, in one replication."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import DUST, covers, dust
from chainsim.network.network import Network
from chainsim.results.records import Close, Default, Record

_TRADE = [Close._fields.index(x) for x in ("order", "demand", "shipped", "net_inventory")]


class Cause(NamedTuple):
    first_overdue: int
    cause: str  # "own", "contagion" or "trade"
    caused_by: str | None
    shortfall: float
    unpaid: float  # what `caused_by` had failed to pay


def first_defaults(record: Record) -> dict[str, Default]:
    firsts: dict[str, Default] = {}
    for default in record.defaults:
        firsts.setdefault(default.firm, default)
    return firsts


@dataclass(frozen=True)
class Inquiry:
    """One replication with its shocks, and without. Both records watch the firms in question."""

    network: Network
    shocked: Record
    calm: Record

    def first_causes(self) -> dict[str, Cause]:
        return {name: self.cause(x) for name, x in first_defaults(self.shocked).items()}

    def cause(self, default: Default) -> Cause:
        firm, period = default.firm, default.period
        first_hit = self.network.firms[firm].shocks.first
        was_hit = first_hit is not None and first_hit <= period
        was_bound_to = firm in self._anyway and self._anyway[firm].period <= period
        unpaid = self.shocked.debtors[firm][period - 1].unpaid
        charged = unpaid if was_bound_to else self._added_by_shocks(firm, period)
        is_contagion = bool(charged) and covers(sum(charged.values()), default.shortfall)
        if not (is_contagion or was_hit or was_bound_to) and self._traded_alike(firm, period):
            # Only money can have done it, such as a debtor that no longer pays early.
            charged = charged or self._rise(firm, period, "owed")
            is_contagion = bool(charged)
        # A firm under a payment stop would have paid nothing, whatever had come in.
        if default.was_stopped or not is_contagion:
            cause = "own" if was_hit or was_bound_to else "trade"
            return Cause(period, cause, None, default.shortfall, 0.0)
        debtor = _largest(charged)
        return Cause(period, "contagion", debtor, default.shortfall, unpaid.get(debtor, 0.0))

    @cached_property
    def _anyway(self) -> dict[str, Default]:
        return first_defaults(self.calm)

    def _rise(self, firm: str, period: int, balance: str) -> dict[str, float]:
        now, usual = (
            getattr(x.debtors[firm][period - 1], balance) for x in (self.shocked, self.calm)
        )
        rises = {name: amount - usual.get(name, 0.0) for name, amount in now.items()}
        return {name: rise for name, rise in rises.items() if rise > dust(now[name])}

    def _added_by_shocks(self, firm: str, period: int) -> dict[str, float]:
        """Each debtor's extra arrears at a payment run, and what waiting for them had cost.

        A period's extra cost of money is laid to the debtors as far as their arrears explain how
        much less cash the firm had.
        """
        followed: dict[str, float] = defaultdict(float)
        lacked = 0.0
        for before in range(1, period) if self.network.costs_in_cash else ():
            now, usual = (Close(*x.closes[firm][before - 1]) for x in (self.shocked, self.calm))
            cost, lacks = now.cash_cost - usual.cash_cost, usual.net_cash - now.net_cash
            if cost > 0 and (missed := _summed(self._rise(firm, before, "unpaid"), followed)):
                whole = max(sum(missed.values()), lacked, lacks - cost)
                for debtor, amount in missed.items():
                    followed[debtor] += cost * amount / whole
            lacked = lacks
        return _summed(self._rise(firm, period, "unpaid"), followed)

    def _traded_alike(self, firm: str, period: int) -> bool:
        now, usual = (
            np.array(x.closes[firm][:period])[:, _TRADE] for x in (self.shocked, self.calm)
        )
        return bool(np.allclose(now, usual, rtol=DUST, atol=DUST))


def _summed(first: dict[str, float], second: dict[str, float]) -> dict[str, float]:
    return {name: first.get(name, 0.0) + second.get(name, 0.0) for name in first | second}


def _largest(amounts: dict[str, float]) -> str:
    most = max(amounts.values())
    return min(name for name, amount in amounts.items() if most - amount <= dust(most))


def chain_of_blame(firm: str, found: Mapping[str, Cause]) -> list[str]:
    """From where the trouble began, through each debtor, to `firm`."""
    chain = [firm]
    while (cause := found.get(chain[0])) and cause.caused_by and cause.caused_by not in chain:
        chain.insert(0, cause.caused_by)
    return chain


def chains_of_blame(found: Mapping[str, Cause]) -> list[list[str]]:
    """The fewest chains that hold every default by contagion, rings of blame included."""
    blamed = {cause.caused_by for cause in found.values()}
    chains: list[list[str]] = []
    covered: set[str] = set()
    for firm in sorted(found, key=lambda name: (name in blamed, name)):
        if found[firm].caused_by and firm not in covered:
            chains.append(chain_of_blame(firm, found))
            covered.update(chains[-1])
    return sorted(chains)
