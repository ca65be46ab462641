"""From a scenario as written to the network that the engines run."""

import math
from pathlib import Path

from chainsim.core import limits
from chainsim.core.errors import InputError, at
from chainsim.demand.models import DemandModel
from chainsim.network import sourcing
from chainsim.network.demand import check_groups, filed_demand, sales_of, stated_demand
from chainsim.network.flows import groups_sellers_first
from chainsim.network.invoices import InvoiceReader
from chainsim.network.links import Channel, LinkSetup
from chainsim.network.network import Network
from chainsim.network.parties import CustomerSetup, FirmSetup, Schedule, SupplierSetup
from chainsim.network.resolve_links import links_by_party, resolve_links
from chainsim.network.schedule import schedules
from chainsim.network.shocks import Shocks
from chainsim.network.timetable import by_party, timed_shocks
from chainsim.network.values import Reader
from chainsim.scenario.demand import DrawnDemand, FiledDemand
from chainsim.scenario.parts import CreditLine, Firm
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.units import Calendar, parse_rate, parse_span
from chainsim.scenario.usage import keys_in_use
from chainsim.tables import Sales


def resolve(scenario: Scenario, folder: Path) -> Network:
    period_days = _period_days(scenario)
    sales = _read_sales(scenario, folder, period_days)
    calendar = Calendar(period_days, scenario.start or Calendar.start, scenario.start is not None)
    reader = Reader(calendar, folder)
    reader.periods = periods = _periods(scenario, sales, reader)
    reader.cap_terms(scenario.max_terms)
    warm_up = reader.duration("warm_up", scenario.warm_up, limited=False)
    if warm_up >= periods:
        raise InputError(f"warm_up: {warm_up:,} periods leaves none of the {periods:,} to measure")
    models = {name: _model(scenario, name, sales, periods, reader) for name in scenario.customers}
    check_groups(models)
    invoices = InvoiceReader(reader)
    parties = (*scenario.suppliers, *scenario.firms, *scenario.customers)
    groups = groups_sellers_first(parties, [(x.seller, x.buyer) for x in scenario.links])
    links, assemblers = resolve_links(scenario, groups, models, invoices)
    invoices.note_unclaimed()
    inputs, outputs = links_by_party(links)
    timetable, random_shocks = timed_shocks(scenario, outputs, reader)
    shocks = by_party(timetable)
    reach = max((link.terms.longest for link in links), default=0)
    sums = schedules(scenario.scheduled, periods + reach, reader)

    firms: dict[str, FirmSetup] = {}
    for name in filter(scenario.firms.__contains__, (name for group in groups for name in group)):
        sellers = (x.seller for x in inputs[name] if not x.in_loop and x.seller in firms)
        tier = max((firms[seller].tier + 1 for seller in sellers), default=0)
        links_of = tuple(inputs[name]), tuple(outputs[name])
        firms[name] = _firm(
            name,
            scenario.firms[name],
            tier,
            name in assemblers,
            *links_of,
            shocks[name],
            sums[name],
            reader,
        )
    suppliers = {}
    for name, supplier in sorted(scenario.suppliers.items()):
        rate = _optional_rate(reader, f"suppliers.{name}.interest_rate", supplier.interest_rate)
        suppliers[name] = SupplierSetup(name, rate, tuple(outputs[name]), shocks[name])
    customers = {}
    for name, customer in sorted(scenario.customers.items()):
        if bool(inputs[name]) != (customer.demand is not None):
            lack = "no `demand`" if inputs[name] else "no link to buy on"
            raise InputError(f"customers.{name}: this customer has {lack}")
        late = invoices.delay(f"customers.{name}.lateness", customer.lateness, customer.pays_early)
        customers[name] = CustomerSetup(
            name, models[name], late, customer.pays_early, tuple(inputs[name]), shocks[name]
        )
    return Network(
        periods=periods,
        warm_up=warm_up,
        costs_in_cash=scenario.costs_in_cash,
        receipts_first=scenario.receipts_first,
        grace=reader.duration("grace", scenario.grace),
        netting_every=_netting_every(scenario, reader),
        calendar=reader.calendar,
        firms=dict(sorted(firms.items())),
        suppliers=suppliers,
        customers=customers,
        links=links,
        debts=_debts(scenario, reader),
        timetable=timetable,
        random_shocks=random_shocks,
        notes=reader.notes(),
        keys=keys_in_use(scenario),
    )


def _netting_every(scenario: Scenario, reader: Reader) -> int | None:
    if scenario.netting is None:
        return None
    if not (every := reader.duration("netting.every", scenario.netting.every)):
        raise InputError("netting.every: should be at least one period")
    return every


def _debts(scenario: Scenario, reader: Reader) -> tuple[Channel, ...]:
    owed = sorted(
        (
            x.debtor,
            x.creditor,
            x.penalty_share,
            reader.due(f"debts[{n}].due", x.due),
            x.amount,
            x.pay_priority,
        )
        for n, x in enumerate(scenario.debts, 1)
    )
    return tuple(
        Channel(debtor, creditor, share, ((due, amount),), priority)
        for debtor, creditor, share, due, amount, priority in owed
        if amount
    )


def _period_days(scenario: Scenario) -> float | None:
    if scenario.period is None:
        return None
    span = parse_span(scenario.period)
    if not span.in_days or not 1 / 24 <= span.count <= 3650:
        raise InputError('period: give a length from "1 hour" to "10 years", such as "2 weeks"')
    return span.count


