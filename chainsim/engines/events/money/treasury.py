"""A firm's payment run: finding cash, paying what is due, and using what is left."""

from collections.abc import Callable
from functools import partial
from itertools import chain

from chainsim.books import accounts as acc
from chainsim.books.books import Books
from chainsim.books.invoices import Allocation, Invoice
from chainsim.core.arithmetic import covers
from chainsim.engines.events.money.discounts import Discounts
from chainsim.engines.events.money.factoring import Factoring
from chainsim.engines.events.money.remittance import remit
from chainsim.engines.events.office import Office
from chainsim.network.parties import FirmSetup


def _book_sale(books: Books, invoice: Invoice, face: float, cost: float) -> None:
    books.settle_claims([(invoice, face)], acc.CASH, "factoring", invoice.channel.debtor)
    books.post(acc.FINANCING, acc.CASH, cost, "factoring")


class Treasury:
    def __init__(self, office: Office, books: Books, setup: FirmSetup) -> None:
        self._office, self._world, self._limit = office, office.world, setup.line_limit
        self._books, self._ledger, self._payables = books, books.ledger, books.payables
        self.discounts = Discounts(office.world, books, setup)
        self._factoring = None
        if setup.has_factor:
            self._factoring = Factoring(
                office, books.receivables, setup.outputs, partial(_book_sale, books)
            )
        self._parts: dict[str | None, float] = {}  # of what is due to some payees: what they get
        self._withheld = 0.0
        self._has_line, self._grace = bool(self._limit or setup.drawn), office.world.network.grace
        self.can_raise_cash = bool(self._limit or self._factoring)
        # As the last run left them.
        self.due = self.overdue = self.past_grace = self.cash_left = 0.0
        self.runs_missed = 0

    def falling_due(self) -> tuple[float, dict[str, float]]:
        """All that today's run should pay, and each creditor's part of it."""
        due, due_to = 0.0, dict.fromkeys(self._world.network.creditors[self._office.name], 0.0)
        for item in chain(*self._payables.due_by(self._world.period)):
            due += item.owed
            if item.owed and (payee := item.invoice.channel.payee):
                due_to[payee] += item.owed
        return due, due_to

    def withhold(
        self, ask_caps: Callable[[float, dict[str, float]], dict[str, float]] | None
    ) -> None:
        """Before borrowing: the policy's caps on what each creditor gets in today's run."""
        due, due_to = self.falling_due()
        caps = ask_caps(due, due_to) if ask_caps else {}
        binding = {name: cap for name, cap in caps.items() if not covers(cap, due_to[name])}
        self._parts = {name: cap / due_to[name] for name, cap in binding.items()}
        self._withheld = sum(due_to[name] - cap for name, cap in binding.items())

    def raise_cash(self) -> None:
        """Sell what is always sold. Then draw on the line, and sell more, as the run needs."""
        ledger, factoring = self._ledger, self._factoring
        if self._office.has_failed:
            return
        if factoring and factoring.always:
            factoring.sell_always()
        need = (
            self._payables.overdue + self._payables.due_in_run(self._world.period) - self._withheld
        )
        if (cash := ledger.cash) >= need or covers(cash, need) or self._office.is_stopped:
            return
        drawing = min(need - cash, max(self._limit - ledger.drawn, 0.0))
        ledger.post(acc.CASH, acc.CREDIT_LINE, drawing, "drawing")
        if factoring:
            factoring.sell(lambda: 0.0 if covers(ledger.cash, need) else need - ledger.cash)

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
        for item, amount in payables.ration(
            0.0 if is_stopped else ledger.cash, self.due, self._parts
        ):
            self._books.pay(item, amount)
            paid.append((item.invoice, amount))
        payables.end_run()
        discounts: Allocation = []
        if not (is_stopped or office.has_failed):
            if today in self.discounts.offers:
                discounts = self.discounts.take(running_costs(), paid)
            if self._has_line:
                cash, drawn = ledger.cash, ledger.drawn
                if repaid := cash if cash < drawn else drawn:
                    ledger.post(acc.CREDIT_LINE, acc.CASH, repaid, "repayment")
        if paid:
            remit(office, paid, discounts, (today, self._world.clock.collect))
        self.overdue, self.cash_left = payables.overdue, ledger.cash
        is_excusable = self._grace and self.overdue
        self.past_grace = (
            payables.overdue_since(today - self._grace) if is_excusable else self.overdue
        )
        self.runs_missed = self.runs_missed + 1 if self.past_grace else 0
