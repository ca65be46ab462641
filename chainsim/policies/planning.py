"""A firm's levels for every period: the paper's (18), (31) and Proposition 6."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b
from itertools import product

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Array, Number, ratio
from chainsim.core.errors import InputError
from chainsim.demand.delays import Delay
from chainsim.network.links import LinkSetup
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup
from chainsim.policies.end_demand import EndDemand, Mixture, Total, scaled
from chainsim.policies.policy import Thresholds

Leads = list[tuple[float, int]]  # shares of an order, each with its lead time

_MOST_REVIEWS = 400


def critical_ratio(holding: float, backorder: float, price: float, money_cost: Number) -> Number:
    """(b - kc) / (b + h), the paper's (18), where money costs k a period."""
    return (backorder - money_cost * price) / (backorder + holding)


def kinks(sales: Total) -> tuple[Array, Array, Array]:
    """F(mu), a' and a'' of Proposition 6, for the revenue that comes in before a bill is due."""
    below, loss = sales.cdf(sales.mean), sales.loss(sales.mean)
    return below, ratio(loss, below), ratio(loss, 1 - below)


def check_costs(shortage_cost: float, seller: FirmSetup, holder: FirmSetup) -> None:
    """Refuse costs that leave no best level for what one firm holds and another, or it, sells."""
    forgone = seller.interest_rate * seller.unit_price
    if shortage_cost <= forgone:
        raise InputError(
            "the base-stock level would be minus infinity, as running short costs no more "
            f"than the interest on a unit ({forgone:g}); give a higher `backorder_cost`"
            + f" to {seller.name!r}"
            * (seller is not holder)
        )
    if holder.holding_cost + holder.interest_rate * holder.unit_price <= 1e-15 * shortage_cost:
        raise InputError(
            "the base-stock level would be infinite, as stock costs nothing to keep; "
            "give a `holding_cost` or an `interest_rate`"
            + f" to {holder.name!r}"
            * (seller is not holder)
        )


def _unseen(link: LinkSetup, periods: int) -> int:
    """A firm has seen this period's orders from other firms, unless they come late."""
    return periods if link.to_customer or link.is_deferred else periods - 1


def _wait_for(links: Sequence[LinkSetup]) -> Delay:
    """From an order to its arrival, on one of some links by their shares."""
    return Delay.weighted(
        (link.order_delay + value, link.share * chance)
        for link in links
        for value, chance in zip(link.lead_time.values, link.lead_time.chances, strict=True)
    )


