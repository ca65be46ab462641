"""Reading a firm's own files for `init`, and settling the period, the season and the day."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import ValidationError

from chainsim.errors import InputError, suggest
from chainsim.scenario import forecast
from chainsim.scenario.units import MONTH, YEAR
from chainsim.schema import describe
from chainsim.tables import (
    InvoiceFile,
    Lateness,
    OpenInvoices,
    Sales,
    SalesFile,
    TableFile,
    read_lateness,
    read_open_invoices,
    read_sales,
)

Keys = dict[str, Any]  # those of a scenario's table with `file`
F = TypeVar("F", bound=TableFile)

LEDGERS = ("receivables", "payables")
_KINDS: dict[str, type[TableFile]] = {
    "sales": SalesFile,
    **dict.fromkeys((*LEDGERS, "settled"), InvoiceFile),
}
_WEEK = 7.0
_SEASONS = {_WEEK: 52, 14.0: 26, 28.0: 13, MONTH: 12, YEAR / 4: 4, 1.0: 7}
_HERE = Path()


def with_keys(files: dict[str, Keys], keys: Mapping[str, Any]) -> dict[str, Keys]:
    """Add keys such as "sales.decimal". A bare "decimal" goes to every file that takes it."""
    for written, value in sorted(keys.items(), key=lambda pair: "." in pair[0]):
        role, _, key = written.partition(".") if "." in written else ("", "", written)
        if role and role not in files:
            raise InputError(f"key {written}: no {role!r} file was given; {suggest(role, files)}")
        key, column = ("where", key[len("where.") :]) if key.startswith("where.") else (key, "")
        takers = {x: set(_KINDS[x].model_fields) - {"file"} for x in ([role] if role else files)}
        if not any(key in known for known in takers.values()):
            choices = set().union(*takers.values())
            raise InputError(f"unknown key {written!r}; {suggest(key, choices)}")
        for name in (x for x, known in takers.items() if key in known):
            kept = files[name].get(key)
            filters = kept if isinstance(kept, Mapping) else {}
            files[name][key] = {**filters, column: value} if column else value
    return {x: _source(_KINDS[x], x, y).model_dump(exclude_unset=True) for x, y in files.items()}


def _source(kind: type[F], role: str, keys: Keys) -> F:
    try:
        return kind(**keys)
    except ValidationError as error:
        raise InputError(f"{role}.{describe(error)}") from None


@contextmanager
def _reading(role: str) -> Iterator[None]:
    """A reader's errors name keys of a scenario file, which does not exist yet."""
    try:
        yield
    except InputError as error:
        cause = str(error)
        if "`" in cause or " = " in cause:
            flags = {
                "as_of": "--as-of DATE",
                "where": "--where COLUMN=VALUE",
                "period =": "--period",
            }
            own = [flag for key, flag in flags.items() if key in cause]
            cause += f"\nWith init, use {' or '.join([*own, f'--key {role}.KEY=VALUE'])}."
        raise InputError(f"{role}: {cause}") from error.__cause__


@dataclass(frozen=True)
class OwnFiles:
    keys: dict[str, Keys]  # by role, as the scenario is to give them
    sales: Sales | None
    ledgers: dict[str, OpenInvoices]
    lateness: Lateness | None


def read(files: dict[str, Keys], period_days: float | None, as_of: date | None) -> OwnFiles:
    sales = None
    if "sales" in files:
        with _reading("sales"):
            sales = _sales(SalesFile(**files["sales"]), period_days)
    ledgers = _ledgers({role: files[role] for role in LEDGERS if role in files}, as_of)
    return OwnFiles(files, sales, ledgers, _lateness(files, as_of))


def _sales(source: SalesFile, period_days: float | None) -> Sales:
    """In the given period; or else in weeks, unless the rows are longer."""
    try:
        return read_sales(source, _HERE, period_days or _WEEK)
    except InputError:
        if period_days is None and ((own := read_sales(source, _HERE, None)).period_days or 0) > 7:
            return own
        raise


def _ledgers(files: dict[str, Keys], as_of: date | None) -> dict[str, OpenInvoices]:
    """A file that does not say its day takes the other's."""
    found: dict[str, OpenInvoices] = {}
    for role, keys in files.items():
        with suppress(InputError):  # raised below, if the other's day does not mend it
            found[role] = read_open_invoices(InvoiceFile(**keys), _HERE, as_of)
    day = as_of or max((ledger.as_of for ledger in found.values()), default=None)
    for role, keys in files.items():
        if role in found and as_of and found[role].as_of != as_of and "as_of" not in keys:
            keys["as_of"] = as_of  # in place of the day in its title
            del found[role]
        if role not in found:
            with _reading(role):
                found[role] = read_open_invoices(InvoiceFile(**keys), _HERE, day)
    return found


def _lateness(files: dict[str, Keys], as_of: date | None) -> Lateness | None:
    """From the settled invoices, or else from any among the receivables."""
    until: Keys = {"as_of": as_of} if as_of else {}
    if "settled" in files:
        files["settled"] = until | files["settled"]
        with _reading("settled"):
            return read_lateness(InvoiceFile(**files["settled"]), _HERE)
    if "receivables" in files:
        keys = until | files["receivables"]
        with suppress(InputError):  # most lists of receivables have no dates of payment
            found = read_lateness(InvoiceFile(**keys), _HERE)
            files["settled"] = keys
            return found
    return None


def likely_season(sales: Sales) -> int | None:
    """The calendar's cycle, if it helps to forecast the rows that are never held out."""
    period_days = sales.period_days or 0.0
    cycle = next((n for days, n in _SEASONS.items() if math.isclose(days, period_days)), None)
    if cycle is None or len(sales.values) < 2 * cycle:
        return None
    rows = sales.values[: len(sales.values) - len(sales.values) // 4]

    def error(season: int | None) -> float:
        expected = forecast.fit(rows, season).ahead(0)[cycle:-1]
        return float(np.square(expected - rows[cycle:]).sum())

    return cycle if error(cycle) < error(None) else None
