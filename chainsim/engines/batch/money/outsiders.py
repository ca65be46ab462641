"""What customers and suppliers pay. They pay each bill in full, when its time comes."""

import numpy as np

from chainsim.core.arithmetic import DUST, Array, Flags, Indices
from chainsim.engines.batch.arrays import indices, rows_of
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.money.early_payers import EarlyPayments, OpeningInvoices
from chainsim.engines.batch.money.lateness import Lateness
from chainsim.engines.streams import Draws


class _ByPayDay:
    """Arrears in a ring by the period in which they will be paid: (slots, channels, R)."""

    def __init__(self, lateness: Lateness, count: int) -> None:
        self._lateness, size = lateness, len(lateness.longest)
        self._ring = np.zeros((1 + lateness.longest.max(initial=0), size, count))
        self._cells = np.arange(size * count).reshape(size, count)
        self._total = np.zeros((size, count))

    def take_in(self, due: int, amounts: Array) -> None:
        due = max(due, 1)
        # By lateness, where its slot starts in the flat ring.
        starts = (due + np.arange(len(self._ring))) % len(self._ring) * self._cells.size
        cells = starts.take(self._lateness.of(due), mode="clip") + self._cells
        np.add.at(
            self._ring.reshape(-1), cells.ravel(), np.broadcast_to(amounts, cells.shape).ravel()
        )
        self._total += amounts

    def not_yet(self, period: int) -> Array:
        """What is still not to be paid, once the period's turn has come."""
        today = self._ring[period % len(self._ring)]
        self._total -= today
        today[:] = 0.0
        return self._total


class _ByDueDate:
    """Arrears by due date, for the channels on which a hold or a credit note needs their order.

    A customer with drawn lateness pays out of order. Each date has (channels, R) amounts, and the
    periods in which they will be paid.
    """

    def __init__(self, lateness: Lateness, count: int) -> None:
        self._lateness, self._shape = lateness, (len(lateness.longest), count)
        self.dates: dict[int, tuple[Array, Indices]] = {}  # oldest first

    def take_in(self, due: int, amounts: Array) -> None:
        paid_in = max(due, 1) + self._lateness.of(max(due, 1))
        self.dates[due] = np.zeros(self._shape) + amounts, paid_in

    def not_yet(self, period: int) -> Array:
        waiting = (amounts * (paid_in > period) for amounts, paid_in in self.dates.values())
        return sum(waiting, np.zeros(self._shape))

    def count_paid(self, period: int, is_stopped: Flags) -> None:
        for amounts, paid_in in self.dates.values():
            amounts *= (paid_in > period) | is_stopped
        self.dates = {due: entry for due, entry in self.dates.items() if entry[0].any()}

    def credit(self, due: int, credit: Array) -> Array:
        """Apply credit notes to the arrears of one date, and return what they took."""
        if due not in self.dates:
            return np.zeros(self._shape)
        amounts = self.dates[due][0]
        amounts -= (taken := np.minimum(credit, amounts))
        return taken

    def has_older(self, dates: Indices) -> Flags:
        older = np.zeros(self._shape, dtype=bool)
        for due, (amounts, _) in self.dates.items():
            older |= (amounts > DUST) & (due <= dates)[:, None]
        return older


