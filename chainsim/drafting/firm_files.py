"""Reading a firm's own files for `init`, and settling the period and the day."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import fsum, isclose
from pathlib import Path

from chainsim.core.errors import InputError
from chainsim.drafting.accounts import Book
from chainsim.drafting.facts import Facts, has_own_clock
from chainsim.drafting.usual_terms import days_of, share_on_calendar
from chainsim.network.lateness import record_of
from chainsim.scenario.terms import parse_terms
from chainsim.scenario.units import YEAR, parse_span
from chainsim.tables import (
    InvoiceFile,
    Lateness,
    OpenInvoice,
    OpenInvoices,
    Sales,
    SalesFile,
    TableFile,
    Unsettled,
    read_lateness,
    read_open_invoices,
    read_sales,
)
from chainsim.tables.asking import Ask, R, settle
from chainsim.tables.key_text import Keys, by_role, merged
from chainsim.tables.keys import F, TradeFile, checked, key_names
from chainsim.tables.sums import KnownSums, read_sums

TERMS_OF = {"receivables": "customer_terms", "payables": "supplier_terms"}
_KINDS: dict[str, type[TableFile]] = {
    "sales": SalesFile,
    **dict.fromkeys((*TERMS_OF, "settled"), InvoiceFile),
    "scheduled": TableFile,
}
_WEEK = 7.0
_FEWEST_DAYS = 28  # of invoices, to forecast sales from
_HERE = Path()


@dataclass(frozen=True)
class FirmFiles:
    keys: dict[str, Keys]  # by role, as the scenario is to give them
    sales: Sales | None
    ledgers: dict[str, OpenInvoices]
    lateness: Lateness | None
    sums: KnownSums | None
    is_daily: bool
    is_in_money: bool
    """The sales are the amounts invoiced."""
    notes: tuple[str, ...]

    @cached_property
    def patience(self) -> int:
        """The days overdue from which an invoice is doubtful."""
        return record_of(self.lateness, None).patience if self.lateness else round(YEAR)

    @cached_property
    def sales_book(self) -> Book:
        ledger = self.ledgers.get("receivables")
        items = ledger.items if ledger else ()
        old = sum((ledger.as_of - x.due).days >= self.patience for x in items if ledger)
        history = self.lateness.invoices if self.lateness else ()
        if history and all(x.paid for x in history):
            history += items
        return Book(items[old:], history, ledger.as_of if ledger else None, items[:old])

    @cached_property
    def purchase_book(self) -> Book:
        if "payables" not in self.ledgers:
            return Book((), (), None)
        ledger = self.ledgers["payables"]
        paid = _payments_in(self.keys["payables"] | {"as_of": ledger.as_of})
        return Book(ledger.items, paid.invoices if paid else (), ledger.as_of)


def read(facts: Facts, ask: Ask | None) -> FirmFiles:
    """Read every file until it is in no doubt."""
    files, as_of = _keys(facts), facts.get("as_of")
    notes: list[str] = []
    is_daily, sales = not has_own_clock(facts), None
    if "sales" in files:
        sales = _sales(files["sales"], facts, ask)
        is_daily &= sales.first is not None  # rows without dates have no days to be spread over
    if is_daily and "receivables" not in files and _has_open(files.get("settled")):
        files["receivables"] = dict(files["settled"])
    ledgers = _ledgers({role: files[role] for role in TERMS_OF if role in files}, as_of, ask, notes)
    lateness = _lateness(files, as_of, ask)
    owed = ledgers.get("receivables")
    if is_daily and owed and lateness and lateness.until > owed.as_of:
        files["settled"].setdefault("as_of", owed.as_of)  # later payments were not known then
        lateness = _lateness(files, as_of, ask)
    is_in_money = False
    if is_daily and sales is None and owed and (sales := _invoiced(files, owed)):
        is_in_money = True
    sums = None
    if "scheduled" in files:
        sums = _settled(TableFile, "scheduled", files["scheduled"], _sums, ask)
    return FirmFiles(files, sales, ledgers, lateness, sums, is_daily, is_in_money, tuple(notes))


def _keys(facts: Facts) -> dict[str, Keys]:
    """By role. Of keys such as "sales.decimal", a bare "decimal" goes to all that take it."""
    files: dict[str, Keys] = {x: {"file": os.fspath(facts[x])} for x in _KINDS if x in facts}
    for name in ("column", "where", "season"):
        if name in facts and "sales" not in files:
            raise InputError(f"{name}: this is about the sales, and no sales file was given")
        if name in facts and name != "season":
            files["sales"][name] = facts[name]
    for role, fact in TERMS_OF.items():
        if role in files and fact in facts:
            files[role] |= _terms_keys(facts[fact])
    more = by_role(facts["keys"], {role: key_names(_KINDS[role]) for role in files})
    sources = {x: checked(_KINDS[x], merged(files[x], more[x]), x) for x in files}
    return {role: source.model_dump(exclude_unset=True) for role, source in sources.items()}


def _terms_keys(terms: str) -> Keys:
    """For rows with no due date. Of instalments, it is the last that is still open."""
    last = parse_terms(terms)[-1]
    if last.steps:
        return {"terms_days": round(days_of(str(last.steps)))} | (
            {"terms": str(last.steps)} if share_on_calendar(str(last.steps)) else {}
        )
    return {"terms_days": round(last.net.count)}


def _settled(kind: type[F], role: str, keys: Keys, read: Callable[[F], R], ask: Ask | None) -> R:
    """The answers are added to `keys`. A reader's errors name keys of a file not yet written."""
    try:
        return settle(kind, keys, role, read, ask)
    except Unsettled:
        raise
    except InputError as error:
        flags = {"as_of": "--as-of DATE", "period =": "--period"}
        flags |= {"where": "--where COLUMN=VALUE"} if role == "sales" else {}
        own = " or ".join(flag for key, flag in flags.items() if key in str(error))
        raise InputError(f"{error}" + f" Or use {own}." * bool(own)) from error.__cause__


