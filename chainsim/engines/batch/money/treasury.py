"""The firms' payment run: finding cash, paying what is due, and using what is left."""

from collections.abc import Callable

import numpy as np

from chainsim.core.arithmetic import Array, Flags, Number, covers, is_zero
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.money.books import Books
from chainsim.engines.batch.money.clearing import net
from chainsim.engines.batch.money.discounts import Discounts
from chainsim.engines.batch.money.factoring import Factoring
from chainsim.engines.batch.money.outsiders import Outsiders
from chainsim.engines.batch.money.withholding import AskCaps, Payees, withhold
from chainsim.engines.streams import Draws


class Treasury:
    def __init__(self, chunk: Chunk, draws: Draws, books: Books, outsiders: Outsiders) -> None:
        self._chunk, self._books, layout = chunk, books, chunk.layout
        self._limit = layout.firm.line_limit
        self._factoring, self.discounts = (
            Factoring(chunk, books, outsiders),
            Discounts(chunk, draws, books),
        )
        # (F, R), as the last run left them.
        self.overdue, self.past_grace, self.cash_left = (chunk.zeros() for _ in range(3))
        # (F + suppliers, R): what each has been paid in this period.
        self.incoming = np.zeros((layout.suppliers.stop, chunk.count))

    def pay(self, running_costs: Callable[[], Number], ask_caps: AskCaps) -> None:
        """Phase 4. `running_costs` gives the charges that each firm expects in a coming period."""
        chunk, books, bills = self._chunk, self._books, self._books.firm_bills
        every = chunk.layout.network.netting_every
        if every and not (chunk.period - 1) % every:
            net(chunk, books)
        need = bills.channels.by_debtor(bills.falling_due(chunk.period)) + books.charges
        if not books.queue.is_empty or chunk.any_failed:
            need += books.queue.by_owner(books.queue.total)
        parts, withheld = None, None
        if chunk.layout.once(Payees).firms:
            parts, withheld = withhold(chunk, books, need, ask_caps)
            need = need - withheld
        stopped = chunk.shocks.stopped(chunk.period)
        is_free = ~chunk.firm_failed if stopped is None else ~(chunk.failed | stopped)[: len(need)]
        self._raise_cash(need, is_free)
        if self.discounts.looks_ahead:
            self.discounts.look_ahead(running_costs())
        means = books.cash if stopped is None else books.cash * ~stopped[: len(need)]
        self._pay_bills(means, need, parts, withheld)
        self.incoming[chunk.layout.suppliers] += self._factoring.to_suppliers
        self.past_grace = self._past_grace()
        books.cash -= np.minimum(means, need)
        # Charges wait a period, and what was charged today for making has not yet.
        books.charges[:] = books.making
        books.making[:] = 0.0
        self.discounts.take_for_firms(is_free, self.incoming)
        if books.has_line:
            repaid = np.minimum(books.cash, books.drawn) * is_free
            books.drawn -= repaid
            books.cash -= repaid
        self.cash_left[:] = books.cash

    def _raise_cash(self, need: Array, is_free: Flags) -> None:
        """Sell what is always sold. Then draw on the line, and sell more, as the run needs."""
        books = self._books
        self._factoring.sell_always()
        if not is_zero(self._limit):
            drawing = np.minimum(need - books.cash, books.credit_room) * (
                is_free & ~covers(books.cash, need)
            )
            books.drawn += drawing
            books.cash += drawing
        self._factoring.sell(need, is_free)

    def _pay_bills(
        self, means: Array, need: Array, parts: Array | None, withheld: Array | None
    ) -> None:
        """By priority, the oldest first, and pro rata within a date. An estate's rank equally."""
        chunk, books, bills, queue = (
            self._chunk,
            self._books,
            self._books.firm_bills,
            self._books.queue,
        )
        paid = bills.falling_due(chunk.period)
        if queue.is_empty and not chunk.any_failed and parts is None and (means >= need).all():
            queue.close(None)  # nothing need pass through the queue
            self.overdue = books.overdue = chunk.zeros()
        else:
            queue.add(slice(0, len(paid)), paid)
            queue.add(books.charge_rows, books.charges)
            estates = chunk.firm_failed if chunk.any_failed else None
            equal = False if estates is None else estates
            wanted = None
            if parts is not None:
                wanted = queue.total.copy()
                wanted[: len(parts)] *= parts
            paid, self.overdue = queue.serve(books.everyone, means, wanted, equal=equal, need=need)
            if withheld is not None:
                self.overdue += withheld
            queue.close(self.overdue, estates)
            books.overdue = self.overdue
        self.incoming[:] = bills.channels.by_payee(paid[: bills.channels.size])
        bills.clear(chunk.period)

    def _past_grace(self) -> Array:
        """What is unpaid of the bills that fell due `grace` ago or more. An estate has no grace."""
        chunk, queue, grace = self._chunk, self._books.queue, self._chunk.layout.network.grace
        if not grace or queue.is_empty:
            return self.overdue
        rows = np.arange(len(queue.total))
        old = queue.by_owner(queue.older(rows, np.full(len(rows), chunk.period - grace)))
        return np.where(chunk.firm_failed, self.overdue, old)
