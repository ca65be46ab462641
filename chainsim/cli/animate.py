"""`chainsim animate`."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

import typer

from chainsim.cli import options
from chainsim.cli.output import print_json, print_notes
from chainsim.core.errors import InputError

_NO_SHOCKS = "no-shocks"


@options.simulating(replications=1)
def animate(
    job: options.Job,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="A page (.html), or a film (.gif or .mp4).")
    ],
    replication: Annotated[
        str,
        typer.Option(
            metavar="K|worst",
            help="The run to show. worst has the largest default among --replications, "
            "or else among up to 1,000.",
        ),
    ] = "1",
    versus: Annotated[
        list[str] | None,
        typer.Option(
            metavar=f"KEY=VALUE|VARIANT|{_NO_SHOCKS}",
            help="Put a second run, with this change, beside the first. May be repeated.",
        ),
    ] = None,
    firm: Annotated[
        str | None, typer.Option(help="Follow this firm: its charts, invoices and rule.")
    ] = None,
    frames: Annotated[
        int | None, typer.Option(help="The most frames in a film.  [default: 240]")
    ] = None,
    title: Annotated[str | None, typer.Option(help="The heading.")] = None,
    hide_future: Annotated[
        bool, typer.Option("--hide-future", help="Show nothing past the present period.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Watch goods, money and defaults move, and ask why."""
    from chainsim.core.numerals import counted
    from chainsim.pictures.animation.animate import animate as make

    with job.working("Animating") as keywords:
        made = make(
            job.scenario,
            out,
            replication=_number_or_word(replication),
            versus=_changes(versus, job.scenario.variants) if versus else None,
            firm=firm,
            frames=frames,
            title=title,
            hide_future=hide_future,
            **keywords,
        )
    print_notes(made.notes)
    if as_json:
        facts = {"replication": made.replication, "frames": made.frames, "notes": made.notes}
        print_json({"path": str(out), **facts})
    else:
        length = f", {counted(made.frames, 'frame')}" if made.frames else ""
        size = out.stat().st_size / 1e6
        print(f"Wrote {out}: replication {made.replication:,}{length}, {size:.2f} MB.")


def _number_or_word(text: str) -> Any:
    try:
        return int(text)
    except ValueError:
        return text


def _changes(written: list[str], variants: Collection[str]) -> dict[str, Any] | str:
    from chainsim.scenario.typed import parse_settings

    if len(written) == 1 and written[0] in variants and written[0] != _NO_SHOCKS:
        return written[0]
    try:
        return parse_settings("--versus", ["shocks=[]" if x == _NO_SHOCKS else x for x in written])
    except InputError as error:
        raise InputError(f"{error}, or {_NO_SHOCKS}, or one variant's name") from None