class Outsiders:
    def __init__(self, chunk: Chunk, draws: Draws, books: Books) -> None:
        self._chunk, self._books, self._bills = chunk, books, books.outside_bills
        network, channels = chunk.layout.network, self._bills.channels
        self._dated = indices(
            row
            for row, x in enumerate(channels.links)
            if x.hold_after is not None or (x.bills_on_order and network.has_failures)
        )
        late = {
            name for name, customer in network.customers.items() if customer.lateness.longest > 0
        }
        rest = np.setdiff1d(
            [row for row, x in enumerate(channels.all) if x.debtor in late], self._dated
        )

        def lateness(rows: Indices) -> Lateness:
            return Lateness(chunk, draws, [channels.all[row].debtor for row in rows])

        self._by_due_date = _ByDueDate(lateness(self._dated), chunk.count)
        self._waiting: list[tuple[slice | Indices, _ByPayDay | _ByDueDate]] = []
        if len(self._dated):
            self._waiting.append((self._dated, self._by_due_date))
        if len(rest):
            self._waiting.append((rows_of(rest), _ByPayDay(lateness(indices(rest)), chunk.count)))
        self.opening = OpeningInvoices(chunk, draws, self._bills)
        self._early = EarlyPayments(chunk, draws, self._bills)
        for due, amounts in channels.overdue_at_start():
            self._bills.arrears[channels.of_suppliers] += amounts[channels.of_suppliers]
            self._fall_due(due, amounts * ~self.opening.has_row[:, None])

    def _fall_due(self, due: int, amounts: Array) -> None:
        customers = self._bills.channels.of_others
        self._bills.arrears[customers] += amounts[customers]
        for rows, arrears in self._waiting:
            arrears.take_in(due, amounts[rows])

    def suppliers_pay(self) -> Array:
        """Phase 6. (suppliers' channels, R): all that is due."""
        bills, rows = self._bills, self._bills.channels.of_suppliers
        paid: Array = bills.arrears[rows] + bills.slot(self._chunk.period)[rows]
        bills.arrears[rows] = 0.0
        bills.clear(self._chunk.period, rows)
        return paid

    def customers_pay(self) -> Array:
        """(their channels, R): a bill is paid after its lateness, and after any payment stop."""
        bills, period, rows = self._bills, self._chunk.period, self._bills.channels.of_others
        stopped = self._chunk.shocks.stopped(period)
        is_stopped = (
            np.zeros((rows.stop, 1), dtype=bool)
            if stopped is None
            else stopped[bills.channels.debtor[rows]]
        )
        self.opening.lift_out()
        self._fall_due(period, bills.slot(period))
        bills.clear(period, rows)
        paid = bills.arrears[rows].copy()
        for waiting, arrears in self._waiting:
            paid[waiting] = (paid[waiting] - arrears.not_yet(period)).clip(0.0)
        if stopped is not None:
            paid *= ~is_stopped
        if len(self._dated):
            self._by_due_date.count_paid(period, is_stopped[self._dated])
        if self._chunk.any_failed:
            self._pay_dividends(paid)
        bills.arrears[rows] -= paid
        self._early.pay(paid, is_stopped)
        self.opening.pay_and_put_back(paid, is_stopped)
        return paid

    def _pay_dividends(self, paid: Array) -> None:
        """A customer that fails pays its `recovery` of all that it owes."""
        bills, rows = self._bills, self._bills.channels.of_others
        if (given := self._chunk.shocks.recoveries(self._chunk.period)) is None:
            return
        recovery, owed = given[bills.channels.debtor[rows]], bills.arrears[rows]
        is_failing = ~np.isnan(recovery)
        np.copyto(paid, owed * np.where(np.isfinite(recovery), recovery, 0.0), where=is_failing)
        lost = np.zeros(bills.arrears.shape)
        lost[rows] = (owed - paid) * is_failing
        self._books.bad_debt += bills.channels.by_creditor(lost)
        np.copyto(owed, paid, where=is_failing)

    def credit(self, against_arrears: Array) -> None:
        """Credit notes, by link, have gone against the oldest arrears."""
        left = against_arrears.copy()
        for due in sorted({*self._by_due_date.dates, *self.opening.overdue_dates()}):
            left[self._dated] -= self._by_due_date.credit(due, left[self._dated])
            self.opening.credit(due, left)

    def has_older(self, rows: Indices, dates: Indices) -> Flags:
        """Whether anything is left of what fell due on some links with a hold, by their dates."""
        places = np.searchsorted(self._dated, rows)
        limits = np.zeros(len(self._dated), dtype=np.intp)
        limits[places] = dates
        older: Flags = self._by_due_date.has_older(limits)[places]
        return older | self.opening.has_older(rows, dates)
