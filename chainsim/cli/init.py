"""`chainsim init`."""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from chainsim.cli.options import AsJson
from chainsim.cli.output import print_json
from chainsim.cli.questions import keys_of, pairs, terminal_asker


def _flag(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning, show_default=False)


def init(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("scenario.toml"),
    sales: Annotated[Path | None, _flag("FILE", "Past sales, in units.")] = None,
    receivables: Annotated[Path | None, _flag("FILE", "What customers owe you.")] = None,
    payables: Annotated[Path | None, _flag("FILE", "What you owe suppliers.")] = None,
    settled: Annotated[Path | None, _flag("FILE", "Paid invoices, for lateness.")] = None,
    cash: Annotated[float | None, _flag("AMOUNT", "Cash in the bank.")] = None,
    stock: Annotated[float | None, _flag("UNITS", "Units on hand.")] = None,
    price: Annotated[float | None, _flag("AMOUNT", "What you charge for a unit.")] = None,
    cost: Annotated[float | None, _flag("AMOUNT", "What you pay for a unit.")] = None,
    fixed_cost: Annotated[str | None, _flag("RATE", "Overhead, like 2000/month.")] = None,
    customer_terms: Annotated[str | None, _flag("TERMS", 'On sales, like "net 30".')] = None,
    supplier_terms: Annotated[str | None, _flag("TERMS", "On purchases.")] = None,
    lead_time: Annotated[str | None, _flag("TIME", 'Order to delivery, like "10 days".')] = None,
    period: Annotated[str | None, _flag("TIME", "A plainer draft, in periods this long.")] = None,
    season: Annotated[int | None, _flag("N", "Periods in a cycle of sales; 1 for none.")] = None,
    as_of: Annotated[str | None, _flag("DATE", "The day of the books, like 2025-06-30.")] = None,
    column: Annotated[str | None, _flag("NAME", "The column of quantities sold.")] = None,
    where: Annotated[list[str] | None, _flag("COLUMN=VALUE", "Keep only these sales.")] = None,
    key: Annotated[
        list[str] | None,
        _flag("[FILE.]KEY=VALUE", "How to read a file, like sales.date_order=day-first."),
    ] = None,
    by_party: Annotated[
        bool, typer.Option("--by-party", help="A link for each party that matters.")
    ] = False,
    payroll: Annotated[list[str] | None, _flag("SUM", "Like 9000/month, at its end.")] = None,
    rent: Annotated[list[str] | None, _flag("SUM", 'Like "900/quarter from 2025-09-29".')] = None,
    tax: Annotated[list[str] | None, _flag("SUM", 'Like "4000 on 2025-08-07".')] = None,
    loan: Annotated[list[str] | None, _flag("SUM", 'Repayments; add "until DATE".')] = None,
    scheduled: Annotated[Path | None, _flag("FILE", "A table of such sums.")] = None,
    overdraft: Annotated[float | None, _flag("AMOUNT", "The overdraft's limit.")] = None,
    overdraft_rate: Annotated[str | None, _flag("RATE", "Like 9%/year.")] = None,
    drawn: Annotated[float | None, _flag("AMOUNT", "What is drawn of the overdraft.")] = None,
    in_transit: Annotated[
        list[str] | None, _flag("GOODS", 'Billed, and to arrive: "400 on 2025-07-03".')
    ] = None,
    on_order: Annotated[list[str] | None, _flag("GOODS", "Likewise, but not yet billed.")] = None,
    as_json: AsJson = False,
) -> None:
    """Write an example scenario, or your firm's from its files."""
    flags: dict[str, Any] = dict(locals())
    from chainsim.drafting.init import init as write

    for name in ("file", "where", "key", "as_json"):
        del flags[name]
    ask = terminal_asker(as_json)
    draft = write(file, **flags, where=pairs("--where", where), keys=keys_of(key), ask=ask)
    if as_json:
        print_json({"file": str(file), "notes": draft.notes, "to_fill_in": draft.to_fill_in})
        return
    for note in draft.notes:
        print(note)
    if draft.to_fill_in:
        print("\nStill to fill in, at the lines marked FILL IN:")
        print("".join(f"  {line}\n" for line in draft.to_fill_in), end="")
    name = shlex.quote(str(file))
    if draft.notes or draft.to_fill_in:
        print(f"\nWrote {file}. Next: chainsim policy {name}")
        print(f"and: chainsim run {name} --replications 1000")
    else:
        print(f"Wrote {file}. Next: chainsim run {name}")
