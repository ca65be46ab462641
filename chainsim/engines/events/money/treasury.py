"""A firm's payment run: finding cash, paying what is due, and using what is left."""

from collections.abc import Callable

from chainsim.books import accounts as acc
from chainsim.books.books import Books
from chainsim.books.invoices import Allocation
from chainsim.core.arithmetic import covers
from chainsim.engines.events.money.discounts import Discounts
from chainsim.engines.events.money.factoring import Factoring
from chainsim.engines.events.money.remittance import remit
from chainsim.engines.events.office import Office
from chainsim.network.network import FirmSetup


class Treasury:
    def __init__(self, office: Office, books: Books, setup: FirmSetup) -> None:
        self._office, self._world, self._limit = office, office.world, setup.line_limit
        self._books, self._ledger, self._payables = books, books.ledger, books.payables
        self.discounts = Discounts(office.world, books, setup)
        rate = setup.factoring_rate
        self._factoring = None if rate is None else Factoring(office, books, setup.outputs, rate)
        self._has_line, self._grace = bool(self._limit or setup.drawn), office.world.network.grace
        self.can_raise_cash = bool(self._limit or self._factoring)
        # As the last run left them.
        self.due = self.overdue = self.past_grace = self.cash_left = 0.0
        self.runs_missed = 0

    def raise_cash(self) -> None:
        """Draw on the line, and then sell invoices, as far as today's run needs."""
        ledger = self._ledger
        need = self._payables.overdue + self._payables.due_in_run(self._world.period)
        if covers(ledger.cash, need) or self._office.is_stopped or self._office.has_failed:
            return
        drawing = min(need - ledger.cash, max(self._limit - ledger.drawn, 0.0))
        ledger.post(acc.CASH, acc.CREDIT_LINE, drawing, "drawing")
        if self._factoring:
            self._factoring.sell(need)

    def pay(self, running_costs: Callable[[], float]) -> None:
        """`running_costs` gives the charges that the firm expects in each coming period."""
        office, ledger, payables, today = (
            self._office,
            self._ledger,
            self._payables,
            self._world.period,
        )
        is_stopped, self.due = office.is_stopped, payables.due_now
        paid: Allocation = []
        for item, amount in payables.ration(0.0 if is_stopped else ledger.cash, self.due):
            self._books.pay(item, amount)
            paid.append((item.invoice, amount))
        payables.end_run()
        discounts: Allocation = []
        if not (is_stopped or office.has_failed):
            if today in self.discounts.offers:
                discounts = self.discounts.take(running_costs(), paid)
            if self._has_line:
                ledger.post(acc.CREDIT_LINE, acc.CASH, min(ledger.cash, ledger.drawn), "repayment")
        remit(office, paid, discounts, (today, self._world.clock.collect))
        self.overdue, self.cash_left = payables.overdue, ledger.cash
        is_excusable = self._grace and self.overdue
        self.past_grace = (
            payables.overdue_since(today - self._grace) if is_excusable else self.overdue
        )
        self.runs_missed = self.runs_missed + 1 if self.past_grace else 0
