"""The order of the rows: what happens at one moment lies together."""

from collections.abc import Callable, Hashable
from itertools import groupby
from typing import Any, TypeVar

import numpy as np

from chainsim.engines.batch.arrays import Columns, Sum, indices
from chainsim.engines.model import Model
from chainsim.network.parties import FirmSetup, Party
from chainsim.policies.rules import UpTo
from chainsim.system.plugins import is_built_in

T = TypeVar("T")


class Layout:
    """Parties are firms by tier, then suppliers, then customers.

    Links to firms come first and links to customers after, each by seller, suppliers first.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.network = model, model.network
        network = model.network
        numbers: dict[Hashable, int] = {}
        group = {
            name: numbers.setdefault(self._kind(firm), len(numbers))
            for name, firm in network.firms.items()
        }
        self.firms = sorted(network.firms.values(), key=lambda x: (x.tier, group[x.name]))
        self.parties: list[Party] = [
            *self.firms,
            *network.suppliers.values(),
            *network.customers.values(),
        ]
        self.row = {party.name: row for row, party in enumerate(self.parties)}
        self.count = count = len(self.firms)
        self.tiers = _runs([firm.tier for firm in self.firms])
        self.policy_groups = _runs([(firm.tier, group[firm.name]) for firm in self.firms])
        self.firm = Columns(self.firms)

        self.links = sorted(
            network.links,
            key=lambda x: (x.to_customer, x.seller in network.firms, self.row[x.seller]),
        )
        self.link_row = {link: row for row, link in enumerate(self.links)}
        self.link = Columns(self.links)
        self.seller = indices(self.row[link.seller] for link in self.links)
        self.buyer = indices(self.row[link.buyer] for link in self.links)
        to_firms = sum(not link.to_customer for link in self.links)
        self.to_firms, self.to_customers = slice(0, to_firms), slice(to_firms, len(self.links))
        self.suppliers = slice(count, count + len(network.suppliers))
        self.customers = slice(self.suppliers.stop, len(self.parties))
        self._made: dict[tuple[Any, ...], Any] = {}

    def once(self, make: Callable[..., T], *arguments: Hashable) -> T:
        """What `make(layout, *arguments)` gives. Every chunk shares it, so it must not change."""
        if (key := (make, *arguments)) not in self._made:
            self._made[key] = make(self, *arguments)
        made: T = self._made[key]
        return made

    def _kind(self, firm: FirmSetup) -> Hashable:
        """Firms of one kind can be asked for their orders in one call."""
        plan = self.model.plans.get(firm.name)
        if plan is None or not is_built_in(type(plan.policy)):
            return firm.name if plan else None
        policy, width = plan.policy, plan.figures and plan.figures.rows.shape[1]
        return type(policy) if isinstance(policy, UpTo) else policy, firm.review_every, width

    def firm_row(self, name: str | None) -> int:
        """-1 for any party but a firm."""
        return self.row[name] if name in self.network.firms else -1

    def by_seller(self, weights: Any = 1.0) -> Sum:
        """(L, R) to (F, R)."""
        return Sum(np.where(self.seller < self.count, self.seller, -1), self.count, weights)

    def by_buyer(self, weights: Any = 1.0) -> Sum:
        """(L, R) to (F, R)."""
        return Sum(np.where(self.buyer < self.count, self.buyer, -1), self.count, weights)


def _runs(keys: list[Any]) -> list[slice]:
    runs, start = [], 0
    for _, same in groupby(keys):
        runs.append(slice(start, start := start + len(list(same))))
    return runs
