"""`chainsim net`."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chainsim.cli.options import AsJson
from chainsim.cli.output import print_json, print_notes, print_table, shortlist
from chainsim.cli.questions import keys_of, pairs, terminal_asker

if TYPE_CHECKING:
    from chainsim.analysis.netting import Netted


def net(
    file: Annotated[
        Path, typer.Argument(metavar="DEBTS", help="A table of debtor, creditor and amount.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write who sets off what.")
    ] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Keep only these rows.")
    ] = None,
    key: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="How to read it, like decimal=,")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Set off debts around rings, keeping each net position."""
    from chainsim.analysis.netting import net as study

    keys = ({"where": pairs("--where", where)} if where else {}) | (keys_of(key) or {})
    found = study(file, out, keys=keys, ask=terminal_asker(as_json))
    print_notes(found.notes)
    if as_json:
        print_json(found.summary())
    else:
        _show(found)


def _show(found: "Netted") -> None:
    from chainsim.core.numerals import percent
    from chainsim.tables.cells import figure

    if not found.cleared:
        print(f"None of the {figure(found.total)} can be set off: no debts form a ring.")
        return
    print(
        f"Netting clears {figure(found.cleared)} of {figure(found.total)} "
        f"({percent(found.cleared / found.total)}), for {found.firms_clearing:,} of "
        f"{found.firms:,} firms.\nPairs that owe each other could clear "
        f"{figure(found.bilateral)} alone."
    )
    owes, is_owed, cleared = (defaultdict[str, float](float) for _ in range(3))
    for debt in found.debts:
        owes[debt.debtor] += debt.amount
        is_owed[debt.creditor] += debt.amount
        cleared[debt.debtor] += debt.cleared
    firms = shortlist(sorted(filter(cleared.get, cleared), key=lambda name: -cleared[name]))
    rows = [(x, *(figure(y[x]) for y in (owes, is_owed, cleared))) for x in firms]
    print_table(("Firm", "Owes", "Is owed", "Comes off both"), rows)
    if len(firms) < found.firms_clearing:
        print("These set off most; --out FILE.csv has every debt.")
