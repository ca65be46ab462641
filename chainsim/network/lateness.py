"""How late customers pay, from their invoices, both settled and open."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Array, Flags, Indices, ratio
from chainsim.demand.delays import Delay
from chainsim.tables import Lateness, OpenInvoices
from chainsim.tables.invoices.choice import spelling

_LEANING = 5.0  # the other customers count as this many of a party's own invoices
_HALF_LIFE = 91.0  # days: habits change, so an invoice counts half as much a quarter later
_MOST_HALVINGS = 20
_NEVER = date.max.toordinal()


@dataclass(frozen=True, eq=False)
class PaymentRecord:
    """Invoices, and what was known of them at the end of the day `until`. Days are ordinals."""

    parties: dict[str, int]  # by spelling
    party: Indices
    issued: Indices
    due: Indices
    paid: Indices
    amount: Array
    until: int

    def on(self, day: int) -> "PaymentRecord":
        return replace(self, until=day)

    def rows_of(self, parties: Iterable[str]) -> Flags:
        return np.isin(self.party, [self.parties.get(spelling(name), -1) for name in parties])

    @cached_property
    def is_settled(self) -> Flags:
        return self.paid <= self.until

    @cached_property
    def is_open(self) -> Flags:
        return (self.issued <= self.until) & ~self.is_settled

    @cached_property
    def days(self) -> Indices:
        """Every lateness from the shortest seen to the longest."""
        seen = self._age[self.is_settled]
        return np.arange(seen.min(), seen.max() + 1)

    @property
    def patience(self) -> int:
        """An invoice that is still unpaid this many days after it was due is doubtful."""
        return max(int(self.days[-1]), 1)

    @cached_property
    def is_doubtful(self) -> Flags:
        return self.is_open & (self._age >= self.patience)

    @cached_property
    def _age(self) -> Indices:
        """The days from the due date to payment, or else to `until`."""
        return (np.minimum(self.paid, self.until) - self.due).clip(
            -limits.DURATION, limits.DURATION
        )

    def lateness(self, parties: Collection[str] | None = None) -> Delay:
        """In days and by amount, of everyone or of some parties, who lean on everyone.

        This is Kaplan and Meier's estimate. Slow invoices are the likeliest to be still open, so
        an open one counts as unpaid on each day that it has lasted.
        """
        # One disputed sum does not speak for the rest of the trade.
        usual = self.amount[self.is_settled].mean()
        weights = np.where(self.is_doubtful, np.minimum(self.amount, usual), self.amount)
        weights = weights * self._freshness
        if parties is None:
            chances = _chances(*self._tally(weights))
        else:
            weights = weights * self.rows_of(parties)
            # Scaled to the number of equal invoices that would say as much.
            paid, unpaid = self._tally(weights * weights.sum() / (weights @ weights or 1.0))
            others = _LEANING * self._by_count
            chances = _chances(paid + others, unpaid + others[::-1].cumsum()[::-1])
        return Delay.weighted(zip(self.days.tolist(), chances.tolist(), strict=True))

    @cached_property
    def _freshness(self) -> Array:
        """By the due date, since to go by the day of payment would favour the slow invoices."""
        latest = self.due[self.is_settled].max()
        halvings = ((min(latest, self.until) - self.due) / _HALF_LIFE).clip(0, _MOST_HALVINGS)
        return np.asarray(0.5**halvings * (self.is_settled | self.is_open))

    @cached_property
    def _by_count(self) -> Array:
        """Not by amount, or a new customer would be taken to pay like the largest."""
        return _chances(*self._tally(self._freshness))

    def _tally(self, weights: Array) -> tuple[Array, Array]:
        """For each of `days`: what was paid that late, and what was unpaid that morning."""
        size = len(self.days)

        def by_day(ages: Indices, amounts: Array) -> Array:
            places = (ages - self.days[0]).clip(-1, size) + 1
            return np.asarray(np.bincount(places, amounts, size + 2), dtype=float)

        # The file cannot show the invoices that were paid before its first payment, so those that
        # were overdue by then count only from that day on.
        overdue = self.paid.min() - self.due
        unseen = np.where(overdue > 0, np.minimum(overdue - 1, self._age), self.days[0] - 1)
        unpaid = (by_day(self._age, weights) - by_day(unseen, weights))[::-1].cumsum()[::-1]
        return by_day(self._age, weights * self.is_settled)[1:-1], unpaid[1:-1]


def _chances(paid: Array, unpaid: Array) -> Array:
    """What outlasts every payment is taken to come with the slowest."""
    hazard = ratio(paid, np.maximum(unpaid, paid))
    hazard[-1] = 1.0
    return np.asarray(hazard * np.append(1.0, np.cumprod(1 - hazard[:-1])))


@dataclass(frozen=True)
class RecordedDelay(Delay):
    """A lateness, with what it was found from, so that it can be found again for a past date."""

    record: PaymentRecord = field(kw_only=True, compare=False, repr=False)
    parties: Collection[str] | None = field(kw_only=True, compare=False, repr=False)


def record_of(settled: Lateness, owed: OpenInvoices | None) -> PaymentRecord:
    """A file with no open invoices of its own takes those that are `owed`."""
    invoices, until = settled.invoices, settled.until
    if owed and all(x.paid for x in invoices):
        invoices += owed.items
        # Beyond its last payment, a file of settled invoices may lack those of the open ones' kind.
        until = max(x.paid for x in settled.invoices if x.paid)
    parties: dict[str, int] = {}
    terms = timedelta(settled.usual_terms_days or 0)
    rows = [
        (
            parties.setdefault(spelling(x.party), len(parties)),
            (x.issued or min(x.due - terms, x.paid or until)).toordinal(),
            x.due.toordinal(),
            x.paid.toordinal() if x.paid else _NEVER,
        )
        for x in invoices
    ]
    party, issued, due, paid = np.array(rows, dtype=np.intp).T
    amounts = np.array([x.amount for x in invoices])
    return PaymentRecord(parties, party, issued, due, paid, amounts, until.toordinal())
