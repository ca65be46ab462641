"""A report on one firm's cash, in the order in which it is read."""

from chainsim.reports.assumptions import assumptions, how_made
from chainsim.reports.changes import shocks_first
from chainsim.reports.content import Block, Paragraph, Section
from chainsim.reports.figures import Rounding, given
from chainsim.reports.firm import answer
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.firm.chart import cash_chart
from chainsim.reports.firm.exposures import exposures
from chainsim.reports.firm.position import position
from chainsim.reports.firm.variants import beside_the_base, how_sure
from chainsim.reports.firm.weeks import tightest, weeks
from chainsim.reports.notes import notes_of
from chainsim.reports.running import Runs, is_left_to_chance
from chainsim.reports.track_record import track_record, verdict
from chainsim.reports.variant_runs import Variants, base_name


def firm_sections(runs: Runs, firm: str) -> list[Section]:
    scenario, variants = runs.scenario, Variants(runs)
    result = runs.simulate(scenario, bands=True)
    cash, name = FirmCash.of(result, firm, result), base_name(scenario)
    itemised = tightest(cash, result)
    varied = {
        x: FirmCash.of(y, firm, result)
        for x, y in variants.results(result, bands=True)
        if firm in y.scenario.firms
    }
    absent = [f"{x!r} has no firm {firm!r}." for x in scenario.variants if x not in varied]
    tried, notes = runs.backtest(), notes_of(result, [*variants.notes, *absent])
    reach = [*cash.column("net_cash_p05"), *cash.column("net_cash_p95")]
    money = Rounding.to_suit(reach) if is_left_to_chance(result) else given(reach)
    first: list[Block] = [
        *notes.first(),
        Paragraph(how_made(cash.time, cash.futures, "the firm's trade")),
        answer.key_figures(cash, money),
        *shocks_first(cash.time),
        answer.missed_payment(cash, money),
        answer.lowest_cash(cash, money),
        answer.headroom(cash, money),
        *cash_chart(name, cash, varied, money),
        *beside_the_base(name, cash, varied, money),
        verdict(tried),
    ]
    changes = how_sure(varied, cash, money)
    return [
        Section("The answer", "Summary", first),
        weeks(cash, money),
        *itemised,
        *(
            [Section("How sure each change from the base is", "Variants", changes)]
            if changes
            else []
        ),
        exposures(cash, money),
        assumptions(scenario, position(scenario, cash), notes),
        track_record(tried),
    ]
