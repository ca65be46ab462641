"""What a firm expects of its cash, beyond what its effective working capital W already counts.

An order placed today, and not at the next review, is paid for sooner. So it bears on the payment
runs from its own due date to that of the next order. All here follows the mean of demand.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chainsim.core.arithmetic import Array, Indices, ratio
from chainsim.demand.delays import Delay
from chainsim.network.network import LinkSetup
from chainsim.network.terms import Instalment
from chainsim.policies.planning import Planner

_MOST_RUNS = 7  # of those that an order bears on, evenly spread
_USUALLY = 0.95
_ON_TIME = Delay((0,))


def _until(running: Array, periods: Indices) -> Array:
    """A running total, at the end of some periods."""
    return running.take(periods, mode="clip")


@dataclass(frozen=True, eq=False)
class CashOutlook:
    """Arrays by date start at period 0, which holds the past. Others have a row for each period."""

    planner: Planner

    @cached_property
    def _today(self) -> Indices:
        return np.arange(1, self.planner.network.periods + 1)[:, None]

    @cached_property
    def _dates(self) -> Indices:
        firm = self.planner.firm
        longest = max(link.terms.longest + link.order_delay for link in firm.inputs)
        return np.arange(self.planner.network.periods + longest + 2 * firm.review_every + 32)

    def _due(self, part: Instalment, billed: Indices) -> Indices:
        waits = [part.wait(x) for x in billed.tolist()] if part.dates else part.longest
        return np.asarray(billed + np.array(waits))

    def _by_date(self, dates: Indices, amounts: Array) -> Array:
        size = len(self._dates)
        return np.bincount(dates.clip(0, size), amounts, size + 1)[:size].astype(float)

    def _opening(self, link: LinkSetup) -> Array:
        dues, amounts = np.array(link.invoices.opening, dtype=float).reshape(-1, 2).T
        return self._by_date(dues.astype(np.intp), amounts)

    @cached_property
    def _sold(self) -> dict[LinkSetup, Array]:
        """Units by date."""
        demand, later = self.planner.demand, self._dates[:-1]
        return {
            link: np.append(
                0.0,
                np.full(len(later), link.mean_flow)
                if demand.is_steady
                else _until(demand.total([(demand.through(link), 1)]).mean, later),
            )
            for link in self.planner.firm.outputs
        }

    @cached_property
    def _ordered(self) -> Array:
        """By date: at each review, what will be sold until the next."""
        step, dates = self.planner.firm.review_every, self._dates
        sold = np.cumsum(sum(self._sold.values(), np.zeros(len(dates))))
        is_review = (dates > 0) & ((dates - 1) % step == 0)
        return np.asarray(is_review * (_until(sold, dates + step - 1) - _until(sold, dates - 1)))

    @cached_property
    def _bills(self) -> list[tuple[float, Indices]]:
        """For each instalment that it pays: the price in a unit of product, and its due dates."""
        return [
            (x.price * x.share * x.units * part.share, self._due(part, self._dates + x.order_delay))
            for x in self.planner.firm.inputs
            for part in x.terms.parts
        ]

    @cached_property
    def _windows(self) -> tuple[Indices, Indices, Array]:
        """By period and instalment: its due date, and the periods to the next; and its share."""
        prices, dues = (np.array(x).T for x in zip(*self._bills, strict=True))
        today, step = self._today[:, 0], self.planner.firm.review_every
        shares = ratio(prices, prices.sum(), 1 / len(prices))
        return dues[today], dues[today + step] - dues[today], shares

    @property
    def paid_sooner(self) -> Array:
        """By how many periods today's order is due before the next, on average. At least 1."""
        _, lengths, shares = self._windows
        return np.asarray((lengths @ shares).round(9).clip(1.0))

    @cached_property
    def _runs(self) -> Indices:
        """(periods, runs): payment runs, spread as the money that today's order ties up is."""
        firsts, lengths, shares = self._windows
        count = int(np.clip(lengths.sum(axis=1).max(), 1, _MOST_RUNS))
        weights = np.where((lengths @ shares)[:, None] > 0, lengths, 1) * shares
        ends = weights.cumsum(axis=1)
        spots = ends[:, -1:] * (np.arange(count) + 0.5) / count
        parts = (ends[:, None] <= spots[..., None]).sum(axis=2)
        first, before = (np.take_along_axis(x, parts, axis=1) for x in (firsts, ends - weights))
        return np.sort(first + ((spots - before) / shares[parts]).astype(np.intp))

    def _lateness(self, link: LinkSetup) -> Delay:
        customer = self.planner.network.customers.get(link.buyer)
        return customer.lateness if customer else _ON_TIME

    @cached_property
    def _falling_due(self) -> dict[LinkSetup, Array]:
        """Receivables by date."""
        return {
            link: self._opening(link)
            + sum(
                self._by_date(self._due(part, self._dates), link.price * part.share * sold)
                for part in link.terms.parts
            )
            for link, sold in self._sold.items()
        }

    def _billed(self, link: LinkSetup) -> Array:
        """A running total by date."""
        opening = sum(amount for _, amount in link.invoices.opening)
        return np.asarray(opening + link.price * self._sold[link].cumsum())

    def _paid(self, link: LinkSetup, lateness: Delay) -> Array:
        """A running total by date."""
        due, dates = self._falling_due[link].cumsum(), self._dates
        if link.factor and link.factor.always:  # at the next run, if not by a receipt before it
            return np.asarray(self._billed(link) * (dates > 0))
        paid = sum(
            chance * _until(due, dates - late) * (dates > max(late, 0))
            for late, chance in zip(lateness.values, lateness.chances, strict=True)
        )
        return np.asarray(np.minimum(paid, self._billed(link)))

    def _receipts(self) -> Array:
        """What will have come in by each run, less the part that W or today's arrears count."""
        planner, today = self.planner, self._today
        extra = np.zeros(self._runs.shape)
        for link, amounts in self._falling_due.items():
            lag, due = planner.network.lag_of(link.buyer), amounts.cumsum()
            paid = self._paid(link, self._lateness(link))
            counted = np.maximum(_until(due, today + planner.firm.terms - lag), paid[today - 1])
            extra += _until(paid, self._runs - lag) - counted
        return extra

    def _payments(self) -> Array:
        """What will have gone out by each run, less the part that W and today's order count."""
        firm, today, runs, ordered = self.planner.firm, self._today, self._runs, self._ordered
        so_far, seen = ordered.cumsum(), today + firm.terms
        extra = firm.fixed_cost * (runs - today) - firm.unit_price * ordered[today]
        for price, dues in self._bills:
            due = self._by_date(dues, ordered).cumsum()
            extra += price * (_until(due, runs) - np.minimum(_until(due, seen), so_far[today - 1]))
        certain = sum((self._opening(link) for link in firm.inputs), np.zeros(len(self._dates)))
        if firm.schedule.sums:
            certain -= [firm.schedule.net(date) for date in self._dates.tolist()]
        extra += _until(certain.cumsum(), runs) - _until(certain.cumsum(), seen)
        # The cost of making a unit is due in the run after it arrives.
        lag = round(self.planner.mean_wait) + 1
        extra += firm.unit_cost * (_until(so_far, runs - lag) - _until(so_far, today - lag))
        return np.asarray(extra)

    @property
    def beyond_capital(self) -> Array:
        """(periods, runs): the net cash expected after a run, less W - cy and usual arrears."""
        return self._receipts() - self._payments()

    @property
    def usual_arrears(self) -> Array:
        """What is overdue when customers pay as late as they do 1 time in 20."""
        arrears = np.zeros(len(self._today))
        for link, amounts in self._falling_due.items():
            lateness = self._lateness(link)
            late = next(x for x in lateness.values if lateness.chance_within(x) >= _USUALLY)
            if link.to_customer:  # those overdue at the start are paid even by the punctual
                unpaid = amounts.cumsum() - self._paid(link, Delay((late,)))
                arrears += unpaid[: len(arrears)].clip(0.0)
        return arrears

    @property
    def deviation(self) -> Array:
        """Of the net cash at the middle run: from sales still to come, and from lateness."""
        planner, middle = self.planner, self._runs[:, self._runs.shape[1] // 2]
        sales = planner.sales_within(round((middle - self._today[:, 0]).mean()))
        variance = planner.by_period(sales.unit**2 * sales.shape.variance)
        for link, amounts in self._falling_due.items():
            lateness, last = self._lateness(link), middle - planner.network.lag_of(link.buyer)
            for late in range(lateness.values[0], lateness.longest):
                chance = lateness.chance_within(late)
                variance += max(chance * (1 - chance), 0.0) * _until(amounts, last - late) ** 2
        return np.asarray(np.sqrt(variance))

    def sellable(self, link: LinkSetup) -> Array:
        """The invoices that are expected to be open, and not overdue, at the first run."""
        run = self._runs[:, 0] - self.planner.network.lag_of(link.buyer)
        return _until(self._billed(link) - self._falling_due[link].cumsum(), run)
