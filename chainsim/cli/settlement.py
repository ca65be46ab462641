"""`chainsim negotiate --all`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chainsim.analysis.negotiation.network.findings import LinkTerms, Settlement
from chainsim.analysis.negotiation.network.negotiate import negotiate_all as study
from chainsim.cli import options
from chainsim.cli.effects import print_effects
from chainsim.cli.output import print_cut, print_json, print_notes, print_table, shortlist
from chainsim.core.numerals import counted, number
from chainsim.network.loading import network_of


def negotiate_all(
    job: options.Job, terms: Sequence[Any], power: float, plot: Path | None, as_json: bool
) -> None:
    with job.working("Valuing offers") as keywords:
        found = study(job.scenario, terms, power=power, **keywords)
    options.draw(found, plot)
    print_notes(found.notes)
    if as_json:
        print_json(found.summary())
        return
    date = network_of(job.scenario).calendar.named(found.common_period)
    print(
        f"Gains are in working capital at the close of {date}; "
        f"{counted(found.replications, 'replication')}, seed {found.seed}."
    )
    _print_links(found)
    print(f"\n{found.conclusion}")
    if found.links != found.today:
        print("\nUnder the deals:")
        print_effects(found.effects)
    if found.best not in (found.links, found.today):
        print("\nUnder the best terms for the chain:")
        print_effects(found.best_effects)


def _print_links(found: Settlement) -> None:
    columns = {"Today": found.today, "The deals": found.links}
    if found.order_matters:
        columns["With turns in reverse"] = found.reversed_links
    columns["Best for the chain"] = found.best
    rows = sorted(zip(*columns.values(), strict=True), key=lambda row: len(set(row)) == 1)
    cells = [(f"{row[0].seller}:{row[0].buyer}", *map(_cell, row)) for row in shortlist(rows)]
    print_table(("Link", *columns), cells, 1 + len(columns))
    print_cut(len(rows), "the first")


def _cell(link: LinkTerms) -> str:
    return f"{link.label} at {number(link.price, 5)}"
