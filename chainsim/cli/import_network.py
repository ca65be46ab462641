"""`chainsim import-network`."""

from pathlib import Path
from typing import Annotated

import typer

from chainsim.cli.options import AsJson
from chainsim.cli.output import print_notes, print_written
from chainsim.cli.questions import keys_of, terminal_asker
from chainsim.scenario.typed import parse_value


def import_network(
    stages: Annotated[Path, typer.Argument(help="A table of stages: name, cost, time, demand.")],
    arcs: Annotated[Path, typer.Argument(help="Arcs, or a bill of materials.")],
    out: Annotated[Path, typer.Option(metavar="FILE.toml", help="The scenario to write.")],
    periods: Annotated[int, typer.Option(help="Days to simulate.")] = 365,
    terms: Annotated[str, typer.Option(help="On every link.")] = "net 30",
    markup: Annotated[str, typer.Option(help="On cost, at every stage.")] = "10%",
    holding_cost: Annotated[str, typer.Option(help="Of a unit's cost.")] = "15%/year",
    backorder_cost: Annotated[str, typer.Option(help="Of a unit's cost.")] = "100%/year",
    interest_rate: Annotated[str, typer.Option(help="Earned on cash.")] = "3%/year",
    default_penalty: Annotated[str, typer.Option(help="On overdue bills.")] = "15%/year",
    fill_rate: Annotated[str, typer.Option(help="The aim, where the table has none.")] = "95%",
    cash_days: Annotated[float, typer.Option(help="Spare opening cash, in days of costs.")] = 15,
    loop_units: Annotated[
        str | None, typer.Option(help="What a stage takes from its loop for one unit, like 0.3.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Of the tables, such as cp1251.")] = None,
    decimal: Annotated[str | None, typer.Option(help='The decimal mark: "." or ",".')] = None,
    key: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[TABLE.]KEY=VALUE",
            help="How to read a table, like arcs.sheet=Links or stages.name_column=PN.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Make a scenario from tables of stages and arcs."""
    from chainsim.drafting.importing import Assumptions, read_tables, scenario_of
    from chainsim.system.files import check_unused

    assumptions = Assumptions(
        periods=periods,
        terms=parse_value(terms),
        markup=markup,
        holding_cost=holding_cost,
        backorder_cost=backorder_cost,
        interest_rate=interest_rate,
        default_penalty=default_penalty,
        fill_rate=fill_rate,
        cash_days=cash_days,
        loop_units=loop_units,
    )
    check_unused(out)  # before any question is asked
    tables = read_tables(stages, arcs, encoding, decimal, keys_of(key), terminal_asker(as_json))
    scenario = scenario_of(tables, assumptions, out)
    print_notes(reading.report for reading in tables.readings)
    if not scenario.customers:
        print_notes(["no stage has a demand, so nothing will be made; add a column of them."])
    print_written(scenario, out, as_json)
