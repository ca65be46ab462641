"""What one firm owes, invoice by invoice, and the order in which a payment run settles it."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from itertools import chain, takewhile

from chainsim.books import accounts as acc
from chainsim.books.invoices import Invoice, OpenItem
from chainsim.books.ledger import Ledger
from chainsim.core.arithmetic import covers
from chainsim.network.links import Channel

Shares = list[tuple[OpenItem, float]]


def oldest_first(cash: float, turns: Iterable[Shares]) -> Shares:
    """Share out a sum among bills, a turn at a time and pro rata within one."""
    shares = []
    for turn in turns:
        if cash <= 0:
            break
        total = sum(amount for _, amount in turn)
        part = 1.0 if covers(cash, total) else cash / total
        shares += [(item, amount * part) for item, amount in turn if amount > 0]
        cash -= total
    return shares


def _within(parts: Mapping[str | None, float], dates: list[list[OpenItem]]) -> list[Shares]:
    """What may be paid of each bill. On each channel, the oldest use up its part first."""
    left: dict[Channel, float] = defaultdict(float)
    for item in chain(*dates):
        left[item.invoice.channel] += item.owed * parts.get(item.invoice.channel.payee, 1.0)
    wanted = []
    for date in dates:
        owed: dict[Channel, float] = defaultdict(float)
        for item in date:
            owed[item.invoice.channel] += item.owed
        room = {channel: max(left[channel], 0.0) for channel in owed}
        kept = {x: 1.0 if covers(room[x], y) else room[x] / y for x, y in owed.items()}
        wanted.append([(item, item.owed * kept[item.invoice.channel]) for item in date])
        for channel, amount in owed.items():
            left[channel] -= amount
    return wanted


class Payables:
    """Open bills. Each change is posted, so that the items always sum to their accounts."""

    def __init__(self, ledger: Ledger, archive: list[OpenItem] | None = None) -> None:
        self.items: dict[Invoice, OpenItem] = {}
        self.shared_overdue: dict[Channel, float] = {}  # where a creditor shares the penalty
        self._ledger = ledger
        self._archive = archive
        self._by_due: defaultdict[int, list[OpenItem]] = defaultdict(list)
        self._today: list[OpenItem] = []
        self._late: deque[list[OpenItem]] = deque()  # a list for each due date, oldest first
        self._late_count = 0
        self._is_estate = self._has_priorities = False

    def add(self, invoice: Invoice, account: str) -> bool:
        """Open an item for a bill credited to `account`. True if its due date is a new one."""
        item = self.items[invoice] = OpenItem(invoice, account)
        if self._archive is not None:
            self._archive.append(item)
        if invoice.channel.priority:
            self._has_priorities = True
        if self._is_estate:
            self._mark_late(item)
            self._late[0].append(item)
            return False
        same_date = self._by_due[invoice.due]
        same_date.append(item)
        return len(same_date) == 1

    def settle(self, item: OpenItem, amount: float, against: str, means: str) -> None:
        ledger, invoice = self._ledger, item.invoice
        item.settle(ledger.period, amount, means)
        channel, memo = invoice.channel, f"{means}: {invoice.name}" if invoice.name else means
        ledger.post(item.account, against, amount, memo, channel.creditor or "")
        if item.is_late and channel.penalty_share:
            self.shared_overdue[channel] -= amount
        if item.owed <= 0:
            del self.items[invoice]
            self._late_count -= item.is_late
            if self.shared_overdue and not self._late_count:
                self.shared_overdue.clear()

    def split(self, invoice: Invoice, part: Invoice) -> None:
        """Part of a bill not yet due is now owed to someone else."""
        item = self.items[invoice]
        item.settle(self._ledger.period, part.amount, "factoring")
        if item.owed <= 0:
            del self.items[invoice]
        self.add(part, item.account)

    def mature(self, due: int) -> None:
        self._today = self._by_due.pop(due, [])

    def due_within(self, first: int, last: int) -> float:
        """The bills of those periods, leaving out charges."""
        total, by_due = 0.0, self._by_due
        for period in range(first, last + 1):
            for item in by_due.get(period, ()):
                if item.account is acc.PAYABLES:
                    total += item.owed
        return total

    @property
    def overdue(self) -> float:
        return -self._ledger.balances[acc.OVERDUE] if self._late_count else 0.0

    def overdue_since(self, period: int) -> float:
        """What is unpaid of the bills that fell due by a period. An estate has no time left."""
        recent = takewhile(lambda date: date[0].due > period, reversed(self._late))
        if self._is_estate or not self._late:
            return self.overdue
        old = self.overdue - sum(item.owed for date in recent for item in date)
        return old if self._late[0][0].due <= period else 0.0

    @property
    def due_now(self) -> float:
        total = self.overdue
        for item in self._today:
            total += item.owed
        return total

    def due_in_run(self, period: int) -> float:
        """What a coming run must pay of the bills that fall due in its period."""
        total = 0.0
        for item in self._by_due.get(period, ()):
            total += item.owed
        return total

    def due_by(self, period: int) -> list[list[OpenItem]]:
        """Before a period's run: the bills that it should pay, by due date and oldest first."""
        return [*self._late, self._today or self._by_due.get(period, [])]

    def ration(self, cash: float, due: float, parts: Mapping[str | None, float]) -> Shares:
        """Share out cash: by priority, then oldest due date first, and pro rata within a date.

        `parts` gives, for some payees, the part of what is due to them that may be paid.
        """
        if not parts and (cash >= due or covers(cash, due)):
            items = chain(*self._late, self._today) if self._late else self._today
            return [(item, item.owed) for item in items if item.owed > 0]
        dates = chain(self._late, [self._today])
        if self._is_estate or not (parts or self._has_priorities):
            return oldest_first(cash, ([(x, x.owed) for x in date] for date in dates))
        wanted = _within(parts, list(dates))
        ranks = {item.invoice.channel.priority for date in wanted for item, _ in date}
        return oldest_first(
            cash,
            (
                [bill for bill in date if bill[0].invoice.channel.priority == rank]
                for rank in sorted(ranks, reverse=True)
                for date in wanted
            ),
        )

    def end_run(self) -> None:
        """What is still unpaid of today's bills is now overdue."""
        if self._has_priorities and not self._is_estate:  # a later date can be cleared first
            self._late = deque(date for date in self._late if any(x.owed > 0 for x in date))
        late = self._late
        while late and not self._is_estate and not any(item.owed > 0 for item in late[0]):
            late.popleft()
        unpaid = []
        for item in self._today:
            if item.owed > 0:
                self._mark_late(item)
                unpaid.append(item)
        self._today = []
        if unpaid:
            late.append(unpaid)

    def _mark_late(self, item: OpenItem) -> None:
        channel = item.invoice.channel
        self._ledger.post(item.account, acc.OVERDUE, item.owed, "overdue", channel.creditor or "")
        item.account, item.is_late = acc.OVERDUE, True
        self._late_count += 1
        if channel.penalty_share:
            self.shared_overdue[channel] = self.shared_overdue.get(channel, 0.0) + item.owed

    def accelerate(self, due: int) -> None:
        """In bankruptcy every bill falls due, and all rank equally."""
        for item in self.items.values():
            item.due = min(item.due, due)
            if not item.is_late:
                self._mark_late(item)
        self._late = deque([list(self.items.values())])
        self._by_due.clear()
        self._is_estate = True
