"""Which scenarios the single-firm mathematics covers, and why it does not cover the others."""

from collections.abc import Iterator

from chainsim.network import keys
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup
from chainsim.scenario.usage import declared

# The checks below look at the value of each of these. Any other key is refused as it stands.
KEYS = keys.TRADE_CREDIT | declared("firms.credit_line.drawn", links="open_shipments")

_NOT_CONVEX = "makes the cost non-convex"
_NOT_MODELLED = "is no part of the model that is solved"


def outside_convex_model(network: Network) -> Iterator[str]:
    """What keeps a scenario from being one firm with convex costs and linear books."""
    firm, *others = network.firms.values()
    if others or len(firm.inputs) != 1 or len(firm.outputs) != 1 or len(network.links) != 2:
        yield (
            "the model is one firm that buys from one supplier and sells to one customer, not a "
            f"network; here firms number {len(network.firms):,} and links {len(network.links):,}"
        )
        return
    yield from (f"{place}: this key {_NOT_MODELLED}" for place in network.undeclared(KEYS))
    yield from _of_firm(firm)
    yield from _of_trade(network, firm)
    if any(party.shocks.first is not None for party in network.parties.values()):
        yield f"shocks: a shock {_NOT_MODELLED}"
    if network.debts:
        yield f"debts: a debt {_NOT_MODELLED}; give it as `open_invoices` on a link"
    if network.warm_up:
        yield "warm_up: the model counts the cost of every period"


def _of_firm(firm: FirmSetup) -> Iterator[str]:
    key = f"firms.{firm.name}"
    if firm.order_cost:
        yield f"{key}.order_cost: a cost for each order {_NOT_CONVEX}"
    if firm.default_penalty < firm.interest_rate:
        yield (
            f"{key}.default_penalty: a penalty ({firm.default_penalty:g}) below the "
            f"`interest_rate` ({firm.interest_rate:g}) {_NOT_CONVEX}"
        )
    if firm.holding_cost <= 0:
        yield f"{key}.holding_cost: without one, the last orders are free and have no best size"
    if firm.fails_after is not None:
        yield f"{key}.fails_after: bankruptcy {_NOT_CONVEX}"
    if firm.line_limit and not firm.interest_rate <= firm.line_rate <= firm.default_penalty:
        yield (
            f"{key}.credit_line: a rate ({firm.line_rate:g}) that is not from the `interest_rate` "
            f"({firm.interest_rate:g}) to the `default_penalty` ({firm.default_penalty:g}) "
            f"{_NOT_CONVEX}"
        )
    if firm.drawn > firm.line_limit:
        yield f"{key}.credit_line: more drawn than the limit {_NOT_MODELLED}"
    if firm.has_factor:
        yield f"{key}.factoring: factoring {_NOT_MODELLED}"


def _of_trade(network: Network, firm: FirmSetup) -> Iterator[str]:
    for link in network.links:
        key = f"links.{link.seller}:{link.buyer}"
        if link.lead_time.is_random:
            yield f"{key}.lead_time: a lead time that is drawn {_NOT_MODELLED}"
        if any(link.open_shipments[link.lead_time.longest :]):
            yield f"{key}.open_shipments: one that is due after the lead time {_NOT_MODELLED}"
        if link.is_guarded:
            yield f"{key}: a `credit_limit` or `hold_after` {_NOT_MODELLED}"
        if not link.terms.is_duration:
            yield f"{key}.terms: an instalment or a date on the calendar {_NOT_MODELLED}"
        if link.offer:
            yield f"{key}.terms: a discount for paying early {_NOT_MODELLED}"
    (sales,) = firm.outputs
    customer, key = network.customers[sales.buyer], f"customers.{sales.buyer}"
    if sales.loses_sales:
        yield f"{key}.shortage: a lost sale {_NOT_MODELLED}"
    if customer.lateness.longest or any(due < 1 for due, _ in sales.invoices.opening):
        yield f"{key}: a customer who pays late, or is overdue at the start, {_NOT_MODELLED}"
    if customer.demand.replayed is not None:
        yield (
            f"{key}.demand: the best expected cost needs demand that is drawn, not replayed; "
            'remove `observed`, or use kind = "forecast" for a sales file'
        )


def outside_papers_model(network: Network) -> Iterator[str]:
    """What a convex single firm has that the paper's formulas leave out."""
    (firm,) = network.firms.values()
    extras = {
        "capacity": firm.capacity < float("inf"),
        "review_every": firm.review_every > 1,
        "unit_cost": firm.unit_cost > 0,
        "fixed_cost": firm.fixed_cost > 0,
        "credit_line": firm.line_limit > 0,
    }
    for key, is_given in extras.items():
        if is_given:
            yield f"firms.{firm.name}.{key}: the paper's formulas have no such thing"
    if firm.unit_price <= 0:
        yield "the paper's formulas need a `price` above 0 on what the firm buys"
    if not firm.outputs[0].bills_on_order:
        yield "the paper's formulas need invoice_on = \"order\" on the customer's link"
    for link in network.links:
        if link.lead_time.longest:
            yield f"links.{link.seller}:{link.buyer}.lead_time: the paper's formulas have none"
        if any(due > link.terms.net for due, _ in link.invoices.opening):
            yield f"links.{link.seller}:{link.buyer}.open_invoices: some fall due after the terms"
