"""Turning written values into numbers, with the key at fault in every error and note."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter, ValidationError

from chainsim.core import limits
from chainsim.core.errors import InputError, at, check_whole, listing
from chainsim.core.numerals import counted
from chainsim.core.section import describe
from chainsim.demand.delays import Delay
from chainsim.network.delays import drawn_delay
from chainsim.network.file_notes import FileNotes
from chainsim.network.network import Network
from chainsim.network.terms import Instalment, Terms, capped, terms_of
from chainsim.scenario.delays import DrawnDelay
from chainsim.scenario.fields import Moment
from chainsim.scenario.terms import parse_terms
from chainsim.scenario.units import Calendar, Span, parse_rate, parse_signed_span
from chainsim.tables import (
    Reading,
    TableFile,
)

Method = TypeVar("Method", bound=Callable[..., Any])


def _remembered(read: Method) -> Method:
    """Many links have the same number or text. It is worked out once, and noted for each."""

    @wraps(read)
    def recall(reader: "Reader", key: str, value: Any, *more: Any, **keywords: Any) -> Any:
        if type(value) not in (int, float, str):
            return read(reader, key, value, *more, **keywords)
        asked = read, value, type(value), reader.periods, *more, *keywords.items()
        if known := reader._known.get(asked):
            for text in known[1]:
                reader.note(key, text)
            return known[0]
        first = len(reader._noted)
        found = read(reader, key, value, *more, **keywords)
        reader._known[asked] = found, reader._noted[first:]
        return found

    return cast(Method, recall)


@dataclass
class Reader:
    calendar: Calendar
    folder: Path
    periods: int = 1  # of the run, once that is known
    max_terms: int | None = None
    _notes: dict[str, list[str]] = field(default_factory=dict)
    _noted: list[str] = field(default_factory=list)  # every text, in order
    _known: dict[Any, tuple[Any, list[str]]] = field(default_factory=dict)
    _files: FileNotes = field(default_factory=FileNotes)

    def note(self, key: str, text: str) -> None:
        self._notes.setdefault(text, []).append(key)
        self._noted.append(text)

    def note_file(self, key: str, source: TableFile, reading: Reading, more: str = "") -> None:
        """`more` is what else there is to say of this party's rows."""
        self._files.add(key, source, reading, more)

    def notes(self) -> tuple[str, ...]:
        others = ((keys, text) for text, keys in self._notes.items())
        # Notes get passed on, so they name files as the scenario does.
        folder = f"{self.folder}{os.sep}" if self.folder.name else ""
        return tuple(
            f"{listing(dict.fromkeys(keys))}: {text.replace(folder, '')}"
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

    @_remembered
    def duration(self, key: str, value: float | str, limited: bool = True) -> int:
        with at(key):
            span = parse_signed_span(value)
            if limited:
                self.calendar.whole_periods(span)
            return self._rounded_up(key, span)

    def period(self, key: str, value: int | str | date) -> int:
        """A period by its number, by a date in it, or as the one in which a time runs out."""
        if isinstance(value, date):
            if not self.calendar.is_dated or self.calendar.period_days is None:
                raise InputError(f"{key}: a date needs the scenario's `start` and `period`")
            with at(key):
                return self.calendar.period_of(value)
        return max(self.duration(key, value, limited=False), 1) if isinstance(value, str) else value

    def period_in_run(self, key: str, value: int | str | date) -> int:
        if (period := self.period(key, value)) < 1:
            raise InputError(f"{key}: {value} is before the `start`, {self.calendar.start}")
        return period

    def due(self, key: str, value: int | str | date) -> int:
        """When an opening bill falls due: 0 or less if it is overdue."""
        if (period := self.period(key, value)) > limits.DURATION:
            raise InputError(f"{key}: {period:,} periods is past the limit of {limits.DURATION:,}")
        return max(period, -limits.DURATION)

    def _rounded_up(self, key: str, span: Span) -> int:
        exact = self.calendar.periods(span)
        whole = math.ceil(exact - 1e-9)
        if whole - exact > 1e-9:
            written = f"{span.count:.4g} days is " if span.in_days else ""
            self.note(key, f"{written}{exact:.4g} periods, rounded up to {whole}.")
        return whole

    def cap_terms(self, value: float | str | None) -> None:
        """Hold all the terms that are read from now on to a scenario's `max_terms`."""
        self.max_terms = None if value is None else self.duration("max_terms", value)

    @_remembered
    def terms(self, key: str, value: float | str) -> Terms:
        with at(key):
            terms = terms_of(value, self.calendar, self.periods)
        if self.max_terms is not None:
            terms = capped(terms, self.max_terms, self.periods)
        if terms.uncapped:
            self.note(key, f"shortened to {counted(terms.longest, 'period')} by `max_terms`.")
            if terms.uncapped.discounted and not terms.discounted:
                self.note(key, "the discount lapses, as `max_terms` leaves no later day to pay.")
        for written, part in zip(parse_terms(value), terms.parts, strict=True):
            self._rounded_up(key, written.net)
            if part.discount:
                self._rounded_up(key, written.early)
                self.note(key, f"{value}: {discount_sentence(part, self.calendar)}")
            if written.steps:
                example = written.steps.explained(self.calendar.last_day_of(1))
                which = f"{part.share:.0%} of " * (len(terms.parts) > 1)
                self.note(key, f'{which}"{value}" is read as {example}.')
        return terms

    @_remembered
    def delay(self, key: str, value: Any, is_signed: bool = False) -> Delay:
        """One that is fixed or drawn."""
        if not isinstance(value, DrawnDelay):
            return Delay((self.duration(key, value),))
        with at(key):
            if value.kind in ("normal", "gamma"):
                self.note(key, "each draw is rounded up to whole periods.")
            return drawn_delay(value, self.calendar, is_signed)


def discount_sentence(terms: Instalment, calendar: Calendar) -> str:
    """What an early-payment discount implies, on the dates as they are simulated."""
    simple = calendar.yearly(terms.discount / (1 - terms.discount) / terms.forgone)
    days = calendar.period_days or 0.0
    return (
        f"paying on day {terms.longest * days:.4g} instead of day {terms.early * days:.4g} "
        f"costs {simple:.1%} a year (simple)."
    )


def period_named(key: str, written: Any, network: Network) -> int:
    """A period of the run, from an argument that gives its number or a date in it."""
    if isinstance(written, str | date):
        try:
            moment = TypeAdapter(Moment).validate_python(written)
        except ValidationError as error:
            raise InputError(f"{key}: {describe(error)}") from None
        written = Reader(network.calendar, Path()).period_in_run(key, moment)
    check_whole(key, written, 1, network.periods)
    return int(written)
