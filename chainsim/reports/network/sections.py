"""A report on a network, in the order in which it is read."""

from chainsim.reports.assumptions import assumptions, how_made
from chainsim.reports.changes import shocks_first
from chainsim.reports.content import Block, Paragraph, Section
from chainsim.reports.network import answer
from chainsim.reports.network.causes import who_and_why, why
from chainsim.reports.network.exposures import exposures
from chainsim.reports.network.firms import firm_by_firm
from chainsim.reports.network.outline import outline
from chainsim.reports.network.risk import NetworkCase, NetworkRisk
from chainsim.reports.network.spread import spread
from chainsim.reports.network.variants import beside_the_base
from chainsim.reports.notes import notes_of
from chainsim.reports.running import Runs
from chainsim.reports.track_record import track_record, verdict
from chainsim.reports.variant_runs import Variants, base_name


def network_sections(runs: Runs) -> list[Section]:
    scenario, variants = runs.scenario, Variants(runs)
    result = runs.simulate(scenario, bands=False)
    risk = NetworkRisk.of(result, runs)
    varied = {x: NetworkCase.of(y, result) for x, y in variants.results(result, bands=False)}
    studied = risk.study.notes if risk.study and risk.has_shocks else ()
    tried, notes = runs.backtest(), notes_of(result, variants.notes, studied)
    first: list[Block] = [
        *notes.first(),
        Paragraph(how_made(risk.time, risk.futures, "the firms' trade")),
        answer.key_figures(risk),
        *shocks_first(risk.time),
        answer.who(risk),
        *why(risk),
        *answer.swings(risk),
        answer.chart(risk),
        *beside_the_base(base_name(scenario), NetworkCase.of(result, result), varied),
        verdict(tried),
    ]
    return [
        Section("The answer", "Summary", first),
        *who_and_why(risk),
        *spread(risk),
        firm_by_firm(risk),
        exposures(risk),
        assumptions(scenario, [outline(risk.time)], notes),
        track_record(tried),
    ]
