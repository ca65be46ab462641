"""`chainsim tune`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chainsim.cli import options
from chainsim.cli.output import print_cut, print_json, print_notes, print_table, shortlist
from chainsim.core.errors import InputError, listing
from chainsim.core.numerals import counted

if TYPE_CHECKING:
    from chainsim.analysis.tuning.findings import Tuning


@options.simulating(replications=1000)
def tune(
    job: options.Job,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=LOW:HIGH",
            help="Such as firms.acme.policy.level=0:40, or 0.0:40.0 for fractions too. Repeatable.",
        ),
    ],
    measure: Annotated[
        str, typer.Option(help="Or another, such as total_cost or a varied key, to minimise.")
    ] = "final_working_capital",
    firm: Annotated[
        list[str] | None, typer.Option(help="Count only this firm, and not all. Repeatable.")
    ] = None,
    require: Annotated[
        list[str] | None,
        typer.Option(metavar="LIMIT", help="Such as 'default_probability<5%'. Repeatable."),
    ] = None,
    each: Annotated[
        bool, typer.Option("--each", help="Let all that a * stands for take their own values.")
    ] = False,
    trials: Annotated[int | None, typer.Option(help="The most sets of values to try.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Write the tuned scenario.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Search for the best values of some keys."""
    from chainsim.analysis.tuning.tune import tune as search

    with job.working("Searching") as keywords:
        found = search(
            job.scenario,
            _ranges(vary),
            measure=measure,
            firm=firm,
            require=require or (),
            each=each,
            trials=trials,
            out=out,
            **keywords,
        )
    print_notes(found.notes)
    if as_json:
        print_json(found.summary())
    else:
        _print_tuning(found)


def _ranges(written: list[str]) -> dict[str, str]:
    ranges = {}
    for text in written:
        key, _, ends = (part.strip() for part in text.rpartition("="))
        if not key or key in ranges:
            raise InputError(f"--vary {text}: name each key once, as in firms.NAME.cash=0:100")
        ranges[key] = ends
    return ranges


def _print_tuning(found: "Tuning") -> None:
    from chainsim.network.loading import network_of
    from chainsim.results.labels import is_share, label, with_interval

    name = found.measure
    title = name if "." in name else label(name, network_of(found.scenario).calendar)
    whose = "" if "." in name else f" of {listing(found.counted, 4)}"
    print(
        f"{title}{whose}, {'maximised' if found.maximised else 'minimised'} over "
        f"{counted(found.trials, 'trial')} of {counted(found.replications, 'replication')}."
    )
    if not found.is_feasible:
        print("These values do not meet the requirements.")
    keys = [
        (
            x.key,
            f"{_text(x.low)} to {_text(x.high)}{', whole' if x.is_whole else ''}",
            _text(x.before),
            _text(x.best),
        )
        for x in found.keys
    ]
    print_table(("Key", "Range", "Before", "Best"), keys, 2)
    figures = (with_interval(x, is_share(name)) for x in (found.before, found.after, found.gain))
    print_table(("On fresh draws", "Before", "After", "Gain"), [(title, *figures)])
    if found.requirements:
        checks = [
            (
                x.requirement,
                x.firm,
                *(with_interval(y, is_share(x.measure)) for y in (x.before, x.after)),
                "yes" if x.is_met else "no",
            )
            for x in shortlist(sorted(found.requirements, key=lambda x: x.is_met))
        ]
        print_table(("Requirement", "Firm", "Before", "After", "Met"), checks, 2)
        print_cut(len(found.requirements), "the first")
    print(
        f"\nThe fresh draws are {counted(found.fresh_replications, 'replication')} on seed "
        f"{found.seed}. In brackets: 95% intervals."
    )


def _text(value: Any) -> str:
    return "-" if value is None else value if isinstance(value, str) else f"{value:,.15g}"
