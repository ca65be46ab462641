"""`chainsim contagion`."""

from typing import TYPE_CHECKING, Annotated

import typer

from chainsim.cli import options
from chainsim.cli.output import print_cut, print_json, print_notes, print_table, shortlist

if TYPE_CHECKING:
    from chainsim.analysis.buffers import Buffer
    from chainsim.analysis.contagion import Contagion, Risk
    from chainsim.analysis.ranking import Harm
    from chainsim.scenario.units import Calendar


_APART = "Cost of backlog, apart"


@options.simulating(replications=1000)
def contagion(
    job: options.Job,
    replication: Annotated[int, typer.Option(help="The replication to explain.")] = 1,
    rank: Annotated[bool, typer.Option("--rank", help="Fail each party in turn.")] = False,
    fail_at: Annotated[str, typer.Option(metavar="N|DATE", help="When --rank fails them.")] = "1",
    buffer: Annotated[
        str | None,
        typer.Option(
            metavar="CHANCE", help="Find the cash that keeps defaults under this, like 5%."
        ),
    ] = None,
    variants: Annotated[
        bool, typer.Option("--variants", help="Compare the scenario's variants as remedies.")
    ] = False,
    plot: options.Plot = None,
    as_json: options.AsJson = False,
) -> None:
    """Show who defaults, when, and because of whom."""
    from chainsim.analysis.contagion import contagion as study
    from chainsim.network.loading import network_of
    from chainsim.network.values import period_named
    from chainsim.scenario.typed import parse_value

    failure = period_named("fail_at", parse_value(fail_at), network_of(job.scenario))
    with job.working() as keywords:
        found = study(
            job.scenario,
            replication=replication,
            rank=rank,
            fail_at=failure,
            buffer=buffer,
            variants=variants,
            **keywords,
        )
    options.draw(found, plot)
    print_notes(found.notes)
    if as_json:
        print_json(found.summary())
        return
    calendar = network_of(job.scenario).calendar
    _print_firms(found, calendar)
    if found.ranking:
        _print_ranking(found.ranking, calendar.named(failure))
    if found.buffers:
        _print_buffers(found.buffers, buffer)
    if found.remedies:
        from chainsim.cli.remedies import print_remedies

        print_remedies(found.remedies)


def _print_firms(found: "Contagion", calendar: "Calendar") -> None:
    from chainsim.core.numerals import counted, number, percent
    from chainsim.results.labels import first_day, when, with_interval

    time = "date" if calendar.is_dated else "period"
    print(
        f"{counted(found.replications, 'replication')}, seed {found.seed}. "
        f"The {time} and the cause are those of replication {found.replication}."
    )
    firms = sorted(
        found.firms.items(),
        key=lambda x: (x[1].first_overdue or float("inf"), -x[1].default_probability.mean),
    )
    rows = [
        (
            name,
            f"{risk.cause}: {risk.caused_by}" if risk.caused_by else risk.cause or _fate(risk),
            when(risk.first_overdue, calendar) if risk.first_overdue else "-",
            with_interval(risk.default_probability, as_percent=True),
            with_interval(risk.without_shocks, as_percent=True),
            number(risk.loss.mean),
            percent(risk.bankruptcy_probability.mean),
        )
        for name, risk in shortlist(firms)
    ]
    header = [
        "Firm",
        "Cause",
        time.capitalize(),
        "Chance of default",
        "Without shocks",
        "Loss",
    ]
    if any(risk.bankruptcy_probability.mean for risk in found.firms.values()):
        header.append("Chance of bankruptcy")
    print_table(header, [row[: len(header)] for row in rows], 2)
    print_cut(len(firms), "the first to default")
    if found.chains:
        print("\nChain of blame:")
    for chain in shortlist(found.chains):
        periods = (found.firms[x].first_overdue if x in found.firms else None for x in chain)
        steps = (
            f"{x} ({first_day(y, calendar) or f'period {y}'})" if y else x
            for x, y in zip(chain, periods, strict=True)
        )
        print("  " + " -> ".join(steps))
    print_cut(len(found.chains), "the first")


def _fate(risk: "Risk") -> str:
    return "fails" if risk.bankruptcy_probability.mean == 1 else "-"


def _print_ranking(ranking: "list[Harm]", period: str) -> None:
    from chainsim.core.numerals import number
    from chainsim.results.labels import with_interval

    print(f"\nIf one party fails in {period}, with no other shock, the other firms bear:")
    columns = {"Through unpaid bills": "through_bills", "Through goods": "through_goods"}
    columns |= {"Bad debt": "bad_debt", "More defaults": "defaults"}
    for title, name in ("More bankruptcies", "bankruptcies"), (_APART, "backlog_cost"):
        if any(getattr(x, name).mean for x in ranking):
            columns[title] = name
    rows = [
        (x.party, with_interval(x.loss), *(number(getattr(x, y).mean, 3) for y in columns.values()))
        for x in shortlist(ranking)
    ]
    print_table(("Party", "Loss of working capital", *columns), rows)
    if _APART in columns:
        print(
            "The backlog is of orders that no one can fill any more. Its cost is not in the loss."
        )
    print_cut(len(ranking), "the worst")


def _print_buffers(buffers: "dict[str, Buffer]", level: str | None) -> None:
    from chainsim.core.numerals import number
    from chainsim.results.labels import with_interval

    def amount(value: float | None) -> str:
        return "none is enough" if value is None else number(value)

    print(f"\nThe least extra opening cash for a chance of default under {level}:")
    neediest = sorted(
        buffers.items(), key=lambda x: -(float("inf") if x[1].alone is None else x[1].alone)
    )
    rows = [
        (name, amount(x.alone), amount(x.together), with_interval(x.default_probability, True))
        for name, x in shortlist(neediest)
    ]
    print_table(("Firm", "Alone", "If all add theirs", "Chance of default then"), rows)
    print_cut(len(buffers), "the neediest")