@dataclass(frozen=True, eq=False)
class Planner:
    firm: FirmSetup
    demand: EndDemand
    network: Network

    def _in_time(self, link: LinkSetup) -> int:
        """How many periods from now a receipt on a link can come, and help pay today's order."""
        return self.firm.terms - self.network.lag_of(link.buyer)

    @cached_property
    def sales(self) -> Total:
        """Revenue from orders still to come that is collected before today's order is due."""
        return self.sales_within(self.firm.terms)

    def sales_within(self, ahead: int) -> Total:
        """Revenue from orders still to come that is due in time for a later payment run."""
        lag = self.network.lag_of
        return self.demand.total(
            [
                (self.demand.sold_through(link), periods)
                for link in self.firm.outputs
                if (periods := _unseen(link, ahead - lag(link.buyer) + 1 - link.terms.net)) > 0
            ]
        )

    def sold_over(self, periods: int) -> Total:
        """The units of end demand over the coming periods."""
        return self.demand.total((self.demand.through(x), periods) for x in self.firm.outputs)

    def by_period(self, values: Number) -> Array:
        """Values for the whole run, from those up to the period when demand settles."""
        known = np.broadcast_to(values, self.demand.periods)
        return np.concatenate([known, np.full(self.network.periods - len(known), known[-1])])

    def table(self, levels: Thresholds) -> Array:
        """A row for each period. Levels that never change take up one row's memory."""
        if all(type(level) is float for level in levels):
            return np.broadcast_to(np.array(levels), (self.network.periods, len(levels)))
        return np.column_stack([self.by_period(level) for level in levels])

    def foreseen(self) -> Array:
        """By period, the part of W that is in no book yet: sales to come, and scheduled sums."""
        periods, terms = self.network.periods, self.firm.terms
        cash = self._sales_by_due_date()
        if self.firm.schedule.sums:
            so_far = np.cumsum([self.firm.schedule.net(x) for x in range(1, periods + terms + 1)])
            cash = cash + so_far[terms:] - so_far[:periods]
        return cash

    def _sales_by_due_date(self) -> Array:
        today = np.arange(1, self.network.periods + 1)
        alike = defaultdict(list)
        for link in self.firm.outputs:
            for part in link.terms.parts:
                kind = part.dates or part.longest, self._in_time(link), _unseen(link, 0)
                alike[kind].append((link, part.share))
        sales = np.zeros(len(today))
        for (waits, in_time, seen), shares in alike.items():
            if isinstance(waits, int):
                if (count := in_time + 1 - waits + seen) > 0:
                    sales += self._revenue(shares, count)
                continue
            dues = [x + waits.wait(x) for x in range(1, len(today) + max(in_time, 0) + 1)]
            # Later invoices are never due sooner, so those that count are the next few periods'.
            counts = np.searchsorted(dues, today + in_time, "right") - (today - 1) + seen
            for count in np.unique(counts[counts > 0]).tolist():
                sales += self._revenue(shares, count) * (counts == count)
        return sales

    def _revenue(self, shares: list[tuple[LinkSetup, float]], periods: int) -> Number:
        """The mean of some shares of the revenue on links, over the coming periods."""
        if self.demand.is_steady:  # which spares a large network from tracing every customer
            return periods * sum(link.price * link.mean_flow * share for link, share in shares)
        stretches = ((scaled(self.demand.sold_through(x), share), periods) for x, share in shares)
        return self.by_period(self.demand.total(stretches).mean)

    @cached_property
    def cover(self) -> Mixture:
        """The paper's F: demand from the order to its goods' arrival, and over one review."""
        return self.cover_over(self.firm.review_every)

    def cover_over(self, periods: int) -> Mixture:
        """Demand from the order to its goods' arrival, and over some periods more."""
        return self._mixture(*self._leads, periods)

    @cached_property
    def mean_wait(self) -> float:
        """The periods from an order to its goods' arrival."""
        cases = zip(*self._leads, strict=True)
        return sum(chance * share * lead for leads, chance in cases for share, lead in leads)

    @property
    def periods_covered(self) -> float:
        """How many periods of its demand F holds, on average."""
        outputs = self.firm.outputs
        flows = [link.mean_flow for link in outputs]
        seen = np.average(
            [_unseen(x, 0) for x in outputs] or 0, weights=flows if any(flows) else None
        )
        return self.mean_wait + self.firm.review_every + float(seen)

    @cached_property
    def _leads(self) -> tuple[list[Leads], Sequence[float]]:
        """Each way in which an order can arrive, and its chance."""
        inputs = self.firm.inputs
        if self.firm.assembles:
            lead = Delay.slowest_of(dict.fromkeys(map(_wait_for, self.firm.by_input)))
        elif any(link.lead_time.is_random for link in inputs):
            lead = _wait_for(inputs)
        else:
            leads = [(x.share, x.order_delay + x.lead_time.longest) for x in inputs]
            return [leads], [1.0]
        return [[(1.0, value)] for value in lead.values], lead.chances

    def _mixture(self, leads: list[Leads], chances: Sequence[float], after: int) -> Mixture:
        """Over the lead times, and over the firm's reviews until its buyers' reviews repeat."""
        step, cycle = self.firm.review_every, self.demand.cycles[self.firm.name]
        reviews = range(0, min(cycle, step * _MOST_REVIEWS), step)
        if (size := len(leads) * len(reviews) * self.demand.periods) > limits.PLAN_SIZE:
            raise InputError(
                f"planning for {len(leads) * len(reviews):,} lead times and reviews in each of "
                f"{self.demand.periods:,} periods is {size:,} cases, past the limit of "
                f"{limits.PLAN_SIZE:,}; give the policy a `level`, or use fewer `periods`"
            )
        parts: dict[bytes, Total] = {}
        weights: dict[bytes, float] = defaultdict(float)
        for (lead, chance), today in product(zip(leads, chances, strict=True), reviews):
            total = self._over(lead, today, after)
            key = blake2b(total.mean.tobytes() + total.shape.variance.tobytes()).digest()
            parts.setdefault(key, total)
            weights[key] += chance / len(reviews)
        return Mixture(list(parts.values()), list(weights.values()))

    def _over(self, leads: Leads, today: int, after: int) -> Total:
        return self.demand.total(
            (scaled(weights, share), periods)
            for link in self.firm.outputs
            for share, lead in leads
            for weights, periods in self.demand.ordered_on(
                link, today, today + _unseen(link, lead + after)
            )
        )

    @cached_property
    def shortage_cost(self) -> float:
        """The paper's b. A lost sale also loses its margin."""
        firm = self.firm
        if not any(link.loses_sales for link in firm.outputs):
            return firm.backorder_cost
        flows = [link.mean_flow for link in firm.outputs]
        margins = [link.loses_sales * (link.price - firm.unit_price) for link in firm.outputs]
        margin = np.average(margins, weights=flows if any(flows) else None)
        return firm.backorder_cost + float(margin)

    def _level(self, money_cost: Number) -> Array:
        firm = self.firm
        chance = critical_ratio(firm.holding_cost, self.shortage_cost, firm.unit_price, money_cost)
        return self.cover.quantile(chance)

    @cached_property
    def base_stock(self) -> Array:
        """S, where the only cost of money is the interest forgone."""
        firm = self.firm
        check_costs(self.shortage_cost, firm, firm)
        return self._level(firm.interest_rate)

    def two_pieces(self) -> Thresholds:
        """(d, S)."""
        top = self.base_stock
        floor = np.minimum(self._level(self.firm.default_penalty), top)
        return Thresholds(floor, floor, 0.0, 0.0, top)

    def three_pieces(self) -> Thresholds:
        """(d, a, S). With no uncertain sales to wait for, this is (d, S)."""
        simple = self.two_pieces()
        uncertain = self.sales.shape.variance > 0
        if not uncertain.any():
            return simple
        below, cushion, stretch = kinks(self.sales)
        interest, penalty = self.firm.interest_rate, self.firm.default_penalty
        middle = np.minimum(self._level((penalty - interest) * below + interest), simple.base_stock)
        middle = np.where(uncertain, middle, simple.default_level)
        return Thresholds(simple.default_level, middle, cushion, stretch, simple.base_stock)
