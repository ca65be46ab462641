"""`chainsim compare`."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

from chainsim.cli import options
from chainsim.cli.output import print_json, print_notes, print_table
from chainsim.core.errors import InputError, listing
from chainsim.scenario.typed import parse_values

if TYPE_CHECKING:
    from chainsim.analysis.compare import Comparison, Standing


@options.simulating(replications=1000)
def compare(
    job: options.Job,
    policies: Annotated[
        str | None, typer.Option(metavar="A,B", help="Names, or tables with `kind`.")
    ] = None,
    variants: Annotated[
        bool, typer.Option("--variants", help="Set the scenario's variants beside it.")
    ] = False,
    firm: Annotated[
        str | None, typer.Option(help="Change only this firm's policy; or show only its variants.")
    ] = None,
    precision: options.PrecisionFlag = None,
    max_replications: options.MaxReplications = 1_000_000,
    plot: options.Plot = None,
    as_json: options.AsJson = False,
) -> None:
    """Compare policies or variants on the same demand."""
    from chainsim.analysis.compare import Comparison
    from chainsim.analysis.compare import compare as rank
    from chainsim.cli.variants import print_variants
    from chainsim.scenario.checks import check_firm

    if not policies and not variants:
        raise InputError("give --policies A,B, or --variants")
    if firm is not None:
        check_firm(job.scenario, firm)
    with job.working() as keywords:
        found = rank(
            job.scenario,
            parse_values(policies) if policies else (),
            variants=variants,
            firm=None if variants else firm,
            precision=precision,
            max_replications=max_replications,
            **keywords,
        )
    options.draw(found, plot, **({"firm": firm} if variants else {}))
    print_notes(found.notes)
    if as_json:
        print_json(found.summary())
    elif isinstance(found, Comparison):
        _print_comparison(found)
    else:
        print_variants(found, firm)


def _mean_share(standing: "Standing", firms: list[str], measure: str) -> float | None:
    shares = [x for firm in firms if not math.isnan(x := standing.firms[firm][measure].mean)]
    return sum(shares) / len(shares) if shares else None


def _print_comparison(found: "Comparison") -> None:
    from chainsim.core.numerals import counted, number, percent
    from chainsim.results.labels import label, with_interval
    from chainsim.scenario.units import Calendar

    print(
        f"{counted(found.replications, 'replication')}, seed {found.seed}, "
        f"for {listing(found.changed)}"
    )
    best, *others = found.policies
    shares = ["fill_rate", "default_probability"]
    if any(_mean_share(x, found.changed, "bankruptcy_probability") for x in found.policies):
        shares.append("bankruptcy_probability")
    rows = [
        (
            x.policy,
            number(x.final_working_capital.mean),
            found._verdict if x is best else with_interval(x.difference),
            number(x.total_cost.mean),
            *(percent(_mean_share(x, found.changed, measure)) for measure in shares),
        )
        for x in found.policies
    ]
    header = "Policy", "Final working capital", "Against the best", "Total cost"
    print_table((*header, *(label(x, Calendar()) for x in shares)), rows)
    if len(found.changed) > 1:
        print("Amounts are sums over the firms, and shares are their means.")
    for other in others:
        if other.difference == (0, 0, 0):
            print(f"{other.policy} does exactly as well as {best.policy}.")
        elif not other.difference.excludes_zero:
            print(
                f"Noise hides whether {other.policy} is worse than {best.policy}; add replications."
            )
