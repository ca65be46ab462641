"""The firms, suppliers, customers and links of a drawn trade, all in their steady state."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from chainsim.core.arithmetic import Array, Indices
from chainsim.drafting.economy.assumptions import PERIOD, Assumptions, in_weeks
from chainsim.drafting.economy.trade import FINAL, Trade
from chainsim.tables import Economy

Keys = dict[str, Any]

_OUTSIDE = "outside"  # sells to sectors that buy from no other


@dataclass(frozen=True, eq=False)
class Parties:
    economy: Economy
    trade: Trade
    assumed: Assumptions

    def keys(self) -> Keys:
        """Those of a scenario."""
        outside = self._outside_links()
        return {
            "periods": self.assumed.periods,
            "period": PERIOD,
            "seed": self.assumed.seed,
            "suppliers": {link["seller"]: {} for link in outside},
            "firms": self._firms(),
            "customers": self._customers(),
            "links": self._links_between_firms() + outside + self._final_links(),
        }

    @cached_property
    def _names(self) -> list[str]:
        """Such as A01_007, for a sector's seventh largest. No other party's ends in a digit."""
        counts = np.bincount(self.trade.sector).tolist()
        return [
            f"{sector}_{rank:0{len(str(count))}}"
            for sector, count in zip(self.economy.sectors, counts, strict=True)
            for rank in range(1, count + 1)
        ]

    @cached_property
    def _between_firms(self) -> tuple[Indices, Indices, Array]:
        trade = self.trade
        kept = trade.buyer != FINAL
        return trade.seller[kept], trade.buyer[kept], trade.amount[kept]

    @cached_property
    def _inputs(self) -> tuple[Indices, Indices, Array, Indices]:
        """Each input's buyer, sector and units; and the input of each link between firms."""
        (seller, buyer, amount), width = self._between_firms, len(self.economy.sectors)
        pairs, of_link = np.unique(buyer * width + self.trade.sector[seller], return_inverse=True)
        buyers = pairs // width
        units = np.bincount(of_link, amount) / self.trade.output[buyers]
        return buyers, pairs % width, units, of_link

    @cached_property
    def _not_critical(self) -> tuple[Indices, Indices, Array]:
        """The buyers, sectors and units of the inputs that can be had outside."""
        buyers, kinds, units, _ = self._inputs
        if (rated := self.economy.criticality) is None:
            return buyers, kinds, units
        kept = rated[kinds, self.trade.sector[buyers]] < self.assumed.critical_from
        return buyers[kept], kinds[kept], units[kept]

    @cached_property
    def _costs(self) -> tuple[Array, Array, Array]:
        """For each unit of a firm's usual sales: its inputs, its other costs, and its overhead."""
        bought = (self.economy.flows.sum(axis=0) / self.economy.output)[self.trade.sector]
        rest = (1 - bought - self.assumed.share("margin")).clip(0)
        overhead = rest * self.assumed.share("overhead")
        return bought, rest - overhead, overhead

    def _firms(self) -> dict[str, Keys]:
        assumed, sector = self.assumed, self.trade.sector
        sales, (bought, added, overhead) = self.trade.output / in_weeks(), self._costs
        stock = sales * self._weeks_of_stock()
        level = stock + (assumed.weeks("lead_time") + 1) * sales - self._seen_before_ordering()
        # The reserves have a stream of their own, so that no flag for them moves a link.
        luck = np.random.default_rng([assumed.seed, 1]).lognormal(
            0, assumed.cash_spread, len(sales)
        )
        # A week's bills are paid before its receipts come in.
        cash = (bought + added + overhead) * sales * (1 + in_weeks(assumed.cash_days) * luck)
        columns = {
            "group": np.array(self.economy.sectors)[sector],
            "cash": cash,
            "inventory": stock,
            "unit_cost": added * (bought > 0),
            "fixed_cost": overhead * sales,
            "capacity": sales * (1 + assumed.share("spare_capacity")),
        }
        alike = {
            "sourcing": "assemble",
            "switch_after": assumed.switch_after,
            "fails_after": assumed.fails_after,
            "recovery": assumed.share("recovery"),
        }
        return {
            name: row | {"policy": {"kind": "base-stock", "level": top}}
            for name, row, top in zip(
                self._names, _rows(columns, alike), level.tolist(), strict=True
            )
        }

    def _weeks_of_stock(self) -> Array:
        """With less than the extra wait for outside goods, their least use would slow a firm."""
        assumed, days, sector = self.assumed, self.economy.stock_days, self.trade.sector
        wanted = np.full(len(sector), assumed.stock_days) if days is None else days[sector]
        weeks, buyers = in_weeks(1) * wanted, self._not_critical[0]
        wait = assumed.weeks("outside_lead_time") - assumed.weeks("lead_time")
        weeks[buyers] = weeks[buyers].clip(wait)
        return weeks

    def _seen_before_ordering(self) -> Array:
        """The week's orders that a firm need not cover, since they come from outside its loop."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        (seller, buyer, amount), count = self._between_firms, len(self.trade.sector)
        graph = csr_array((amount, (seller, buyer)), shape=(count, count))
        _, loop = connected_components(graph, connection="strong")
        return np.bincount(seller, amount * (loop[seller] != loop[buyer]), count) / in_weeks()

    def _steady(self, terms: str | float) -> Keys:
        return {"price": 1.0, "terms": terms, "open_invoices": "steady"}

    def _supply(self) -> Keys:
        pipeline = {"lead_time": self.assumed.lead_time, "open_shipments": "steady"}
        return self._steady(self.assumed.terms) | pipeline

    def _links_between_firms(self) -> list[Keys]:
        (seller, buyer, amount), (_, kinds, units, of_link) = self._between_firms, self._inputs
        names = np.array(self._names, dtype=object)
        columns = {
            "seller": names[seller],
            "buyer": names[buyer],
            "input": np.array(self.economy.sectors, dtype=object)[kinds[of_link]],
            "units": units[of_link],
            "share": amount / np.bincount(of_link, amount)[of_link],
        }
        return _rows(columns, self._supply())

    def _outside_links(self) -> list[Keys]:
        """A last resort for each input that is not critical, and a source for firms with none."""
        assumed, (buyers, kinds, units) = self.assumed, self._not_critical
        names, sectors = (np.array(x, dtype=object) for x in (self._names, self.economy.sectors))
        columns = {
            "seller": (sectors + f" {_OUTSIDE}")[kinds],
            "buyer": names[buyers],
            "input": sectors[kinds],
            "units": units,
        }
        last_resort = {
            "share": 0.0,
            "price": 1 + assumed.share("outside_premium"),
            "terms": assumed.terms,
            "lead_time": assumed.outside_lead_time,
        }
        bought, added, _ = self._costs
        alone = {"buyer": names[bought == 0], "price": added[bought == 0]}
        return _rows(columns, last_resort) + _rows(alone, {"seller": _OUTSIDE} | self._supply())

    @cached_property
    def _final(self) -> tuple[Indices, Indices, Array, Array]:
        """Each seller to final demand, its sector and its amount; and each sector's total."""
        trade = self.trade
        seller, amount = trade.seller[trade.buyer == FINAL], trade.amount[trade.buyer == FINAL]
        sector = trade.sector[seller]
        totals = np.bincount(sector, amount, len(self.economy.sectors))
        return seller, sector, amount, np.asarray(totals, float)

    def _customer_names(self) -> list[str]:
        return [f"{sector} final demand" for sector in self.economy.sectors]

    def _customers(self) -> dict[str, Keys]:
        spread, means = self.assumed.share("demand_sd"), (self._final[3] / in_weeks()).tolist()
        return {
            name: {
                "demand": {"kind": "gamma", "mean": mean, "sd": spread * mean}
                if spread
                else {"kind": "constant", "mean": mean},
                "shortage": "lost",
            }
            for name, mean in zip(self._customer_names(), means, strict=True)
            if mean
        }

    def _final_links(self) -> list[Keys]:
        seller, sector, amount, totals = self._final
        columns = {
            "seller": np.array(self._names, dtype=object)[seller],
            "buyer": np.array(self._customer_names(), dtype=object)[sector],
            "share": amount / totals[sector],
        }
        return _rows(columns, self._steady(self.assumed.final_terms))


def _rows(columns: Keys, alike: Keys) -> list[Keys]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [alike | dict(zip(columns, row, strict=True)) for row in rows]
