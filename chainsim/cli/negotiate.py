"""`chainsim negotiate`."""

from typing import TYPE_CHECKING, Annotated

import typer

from chainsim.cli import options
from chainsim.cli.effects import print_effects
from chainsim.cli.output import print_cut, print_json, print_notes, print_table, shortlist
from chainsim.core.errors import InputError
from chainsim.scenario.typed import parse_value, parse_values

if TYPE_CHECKING:
    from chainsim.analysis.negotiation.findings import Deal, Negotiation, Round, Talks

StrategyFlag = Annotated[
    str | None, typer.Option(help="rubinstein (the default), conceder, or a plug-in's.")
]
Patience = Annotated[
    float | None, typer.Option(help="What a gain is worth a round later.  [default: 0.95]")
]


@options.simulating(replications=1000)
def negotiate(
    job: options.Job,
    link: Annotated[
        str | None, typer.Option(metavar="SELLER:BUYER", help="The link to talk about.")
    ] = None,
    every_link: Annotated[
        bool, typer.Option("--all", help="Let every link between firms strike its deal.")
    ] = False,
    terms: Annotated[
        str | None,
        typer.Option(help='Such as 0,1,2 or "2/10 net 30,net 90 with finance at 4%/year".'),
    ] = None,
    offer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TERMS@PRICE", help='Judge an offer: "net 60@1.015" or "net 60@+1.5%".'
        ),
    ] = None,
    power: Annotated[float, typer.Option(help="The buyer's share in the Nash deal.")] = 0.5,
    bargain: Annotated[
        bool, typer.Option("--bargain", help="Let two agents exchange offers.")
    ] = False,
    buyer_strategy: StrategyFlag = None,
    seller_strategy: StrategyFlag = None,
    buyer_patience: Patience = None,
    seller_patience: Patience = None,
    deadline: Annotated[int | None, typer.Option(help="The last round of offers.")] = None,
    first: Annotated[str | None, typer.Option(metavar="buyer|seller", help="Who opens.")] = None,
    plot: options.Plot = None,
    as_json: options.AsJson = False,
) -> None:
    """Find break-even prices for other terms, and the deal."""
    from chainsim.analysis.negotiation.negotiate import negotiate as study
    from chainsim.network.loading import network_of

    rules = {
        "buyer_strategy": buyer_strategy and parse_value(buyer_strategy),
        "seller_strategy": seller_strategy and parse_value(seller_strategy),
        "buyer_patience": buyer_patience,
        "seller_patience": seller_patience,
        "deadline": deadline,
        "first": first,
    }
    given = {key: value for key, value in rules.items() if value is not None}
    asked = () if terms is None else parse_values(terms)
    if every_link:
        if link is not None or offer or bargain or given:
            raise InputError("--all takes no --link, --offer or flags for bargaining agents")
        from chainsim.cli.settlement import negotiate_all

        negotiate_all(job, asked, power, plot, as_json)
        return
    if link is None:
        raise InputError("give --link SELLER:BUYER, or --all for every link between firms")
    with job.working("Valuing offers") as keywords:
        found = study(
            job.scenario,
            link,
            asked,
            offers=offer or (),
            power=power,
            bargaining=given if given or bargain else None,
            **keywords,
        )
    options.draw(found, plot)
    print_notes(found.notes)
    if as_json:
        print_json(found.summary())
        return
    _print_quotes(found, network_of(job.scenario).calendar.named(found.common_period))
    for deal in found.judged:
        print(f"\nThe offer: {deal.verdict}")
        print_effects(deal.effects)
    print(f"\n{found.conclusion}")
    if found.nash:
        print_effects(found.nash.effects)
        print("The Nash deal is a model of a fair bargain, which shares the gain as --power says.")
    if found.bargaining:
        _print_talks(found.bargaining, found.nash)


def _print_quotes(found: "Negotiation", common_period: str) -> None:
    from chainsim.core.numerals import counted, number, percent
    from chainsim.results.labels import with_reach

    now = found.baseline
    print(
        f"{found.seller} sells to {found.buyer} on {now.label} at {number(now.price, 5)}.\n"
        f"Gains are in working capital at the close of {common_period}; "
        f"{counted(found.replications, 'replication')}, seed {found.seed}."
    )
    rows = [
        (
            x.label,
            with_reach(x.buyer_estimate, now.price),
            with_reach(x.seller_estimate, now.price),
            with_reach(x.room, now.price),
            *(
                percent(y.mean if y else None)
                for y in (x.buyer_default_probability, x.seller_default_probability)
            ),
            *(
                number(y.mean if y else None)
                for y in (x.buyer_lowest_net_cash, x.seller_lowest_net_cash)
            ),
            x.remark,
        )
        for x in found.offers
    ]
    header = "Terms", "Buyer pays at most", "Seller takes at least", "Room"
    _print_filled(
        (
            *header,
            "Buyer defaults",
            "Seller defaults",
            "Buyer's lowest cash",
            "Seller's lowest cash",
            "Remark",
        ),
        rows,
    )


def _print_filled(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> None:
    """Without the empty columns of a side that is not valued, or is no firm."""
    kept = [x for x in range(len(header)) if not rows or any(row[x].strip("-") for row in rows)]
    print_table([header[x] for x in kept], [[row[x] for x in kept] for row in rows])


def _print_talks(talks: "Talks", nash: "Deal | None") -> None:
    from chainsim.core.numerals import number

    def figures(x: "Deal | Round") -> tuple[str, ...]:
        return x.label, number(x.price, 5), number(x.buyer_gain), number(x.seller_gain)

    rounds = talks.transcript
    if not rounds:
        print("\nThe agents have nothing to bargain over.")
        return
    columns = "Terms", "Price", "Buyer gains", "Seller gains"
    rows = [
        (str(x.round), x.side, *figures(x), "accepted" if x.accepted else "refused") for x in rounds
    ]
    print_table(("Round", "From", *columns, "Answer"), [*shortlist(rows[:-1]), rows[-1]], 3)
    print_cut(len(rounds) - 1, "the first rounds")
    outcomes = ("The agents' deal", talks.deal), ("The Nash deal", nash)
    print_table(("", *columns), [(x, *(figures(y) if y else ("no deal",))) for x, y in outcomes], 2)
