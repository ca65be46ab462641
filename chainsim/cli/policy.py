"""`chainsim policy`."""

import sys
from contextlib import redirect_stdout
from typing import TYPE_CHECKING, Annotated

import typer

from chainsim.cli import options
from chainsim.cli.output import print_json, print_notes, print_table

if TYPE_CHECKING:
    from chainsim.analysis.advice import Advice
    from chainsim.scenario.units import Calendar

_WORTH_EXPLAINING = 0.05
_TERMS = (
    "The position is stock plus goods on order, less the backlog. W is what the firm can afford.\n"
    "With ample money it orders up to S, and up to any d even if it must then pay late."
)


def policy(
    scenario: options.ScenarioFile,
    when: Annotated[
        str,
        typer.Option(
            "--period", metavar="N|DATE", help="A later period, in the first replication."
        ),
    ] = "1",
    firm: Annotated[str | None, typer.Option(help="Only this firm.")] = None,
    seed: options.Seed = None,
    plugin: options.Plugins = None,
    settings: options.Settings = None,
    variant: options.VariantFlag = None,
    as_json: options.AsJson = False,
) -> None:
    """Say what to order today, and why."""
    from chainsim.analysis.advice import advice_on, as_data
    from chainsim.drafting.draft_text import unfilled_notes
    from chainsim.engines.model import Model
    from chainsim.network.values import period_named
    from chainsim.scenario.checks import check_firm
    from chainsim.scenario.typed import parse_value

    loaded = options.open_scenario(scenario, plugin, settings, variant)
    if firm is not None:
        check_firm(loaded, firm)
    with redirect_stdout(sys.stderr):
        model = Model.of(loaded)
        period = period_named("period", parse_value(when), model.network)
        advice = advice_on(model, period, loaded.seed if seed is None else seed)
    decisions = [x for x in advice.values() if firm in (None, x.firm)]
    print_notes([*model.network.notes, *unfilled_notes(loaded)])
    if period == 1 and any(
        x.demand and x.demand.kind == "history" for x in loaded.customers.values()
    ):
        print_notes(
            ['a history starts before its first row. To plan from its last, use kind = "forecast".']
        )
    if as_json:
        print_json({"period": period, "firms": {x.firm: as_data(x) for x in decisions}})
        return
    for decision in decisions:
        _print_decision(decision, model.network.calendar)
    if any(x.thresholds for x in decisions):
        print(_TERMS)
    if not decisions:
        print(f"No firm orders in period {period}.")


def _print_decision(decision: "Advice", calendar: "Calendar") -> None:
    from chainsim.core.numerals import number
    from chainsim.results.labels import with_interval

    when = "today" if decision.period == 1 else f"in {calendar.named(decision.period)}"
    what = f"{number(decision.order)} units" if decision.order else "nothing"
    print(f"{decision.firm}: order {what} {when}.\n{decision.rule}")
    chance, likeliest = with_interval(decision.shortfall, True), decision.likeliest_shortfall
    print(
        f"Chance of a shortfall by {calendar.named(decision.shortfall_by)}: {chance}"
        + (f", most likely first in {calendar.named(likeliest)}." if likeliest else ".")
    )
    if decision.shortfall.mean > _WORTH_EXPLAINING and "ample" in decision.rule:
        print(
            "Ample working capital is not cash: W counts stock, and looks only at the day on which "
            "this order's bill falls due."
        )
    price, capital = decision.unit_price, decision.effective_working_capital
    ladder = [("Inventory position, before ordering", decision.inventory_position)]
    if price:
        ladder.append(("Effective working capital W  <--", capital / price))
    extras = []
    if levels := decision.thresholds:
        ladder.append(("Base-stock level S", levels.base_stock))
        if -float("inf") < levels.default_level < levels.base_stock:
            ladder.append(("Default threshold d", levels.default_level))
        if levels.cushion:
            ladder.append(("Expected default threshold d-bar", levels.expected_default_level))
            extras = [("Cushion a'", levels.cushion), ("Stretch a''", levels.stretch)]
    rows = [(x, number(y), number(y * price)) for x, y in sorted(ladder, key=lambda x: -x[1])]
    rows += [(x, "", number(y)) for x, y in [*extras, ("Net cash", decision.net_cash)]]
    print_table(("", "Units", "Money"), rows)
    print()
