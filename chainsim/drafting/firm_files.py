"""Reading a firm's own files for `init`, and settling the period and the day."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from chainsim.core.errors import InputError
from chainsim.tables import (
    InvoiceFile,
    Lateness,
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
from chainsim.tables.keys import F, checked, key_names

LEDGERS = ("receivables", "payables")
_KINDS: dict[str, type[TableFile]] = {
    "sales": SalesFile,
    **dict.fromkeys((*LEDGERS, "settled"), InvoiceFile),
}
_WEEK = 7.0
_HERE = Path()


def with_keys(files: dict[str, Keys], keys: Mapping[str, Any]) -> dict[str, Keys]:
    """Add keys such as "sales.decimal". A bare "decimal" goes to every file that takes it."""
    more = by_role(keys, {role: key_names(_KINDS[role]) for role in files})
    sources = {x: checked(_KINDS[x], merged(files[x], more[x]), x) for x in files}
    return {role: source.model_dump(exclude_unset=True) for role, source in sources.items()}


def _settled(kind: type[F], role: str, keys: Keys, read: Callable[[F], R], ask: Ask | None) -> R:
    """A reader's errors name keys of a scenario file, which does not exist yet."""
    try:
        return settle(kind, keys, role, read, ask)
    except Unsettled:
        raise
    except InputError as error:
        flags = {"as_of": "--as-of DATE", "period =": "--period"}
        flags |= {"where": "--where COLUMN=VALUE"} if role == "sales" else {}
        own = " or ".join(flag for key, flag in flags.items() if key in str(error))
        raise InputError(f"{error}" + f" Or use {own}." * bool(own)) from error.__cause__


@dataclass(frozen=True)
class FirmFiles:
    keys: dict[str, Keys]  # by role, as the scenario is to give them
    sales: Sales | None
    ledgers: dict[str, OpenInvoices]
    lateness: Lateness | None


def read(
    files: dict[str, Keys], period_days: float | None, as_of: date | None, ask: Ask | None
) -> FirmFiles:
    """Read every file until it is in no doubt. The answers are added to `files`."""

    def in_periods(source: SalesFile) -> Sales:
        return read_sales(source, _HERE, period_days or _WEEK, or_longer=period_days is None)

    sales = None
    if "sales" in files:
        sales = _settled(SalesFile, "sales", files["sales"], in_periods, ask)
    ledgers = _ledgers({role: files[role] for role in LEDGERS if role in files}, as_of, ask)
    return FirmFiles(files, sales, ledgers, _lateness(files, as_of, ask))


def _ledgers(
    files: dict[str, Keys], as_of: date | None, ask: Ask | None
) -> dict[str, OpenInvoices]:
    """A file that does not say its day takes the other's."""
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

    def late(source: InvoiceFile) -> Lateness:
        return read_lateness(source, _HERE)

    if "settled" in files:
        files["settled"] = until | files["settled"]
        return _settled(InvoiceFile, "settled", files["settled"], late, ask)
    if "receivables" not in files:
        return None
    keys = until | files["receivables"]
    try:
        late(InvoiceFile(**keys))
    except InputError:  # most lists of receivables have no dates of payment
        return None
    files["settled"] = keys
    return _settled(InvoiceFile, "receivables", keys, late, ask)
