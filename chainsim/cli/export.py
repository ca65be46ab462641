"""`chainsim export`."""

from pathlib import Path
from typing import Annotated

import typer

from chainsim.cli import options
from chainsim.cli.output import print_json, print_notes


@options.simulating(replications=1000)
def export(
    job: options.Job,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .beancount, .xlsx or .graphml.")],
    as_json: options.AsJson = False,
) -> None:
    """Write books, a workbook or the network for other tools."""
    from chainsim.drafting.draft_text import unfilled_notes
    from chainsim.engines.simulate import simulate
    from chainsim.exports.export import check_export
    from chainsim.exports.export import export as write
    from chainsim.results.cash_forecast import applies_to

    check_export(job.scenario, out)
    kind = out.suffix.lower()
    with job.working() as keywords:
        if kind == ".beancount":  # only the first replication keeps books
            keywords["replications"] = min(keywords["replications"], 1)
        bands = kind == ".xlsx" and applies_to(job.scenario)
        result = simulate(job.scenario, bands=bands, **keywords)
        write(result, out)
    print_notes([*result.notes, *unfilled_notes(job.scenario)])
    if as_json:
        print_json({"file": str(out), "replications": result.replications, "seed": result.seed})
    else:
        print(f"Wrote {out}.")
