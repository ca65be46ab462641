"""Running one replication, and gathering its timeline."""

import numpy as np

from chainsim.analysis.blame import Inquiry
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.engines.model import Model
from chainsim.engines.replays import warn_if_departed
from chainsim.engines.runner import Runner
from chainsim.engines.simulate import record_of
from chainsim.network.network import Network
from chainsim.pictures.animation import flows, headlines, ledgers, places, reasons
from chainsim.pictures.animation.timeline import Detail, Party, Route, State, Timeline
from chainsim.results.measures import Outcome
from chainsim.results.records import Close, Record
from chainsim.scenario.scenario import Scenario

FULL_DETAIL = 400_000  # (firms + links + debts) x periods
MOST = 2_000_000  # parties x periods
_SHOWN = (
    "order",
    "demand",
    "net_inventory",
    "cash",
    "overdue",
    "past_grace",
    "credit_line",
    "payables",
    "total_payables",
    "receivables",
    "working_capital",
)
_LESS_DETAIL = (
    "This run is too large for full books, so it shows each firm's state and balances, but no "
    "shipments, payments, invoices or reasons. Fewer periods bring them back."
)


def check_size(network: Network) -> None:
    size = len(network.parties) * network.periods
    if size > MOST:
        raise InputError(
            f"an animation of parties x periods = {size:,} is past the limit of {MOST:,}; "
            "use fewer `periods`"
        )


def timeline_of(
    label: str,
    scenario: Scenario,
    model: Model,
    runner: Runner,
    row: int,
    searched: Outcome | None = None,
) -> Timeline:
    """The timeline of a replication, counted from 0, which is held to any outcome `searched`."""
    network = model.network
    parties, folds, headings, tiers = places.parties_of(network)
    numbers = {party.name: number for number, party in enumerate(parties)}
    size = (len(network.firms) + len(network.links) + len(network.debts)) * network.periods
    if size <= FULL_DETAIL:
        record = record_of(
            model,
            runner.seed,
            row,
            books=True,
            reasons=True,
            watched=network.firms,
            advance=runner.replaying(),
        )
        trace = np.array([record.closes[name] for name in network.firms]).transpose(2, 0, 1)
        routes = places.routes_of(network, parties, record)
        inquiry = _inquiry(model, record, runner.seed, row)
        detail = _detail(model, record, numbers, routes, inquiry)
    else:
        (run,) = runner.run([model], range(row, row + 1), traced=1)
        trace = run.outcome["trace"][..., 0].transpose(0, 2, 1)
        routes, detail = places.routes_of(network, parties, None), None
    if searched is not None:
        warn_if_departed(model, trace.transpose(0, 2, 1), searched, row)
    closes = dict(zip(Close._fields, trace, strict=True))
    states = _states(network, parties, closes, routes, detail)
    return Timeline(
        label=label,
        calendar=network.calendar,
        parties=parties,
        folds=folds,
        headings=headings,
        tiers=tiers,
        routes=routes,
        shocks=headlines.marks_of(scenario, numbers, network.periods),
        closes={name: closes[name] for name in _SHOWN},
        states=states,
        news=headlines.news_of(scenario, parties, closes, detail),
        detail=detail,
        notes=() if detail else (_LESS_DETAIL,),
        receipts_first=network.receipts_first,
        grace=network.grace,
    )


def _inquiry(model: Model, record: Record, seed: int, row: int) -> Inquiry:
    """The run without shocks is needed only as far as the last default."""
    if not (model.network.timetable and record.defaults):
        return Inquiry(model.network, record, record)
    watched, last = {x.firm for x in record.defaults}, record.defaults[-1].period
    calm = record_of(model.without_shocks(), seed, row, watched=watched, through=last)
    return Inquiry(model.network, record, calm)


def _detail(
    model: Model,
    record: Record,
    numbers: dict[str, int],
    routes: list[Route],
    inquiry: Inquiry,
) -> Detail:
    network, names = model.network, list(numbers)
    by_ends = {(names[x.seller], names[x.buyer]): number for number, x in enumerate(routes)}
    items, parts = ledgers.items_of(record, network, numbers)
    decisions, rules = reasons.decisions_of(record, model, numbers)
    return Detail(
        shipments=flows.shipments_of(record, network, by_ends),
        late_orders=flows.late_orders_of(record, network, by_ends),
        limits=reasons.limits_of(record, numbers),
        notices=headlines.notices_of(record, numbers),
        paid=flows.paid_of(record, network, by_ends),
        late=flows.late_of(record, network, by_ends),
        balances=ledgers.balances_of(record, network, numbers),
        items=items,
        parts=parts,
        decisions=decisions,
        rules=rules,
        memos=ledgers.memos_of(network),
        due=reasons.due_of(record, network, numbers),
        spells=reasons.spells_of(inquiry, numbers),
    )


def _states(
    network: Network,
    parties: list[Party],
    closes: dict[str, Array],
    routes: list[Route],
    detail: Detail | None,
) -> Array:
    """The gravest state that applies. An outsider is overdue while it owes a late bill."""
    firms = len(network.firms)
    states = np.zeros((len(parties), network.periods))
    states[:firms][closes["past_grace"] > 0] = State.OVERDUE
    states[:firms][closes["on_hold"] > 0] = State.ON_HOLD
    states[:firms][closes["bankrupt"] > 0] = State.BANKRUPT
    for route, late in zip(routes, detail.late if detail else (), strict=False):
        if route.buyer >= firms:
            states[route.buyer, late > 0] = State.OVERDUE
    for number, party in enumerate(parties[firms:], firms):
        if (failure := network.parties[party.name].shocks.fails_at) is not None:
            states[number, failure - 1 :] = State.BANKRUPT
    return states
