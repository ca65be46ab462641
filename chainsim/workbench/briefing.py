"""What a player is told about its firm: its deals and its costs, and nothing of demand."""

import math
from collections import defaultdict
from collections.abc import Iterator

from chainsim.analysis.negotiation.offers import terms_label
from chainsim.network.links import LinkSetup
from chainsim.reports.timescale import Timescale, unit_of
from chainsim.reports.wording import in_words
from chainsim.scenario.scenario import Scenario


def briefing(scenario: Scenario, name: str) -> Iterator[str]:
    time = Timescale.of(scenario)
    firm = time.network.firms[name]
    yield f"You have a turn every {time.length(firm.review_every)}."
    for link in firm.inputs:
        wait = link.lead_time.mean + link.order_delay
        when = f"in {time.length(wait)}" if wait else "at once"
        yield (
            f"You buy from {link.seller} at {link.price:g} a unit, and pay {_due(link, time)}. If "
            f"it has the stock, an order arrives {when}."
        )
    buyers = defaultdict(list)
    for link in firm.outputs:
        buyers[link.price, _due(link, time)].append(link.buyer)
    for (price, due), names in buyers.items():
        yield f"You sell to {in_words(names)} at {price:g}, to be paid {due}."
    yield (
        f"Each {unit_of(time.network)}, a unit in stock costs you {firm.holding_cost:.3g}, a unit "
        f"that a buyer waits for {firm.backorder_cost:.3g}, and a late bill "
        f"{100 * firm.default_penalty:.3g}% of its amount."
    )
    if firm.minimum_order or firm.lot_size or firm.capacity < math.inf:
        yield "Your order is fitted to the firm's minimum order, lots and capacity."


def _due(link: LinkSetup, time: Timescale) -> str:
    if not link.terms.is_duration or link.terms.discounted:
        return f'on the terms "{terms_label(link.terms, time.network.calendar)}"'
    moment = "the order" if link.bills_on_order else "shipment"
    return f"{time.length(link.terms.net)} after {moment}" if link.terms.net else f"on {moment}"
