"""The margin that firms have booked on goods which no customer has yet bought."""

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.network.network import Network


def margin_on_unsold(network: Network, goods: Array) -> Array:
    """Each seller's margin on what the firms below it hold, by firm and replication.

    Goods that only move from one firm to another are no gain to the two together.
    """
    row = {name: number for number, name in enumerate(network.firms)}
    held, margin = goods.copy(), np.zeros_like(goods)
    for buyer in sorted(network.firms.values(), key=lambda firm: -firm.tier):
        for link in buyer.inputs:
            if seller := network.firms.get(link.seller):
                units = held[row[buyer.name]] * link.share * link.units
                held[row[seller.name]] += units
                margin[row[seller.name]] += units * (link.price - seller.unit_value)
    return margin
