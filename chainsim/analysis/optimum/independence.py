"""The solver's state holds no past demand, so a forecast's errors cannot last in it."""

from dataclasses import replace

import numpy as np

from chainsim.core import limits
from chainsim.demand.models import StatedDemand
from chainsim.network.network import Network


def with_independent_periods(network: Network) -> Network:
    """One customer's forecast, as gamma demand with each period's own mean and variance."""
    ((name, customer),) = network.customers.items()
    if not customer.demand.is_correlated:
        return network
    means, variances = customer.demand.until(network.periods + limits.DURATION).window(0, 1)
    demand = StatedDemand(network.periods, None, "gamma", means, np.sqrt(variances))
    note = (
        f"customers.{name}.demand: the optimum is solved and simulated on independent periods, "
        "each with the forecast's mean and variance. A forecast's errors last, so `run` gives "
        "other costs."
    )
    customers = {name: replace(customer, demand=demand)}
    return replace(network, customers=customers, notes=(*network.notes, note))
