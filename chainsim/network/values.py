"""Turning written values into numbers, with the key at fault in every error and note."""

import math
import os
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any

from chainsim.core import limits
from chainsim.core.errors import InputError, at, listing
from chainsim.demand.delays import Delay
from chainsim.network.delays import drawn_delay, filed_delay
from chainsim.network.file_notes import FileNotes
from chainsim.scenario.delays import DrawnDelay, SettledInvoices
from chainsim.scenario.parts import Link, OpenInvoice
from chainsim.scenario.units import Calendar, Span, Terms, parse_rate, parse_span, parse_terms
from chainsim.tables import InvoiceFile, Reading, TableFile, read_open_invoices


@dataclass
class Reader:
    calendar: Calendar
    folder: Path
    is_dated: bool  # the scenario says when it starts
    _notes: dict[str, list[str]] = field(default_factory=dict)
    _files: FileNotes = field(default_factory=FileNotes)

    def note(self, key: str, text: str) -> None:
        self._notes.setdefault(text, []).append(key)

    def note_file(self, key: str, source: TableFile, reading: Reading, more: str = "") -> None:
        """`more` is what else there is to say of this party's rows."""
        self._files.add(key, source, reading, more)

    def notes(self) -> tuple[str, ...]:
        others = ((keys, text) for text, keys in self._notes.items())
        # Notes get passed on, so they name files as the scenario does.
        folder = f"{self.folder}{os.sep}" if self.folder.name else ""
        return tuple(
            f"{listing(keys)}: {text.replace(folder, '')}"
            for keys, text in (*self._files.notes(), *others)
        )

    def rate(self, key: str, value: float | str) -> float:
        if not isinstance(value, str):
            return float(value)
        with at(key):
            return self.calendar.rate(value)

    def unit_rate(self, key: str, value: float | str, unit_price: float) -> float:
        """A cost for each unit and period, which as a percentage is of the unit's price."""
        return self.rate(key, value) * (unit_price if parse_rate(value).is_percent else 1)

    def duration(self, key: str, value: float | str, limited: bool = True) -> int:
        with at(key):
            span = parse_span(value)
            if limited:
                self.calendar.whole_periods(span)
            return self._rounded_up(key, span)

    def moment(self, key: str, value: int | str, limited: bool = True) -> int:
        """A period by its number, or the one in which a time from the start runs out."""
        return max(self.duration(key, value, limited), 1) if isinstance(value, str) else value

    def _rounded_up(self, key: str, span: Span) -> int:
        exact = self.calendar.periods(span)
        whole = math.ceil(exact - 1e-9)
        if whole - exact > 1e-9:
            written = f"{span.count:.4g} days is " if span.in_days else ""
            self.note(key, f"{written}{exact:.4g} periods, rounded up to {whole}.")
        return whole

    def terms(self, key: str, value: float | str) -> Terms:
        with at(key):
            terms = self.calendar.terms(value)
        net, _, early = parse_terms(value)
        self._rounded_up(key, net)
        if terms.discount:
            self._rounded_up(key, early)
            self.note(key, f"{value}: {discount_sentence(terms, self.calendar)}")
        return terms

    def delay(self, key: str, value: Any) -> Delay:
        if not isinstance(value, DrawnDelay | SettledInvoices):
            return Delay((self.duration(key, value),))
        with at(key):
            if isinstance(value, SettledInvoices):
                delay, reading = filed_delay(value, self.calendar, self.folder)
                self.note_file(key, value, reading)
                return delay
            if value.kind in ("normal", "gamma"):
                self.note(key, "each draw is rounded up to whole periods.")
            return drawn_delay(value, self.calendar)

    def open_invoices(
        self, key: str, link: Link, terms: Terms, flow: float
    ) -> tuple[tuple[int, float], ...]:
        """Due periods and amounts, oldest first. `flow` is the link's mean units a period."""
        written: Any = link.open_invoices
        if written == "steady":
            pairs = [(due, link.price * flow) for due in range(1, terms.net + 1)]
        elif isinstance(written, InvoiceFile):
            with at(key):
                pairs = self._filed_invoices(key, written)
        elif len(written) > limits.DURATION and not isinstance(written[0], OpenInvoice):
            raise InputError(f"{key}: the list is past the limit of {limits.DURATION:,} periods")
        else:
            pairs = [
                (item.due, item.amount) if isinstance(item, OpenInvoice) else (due, item)
                for due, item in enumerate(written, 1)
            ]
        return tuple(sorted((due, float(amount)) for due, amount in pairs if amount > 0))

    def _filed_invoices(self, key: str, written: InvoiceFile) -> list[tuple[int, float]]:
        eve = self.calendar.start - timedelta(days=1) if self.is_dated else None
        found = read_open_invoices(written, self.folder, eve)
        self.note_file(key, written, found.reading)
        calendar = self.calendar
        if eve is None:
            calendar = Calendar(calendar.period_days, found.as_of + timedelta(days=1))
        elif abs((found.as_of - eve).days) > 1:
            self.note(key, f"the file is as of {found.as_of}, but `start` is {calendar.start}.")
        reach = limits.DURATION
        pairs = [(max(calendar.period_of(item.due), -reach), item.amount) for item in found.items]
        if any(due > reach for due, _ in pairs):
            raise InputError(f"an invoice falls due past the limit of {reach:,} periods")
        return pairs


def discount_sentence(terms: Terms, calendar: Calendar) -> str:
    """What an early-payment discount implies, on the dates as they are simulated."""
    waited = terms.net - terms.early
    simple = calendar.yearly(terms.discount / (1 - terms.discount) / waited)
    days = calendar.period_days or 0.0
    return (
        f"paying on day {terms.net * days:.4g} instead of day {terms.early * days:.4g} "
        f"costs {simple:.1%} a year (simple)."
    )
