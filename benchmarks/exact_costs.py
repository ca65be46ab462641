"""Long-run costs a period under Poisson demand, worked out without simulating."""

from itertools import product

import numpy as np
from scipy.sparse import coo_array
from scipy.stats import poisson

_UNITS = np.arange(101)  # no demand here comes near that


def _period_cost(levels, mean, holding, shortage):
    left = np.subtract.outer(levels, _UNITS)
    return (holding * left.clip(0) + shortage * (-left).clip(0)) @ poisson.pmf(_UNITS, mean)


def min_max(low, high, mean, holding, backorder, order_cost):
    """By renewal: a cycle's cost over its length, from the visits to each position above `low`."""
    chances, visits = poisson.pmf(np.arange(high - low), mean), []
    for fall in range(high - low):
        arrivals = (fall == 0) + np.dot(chances[1 : fall + 1], visits[::-1])
        visits.append(arrivals / (1 - chances[0]))
    costs = _period_cost(high - np.arange(high - low), mean, holding, backorder)
    return (order_cost + np.dot(visits, costs)) / sum(visits)


def capped_base_stock(level, cap, lead_time, mean, holding, penalty):
    """From the stationary law of the stock after arrivals and the orders still on their way."""
    every = product(range(level + 1), *[range(cap + 1)] * (lead_time - 1))
    states = {state: n for n, state in enumerate(x for x in every if sum(x) <= level)}
    chances, moves = poisson.pmf(_UNITS, mean), []
    for state, number in states.items():
        stock, arriving, *later = (*state, min(level - sum(state), cap))
        for sold in range(stock + 1):
            chance = chances[sold] if sold < stock else chances[sold:].sum()
            moves.append((chance, states[stock - sold + arriving, *later], number))
    weights, after, before = zip(*moves, strict=True)
    step, law = coo_array((weights, (after, before))).tocsr(), np.ones(len(states)) / len(states)
    while np.abs((following := step @ law) - law).sum() > 1e-12:
        law = (law + following) / 2
    return law @ _period_cost([state[0] for state in states], mean, holding, penalty)


def serial(levels, mean, holdings, backorder):
    """Clark and Scarf's recursion, from the customer up, less the cost of goods in transit.

    Each stage covers one period's demand. With no `levels`, it takes the best and returns them too.
    """
    stock = np.arange(-len(_UNITS), len(_UNITS))
    chances, added = poisson.pmf(_UNITS, mean), -np.diff([*holdings, 0])
    cost, chosen = (backorder + holdings[0]) * (-stock).clip(0), []
    for stage, holding in enumerate(added):
        left = (np.subtract.outer(stock, _UNITS) - stock[0]).clip(0)
        expected = (holding * stock + cost)[left] @ chances
        chosen.append(levels[stage] if levels else int(stock[expected.argmin()]))
        cost = expected[np.minimum(stock, chosen[-1]) - stock[0]]
    return cost[-1] - mean * sum(holdings[1:]), tuple(chosen)
