"""A first scenario file, to edit: an example, or a draft from a firm's own files."""

import os
import shlex
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from importlib import resources
from pathlib import Path
from typing import Any

from chainsim.analysis.backtest import in_short
from chainsim.core.errors import InputError
from chainsim.drafting import firm_files
from chainsim.drafting.cautions import cautions, stocks_of
from chainsim.drafting.draft_text import FILL_IN, render
from chainsim.drafting.facts import Facts, check
from chainsim.drafting.firm_draft import FirmDraft, retitled
from chainsim.network.loading import network_of
from chainsim.scenario import storage
from chainsim.scenario.scenario import Scenario
from chainsim.system.files import PathLike, check_unused, create
from chainsim.tables.asking import Ask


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
    by_party: bool = False,
    payroll: str | Sequence[str] | None = None,
    rent: str | Sequence[str] | None = None,
    tax: str | Sequence[str] | None = None,
    loan: str | Sequence[str] | None = None,
    scheduled: PathLike | None = None,
    overdraft: float | None = None,
    overdraft_rate: str | None = None,
    drawn: float | None = None,
    in_transit: str | Sequence[str] | None = None,
    on_order: str | Sequence[str] | None = None,
) -> Draft:
    """Write a commented scenario file that runs as it stands, for you to edit.

    With no keywords it is an example. Otherwise it is one firm on a daily clock, and what was not
    given has a stand-in value, marked FILL IN.

    Args:
        path: The file to write. No file is ever overwritten.
        sales: A file of past sales, in units.
        receivables: A file of what customers owe you. With the settled invoices in it too, it
            also gives their lateness, and the sales if there is no other file.
        payables: A file of what you owe suppliers.
        settled: A file of paid invoices, which shows how late customers pay.
        cash: Cash in the bank.
        stock: Units on hand.
        price: What you charge for a unit.
        cost: What you pay for a unit.
        fixed_cost: Overhead, such as "2000/month".
        customer_terms: On sales, such as "net 30" or "30 days then end of month".
        supplier_terms: On purchases.
        lead_time: From order to delivery, such as "10 days".
        period: A length such as "1 week", for a plainer draft that orders and pays once in each.
        season: The periods in a cycle of sales, or 1 for none. It too gives the plainer draft,
            by the week unless the rows of sales are longer.
        as_of: The day of the books, such as "2025-06-30". The scenario starts on the next.
        column: The column of quantities sold.
        where: Keeps only the sales with these values, by column.
        keys: How to read a file, such as {"sales.date_order": "day-first"}.
        ask: As for `inspect`. The answers are written into the scenario.
        by_party: Gives each customer and supplier that matters a link of its own.
        payroll: One sum or several, such as "9000/month", "2000/week from 2025-07-04" or
            "500 on 2025-12-19". `until 2026-03-31` ends a series.
        rent: Likewise.
        tax: Likewise. It moves cash, and is no loss.
        loan: Repayments, likewise.
        scheduled: A file of more such sums, with the columns name, amount and first, and any of
            every, last and kind.
        overdraft: Its limit.
        overdraft_rate: Such as "9%/year".
        drawn: What is drawn of it.
        in_transit: Goods that are billed and yet to arrive, such as "400 on 2025-07-03". One
            delivery or several, each with `from SUPPLIER` or shared among them.
        on_order: Likewise, goods that are not yet billed.

    Returns:
        A `Draft`, which `load` takes as a path.

    Example:
        >>> import chainsim
        >>> draft = chainsim.init("mine.toml", cash=5000, price=12, cost=8)
        >>> len(chainsim.load(draft).firms)
        1
    """
    given = {name: value for name, value in locals().items() if value is not None}
    if not by_party:
        given.pop("by_party", None)
    target = Path(given.pop("path"))
    given.pop("ask", None)
    check_unused(target)  # before the files are read
    if given:
        return _draft(target, given, ask)
    text = resources.files("chainsim.drafting").joinpath("example.toml").read_text(encoding="utf-8")
    create(target, text.replace("THIS_FILE", " ".join(target.name.split())))
    return Draft(target)


def _draft(target: Path, facts: Facts, ask: Ask | None) -> Draft:
    facts["keys"] = keys = dict(facts.get("keys", {}))
    for written in keys.keys() & {"period", "sales.period"}:  # as a reader's message offers it
        facts["period"] = keys.pop(written)
    check(facts)
    files = firm_files.read(facts, ask)
    if facts.get("by_party") and not (files.ledgers or files.lateness):
        raise InputError(
            "by_party: the parties come from invoices; give --receivables or --payables"
        )
    if files.is_in_money and "price" not in facts and facts.get("cost", 0) >= 1:
        raise InputError(
            "cost: with no --sales, the sales are the amounts invoiced; give --price too, or the "
            "cost of 1 of sales, such as 0.7"
        )
    firm = FirmDraft(files, facts, path_to=str)
    scenario = _tried(firm)
    stocks = stocks_of(firm, scenario) if files.is_daily else None
    read = (_as_typed(x) for x in network_of(scenario).notes if _is_news(x, facts))
    notes = (*dict.fromkeys(read), *in_short(scenario), *cautions(firm, stocks))
    firm = replace(
        firm,
        path_to=lambda file: storage.as_seen_from(target, file, Path.cwd()),
        usual_stock=stocks.usual if stocks else 0,
    )
    tables = firm.tables()
    marked = (f"{x.key}: {x.meaning} ({x.flag})" for _, lines in tables for x in lines if x.flag)
    to_fill_in = tuple(dict.fromkeys(marked))
    create(target, render([*_preface(target, bool(to_fill_in)), *notes], tables))
    return Draft(target, notes, to_fill_in)


def _is_news(note: str, facts: Facts) -> bool:
    """`cautions` names the doubtful invoices, and terms that nobody typed need no explaining."""
    if '" is read as ' in note:
        return any(f'"{facts[x]}" is' in note for x in firm_files.TERMS_OF.values() if x in facts)
    return "doubtful, and not counted on" not in note


def _as_typed(text: str) -> str:
    return retitled(text.replace(f"{Path.cwd()}{os.sep}", ""))


def _tried(firm: FirmDraft) -> Scenario:
    """The draft, which must load before it is written."""
    try:
        scenario = Scenario(**tomllib.loads(render((), firm.tables())))
        network_of(scenario)
    except InputError as error:
        read = f"\n{firm.files.sales.report}" if firm.files.sales else ""
        cause = _as_typed(str(error))
        raise InputError(cause + read * cause.startswith("Sales")) from None
    return scenario


def _preface(target: Path, has_marks: bool) -> Iterator[str]:
    yield "One firm between its suppliers and its customers, drafted by `chainsim init`."
    if has_marks:
        yield f"Each line marked {FILL_IN} holds a stand-in. Put in your figure, and drop the mark."
    yield "Check the lines marked `assumed`. Then:"
    yield f"  chainsim policy {shlex.quote(target.name)}"
    yield f"  chainsim run {shlex.quote(target.name)} --replications 1000"
    yield ""
