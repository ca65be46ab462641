"""Explore: a firm's headline figures and cash forecast, beside the base and on the same draws."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import chainsim
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.core.numerals import counted, number
from chainsim.drafting.draft_text import unfilled_notes
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.pictures.animation.packing import dates_for
from chainsim.results.cash_forecast import headroom_of
from chainsim.results.estimates import Estimate, mean_of, paired_difference
from chainsim.results.labels import interval, is_share, label, mean_text, when
from chainsim.results.records import Close
from chainsim.results.result import Result
from chainsim.results.run_data import trace_in
from chainsim.scenario.checks import check_firm
from chainsim.workbench.case import CHANGED, Case
from chainsim.workbench.commands import beside_base, on_changed
from chainsim.workbench.jobs import File, Found, Job, stages

_HEADROOM = "least_headroom"
_MEANINGS = {
    "default_probability": "That it pays any bill late{grace}, even a small one, at least once.",
    "lowest_net_cash": "Cash less overdraft and overdue bills, at each future's worst moment.",
    _HEADROOM: "What is left then of its cash and its credit line together.",
    "final_working_capital": "Cash, stock and receivables, less what it owes, at the end.",
    "total_cost": "Stock, waiting buyers, interest, penalties and bad debts, less interest earned.",
    "fill_rate": "The share of its demand that it ships at once.",
    "bankruptcy_probability": "That it fails, and stops trading.",
    "bad_debt": "What it is owed by those who fail, and never gets.",
}
_ONLY_IF_ANY = ("bankruptcy_probability", "bad_debt")
_OF_EVERY_FIRM = ("default_probability", "lowest_net_cash", "final_working_capital")


def figures(job: Job, case: Case, firm: str, replications: int) -> Iterator[Found]:
    check_firm(case.changed, firm)
    sides = [(case.base, case.base_runs), *[(case.changed, case.changed_runs)] * bool(case.changes)]
    is_random = any(network_of(scenario).is_random for scenario, _ in sides)
    counts = stages(replications) if is_random else [replications]
    ready = [x for x in counts if all(x in runs for _, runs in sides)]
    for count in (x for x in counts if x >= max(ready, default=0)):
        for scenario, runs in sides:
            if count not in runs:
                progress = job.doing(f"Simulating {counted(count, 'future')}")
                runs[count] = chainsim.simulate(scenario, count, bands=True, progress=progress)
        yield _shown(case, firm, [runs[count] for _, runs in sides])


def _shown(case: Case, firm: str, results: list[Result]) -> Found:
    """The base comes first in `results`, and is alone if nothing is changed."""
    latest = results[-1]
    flags = "--firm", firm, "--replications", latest.replications
    commands = [beside_base("compare", case, "--variants", *flags)] * bool(case.changes)
    return {
        "firm": firm,
        "replications": latest.replications,
        "figures": list(_headlines(firm, results)),
        "firms": {
            name: [_figure(name, measure, results) for measure in _OF_EVERY_FIRM]
            for name in latest.firms
        },
        "forecast": _forecast(firm, results),
        "warnings": [*unfilled_notes(case.base), *_on_changes(results)],
        "notes": latest.notes,
        "commands": [*commands, on_changed("run", case, *flags)],
    }


def on_horizon(network: Network, terms: int) -> list[str]:
    """Invoices that are already open keep their dates, so long terms take long to bite."""
    warning = (
        "the run ends before these terms have had their full effect on cash. To look further "
        'ahead, raise Periods under Explore, in the part "The whole scenario".'
    )
    return [warning] * (2 * terms > network.periods)


def _on_changes(results: list[Result]) -> Iterator[str]:
    """What a change brings with it, such as terms that were rounded up, is not to be missed."""
    usual, now = (network_of(x.scenario).notes for x in (results[0], results[-1]))
    known = {note.rpartition(": ")[2] for note in usual}  # one note can name several links
    yield from (note for note in now if note.rpartition(": ")[2] not in known)
    first, last = (network_of(x.scenario) for x in (results[0], results[-1]))
    terms = {(x.seller, x.buyer): x.terms for x in first.links}
    moved = (x.terms.net for x in last.links if x.terms != terms.get((x.seller, x.buyer)))
    yield from on_horizon(last, max(moved, default=0))
    if len({network_of(x.scenario).periods for x in results}) > 1:
        yield "the two runs differ in length, so their totals and their draws differ too."
    if len({x.seed for x in results}) > 1:
        yield "the two runs have different seeds, so part of each change is chance."


def _headlines(firm: str, results: list[Result]) -> Iterator[Found]:
    networks = [network_of(x.scenario) for x in results]
    grace = networks[-1].grace
    late = f" by {counted(grace, 'period')} or more" if grace else ""
    for measure, meaning in _MEANINGS.items():
        if measure == _HEADROOM and not any(x.firms[firm].line_limit for x in networks):
            continue
        if measure not in _ONLY_IF_ANY or any(x.firms[firm][measure].mean for x in results):
            yield _figure(firm, measure, results) | {"meaning": meaning.format(grace=late)}


def _row(result: Result, firm: str) -> int:
    return list(network_of(result.scenario).firms).index(firm)


def _estimates(firm: str, measure: str, results: list[Result]) -> tuple[list[Estimate], Estimate]:
    """Each run's, and the last less the first."""
    rows = [(x._outcome, _row(x, firm)) for x in results]
    if measure != _HEADROOM:
        each = [x.firms[firm][measure] for x in results]
        return each, paired_difference(rows[-1], rows[0], measure)
    rooms = [
        headroom_of(network_of(x.scenario), outcome["lowest_net_cash"])[row]
        for x, (outcome, row) in zip(results, rows, strict=True)
    ]
    return [mean_of(x) for x in rooms], mean_of(rooms[-1] - rooms[0])


