"""What is owed to one party, invoice by invoice, with running totals by channel."""

from collections import defaultdict, deque
from collections.abc import Container, Iterator
from itertools import groupby

from chainsim.books.accounts import RECEIVABLES
from chainsim.books.invoices import Allocation, Invoice, OpenItem
from chainsim.core.arithmetic import DUST
from chainsim.network.links import Channel


class Claim:
    """The open invoices of one channel."""

    __slots__ = ("items", "late", "overdue", "owed", "written_off")

    def __init__(self) -> None:
        self.items: dict[Invoice, OpenItem] = {}
        self.late: deque[OpenItem] = deque()  # oldest first
        self.owed = self.overdue = self.written_off = 0.0


class Receivables:
    def __init__(self, archive: list[OpenItem] | None = None) -> None:
        self.claims: defaultdict[Channel, Claim] = defaultdict(Claim)
        self._by_due: defaultdict[int, list[OpenItem]] = defaultdict(list)
        self._failed: set[str] = set()
        self._archive = archive

    def add(self, invoice: Invoice) -> None:
        item, claim = OpenItem(invoice, RECEIVABLES), self.claims[invoice.channel]
        claim.items[invoice] = item
        claim.owed += item.owed
        if invoice.due < 1:
            self._mark_late(item)
        else:
            self._by_due[invoice.due].append(item)
        if self._archive is not None:
            self._archive.append(item)

    def settle(self, invoice: Invoice, amount: float, period: int, means: str) -> None:
        claim = self.claims[invoice.channel]
        item = claim.items[invoice]
        item.settle(period, amount, means)
        if item.owed <= 0:
            del claim.items[invoice]
        claim.owed = claim.owed - amount if claim.items else 0.0
        if item.is_late:
            while claim.late and claim.late[0].owed <= 0:
                claim.late.popleft()
            claim.overdue = claim.overdue - amount if claim.late else 0.0
        if means == "write-off":
            claim.written_off += amount

    def age(self, period: int, debtors: Container[str] | None = None) -> None:
        """What all debtors or some had due in `period`, and have not paid, is now overdue."""
        items = self._by_due.pop(period, [])
        if debtors is not None:
            self._by_due[period] = [x for x in items if x.invoice.channel.debtor not in debtors]
            items = [x for x in items if x.invoice.channel.debtor in debtors]
        for item in items:
            if item.owed > 0 and not item.is_late:
                self._mark_late(item)

    def _mark_late(self, item: OpenItem) -> None:
        claim = self.claims[item.invoice.channel]
        item.is_late = True
        claim.late.append(item)
        claim.overdue += item.owed

    def call_in(self, debtor: str, due: int) -> None:
        """A debtor has failed: all that it owes falls due, and none of it can be counted on."""
        self._failed.add(debtor)
        for channel, claim in self.claims.items():
            if channel.debtor == debtor:
                for item in claim.items.values():
                    if item.due > due:
                        item.due = due
                        self._by_due[due].append(item)

    def falling_due(self, period: int) -> Iterator[OpenItem]:
        """The sound invoices due in a period."""
        for item in self._by_due.get(period, ()):
            if item.owed > 0 and item.invoice.channel.debtor not in self._failed:
                yield item

    def due_within(self, first: int, last: int) -> float:
        total, by_due, failed = 0.0, self._by_due, self._failed
        for period in range(first, last + 1):
            for item in by_due.get(period, ()):
                if not failed or item.invoice.channel.debtor not in failed:
                    total += item.owed
        return total

    def due_dates_from(self, period: int) -> list[int]:
        return sorted(due for due in self._by_due if due >= period)

    def overdue_on(self, channel: Channel) -> float:
        claim = self.claims[channel]
        return claim.owed if channel.debtor in self._failed else claim.overdue

    def oldest_overdue(self, channel: Channel) -> int | None:
        """The due period of the oldest overdue invoice that is more than dust."""
        return next((item.due for item in self.claims[channel].late if item.owed > DUST), None)

    def by_debtor(self) -> tuple[dict[str, float], dict[str, float]]:
        """What each debtor has failed to pay, written off or not; and all that it owes."""
        unpaid: dict[str, float] = {}
        owed: dict[str, float] = {}
        for channel, claim in self.claims.items():
            for sums, amount in (unpaid, claim.overdue), (owed, claim.owed):
                if (amount := amount + claim.written_off) > DUST:
                    sums[channel.debtor] = sums.get(channel.debtor, 0.0) + amount
        return unpaid, owed

    def set_off(self, channel: Channel, credit: float, period: int) -> Allocation:
        """Apply a credit note: to invoices not yet due, newest first, then to the oldest."""

        def turn(item: OpenItem) -> tuple[bool, bool, int, bool, int]:
            invoice, is_late = item.invoice, item.is_late
            is_penalty = not is_late and invoice.memo == "penalty"
            due = item.due if is_late else -item.due
            return is_late, is_penalty, due, not invoice.discount_until, -invoice.raised

        allocation = []
        for _, alike in groupby(sorted(self.claims[channel].items.values(), key=turn), turn):
            if credit > 0:
                items = list(alike)
                owed = sum(item.owed for item in items)
                allocation += [(x.invoice, x.owed * min(credit / owed, 1.0)) for x in items]
                credit -= owed
        for invoice, amount in allocation:
            self.settle(invoice, amount, period, "credit note")
        return allocation
