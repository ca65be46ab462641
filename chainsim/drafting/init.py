"""A first scenario file, to edit: an example, or a draft from a firm's own files."""

import math
import os
import shlex
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from importlib import resources
from numbers import Real
from pathlib import Path
from typing import Any

from chainsim.core.errors import InputError, at
from chainsim.drafting import firm_files
from chainsim.drafting.draft_text import FILL_IN, render
from chainsim.drafting.firm_draft import FirmDraft, retitled
from chainsim.drafting.firm_files import FirmFiles
from chainsim.network.loading import network_of
from chainsim.scenario import storage
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.terms import parse_terms
from chainsim.scenario.units import parse_rate, parse_span
from chainsim.system.files import PathLike, check_unused, create
from chainsim.tables.asking import Ask
from chainsim.tables.key_text import Keys

_TERMS_OF = {"receivables": "customer_terms", "payables": "supplier_terms"}
_EXAMPLES = {
    "period": "1 week",
    "customer_terms": "net 30",
    "supplier_terms": "net 30",
    "lead_time": "10 days",
    "fixed_cost": "2000/month",
}


@dataclass(frozen=True)
class Draft:
    """A scenario file that `init` wrote. It serves as that file's path.

    Attributes:
        path: Where it is.
        notes: What was read from the files, and what was rounded or chosen.
        to_fill_in: The lines that hold a stand-in value.
    """

    path: Path
    notes: tuple[str, ...] = ()
    to_fill_in: tuple[str, ...] = ()

    def __fspath__(self) -> str:
        return str(self.path)


def init(
    path: PathLike = "scenario.toml",
    *,
    sales: PathLike | None = None,
    receivables: PathLike | None = None,
    payables: PathLike | None = None,
    settled: PathLike | None = None,
    cash: float | None = None,
    stock: float | None = None,
    price: float | None = None,
    cost: float | None = None,
    fixed_cost: str | None = None,
    customer_terms: str | None = None,
    supplier_terms: str | None = None,
    lead_time: str | None = None,
    period: str | None = None,
    season: int | None = None,
    as_of: date | str | None = None,
    column: str | None = None,
    where: Mapping[str, Any] | None = None,
    keys: Mapping[str, Any] | None = None,
    ask: Ask | None = None,
) -> Draft:
    """Write a commented scenario file that runs as it stands, for you to edit.

    With no keywords it is an example. Otherwise it is one firm, and what was not given has a
    stand-in value, marked FILL IN.

    Args:
        path: The file to write. No file is ever overwritten.
        sales: A file of past sales, in units.
        receivables: A file of what customers owe you.
        payables: A file of what you owe suppliers.
        settled: A file of paid invoices, which shows how late customers pay.
        cash: Cash in the bank.
        stock: Units on hand and on order.
        price: What you charge for a unit.
        cost: What you pay for a unit.
        fixed_cost: Overhead, such as "2000/month".
        customer_terms: On sales, such as "net 30".
        supplier_terms: On purchases.
        lead_time: From order to delivery, such as "10 days".
        period: Its length. The default is a week, unless the rows of sales are longer.
        season: The periods in a cycle of sales, or 1 for none. The default is to choose.
        as_of: The day of the books, such as "2025-06-30". The scenario starts on the next.
        column: The column of quantities sold.
        where: Keeps only the sales with these values, by column.
        keys: How to read a file, such as {"sales.date_order": "day-first"}.
        ask: As for `inspect`. The answers are written into the scenario.

    Returns:
        A `Draft`, which `load` takes as a path.

    Example:
        >>> import chainsim
        >>> draft = chainsim.init("mine.toml", cash=5000, price=12, cost=8)
        >>> len(chainsim.load(draft).firms)
        1
    """
    given = {name: value for name, value in locals().items() if value is not None}
    target = Path(given.pop("path"))
    given.pop("ask", None)
    check_unused(target)  # before the files are read
    if given:
        return _draft(target, given, ask)
    text = resources.files("chainsim.drafting").joinpath("example.toml").read_text(encoding="utf-8")
    create(target, text.replace("THIS_FILE", " ".join(target.name.split())))
    return Draft(target)