def _read_sales(scenario: Scenario, folder: Path, period_days: float | None) -> dict[str, Sales]:
    sales = {}
    for name, customer in sorted(scenario.customers.items()):
        if isinstance(customer.demand, FiledDemand):
            with at(f"customers.{name}.demand"):
                sales[name] = sales_of(customer.demand, folder, period_days)
    if not period_days and len({found.period_days for found in sales.values()} - {None}) > 1:
        raise InputError("period: the sales files have periods of different lengths; give one")
    return sales


def _periods(scenario: Scenario, sales: dict[str, Sales], reader: Reader) -> int:
    replayed = []
    for name, customer in scenario.customers.items():
        if isinstance(customer.demand, DrawnDemand) and customer.demand.observed:
            replayed.append(len(customer.demand.observed))
        elif customer.demand and customer.demand.kind == "history":
            replayed.append(len(sales[name].values))
    periods = min(replayed, default=0)
    if scenario.periods is not None:
        periods = reader.period_in_run("periods", scenario.periods)
    if not periods:
        raise InputError("periods: this key is required, unless demand is replayed")
    parties = len(scenario.firms) + len(scenario.customers)
    if periods > limits.PERIODS or parties * periods > limits.PARTY_PERIODS:
        raise InputError(
            f"periods: {periods:,} periods of {parties:,} firms and customers is past the limit "
            f"of {limits.PERIODS:,} periods, or of {limits.PARTY_PERIODS:,} for the two multiplied"
        )
    return periods


def _model(
    scenario: Scenario, name: str, sales: dict[str, Sales], periods: int, reader: Reader
) -> DemandModel:
    key, demand = f"customers.{name}.demand", scenario.customers[name].demand
    with at(key):
        if not isinstance(demand, FiledDemand):
            return stated_demand(demand or DrawnDemand(kind="constant"), periods, reader.calendar)
        model, report = filed_demand(demand, sales[name], periods, reader)
    reader.note_file(key, demand, sales[name].reading, report.removeprefix(sales[name].report))
    return model


def _optional_rate(reader: Reader, key: str, value: float | str | None) -> float | None:
    return None if value is None else reader.rate(key, value)


def _largest_order(key: str, firm: Firm) -> float:
    """The capacity, in whole lots."""
    if firm.capacity is None:
        return math.inf
    lot = firm.lot_size
    most = (
        min(lot * math.floor(firm.capacity / lot + 1e-9), firm.capacity) if lot else firm.capacity
    )
    if firm.capacity and (not most or most < firm.minimum_order * (1 - 1e-9)):
        raise InputError(
            f"{key}.capacity: {firm.capacity:g} is less than the smallest order that "
            "`minimum_order` and `lot_size` allow"
        )
    return most


def _firm(
    name: str,
    firm: Firm,
    tier: int,
    assembles: bool,
    inputs: tuple[LinkSetup, ...],
    outputs: tuple[LinkSetup, ...],
    shocks: Shocks,
    schedule: Schedule,
    reader: Reader,
) -> FirmSetup:
    key = f"firms.{name}"
    if inputs and firm.policy is None:
        raise InputError(f'{key}.policy: a firm that buys needs one, such as "working-capital"')
    if firm.policy is not None and not inputs:
        raise InputError(f"{key}.policy: this firm has no link to buy on, so it takes no policy")
    if parse_rate(firm.fixed_cost).is_percent:
        raise InputError(f'{key}.fixed_cost: should be an amount, such as 500 or "2000/month"')
    review_every = reader.duration(f"{key}.review_every", firm.review_every)
    if review_every < 1:
        raise InputError(f"{key}.review_every: should be at least one period")
    price = sourcing.input_cost(inputs) + firm.unit_cost
    line = firm.credit_line or CreditLine()
    if line.drawn > line.limit:
        reader.note(f"{key}.credit_line", "more is drawn than the limit, so there is no headroom.")
    patience = firm.switch_after
    return FirmSetup(
        name=name,
        group=firm.group,
        tier=tier,
        cash=firm.cash,
        stock=max(firm.inventory, 0.0),
        holding_cost=reader.unit_rate(f"{key}.holding_cost", firm.holding_cost, price),
        backorder_cost=reader.unit_rate(f"{key}.backorder_cost", firm.backorder_cost, price),
        interest_rate=reader.rate(f"{key}.interest_rate", firm.interest_rate),
        default_penalty=reader.rate(f"{key}.default_penalty", firm.default_penalty),
        review_every=review_every,
        order_cost=firm.order_cost,
        fixed_cost=reader.rate(f"{key}.fixed_cost", firm.fixed_cost),
        unit_cost=firm.unit_cost,
        capacity=_largest_order(key, firm),
        minimum_order=firm.minimum_order,
        lot_size=firm.lot_size or 0.0,
        switch_after=None if patience is None else reader.duration(f"{key}.switch_after", patience),
        assembles=assembles,
        line_limit=line.limit,
        line_rate=reader.rate(f"{key}.credit_line.rate", line.rate),
        drawn=line.drawn,
        fails_after=firm.fails_after,
        recovery=firm.recovery,
        unit_price=price,
        unit_value=price,
        terms=sourcing.mean_terms(inputs),
        inputs=inputs,
        outputs=outputs,
        shocks=shocks,
        schedule=schedule,
    )
