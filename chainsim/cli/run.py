"""`chainsim run`."""

from pathlib import Path
from typing import Annotated

import typer

from chainsim.cli import options
from chainsim.cli.output import print_json, print_notes
from chainsim.core.errors import InputError
from chainsim.system.files import together


@options.simulating(replications=1)
def run(
    job: options.Job,
    out: Annotated[Path | None, options.folder_flag("DIR", "Write a run folder.")] = None,
    books: Annotated[bool, typer.Option(help="Put the journal, events and ageing in it.")] = True,
    plot: options.Plot = None,
    firm: Annotated[str | None, typer.Option(help="Show and draw only this firm.")] = None,
    paths: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Columns of periods.csv to keep for every replication."),
    ] = None,
    precision: options.PrecisionFlag = None,
    measure: options.Measure = "total_cost",
    max_replications: options.MaxReplications = 1_000_000,
    as_json: options.AsJson = False,
) -> None:
    """Simulate a scenario and summarise it."""
    from chainsim.cli.summary import print_summary
    from chainsim.drafting.draft_text import unfilled_notes
    from chainsim.engines.simulate import check_journal_size, simulate
    from chainsim.network.loading import network_of
    from chainsim.results import cash_forecast
    from chainsim.results.folder import check_folder
    from chainsim.scenario.checks import check_firm

    if firm is not None:
        check_firm(job.scenario, firm)
    if paths and not out:
        raise InputError("--paths writes paths.csv into a run folder, so give --out too")
    if out:
        check_folder(job.scenario, out, books, bool(paths))
    if out and books:
        check_journal_size(network_of(job.scenario))
    no_forecast = cash_forecast.obstacle(job.scenario)
    with job.working() as keywords:
        result = simulate(
            job.scenario,
            bands=plot is not None or no_forecast is None,
            paths=[name.strip() for name in paths.split(",")] if paths else (),
            precision=precision,
            measure=measure,
            max_replications=max_replications,
            **keywords,
        )
        with together():
            if out:
                result.save(out, books=books)
            if plot:
                from chainsim.pictures.run import plot as draw

                draw(result, plot, firm=firm)
    print_notes([*result.notes, *unfilled_notes(job.scenario)])
    if job.scenario.start and no_forecast:
        print_notes([f"{no_forecast}."])
    if as_json:
        print_json(result.summary())
    else:
        print_summary(result, firm)