def _sums(source: TableFile) -> KnownSums:
    return read_sums(source, _HERE)


def _by_day(source: SalesFile) -> Sales:
    return read_sales(source, _HERE, 1.0, or_longer=True)


def _sales(keys: Keys, facts: Facts, ask: Ask | None) -> Sales:
    days = parse_span(facts["period"]).count if "period" in facts else None

    def in_periods(source: SalesFile) -> Sales:
        return read_sales(source, _HERE, days or _WEEK, or_longer=days is None)

    sales = _settled(SalesFile, "sales", keys, in_periods, ask)
    if has_own_clock(facts) or sales.first is None:
        return sales
    try:
        _by_day(SalesFile(**keys))
    except Unsettled:  # the weeks are whole, so these are the days on which the firm is shut
        keys.setdefault("missing", "zero")
    return _settled(SalesFile, "sales", keys, _by_day, ask)


def _payments_in(keys: Keys | None) -> Lateness | None:
    """Most lists of what is owed have no dates of payment."""
    with suppress(InputError):
        return read_lateness(InvoiceFile(**keys), _HERE) if keys else None
    return None


def _has_open(keys: Keys | None) -> bool:
    found = _payments_in(keys)
    return found is not None and not all(x.paid for x in found.invoices)


def _ledgers(
    files: dict[str, Keys], as_of: date | None, ask: Ask | None, notes: list[str]
) -> dict[str, OpenInvoices]:
    """A file that does not say its day takes the other's, or else that of its last entry."""
    found: dict[str, OpenInvoices] = {}

    def on(day: date | None) -> Callable[[InvoiceFile], OpenInvoices]:
        return lambda source: read_open_invoices(source, _HERE, day)

    for role, keys in files.items():
        try:
            found[role] = _settled(InvoiceFile, role, keys, on(as_of), ask)
        except Unsettled:
            raise
        except InputError:
            continue  # raised below, if the other's day does not mend it
    day = as_of or max((ledger.as_of for ledger in found.values()), default=None)
    if day is None and (paid := _payments_in(files.get("receivables"))):
        day = paid.until
        notes.append(f"The books are taken as of {day}, the list's last entry; see --as-of.")
    for role, keys in files.items():
        if role in found and as_of and found[role].as_of != as_of and "as_of" not in keys:
            keys["as_of"] = as_of  # in place of the day in its title
            del found[role]
        if role not in found:
            found[role] = _settled(InvoiceFile, role, keys, on(day), ask)
    return found


def _lateness(files: dict[str, Keys], as_of: date | None, ask: Ask | None) -> Lateness | None:
    """From the settled invoices, or else from any among the receivables."""
    until: Keys = {"as_of": as_of} if as_of else {}
    role = "settled" if "settled" in files else "receivables"
    if role not in files or (role == "receivables" and not _payments_in(until | files[role])):
        return None
    keys = files["settled"] = until | files[role]
    return _settled(InvoiceFile, role, keys, lambda source: read_lateness(source, _HERE), ask)


def _invoiced(files: dict[str, Keys], owed: OpenInvoices) -> Sales | None:
    """The sales in a list that has the settled invoices too, if they come to its own total."""
    paid = _payments_in(files["receivables"] | {"as_of": owed.as_of})
    roles = {role: name for name, role in paid.reading.columns.items()} if paid else {}
    if paid is None or not roles.keys() >= {"amount", "invoice date"}:
        return None
    keys = {key: x for key, x in files["receivables"].items() if key in TradeFile.model_fields}
    keys |= {"column": roles["amount"], "date_column": roles["invoice date"], "missing": "zero"}
    if any((x.issued or owed.as_of) > owed.as_of for x in _whole_list(files["receivables"])):
        keys["until"] = owed.as_of
    others = [x for x in (*paid.reading.columns, *paid.reading.unused) if x not in keys.values()]
    for tried in keys, keys | {"ignore": [x for x in others if x != roles.get("status")]}:
        with suppress(InputError):
            sales = _by_day(SalesFile(**tried))
            # Credit notes come off the sales, and are no part of the invoices' total.
            agrees = isclose(fsum(sales.values), fsum(x.amount for x in paid.invoices), rel_tol=0.1)
            days = len(sales.values) * (sales.period_days or 0)
            if agrees and not sales.reading.questions and days >= _FEWEST_DAYS:
                files["sales"] = tried
                return sales
    return None


def _whole_list(keys: Keys) -> tuple[OpenInvoice, ...]:
    found = _payments_in(keys | {"as_of": None})
    return found.invoices if found else ()
