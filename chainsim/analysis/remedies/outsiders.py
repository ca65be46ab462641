"""What terms mean to suppliers and customers, which keep no books."""

from collections.abc import Iterator
from statistics import fmean

import numpy as np

from chainsim.network.links import LinkSetup
from chainsim.network.network import Network
from chainsim.network.parties import CustomerSetup, SupplierSetup


def rate_of(supplier: SupplierSetup, network: Network) -> float:
    """With no rate of its own it takes its buyers', so that its money is never free."""
    if supplier.interest_rate is not None:
        return supplier.interest_rate
    buyers = [network.firms[x.buyer] for x in supplier.outputs if x.buyer in network.firms]
    return fmean([x.interest_rate for x in buyers] or [0.0])


def credit_given(supplier: SupplierSetup) -> float:
    """What it is owed on its terms, at the mean flow. It holds no invoice that it always sells."""
    held = (x for x in supplier.outputs if not (x.factor and x.factor.always))
    return sum((x.price * x.mean_flow * x.terms.mean for x in held), 0.0)


def credit_taken(customer: CustomerSetup) -> float:
    """What it owes, at the mean flow."""
    return sum(
        (x.mean_flow * paid * wait for x in customer.inputs for paid, wait in _paid(customer, x)),
        0.0,
    )


def unit_outlay(customer: CustomerSetup, present: Network) -> float:
    """What one unit a period costs it by the common date, with its sellers' present interest."""
    outlay, left = 0.0, present.last_period - np.arange(1, present.periods + 1)
    for link in customer.inputs:
        seller = present.firms.get(link.seller)
        growth = 1 + (seller.interest_rate if seller else 0.0)
        for paid, wait in _paid(customer, link):
            # A receipt earns interest only from the first payment run that can use it.
            earning = (left - wait + 1 - present.lag_of(customer.name)).clip(0)
            outlay += link.share * paid * float((growth**earning).sum())
    return outlay


def _paid(customer: CustomerSetup, link: LinkSetup) -> Iterator[tuple[float, float]]:
    """The parts of what it pays for a unit on average, each with the periods that it takes."""
    for late, chance in zip(customer.lateness.values, customer.lateness.chances, strict=True):
        for part in link.terms.parts:
            amount = link.price * part.share * chance
            if part is link.offer and late <= 0:
                yield amount * (1 - part.discount), part.early
            else:
                yield amount, max(part.mean + late, 0.0)
