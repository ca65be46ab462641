"""What a buyer can afford to pay early. Both engines use these, on numbers or on arrays."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from chainsim.books.charges import inventory_charges, money_charges
from chainsim.core.arithmetic import Number, larger
from chainsim.network.links import Channel, LinkSetup
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup


class Stance(NamedTuple):
    """How a buyer finds the money for a discount."""

    looks_ahead: bool  # it keeps back what its coming bills need
    borrows: bool  # its credit line costs less than passing the discount up


# In the order in which a payment run serves them.
STANCES = Stance(False, True), Stance(False, False), Stance(True, True), Stance(True, False)


def stance_on(link: LinkSetup, buyer: FirmSetup) -> Stance:
    assert link.offer
    is_cheaper = buyer.line_limit > 0 and buyer.line_rate < link.offer.implied_rate
    return Stance(link.take_discount != "always", is_cheaper)


def reserve(net_outgoings: Iterable[Number]) -> Number:
    """The money that sees a firm through some payment runs, given what each takes out of it."""
    needed: Number = 0.0
    for so_far in accumulate(net_outgoings):
        needed = larger(so_far, needed)
    return needed


def running_costs(firm: Any, held: Number, short: Number, costs_in_cash: bool) -> Number:
    """A period's charges at today's stock and backlog, with an order and the whole line drawn."""
    if not costs_in_cash:
        return firm.fixed_cost
    _, financing, _ = money_charges(firm, 0.0, firm.line_limit, 0.0)
    return sum(inventory_charges(firm, held, short, 1.0), firm.fixed_cost + financing)


def usual_spending(firm: FirmSetup, network: Network) -> list[float]:
    """For each run until a discounted bill would have been due: what trade still to come takes.

    That is the mean cost of new purchases, where new sales do not cover it in time.
    """
    waits = (x.offer.forgone for x in firm.inputs if x.offer)
    ahead = np.arange(1, max(waits, default=0))
    spent = np.zeros(len(ahead))
    for link in firm.inputs:
        bought = link.mean_flow * (ahead - link.terms.net).clip(0)
        spent += bought * (link.price + firm.unit_cost * firm.in_sets(link))
    for link in firm.outputs:
        sold = link.mean_flow * (ahead - link.terms.net - 1 + link.to_customer).clip(0)
        spent -= sold * link.price * reliance(network)[link.invoices]
    return list(np.diff(spent.clip(0), prepend=0.0).tolist())


@lru_cache(maxsize=1)
def reliance(network: Network) -> dict[Channel, float]:
    """The part of an invoice that its holder counts on by the due date."""
    late = {name for name, customer in network.customers.items() if customer.lateness.longest > 0}
    shares = {channel: float(channel.debtor not in late) for channel in network.channels}
    for link in network.links:
        if link.offer:
            shares[link.invoices] *= 1 - link.offer.discount * link.offer.share
    return shares
