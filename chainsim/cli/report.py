"""`chainsim report`."""

from pathlib import Path
from typing import Annotated

import typer

from chainsim.cli import options
from chainsim.cli.output import print_json, print_notes


@options.simulating(replications=1000)
def report(
    job: options.Job,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A page (.html) or workbook (.xlsx).")],
    firm: Annotated[
        str | None, typer.Option(help="Report on this firm's cash, and not on the network.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Write a report in plain words, to hand on."""
    from chainsim.drafting.draft_text import unfilled_notes
    from chainsim.reports.report import report as write

    with job.working() as keywords:
        write(job.scenario, out, firm=firm, **keywords)
    print_notes(unfilled_notes(job.scenario))
    if as_json:
        print_json({"file": str(out)})
    else:
        print(f"Wrote {out}.")
