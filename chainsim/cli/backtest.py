"""`chainsim backtest`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chainsim.cli import options
from chainsim.cli.output import (
    print_cut,
    print_json,
    print_notes,
    print_table,
    progress_bar,
    shortlist,
)
from chainsim.cli.questions import keys_of, pairs, terminal_asker

if TYPE_CHECKING:
    from chainsim.analysis.backtest.tracks import Track

_COLUMNS = ("Total over", "Dates", "Mean", "Error", "Naive error", "Bias", "90% band held", "Width")


def _flag(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning, show_default=False)


def backtest(
    scenario: Annotated[
        Path | None, typer.Argument(metavar="[SCENARIO]", help="A scenario with a forecast.")
    ] = None,
    sales: Annotated[Path | None, _flag("FILE", "Past sales, in place of a scenario.")] = None,
    invoices: Annotated[
        Path | None, _flag("FILE", "Invoices, open and settled, in place of a scenario.")
    ] = None,
    by_party: Annotated[
        bool, typer.Option("--by-party", help="Each customer in --invoices has its own lateness.")
    ] = False,
    period: Annotated[str | None, _flag("TIME", "A week, unless sales rows are longer.")] = None,
    season: Annotated[int | None, _flag("N", "Periods in a cycle of sales; 1 for none.")] = None,
    column: Annotated[str | None, _flag("NAME", "The column of quantities sold.")] = None,
    where: Annotated[list[str] | None, _flag("COLUMN=VALUE", "Keep only these sales.")] = None,
    key: Annotated[
        list[str] | None, _flag("KEY=VALUE", "How to read a file, like date_order=day-first.")
    ] = None,
    origins: Annotated[int, typer.Option(help="The most past dates to forecast from.")] = 60,
    plot: options.Plot = None,
    plugin: options.Plugins = None,
    settings: options.Settings = None,
    variant: options.VariantFlag = None,
    as_json: options.AsJson = False,
) -> None:
    """Check forecasts from past dates against what happened."""
    from chainsim.analysis.backtest import backtest as look_back
    from chainsim.analysis.backtest.findings import Inputs

    loaded = (
        None if scenario is None else options.open_scenario(scenario, plugin, settings, variant)
    )
    if plot is not None:
        from chainsim.pictures.style import check_format

        check_format(plot)
        Inputs(loaded, tuple(filter(None, (sales, invoices, *(plugin or ()))))).check_output(plot)
    with progress_bar("Forecasting") as progress:
        found = look_back(
            loaded,
            sales=sales,
            invoices=invoices,
            by_party=by_party,
            period=period,
            season=season,
            column=column,
            where=pairs("--where", where),
            keys=keys_of(key),
            origins=origins,
            ask=terminal_asker(as_json),
            progress=progress,
        )
    print_notes(found.notes)
    options.draw(found, plot)
    if as_json:
        print_json(found.summary())
        return
    for track in shortlist(found.tracks):
        _print_track(track)
    print_cut(len(found.tracks), "the largest")
    print(
        "Errors, bias and width are shares of the mean. Forecasts from dates close together\n"
        "err together, so a short history says little about the longer totals."
    )


def _print_track(track: "Track") -> None:
    from chainsim.core.numerals import number

    print(f"{track.subject.capitalize()} of {track.name}; the naive rule is {track.naive_rule}.")
    rows = [
        (
            track.span(x.horizon),
            f"{x.origins:,}",
            number(x.actual),
            x.sized(x.error),
            x.sized(x.naive_error),
            x.sized(x.bias, "+"),
            f"{x.held:.0%}",
            x.sized(x.width),
        )
        for x in track.scores
    ]
    print_table(_COLUMNS, rows)
    print()
