"""`chainsim optimum`."""

from typing import TYPE_CHECKING, Annotated

import typer

from chainsim.cli import options
from chainsim.cli.output import print_json, print_notes, print_table

if TYPE_CHECKING:
    from chainsim.analysis.optimum.result import Bracket, Optimum


@options.simulating(replications=1000)
def optimum(
    job: options.Job,
    tolerance: Annotated[
        float, typer.Option(help="Stop once the bounds are within this share of the cost.")
    ] = 0.001,
    max_passes: Annotated[int, typer.Option(help="Stop after this many passes anyway.")] = 60,
    as_json: options.AsJson = False,
) -> None:
    """Find one firm's best possible cost, beside its policy's."""
    from chainsim.analysis.optimum import optimum as find

    with job.working("Solving") as keywords:
        result = find(job.scenario, tolerance=tolerance, max_passes=max_passes, **keywords)
    print_notes(result.notes)
    if as_json:
        print_json(result.summary())
    else:
        _print_optimum(result)


def _print_optimum(result: "Optimum") -> None:
    from chainsim.core.numerals import counted
    from chainsim.results.labels import with_interval

    print(
        f"{counted(result.periods, 'period')}, {counted(result.replications, 'replication')}, "
        f"seed {result.seed}, {result.engine} engine"
    )
    _print_bracket("Total cost", result)
    if result.all_orders_paid.summary().items() <= result.summary().items():
        return
    print(
        "\nThe last orders fall due after the horizon, so the total cost never pays for them.\n"
        f"With those payments counted, that lead becomes {with_interval(result.lead_once_paid)}.\n"
        "Solving again, with them counted from the start:"
    )
    _print_bracket("With all orders paid for", result.all_orders_paid)


def _print_bracket(title: str, bracket: "Bracket") -> None:
    from chainsim.core.numerals import number
    from chainsim.results.labels import interval

    costs = {
        "Best policy found": bracket.optimal_cost,
        "The scenario's policy": bracket.policy_cost,
        "Lead of the best policy": bracket.lead,
    }
    shares = {"  as a share": bracket.lead_share, "Gap between the bounds": bracket.gap_share}
    rows = [("Lower bound", number(bracket.lower_bound), "")]
    rows += [(name, number(x.mean), interval(x)) for name, x in costs.items()]
    rows += [
        (name, f"{x.mean:z.2%}", f"{x.low:z.2%} to {x.high:z.2%}" if interval(x) else "")
        for name, x in shares.items()
    ]
    print_table((title, "Mean", "95% interval"), rows)
