"""A firm as the run takes it: its opening position, its habits and its scheduled sums."""

from collections import defaultdict
from collections.abc import Iterator

from chainsim.core.numerals import counted
from chainsim.demand.paths import ForecastDemand
from chainsim.network.parties import FirmSetup, ScheduledSum
from chainsim.reports.content import Block, Cell, Number, Table
from chainsim.reports.figures import given, significant
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.firm.exposures import debtors_and_creditors
from chainsim.reports.timescale import Timescale
from chainsim.reports.wording import cut_note, sentences
from chainsim.scenario.scenario import Scenario

Line = tuple[str, str]

_MOST_SUMS = 12
_PRICE_DIGITS = 5
_POLICIES = {
    "cash-aware": "up to a target stock, and less as its money gets dearer",
    "working-capital": "up to a target stock, and less when its working capital is short",
    "cash-constrained": "up to a target stock, but no more than its working capital buys",
    "base-stock": "up to a target stock, whatever its cash",
    "min-max": "up to a maximum, once stock falls to a minimum",
    "reorder-quantity": "in fixed lots, once stock falls to a set point",
    "adaptive": "what it expects to sell, and part of any gap to its target stock",
}


def position(scenario: Scenario, cash: FirmCash) -> list[Block]:
    setup, time = cash.setup, cash.time
    lines = [*_opening(cash), *_trade(setup, time), *_ordering(scenario, setup, time)]
    lines += _money(setup, time)
    table = Table("The firm", ("Item", "Assumption"), lines)
    return [table, *_scheduled(setup, time)]


def _opening(cash: FirmCash) -> Iterator[Line]:
    setup = cash.setup
    owed, owes = (sum(x.owed for x in side) for side in debtors_and_creditors(cash))
    books = given((setup.cash, setup.drawn, setup.line_limit, owed, owes))
    yield "Cash at the start", str(books(setup.cash))
    line = (
        f"a limit of {books(setup.line_limit)}, with {books(setup.drawn)} drawn at the start, at "
        f"{_rate(setup.line_rate, cash.time)}"
    )
    yield "Credit line", line if setup.line_limit or setup.drawn else "none"
    yield "Open invoices", f"{books(owed)} owed to the firm, and {books(owes)} owed by it"
    stock = given([setup.stock])(abs(setup.stock))
    yield "Stock at the start", f"{stock} units{' short' * (setup.stock < 0)}"


def _trade(setup: FirmSetup, time: Timescale) -> Iterator[Line]:
    if units := sum(x.mean_flow for x in setup.outputs):
        price = sum(x.mean_flow * x.price for x in setup.outputs) / units
        demands = [time.network.customers[x.buyer].demand for x in setup.outputs if x.to_customer]
        is_forecast = any(isinstance(x, ForecastDemand) for x in demands)
        each = "each on average" if len({x.price for x in setup.outputs}) > 1 else "each"
        sales = f"about {significant(units)} units a {time.unit} at the start"
        source = ", as forecast from past sales" * is_forecast
        yield "Sales", f"{sales}, at {significant(price, _PRICE_DIGITS)} {each}{source}"
        lost = {x.loses_sales for x in setup.outputs}
        fate = "buyers wait" if lost == {False} else "sales are lost"
        yield "When out of stock", fate if len(lost) == 1 else "some buyers wait, and some do not"
    if setup.inputs:
        slowest = time.length(max(x.lead_time.mean for x in setup.inputs))
        yield "Cost of a unit", significant(setup.unit_price, _PRICE_DIGITS)
        yield "Delivery", "at once" if slowest.startswith("0 ") else f"within about {slowest}"


def _ordering(scenario: Scenario, setup: FirmSetup, time: Timescale) -> Iterator[Line]:
    if (policy := scenario.firms[setup.name].policy) is None:
        return
    kind = policy["kind"] if isinstance(policy, dict) else policy
    name = kind if isinstance(kind, str) else type(kind).__name__
    every = time.unit if setup.review_every == 1 else counted(setup.review_every, time.unit)
    yield "Orders", f"every {every}, {_POLICIES.get(name, f'by the rule {name!r}')}"


def _money(setup: FirmSetup, time: Timescale) -> Iterator[Line]:
    if setup.fixed_cost:
        yield "Overhead", f"{given([setup.fixed_cost])(setup.fixed_cost)} a {time.unit}"
    if setup.holding_cost and setup.unit_price:
        yield (
            "Holding stock costs",
            f"{_rate(setup.holding_cost / setup.unit_price, time)} of its cost",
        )
    yield "Interest on cash", _rate(setup.interest_rate, time)
    yield "Penalty on overdue bills", _rate(setup.default_penalty, time)
    if setup.has_factor:
        yield "Factoring", "it can sell unpaid invoices for cash, at a discount"
    if setup.fails_after:
        yield (
            "Bankruptcy",
            f"after missing payments for {counted(setup.fails_after, time.unit)} in a row",
        )
    elif not setup.can_fail:
        yield "Bankruptcy", "not simulated: it carries on, however much is overdue"


def _rate(rate: float, time: Timescale) -> str:
    yearly = time.network.calendar.yearly(rate)
    size, unit = (rate, "period") if yearly is None else (yearly, "year")
    return f"{significant(100 * size)}% a {unit}"


def _scheduled(setup: FirmSetup, time: Timescale) -> list[Block]:
    falls: dict[tuple[str, bool], list[tuple[int, ScheduledSum]]] = defaultdict(list)
    for period in sorted(x for x in setup.schedule.sums if x <= time.network.periods):
        for item in setup.schedule.sums[period]:
            falls[item.name, item.comes_in].append((period, item))
    totals = {key: sum(item.amount for _, item in each) for key, each in falls.items()}
    books, largest = given(totals.values()), sorted(totals, key=lambda key: -totals[key])
    rows: list[tuple[Cell, ...]] = [
        (
            key[0],
            time.label(falls[key][0][0]),
            Number(len(falls[key])),
            books(totals[key] if key[1] else -totals[key]),
        )
        for key in largest[:_MOST_SUMS]
    ]
    note = sentences("Money out is below zero.", cut_note(len(rows), len(totals), "largest"))
    header = "Name", "First falls", "Times", "In all"
    return [Table("Scheduled payments and receipts", header, rows, note)] if rows else []