def _figure(firm: str, measure: str, results: list[Result]) -> Found:
    beside = [x for x in results if firm in x.firms]  # a variant may bring a firm of its own
    (*base, now), change = _estimates(firm, measure, beside)
    return {
        "measure": measure,
        "label": label(measure, network_of(results[-1].scenario).calendar),
        "mean": now.to_dict()["mean"],
        "value": mean_text(measure, now),
        "interval": interval(now, is_share(measure)),
        "base": mean_text(measure, base[0]) if base else None,
        "change": "+" * (change.mean > 0) + mean_text(measure, change) if base else None,
        "change_interval": interval(change, is_share(measure)),
    }


def _forecast(firm: str, results: list[Result]) -> Found:
    network = network_of(results[-1].scenario)
    lines = [_net_cash(x, firm) for x in results if firm in x.firms]
    mean, low, _ = lines[-1]
    # Rounding keeps dust from choosing among equal periods.
    worst = int(np.argmin(np.round(mean[network.warm_up :], 6))) + network.warm_up
    return {
        "lines": [dict(zip(("mean", "low", "high"), x, strict=True)) for x in lines],
        "sample": _trace(results[-1]).shape[-1],
        "pays_first": not network.receipts_first,
        "limit": network.firms[firm].line_limit,
        "dates": dates_for(network.calendar, max(len(x[0]) for x in lines)),
        "lowest": {
            "when": when(worst + 1, network.calendar),
            "mean": number(mean[worst]),
            "low": number(low[worst]),
        },
    }


def _trace(result: Result) -> Array:
    trace = trace_in(result)
    assert trace is not None
    return trace


def _net_cash(result: Result, firm: str) -> list[list[float]]:
    """By period: the mean, and the 5th and 95th percentiles."""
    paths = _trace(result)[Close._fields.index("net_cash"), :, _row(result, firm)]
    return [x.tolist() for x in (paths.mean(-1), *np.quantile(paths, (0.05, 0.95), axis=-1))]


def timeline(job: Job, case: Case, scratch: Path) -> Iterator[Found]:
    page, progress = scratch / "timeline.html", job.doing("Drawing the timeline")
    flags, remark = ("--out", page.name), None
    if case.changes:
        try:
            both = case.base.replace({"variants": {CHANGED: dict(case.changes)}})
            chainsim.animate(both, page, versus=CHANGED, progress=progress)
            command = beside_base("animate", case, "--versus", CHANGED, *flags)
        except InputError as error:
            if not str(error).startswith("versus: "):
                raise
            remark = f"The base is left out, since {str(error).removeprefix('versus: ')}."
    if remark or not case.changes:
        chainsim.animate(case.changed, page, progress=progress)
        command = on_changed("animate", case, *flags)
    job.file = File(page.name, page.read_bytes())
    yield {"remark": remark, "commands": [command]}
