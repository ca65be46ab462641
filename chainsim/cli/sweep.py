"""`chainsim sweep`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chainsim.cli import options
from chainsim.cli.output import print_json, print_notes, print_table
from chainsim.core.errors import InputError
from chainsim.scenario.typed import parse_values
from chainsim.system.files import together

if TYPE_CHECKING:
    from chainsim.analysis.sweep import Sweep
    from chainsim.results.overview import Table

_MOST_ROWS = 200
_MOST_HIT = 3


@options.simulating(replications=1000)
def sweep(
    job: options.Job,
    settings: Annotated[
        list[str],
        typer.Option(
            "--set", metavar="KEY=V1,V2", help="Such as firms.acme.cash=0,10. Repeat it for a grid."
        ),
    ],
    out: Annotated[
        Path | None,
        options.folder_flag("PATH", "A folder or .csv file for the table; lets a sweep resume."),
    ] = None,
    firm: Annotated[str | None, typer.Option(help="Show and draw only this firm.")] = None,
    measure: Annotated[
        str, typer.Option(help="The measure to show, draw and watch.")
    ] = "total_cost",
    precision: options.PrecisionFlag = None,
    max_replications: options.MaxReplications = 1_000_000,
    plot: options.Plot = None,
    as_json: options.AsJson = False,
) -> None:
    """Run a grid of values, as a table."""
    from chainsim.analysis.sweep import sweep as run_grid
    from chainsim.scenario.checks import check_firm

    if firm is not None:
        check_firm(job.scenario, firm)
    with together(), job.working() as keywords:
        found = run_grid(
            job.scenario,
            _grid(settings),
            out=out,
            precision=precision,
            measure=measure,
            max_replications=max_replications,
            **keywords,
        )
        options.draw(found, plot, firm=firm, measure=measure)
    print_notes(found.notes)
    if as_json:
        print_json(found.summary())
    else:
        _print_sweep(found, firm, measure)


def _grid(settings: list[str]) -> dict[str, list[Any]]:
    grid = {}
    for setting in settings:
        key, equals, values = setting.partition("=")
        if not equals or key.strip() in grid:
            raise InputError(f"--set {setting}: name each key once, as in firms.NAME.cash=0,10")
        grid[key.strip()] = parse_values(values)
    return grid


def _print_sweep(found: "Sweep", firm: str | None, measure: str) -> None:
    from chainsim.analysis.sweep import worst_hit
    from chainsim.results.overview import is_large
    from chainsim.results.pooling import POOLED

    shown = [measure, "final_working_capital", "fill_rate", "default_probability"]
    if any(point.network["bankruptcies"].mean for point in found.points):
        shown.append("bankruptcy_probability")
    tables = [point.firms for point in found.points]
    if firm is not None or not is_large(tables[0]):
        _print_points(found, "Firm", tables, None if firm is None else [firm], shown)
        return
    groups, firms = (names[:_MOST_HIT] for names in worst_hit(found))
    sums = ["defaults", "bankruptcies", *(POOLED[x] for x in shown if x in POOLED)]
    _print_points(found, "Firms", [{"all": x.network} for x in found.points], None, sums)
    if groups:
        _print_points(found, "Group", [x.groups for x in found.points], groups, sums)
    _print_points(found, "Firm", tables, firms, shown)
    print(f"These are the worst hit of {len(tables[0]):,} firms; --json has them all.")


def _print_points(
    found: "Sweep", title: str, tables: Sequence["Table"], only: list[str] | None, shown: list[str]
) -> None:
    """A table for each point. The first measure has its interval."""
    from chainsim.network.loading import network_of
    from chainsim.results.labels import is_share, label, mean_text, with_interval

    calendar, keys = network_of(found.scenario).calendar, list(found.points[0].values)
    first, *others = dict.fromkeys(shown)
    rows = [
        (
            *map(str, point.values.values()),
            name,
            with_interval(table[name][first], is_share(first)),
            *(mean_text(other, table[name][other]) for other in others),
        )
        for point, table in zip(found.points, tables, strict=True)
        for name in only or table
        if name in table
    ]
    header = *keys, title, *(label(x, calendar) for x in (first, *others))
    print_table(header, rows[:_MOST_ROWS], len(keys) + 1)
    if len(rows) > _MOST_ROWS:
        print(f"These are {_MOST_ROWS} rows of {len(rows):,}; --out and --json have them all.")
