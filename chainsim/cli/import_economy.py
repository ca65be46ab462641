"""`chainsim import-economy`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from chainsim.cli.options import AsJson
from chainsim.cli.output import print_notes, print_written
from chainsim.cli.questions import keys_of, terminal_asker
from chainsim.scenario.typed import parse_value


def import_economy(
    table: Annotated[Path, typer.Argument(help="A year's flows between sectors, sellers in rows.")],
    output: Annotated[Path, Option(metavar="FILE", help="Each sector's output in that year.")],
    firms: Annotated[int, Option(help="How many to make.")],
    out: Annotated[Path, Option(metavar="FILE.toml", help="The scenario to write.")],
    critical: Annotated[
        Path | None, Option(metavar="FILE", help="Like TABLE: each input's rating, from 0 to 1.")
    ] = None,
    critical_from: Annotated[float, Option(help="The least rating that is critical.")] = 1,
    stock: Annotated[Path | None, Option(metavar="FILE", help="Days of stock by sector.")] = None,
    stock_days: Annotated[float, Option(help="Of sales, where there is no such file.")] = 14,
    periods: Annotated[int, Option(help="Weeks to simulate.")] = 52,
    seed: Annotated[int, Option(help="Of the sizes, links and reserves.")] = 1,
    size_tail: Annotated[float, Option(help="Pareto's exponent; lower is more unequal.")] = 1.1,
    inputs: Annotated[float, Option(help="About how many a small firm buys.")] = 2,
    sellers: Annotated[float, Option(help="About how many it has for each.")] = 2,
    terms: Annotated[str, Option(help="Between firms.")] = "6 weeks",
    customer_terms: Annotated[
        str | None, Option(help="For final demand. The default is --terms.")
    ] = None,
    lead_time: Annotated[str, Option(help="Between firms.")] = "1 week",
    margin: Annotated[str, Option(help="Profit, as a share of sales.")] = "5%",
    overhead: Annotated[str, Option(help="The fixed share of costs other than inputs.")] = "50%",
    cash_days: Annotated[float, Option(help="The median reserve, in days of costs.")] = 15,
    cash_spread: Annotated[float, Option(help="The deviation of its logarithm.")] = 1,
    spare_capacity: Annotated[str, Option(help="Above usual output.")] = "25%",
    switch_after: Annotated[str, Option(help="How long a seller may hold an order.")] = "1 week",
    outside_lead_time: Annotated[str, Option(help="For inputs had outside.")] = "2 weeks",
    outside_premium: Annotated[str, Option(help="On their price.")] = "20%",
    fails_after: Annotated[int, Option(help="Missed payment runs that end a firm.")] = 8,
    recovery: Annotated[str, Option(help="The share of cost that its goods then fetch.")] = "50%",
    demand_sd: Annotated[str, Option(help="Of a week's final demand, against its mean.")] = "0%",
    key: Annotated[
        list[str] | None,
        Option(
            metavar="[FILE.]KEY=VALUE",
            help="How to read flows, output, critical or stock, like output.column=Total.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make synthetic firms from an input-output table."""
    from chainsim.drafting.economy.assumptions import Assumptions
    from chainsim.drafting.economy.importing import imported

    assumed = Assumptions(
        periods=periods,
        seed=seed,
        size_tail=size_tail,
        inputs=inputs,
        sellers=sellers,
        terms=parse_value(terms),
        customer_terms=None if customer_terms is None else parse_value(customer_terms),
        lead_time=parse_value(lead_time),
        margin=margin,
        overhead=overhead,
        cash_days=cash_days,
        cash_spread=cash_spread,
        stock_days=stock_days,
        spare_capacity=spare_capacity,
        critical_from=critical_from,
        switch_after=parse_value(switch_after),
        outside_lead_time=parse_value(outside_lead_time),
        outside_premium=outside_premium,
        fails_after=fails_after,
        recovery=recovery,
        demand_sd=demand_sd,
    )
    files = {"flows": table, "output": output, "critical": critical, "stock": stock}
    scenario, economy = imported(files, firms, out, keys_of(key), terminal_asker(as_json), assumed)
    print_notes(reading.report for reading in economy.readings)
    print_written(scenario, out, as_json)
