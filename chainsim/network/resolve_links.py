"""Links as written, turned into plain numbers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from chainsim.demand.delays import Delay
from chainsim.demand.models import DemandModel
from chainsim.network import sourcing
from chainsim.network.flows import Pair
from chainsim.network.invoices import InvoiceReader
from chainsim.network.links import Channel, Factor, LinkSetup
from chainsim.network.values import Reader
from chainsim.scenario.parts import Link
from chainsim.scenario.scenario import Scenario

L = TypeVar("L", Link, LinkSetup)


def links_by_party(links: Sequence[L]) -> tuple[dict[str, list[L]], dict[str, list[L]]]:
    inputs, outputs = defaultdict(list), defaultdict(list)
    for link in links:
        inputs[link.buyer].append(link)
        outputs[link.seller].append(link)
    return inputs, outputs


def resolve_links(
    scenario: Scenario,
    groups: Sequence[Sequence[str]],
    demand: Mapping[str, DemandModel],
    invoices: InvoiceReader,
) -> tuple[tuple[LinkSetup, ...], set[str]]:
    """The links, and the firms that assemble. `groups` are the loops and the other parties."""
    reader = invoices.reader
    written = sorted(scenario.links, key=lambda link: (link.seller, link.buyer))
    inputs, outputs = links_by_party(written)
    group_of = {name: number for number, group in enumerate(groups) for name in group}
    assemblers = {name for name in group_of if sourcing.assembles(scenario, name, inputs[name])}
    uses: dict[Pair, sourcing.Use] = {}
    for name in group_of:
        uses |= sourcing.uses(name, inputs[name], name in assemblers, reader)
    end_demand = {name: model.opening_mean for name, model in demand.items()}
    flows = sourcing.mean_flows(groups, inputs, uses, end_demand)
    backlogs = sourcing.opening_backlogs(scenario, outputs, flows)
    mean_price: dict[tuple[str, int], float] = defaultdict(float)  # by buyer and input
    for link in written:
        use = uses[link.seller, link.buyer]
        mean_price[link.buyer, use.input] += link.price * use.share

    def setup(link: Link) -> LinkSetup:
        pair = seller, buyer = link.seller, link.buyer
        key, use, flow = f"links.{seller}:{buyer}", uses[pair], flows[pair]
        terms = reader.terms(f"{key}.terms", link.terms)
        opening = invoices.open_invoices(f"{key}.open_invoices", link, terms, flow)
        hold, in_loop = link.hold_after, group_of[seller] == group_of[buyer]
        lead = _lead_time(key, link, in_loop, invoices)
        delay = reader.duration(f"{key}.order_delay", link.order_delay) if link.order_delay else 0
        if not link.price and "price" not in link.model_fields_set:
            reader.note(key, "has no `price`, so its goods are free.")
        return LinkSetup(
            seller=seller,
            buyer=buyer,
            price=link.price,
            input=use.input,
            input_value=mean_price[buyer, use.input],
            terms=terms,
            take_discount=link.take_discount,
            lead_time=lead,
            order_delay=delay,
            in_loop=in_loop,
            # A lost sale is never billed, and the rest is shipped as it is ordered.
            bills_on_order=link.invoice_on == "order" and not sourcing.loses_sales(scenario, link),
            share=use.share,
            units=use.units,
            credit_limit=link.credit_limit,
            hold_after=None if hold is None else reader.duration(f"{key}.hold_after", hold),
            ship_priority=link.ship_priority,
            factor=_factor(scenario, key, link, reader),
            to_customer=buyer in scenario.customers,
            loses_sales=sourcing.loses_sales(scenario, link),
            opening_backlog=backlogs.get(pair, 0.0),
            open_shipments=_pipeline(link.open_shipments, lead, flow),
            open_orders=_pipeline(link.open_orders, Delay((delay,)), flow)
            if link.open_orders
            else (),
            mean_flow=flow,
            invoices=Channel(buyer, seller, link.penalty_share, opening, link.pay_priority),
            factored=Channel(buyer, None, priority=link.pay_priority, sold_by=seller),
            refunds=Channel(seller, buyer),
        )

    return tuple(map(setup, written)), assemblers


def _lead_time(key: str, link: Link, in_loop: bool, invoices: InvoiceReader) -> Delay:
    lead = invoices.delay(f"{key}.lead_time", link.lead_time)
    if not in_loop or lead.values[0] >= 1:
        return lead
    invoices.reader.note(f"{key}.lead_time", "in a loop, a lead time of 0 is raised to 1.")
    return _at_least_one(lead)


@lru_cache(maxsize=256)
def _at_least_one(lead: Delay) -> Delay:
    return Delay.weighted(zip((max(x, 1) for x in lead.values), lead.chances, strict=True))


def _pipeline(written: Any, delay: Delay, flow: float) -> tuple[float, ...]:
    """If "steady": what is still on its way, had every period before the start sent `flow`."""
    if written != "steady":
        return tuple(written)
    if not delay.is_random:
        return (flow,) * delay.longest
    return tuple(flow * (1 - delay.chance_within(period)) for period in range(delay.longest))


def _factor(scenario: Scenario, key: str, link: Link, reader: Reader) -> Factor | None:
    if link.factoring:
        rate = reader.rate(f"{key}.factoring.rate", link.factoring.rate)
        is_usable = link.factoring.when == "always" or link.seller in scenario.firms
        if not is_usable:
            reader.note(f"{key}.factoring", 'a supplier is never short, so give when = "always".')
        return Factor(rate, link.factoring.when == "always") if is_usable else None
    firm = scenario.firms.get(link.seller)
    if firm is None or firm.factoring is None:
        return None
    return Factor(reader.rate(f"firms.{link.seller}.factoring.rate", firm.factoring.rate), False)
