"""`chainsim inspect`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chainsim.cli.options import AsJson
from chainsim.cli.output import print_json, print_table
from chainsim.cli.questions import keys_of, pairs, terminal_asker

if TYPE_CHECKING:
    from chainsim.tables import Reading

_MOST_COLUMNS = 30


def _flag(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning, show_default=False)


def inspect(
    file: Annotated[Path, typer.Argument(help="A CSV, TSV or xlsx file.")],
    kind: Annotated[
        str | None, _flag("KIND", "sales, invoices, settled, sums, stages or arcs.")
    ] = None,
    as_of: Annotated[str | None, _flag("DATE", "The day of the books, like 2025-06-30.")] = None,
    where: Annotated[list[str] | None, _flag("COLUMN=VALUE", "Keep only these rows.")] = None,
    key: Annotated[list[str] | None, _flag("KEY=VALUE", "How to read it, like decimal=,")] = None,
    as_json: AsJson = False,
) -> None:
    """Show how a file is read: columns, total and first rows."""
    from chainsim.tables import Unsettled
    from chainsim.tables.inspection import inspect as read

    given = {"as_of": as_of, "where": pairs("--where", where)}
    keys = {name: value for name, value in given.items() if value} | (keys_of(key) or {})
    try:
        reading = read(file, kind, keys=keys, ask=terminal_asker(as_json))
    except Unsettled as stop:
        if as_json:
            print_json({"file": str(file), "questions": [asdict(x) for x in stop.questions]})
        raise
    if as_json:
        print_json(reading.summary())
    else:
        _show(reading)


def _show(reading: "Reading") -> None:
    from chainsim.core.errors import listing
    from chainsim.tables.cells import figure

    print(reading.report)
    reasons: dict[str, list[str]] = {}
    for name, why in reading.unused.items():
        reasons.setdefault(why, []).append(repr(name))
    for why, names in reasons.items():
        print(f"Not used ({why}): {listing(names, _MOST_COLUMNS)}.")
    if not reading.rows and "payment date" in reading.columns.values():
        print("Nothing is open. With --kind settled, see how late it was paid.")
    if reading.first_rows:
        print("\nThe first rows, as read:", end="")
        rows = [
            [
                "-" if x is None else figure(x) if isinstance(x, float) else str(x)
                for x in row.values()
            ]
            for row in reading.first_rows
        ]
        texts = sum(isinstance(x, str) for x in reading.first_rows[0].values())
        print_table(list(reading.first_rows[0]), rows, max(texts, 1))
