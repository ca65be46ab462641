"""A scenario's opening invoices, and the lateness that files of invoices show."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from chainsim.core import limits
from chainsim.core.errors import InputError, at, listing
from chainsim.core.numerals import counted, number
from chainsim.demand.delays import Delay
from chainsim.network.delays import filed_delay
from chainsim.network.lateness import PaymentRecord, record_of
from chainsim.network.terms import Terms
from chainsim.network.values import Reader
from chainsim.scenario.delays import SettledInvoices
from chainsim.scenario.parts import Link, OpenInvoice
from chainsim.scenario.units import Calendar
from chainsim.tables import (
    InvoiceFile,
    Lateness,
    OpenInvoices,
    read_lateness,
    read_open_invoices,
)
from chainsim.tables.invoices.choice import absent, whole


@dataclass
class InvoiceReader:
    reader: Reader
    # The open invoices that bear on a customer's lateness, by the key of that lateness.
    _owed: dict[str, OpenInvoices] = field(default_factory=dict)
    _records: dict[tuple[str, str], PaymentRecord] = field(default_factory=dict)
    # By file and part of it: the parties with open invoices that no link has taken so far.
    _unclaimed: dict[tuple[str, str], set[str]] = field(default_factory=dict)

    def delay(self, key: str, value: Any, is_signed: bool = False) -> Delay:
        """One that a file of settled invoices shows, or else any other."""
        if not isinstance(value, SettledInvoices):
            return self.reader.delay(key, value, is_signed)
        with at(key):
            settled = read_lateness(value, self.reader.folder)
            record = self._record(value, settled, self._owed.get(key))
            self.reader.note_file(key, value, settled.reading)
            self._note_absent(key, value, record.parties, "its lateness is the others'")
            return filed_delay(value, settled, record, self.reader.calendar, is_signed)

    def note_unclaimed(self) -> None:
        """Call once every link has taken its own."""
        for (file, _), parties in self._unclaimed.items():
            if names := listing(sorted(parties)):
                self.reader.note(file, f"no link takes the open invoices of {names}.")

    def open_invoices(
        self, key: str, link: Link, terms: Terms, flow: float
    ) -> tuple[tuple[int, float], ...]:
        """Due periods and amounts, oldest first. `flow` is the link's mean units a period."""
        written: Any = link.open_invoices
        if written == "steady":
            return terms.steady(link.price * flow)
        if isinstance(written, InvoiceFile):
            with at(key):
                pairs = self._filed_invoices(key, written, link.buyer)
        elif len(written) > limits.DURATION and not isinstance(written[0], OpenInvoice):
            raise InputError(f"{key}: the list is past the limit of {limits.DURATION:,} periods")
        else:
            pairs = [
                (self.reader.due(key, item.due), item.amount)
                if isinstance(item, OpenInvoice)
                else (due, item)
                for due, item in enumerate(written, 1)
            ]
        pairs = sorted((due, float(amount)) for due, amount in pairs if amount > 0)
        return tuple(
            pairs if link.doubtful_after is None else self._sound(key, link.doubtful_after, pairs)
        )

    def _sound(
        self, key: str, patience: float | str, pairs: list[tuple[int, float]]
    ) -> list[tuple[int, float]]:
        """Leave out the doubtful invoices, and say so."""
        oldest = 1 - self.reader.duration(key, patience, limited=False)
        if doubtful := [amount for due, amount in pairs if due < oldest]:
            self.reader.note(
                key,
                f"doubtful, and not counted on: {counted(len(doubtful), 'invoice')} of "
                f"{number(sum(doubtful))} in all, overdue for more than {patience}"
                f"{'' if isinstance(patience, str) else ' periods'}.",
            )
        return pairs[len(doubtful) :]

    def _record(
        self, source: InvoiceFile, settled: Lateness, owed: OpenInvoices | None
    ) -> PaymentRecord:
        """One for all the parties of a file."""
        files = repr(whole(source)), owed.report if owed else ""
        if files not in self._records:
            self._records[files] = record_of(settled, owed)
        return self._records[files]

    def _note_absent(self, key: str, source: InvoiceFile, known: Iterable[str], so: str) -> None:
        if names := absent(source, known):
            self.reader.note(
                key, f"{source.file} has no party {listing(map(repr, names))}, so {so}."
            )

    def _filed_invoices(
        self, key: str, written: InvoiceFile, buyer: str
    ) -> list[tuple[int, float]]:
        eve = (
            self.reader.calendar.start - timedelta(days=1)
            if self.reader.calendar.is_dated
            else None
        )
        ledger = read_open_invoices(whole(written), self.reader.folder, eve)
        found = read_open_invoices(written, self.reader.folder, eve)
        self.reader.note_file(key, written, ledger.reading)
        self._note_absent(key, written, ledger.parties, "nothing is open on its account")
        self._owed[f"customers.{buyer}.lateness"] = ledger
        part = written.file, f"{written.sheet} {written.where}"
        if part not in self._unclaimed:
            self._unclaimed[part] = {item.party for item in ledger.items}
        self._unclaimed[part] -= {item.party for item in found.items}
        calendar = self.reader.calendar
        if eve is None:
            calendar = Calendar(calendar.period_days, found.as_of + timedelta(days=1))
        elif abs((found.as_of - eve).days) > 1:
            self.reader.note(
                key, f"the file is as of {found.as_of}, but `start` is {calendar.start}."
            )
        reach = limits.DURATION
        pairs = [(max(calendar.period_of(item.due), -reach), item.amount) for item in found.items]
        if any(due > reach for due, _ in pairs):
            raise InputError(f"an invoice falls due past the limit of {reach:,} periods")
        return pairs
