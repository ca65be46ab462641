"""Customers with `pays_early`: bills paid before they are due, and opening invoices one by one."""

import numpy as np

from chainsim.core.arithmetic import DUST, Array, Flags, Indices, Number, ratio
from chainsim.engines.batch.arrays import Sum, indices, rows_of
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.money.bills import Bills
from chainsim.engines.batch.money.lateness import Lateness
from chainsim.engines.streams import Draws


class EarlyPayments:
    """One draw serves a due date. Once its day has come, whatever is billed for it is paid."""

    def __init__(self, chunk: Chunk, draws: Draws, bills: Bills) -> None:
        self._chunk, self._bills, customers = chunk, bills, chunk.layout.network.customers
        earliest = {name: x.lateness.values[0] for name, x in customers.items()}
        debtors = {
            n: x.debtor for n, x in enumerate(bills.channels.all) if earliest.get(x.debtor, 0) < 0
        }
        self._rows = rows_of(debtors)
        self._lateness = Lateness(chunk, draws, list(debtors.values()))
        self._reach = min(max((-earliest[x] for x in debtors.values()), default=0), bills.slots - 1)
        self._pay_days: dict[int, Indices] = {}  # (rows, R), by due date

    def pay(self, paid: Array, is_stopped: Flags) -> None:
        """Add to `paid`, (C, R), what is paid today of the bills that are not yet due."""
        if not self._reach:
            return
        bills, period, rows = self._bills, self._chunk.period, self._rows
        self._pay_days.pop(period, None)
        today = np.where(is_stopped[rows], np.iinfo(np.int32).min, period).astype(np.int32)
        total = np.zeros((len(today), self._chunk.count))
        for due in range(period + 1, period + self._reach + 1):
            if due not in self._pay_days:
                self._pay_days[due] = (due + self._lateness.of(due)).astype(np.int32)
            owed = bills.slot(due)[rows]
            if bills.channels.has_offers:  # those wait for the day of their discount
                owed = owed - bills.with_open_discount(period, due)[rows]
            amounts = owed * (self._pay_days[due] <= today)
            bills.slot(due)[rows] -= amounts
            total += amounts
        bills.pending[rows] -= total
        paid[rows] += total


class OpeningInvoices:
    """Each has a pay day of its own, so each is a row here: (invoices, R).

    They lie among the other bills, where they count for limits and forecasts and can be sold. They
    are lifted out while the others are paid. A lot is those of one channel and due date.
    """

    def __init__(self, chunk: Chunk, draws: Draws, bills: Bills) -> None:
        self._chunk, self._bills, channels = chunk, bills, bills.channels
        rows = [(channels.row[x], due, amount) for x in draws.pay_days for due, amount in x.opening]
        lots: dict[tuple[int, int], int] = {}
        self._lot = indices(lots.setdefault(row[:2], len(lots)) for row in rows)
        self._row, self._due = (indices(lot[place] for lot in lots) for place in (0, 1))
        self._by_lot, self._by_channel = Sum(self._lot, len(lots)), Sum(self._row, channels.size)
        self.has_row = np.isin(np.arange(channels.size), self._row)
        self._amounts = np.array([x for *_, x in rows])[:, None] * np.ones(chunk.count)
        self._lots = self._by_lot(self._amounts)
        days = np.concatenate([x.T for x in draws.pay_days.values()] or [self._amounts]).ravel()
        # The cells of `_amounts` in the order of payment, so that a day touches only its own.
        days = days.clip(0, np.iinfo(np.int16).max).astype(np.int16)
        self._cells, self._ends = np.argsort(days, kind="stable"), np.bincount(days).cumsum()
        self._taken, self._held_up = 0, self._cells[:0]
        self._fallen = 0  # the last period whose bills have fallen due
        self._posted: tuple[Number, Array] | None = None  # by channel: not yet due, and overdue
        if rows:
            bills.arrears += self._by_channel(self._lots * (self._due < 1)[:, None])

    def _changed(self) -> None:
        self._lots, self._posted = self._by_lot(self._amounts), None

    def lift_out(self) -> None:
        if not len(self._lot):
            return
        chunk, bills, ahead = self._chunk, self._bills, np.flatnonzero(self._due > self._fallen)
        if chunk.any_failed:  # a failed customer's bills are all in arrears, and stay there
            self._amounts *= ~chunk.failed[bills.channels.debtor[self._row[self._lot]]]
            self._changed()
            # Within a date, a credit note reaches the opening invoices last.
            left = self._lots.copy()
            left[ahead] = np.minimum(left[ahead], bills.block[self._places(ahead)])
            self._amounts *= ratio(left, self._lots)[self._lot]
            self._changed()
        self._add(np.subtract)

    def pay_and_put_back(self, paid: Array, is_stopped: Flags) -> None:
        if not len(self._lot):
            return
        self._fallen = self._chunk.period
        end = self._ends[min(self._fallen, len(self._ends) - 1)]
        cells = np.append(self._held_up, self._cells[self._taken : end])
        invoices, replications = np.divmod(cells, self._chunk.count)
        channels = self._row[self._lot[invoices]]
        pays = ~np.broadcast_to(is_stopped, paid.shape)[channels, replications]
        self._taken, self._held_up = end, cells[~pays]
        cell = invoices[pays], replications[pays]
        np.add.at(paid, (channels[pays], cell[1]), self._amounts[cell])
        self._amounts[cell] = 0.0
        self._changed()
        self._add(np.add)

    def _places(self, lots: Indices) -> tuple[Indices, Indices]:
        return self._due[lots] % self._bills.slots, self._row[lots]

    def _add(self, add: np.ufunc) -> None:
        """Add the lots to the bills, or subtract them."""
        bills, is_ahead = self._bills, self._due > self._fallen
        if self._posted is None:
            pending = self._by_channel(self._lots * is_ahead[:, None]) if is_ahead.any() else 0.0
            self._posted = pending, self._by_channel(self._lots) - pending
        places = self._places(np.flatnonzero(is_ahead))
        bills.block[places] = add(bills.block[places], self._lots[is_ahead])
        for total, own in zip((bills.pending, bills.arrears), self._posted, strict=True):
            add(total, own, out=total)

    def sold(self, due: int, rows: Indices, fraction: Array) -> None:
        """A part, (rows, R), of what some channels had falling due on a date has been sold."""
        if len(self._lot):
            kept = np.ones(self._bills.arrears.shape)
            kept[rows] -= fraction
            invoices = np.flatnonzero(self._due[self._lot] == due)
            self._amounts[invoices] *= kept[self._row[self._lot[invoices]]]
            self._changed()

    def overdue_dates(self) -> list[int]:
        return list(self._due[self._due <= self._fallen].tolist())

    def credit(self, due: int, credit: Array) -> None:
        """Apply credit notes, (links, R), to the arrears of one date, and reduce them by that."""
        lots = np.flatnonzero(self._due == due)
        if len(lots):
            taken = np.zeros(self._lots.shape)
            taken[lots] = np.minimum(self._lots[lots], credit[self._row[lots]])
            credit[self._row[lots]] -= taken[lots]
            self._amounts *= 1 - ratio(taken, self._lots)[self._lot]
            self._changed()

    def has_older(self, rows: Indices, dates: Indices) -> Flags | bool:
        """Whether anything is left of what fell due on some links by their dates."""
        if not len(self._lot):
            return False
        latest = np.full(self._bills.channels.size, np.iinfo(np.intp).min)
        latest[rows] = dates
        is_old = (self._due <= latest[self._row])[:, None]
        older: Flags = self._by_channel(self._lots * is_old)[rows] > DUST
        return older