def _draft(target: Path, facts: dict[str, Any], ask: Ask | None) -> Draft:
    facts["keys"] = keys = dict(facts.get("keys", {}))
    for written in keys.keys() & {"period", "sales.period"}:  # as a reader's message offers it
        facts["period"] = keys.pop(written)
    _check_facts(facts)
    period_days = parse_span(facts["period"]).count if "period" in facts else None
    files = firm_files.read(_files(facts), period_days, facts.get("as_of"), ask)
    firm = FirmDraft(files, facts, path_to=str)
    notes = (*_tried(firm), *_cautions(files))
    firm = replace(firm, path_to=lambda file: storage.as_seen_from(target, file, Path.cwd()))
    tables = firm.tables()
    marked = [x for _, settings in tables for x in settings if x.flag]
    create(target, render([*_preface(target, bool(marked)), *notes], tables))
    return Draft(target, notes, tuple(f"{x.key}: {x.meaning} ({x.flag})" for x in marked))


def _tried(firm: FirmDraft) -> list[str]:
    """The notes of the draft, which must load before it is written."""

    def as_typed(text: str) -> str:
        return retitled(text.replace(f"{Path.cwd()}{os.sep}", ""))

    try:
        network = network_of(Scenario(**tomllib.loads(render((), firm.tables()))))
    except InputError as error:
        read = f"\n{firm.files.sales.report}" if firm.files.sales else ""
        cause = as_typed(str(error))
        raise InputError(cause + read * cause.startswith("Sales")) from None
    return [as_typed(note) for note in network.notes]


def _check_facts(facts: dict[str, Any]) -> None:
    for name in ("cash", "stock", "price", "cost"):
        value = facts.get(name, 1)
        if not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"{name}: should be a finite number, not {value!r}")
        if name in facts:
            facts[name] = float(value)
        if name in ("price", "cost") and value <= 0:
            raise InputError(f"{name}: should be above 0, not {value:g}")
    if facts.get("cash", 0) < 0:
        raise InputError("cash: cannot be negative; give 0, and add the overdraft to the payables")
    for name in _EXAMPLES.keys() & facts.keys():
        with at(name):
            _check_unit(name, str(facts[name]))
    if "as_of" in facts:
        facts["as_of"] = _day(facts["as_of"])


def _check_unit(name: str, value: str) -> None:
    """A bare number would count periods, whose length `init` may be the one to choose."""
    if name == "fixed_cost":
        rate = parse_rate(value)
        is_clear = rate.per.in_days or not rate.size
    elif name == "period":
        is_clear = parse_span(value).in_days and parse_span(value).count > 0
    else:
        span = parse_terms(value)[0].net
        is_clear = span.in_days or not span.count
    if not is_clear:
        raise InputError(f'{value} needs a size and a unit, as in "{_EXAMPLES[name]}"')


def _day(given: date | str) -> date:
    try:
        day = given.date() if isinstance(given, datetime) else date.fromisoformat(str(given))
    except ValueError:
        raise InputError(f"as_of: {given!r} is no date; write it like 2025-06-30") from None
    if not 1800 <= day.year < 2200:
        raise InputError(f"as_of: {day} is outside the years 1800 to 2199")
    return day


def _files(facts: dict[str, Any]) -> dict[str, Keys]:
    roles = ("sales", *firm_files.LEDGERS, "settled")
    files: dict[str, Keys] = {x: {"file": os.fspath(facts[x])} for x in roles if x in facts}
    for name in ("column", "where", "season"):
        if name in facts and "sales" not in files:
            raise InputError(f"{name}: this is about the sales, and no sales file was given")
        if name in facts and name != "season":
            files["sales"][name] = facts[name]
    for role, terms in _TERMS_OF.items():
        if role in files and terms in facts:
            files[role]["terms_days"] = round(parse_terms(facts[terms])[0].net.count)
    return firm_files.with_keys(files, facts.get("keys", {}))


def _cautions(files: FirmFiles) -> Iterator[str]:
    owed = files.ledgers.get("receivables")
    overdue = sum(item.amount for item in owed.items if item.due < owed.as_of) if owed else 0
    if overdue:
        yield (
            f"The {overdue:,.2f} of overdue receivables is collected in full, as if it fell due "
            "in the first period. Leave out any that you doubt."
        )
    if "where" in files.keys.get("sales", {}) and any(
        "where" not in files.keys[role] for role in files.ledgers
    ):
        yield "The sales are filtered and the invoices are not; check that they cover one trade."


def _preface(target: Path, has_marks: bool) -> Iterator[str]:
    yield "One firm between its suppliers and its customers, drafted by `chainsim init`."
    if has_marks:
        yield f"Each line marked {FILL_IN} holds a stand-in. Put in your figure, and drop the mark."
    yield "Check the lines marked `assumed`. Then:"
    yield f"  chainsim policy {shlex.quote(target.name)}"
    yield f"  chainsim run {shlex.quote(target.name)} --replications 1000"
    yield ""
