"""The best echelon levels of a serial chain: Clark and Scarf's recursion, on the cost's slope."""

from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.demand.distributions import Counted, Distribution, Gamma, NegativeBinomial, Normal
from chainsim.network.links import LinkSetup
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup
from chainsim.policies.end_demand import EndDemand, Total
from chainsim.policies.planning import Planner, check_costs

_POINTS = 2048  # of the grid, for demand that is not a count or is too large a count
_MOST_COUNTED = 16_384
_TAIL = 1e-9
# All the firms of a chain ask for the same recursion.
_SOLVED: WeakKeyDictionary[EndDemand, dict[str, Array]] = WeakKeyDictionary()


def echelon_level(planner: Planner) -> Array:
    """A firm's level in each period, until demand settles."""
    firm, network = planner.firm, planner.network
    if all(
        network.firms.keys().isdisjoint({x.seller, x.buyer} - {firm.name}) for x in _links(firm)
    ):
        return planner.base_stock
    solved = _SOLVED.setdefault(planner.demand, {})
    if firm.name not in solved:
        chain = _chain_of(network, firm)
        levels = _levels(Planner(chain[0], planner.demand, network), chain)
        solved |= {stage.name: row for stage, row in zip(chain, levels, strict=True)}
    return solved[firm.name]


def _links(firm: FirmSetup) -> tuple[LinkSetup, ...]:
    return *firm.inputs, *firm.outputs


def _chain_of(network: Network, firm: FirmSetup) -> list[FirmSetup]:
    """The firms that buy, from the one that serves the customers upwards."""
    while below := [x.buyer for x in _serial(firm).outputs if not x.to_customer]:
        firm = network.firms[below[0]]
    chain = [firm]
    while (above := network.firms.get(chain[-1].inputs[0].seller)) and above.inputs:
        chain.append(_serial(above))
    return chain


def _serial(firm: FirmSetup) -> FirmSetup:
    for reason in _departures(firm):
        raise InputError(
            "echelon finds its own levels only in a serial chain with fixed lead times and an "
            f"order in every period, but {firm.name!r} {reason}; give the policy a `level`"
        )
    return firm


def _departures(firm: FirmSetup) -> Iterator[str]:
    if any(link.in_loop for link in _links(firm)):
        yield "is in a loop"
    if len(firm.inputs) > 1:
        yield "has several sellers"
    if len(firm.outputs) > 1 and not all(link.to_customer for link in firm.outputs):
        yield "has several buyers"
    if firm.inputs[0].units != 1:
        yield "does not make one unit from one"
    if firm.inputs[0].lead_time.is_random:
        yield "has a lead time that is drawn"
    if firm.review_every > 1:
        yield "has a `review_every`"


def _levels(last: Planner, chain: Sequence[FirmSetup]) -> Array:
    """(stages, periods). `last` plans for the firm that serves the customers."""
    forgone = [x.interest_rate * x.unit_price for x in chain]
    holding = np.array([x.holding_cost for x in chain]) + forgone
    check_costs(last.shortage_cost, chain[0], chain[-1])
    # A firm sees end demand at once, so only its own orders' delay lengthens what it covers.
    leads = np.cumsum([x.inputs[0].lead_time.longest for x in chain])
    covered = np.maximum.accumulate(1 + leads + [x.inputs[0].order_delay for x in chain])
    totals = [last.sold_over(periods) for periods in covered.tolist()]
    shortage = last.shortage_cost - forgone[0]
    periods = range(last.demand.periods)
    return np.column_stack([_recursion(totals, x, holding, shortage) for x in periods])


def _recursion(totals: Sequence[Total], period: int, holding: Array, shortage: float) -> Array:
    """Each stage's cost has the slope e + E[g'(y - D)], where g' is the negative part of the last.

    e is the holding cost that the stage adds, and D the demand over the periods that it adds.
    """
    unit, family = totals[-1].unit, type(totals[-1].shape)
    means = np.array([x.mean[period] for x in totals])
    variances = np.array([x.unit**2 * x.shape.variance[period] for x in totals])
    if not variances[-1]:
        return means
    whole = family(means[-1:] / unit, variances[-1:] / unit**2)
    low, high = (unit * whole.quantile(np.array([x])).item() for x in (_TAIL, 1 - _TAIL))
    is_count = issubclass(family, Counted) and high - low < unit * _MOST_COUNTED
    step = unit if is_count else (high - low) / _POINTS
    # The slope at first, first + step, ...: constant before those points, and 0 after them.
    first, slopes = -step if is_count else -step / 2, np.array([-(shortage + holding[0])])
    levels = []
    added = zip(*(np.diff(x, prepend=0.0) for x in (means, variances)), strict=True)
    for (mean, variance), extra in zip(added, -np.diff(holding, append=0.0), strict=True):
        least, chances = _on_grid(_part(family, mean / unit, variance / unit**2), step / unit)
        padded = np.concatenate([np.full(len(chances), slopes[0]), slopes])
        slopes = extra + np.convolve(padded, chances)[len(chances) - 1 :]
        first += least * unit - step
        if extra < 0:  # stock is cheaper here than above, so the slope stays negative for ever
            slopes = np.append(slopes, np.full(int((high - low) / step) + 1, extra))
        levels.append(first + step * _crossing(slopes, is_count) if extra > 0 else np.inf)
        slopes = slopes[: max(int((slopes < 0).sum()), 1)].clip(max=0.0)
    # No firm can be supplied past the level of one above it.
    return np.minimum.accumulate(levels[::-1])[::-1]


def _part(family: type[Distribution], mean: float, variance: float) -> Distribution:
    """Correlation can leave a part of the demand steadier than any count of its family."""
    is_too_steady = family is NegativeBinomial and variance <= mean
    variance = max(variance, 0.0) * (mean > 0 or family is Normal)
    return (Gamma if is_too_steady else family)(np.array([mean]), np.array([variance]))


def _on_grid(demand: Distribution, step: float) -> tuple[float, Array]:
    """The least value, and the chance of it and of each step above it."""
    low, high = (demand.quantile(np.array([x])).item() for x in (_TAIL, 1 - _TAIL))
    edges = low + step * (np.arange(np.ceil((high - low) / step)) + 0.5)
    return low, np.diff(demand.cdf(edges), prepend=0.0, append=1.0)


def _crossing(slopes: Array, is_count: bool) -> float:
    """Where a rising slope reaches 0, in steps."""
    if is_count:
        return float((slopes < 0).sum())
    return float(np.interp(0.0, slopes, np.arange(len(slopes))))
