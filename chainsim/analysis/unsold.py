"""The margin that firms have booked on goods which no customer has yet bought."""

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.network.flows import around_loop
from chainsim.network.network import Network


def margin_on_unsold(network: Network, goods: Array) -> Array:
    """Each seller's margin on what the firms below it hold, by firm and replication.

    Goods that only move from one firm to another are no gain to the two together.
    """
    row = {name: number for number, name in enumerate(network.firms)}
    held, margin = goods.copy(), np.zeros_like(goods)
    for group in reversed(network.groups):
        links = [x for name in group for x in network.firms[name].inputs if x.seller in row]
        if len(group) > 1:
            rows = [row[name] for name in group]
            uses = [(x.seller, x.buyer, x.share * x.units) for x in links if x.in_loop]
            held[rows] = around_loop(group, uses, held[rows])
        for link in links:
            units = held[row[link.buyer]] * link.share * link.units
            held[row[link.seller]] += units * (not link.in_loop)
            margin[row[link.seller]] += units * (link.price - network.firms[link.seller].unit_value)
    return margin
