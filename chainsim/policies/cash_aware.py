"""The paper's idea for a real firm: the dearer the money for one more unit, the lower the level.

docs/policies.md has the derivation.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chainsim.core.arithmetic import Array, Indices, Number, covers, larger, ratio, smaller
from chainsim.demand.distributions import special
from chainsim.policies.cash_outlook import CashOutlook
from chainsim.policies.end_demand import Mixture, Total
from chainsim.policies.planning import Planner, check_costs
from chainsim.policies.policy import View
from chainsim.policies.prepared import Figures, Prepared, inside
from chainsim.policies.rules import BuiltIn

_SPLIT = 5  # rungs for a step in the cost of money, where it is in doubt whether it is reached
_MOST_DAYS = 7  # of those between two reviews, evenly spread
_SOURCES = ("spare cash", "the credit line", "the factor", "paying late")
_CASH, _LINE, _FACTOR, _LATE = range(len(_SOURCES))


class _Step(NamedTuple):
    """A source of money, which is used once net cash is more than `depth` below 0."""

    source: int
    rate: float
    depth: Array


class _Rung(NamedTuple):
    """Money costs no more than some rate while cy <= W + room, and at that rate y is best."""

    room: Number
    level: Number
    source: Number  # the dearest that may then be needed


@dataclass(frozen=True)
class CashAware(BuiltIn):
    name = "cash-aware"
    gives_way = True

    def prepare(self, planner: Planner) -> Prepared:
        firm = planner.firm
        self.check_price(planner)
        check_costs(planner.shortage_cost, firm, firm)
        outlook = CashOutlook(planner)
        rooms, rates, sources = _ladder(outlook, list(_steps(planner, outlook)))
        levels = _levels(planner, rates, outlook.paid_sooner)
        rungs = np.stack([rooms, levels, sources], axis=-1).reshape(len(rooms), -1)
        top, floor, none = levels[:, 0], levels[:, -1], np.zeros(len(levels))
        return Prepared(
            thresholds=np.column_stack([floor, floor, none, none, top]),
            figures=Figures.of(np.column_stack([outlook.usual_arrears, rungs])),
        )

    def _offers(self, view: View) -> Iterator[tuple[Number, _Rung]]:
        """For each rung, the position that it would order up to."""
        arrears, *figures = inside(view).figures
        capital, price = view.effective_working_capital, view.unit_price
        if np.any(arrears):
            capital = capital + smaller(inside(view).overdue_from_customers, arrears)
        for rung in map(_Rung, figures[::3], figures[1::3], figures[2::3]):
            yield smaller((capital + rung.room) / price, rung.level), rung

    def order(self, view: View) -> Number:
        position = target = view.inventory_position
        for offer, _ in self._offers(view):
            target = larger(offer, target)
        return target - position

    def explain(self, view: View) -> str:
        target, rung = max(self._offers(view), key=lambda x: x[0])
        source, levels = _SOURCES[int(rung.source)], view.thresholds
        if target == -np.inf or (target < rung.level and target <= view.inventory_position):
            return "Cash is short, and more money would cost more than running out: order nothing."
        if rung.source == _CASH and target >= rung.level:
            return "Spare cash covers ordering now, and not at the next review: order up to S."
        if levels.default_level > -np.inf and covers(levels.default_level, target):
            return f"Cash is short, but running out costs more than {source}: order up to d."
        if target < rung.level:
            return f"Order up to what {source} can be expected to cover, as more would cost more."
        return f"The last unit may be financed by {source}: order up to where that still pays."


def _steps(planner: Planner, outlook: CashOutlook) -> Iterator[_Step]:
    """In the order in which a payment run uses them."""
    firm = planner.firm
    depth = np.zeros(planner.network.periods)
    if firm.line_limit:
        yield _Step(_LINE, firm.line_rate, depth)
        depth = depth + firm.line_limit
    factors = {x: x.factor.rate for x in firm.outputs if x.factor and not x.factor.always}
    for rate in sorted(set(factors.values())):
        yield _Step(_FACTOR, rate, depth)
        depth = depth + sum(outlook.sellable(x) for x, own in factors.items() if own == rate)
    yield _Step(_LATE, firm.default_penalty, depth)


def _ladder(outlook: CashOutlook, steps: Sequence[_Step]) -> tuple[Array, Array, Array]:
    """(periods, rungs): the room, the expected cost of money and its source, cheapest first."""
    errors = _quantiles(outlook.beyond_capital, outlook.deviation)
    count, interest = errors.shape[1], outlook.planner.firm.interest_rate
    # A source that is used later never counts as cheaper than one before it.
    rises = np.diff(np.maximum.accumulate([interest, *(step.rate for step in steps)]))
    edges = np.hstack([step.depth[:, None] + errors for step in steps])
    order = edges.argsort(axis=1, kind="stable")
    rooms = np.column_stack([np.sort(edges, axis=1), np.full(len(edges), np.inf)])
    rates = interest + (rises.repeat(count) / count)[order].cumsum(axis=1)
    sources = np.maximum.accumulate(np.repeat([x.source for x in steps], count)[order], axis=1)
    return rooms, np.insert(rates, 0, interest, axis=1), np.insert(sources, 0, _CASH, axis=1)


def _quantiles(means: Array, deviation: Array) -> Array:
    """Equally likely values of a normal error about any one of a row's means."""
    if not (deviation.any() or np.ptp(means, axis=1).any()):
        return means[:, :1]
    scores = special().ndtri((np.arange(_SPLIT) + 0.5) / _SPLIT)
    values = np.sort(
        (means[:, :, None] + deviation[:, None, None] * scores).reshape(len(means), -1)
    )
    return np.asarray(values.reshape(len(means), _SPLIT, -1).mean(axis=2))


def _levels(planner: Planner, rates: Array, paid_sooner: Array) -> Array:
    """(periods, rungs): the best position at each cost of money. Like cases are solved once."""
    step = planner.firm.review_every
    reviews = np.arange(0, len(rates), step)
    settled = reviews.clip(max=planner.demand.periods - 1)
    cases = np.broadcast_arrays(settled[:, None], paid_sooner[reviews, None], rates[reviews])
    distinct, back = np.unique(np.reshape(cases, (3, -1)), axis=1, return_inverse=True)
    levels = _level(planner, distinct[0].astype(np.intp), *distinct[1:])[back.ravel()]
    return levels.reshape(len(reviews), -1).repeat(step, axis=0)[: len(rates)]


def _level(planner: Planner, periods: Indices, paid_sooner: Array, rate: Array) -> Array:
    """Where the last unit's expected cost, over the periods until the next delivery, is 0."""
    firm, step = planner.firm, planner.firm.review_every
    interest = rate * firm.unit_price * paid_sooner
    waiting, losing, lost_share = _shortage_costs(planner, rate)
    count = min(step, _MOST_DAYS)
    weights: dict[int, Number] = dict.fromkeys(
        (int(step * (day + 0.5) / count) + 1 for day in range(count)),
        (firm.holding_cost + waiting) * step / count,
    )
    at_end = losing + lost_share * interest
    weights[step] = weights.get(step, 0.0) + at_end
    whole = sum(weights.values())
    parts, chances = [], []
    for days, weight in weights.items():
        cover = planner.cover_over(days)
        for part, chance in zip(cover.parts, cover.chances, strict=True):
            shape = type(part.shape)(part.shape.mean[periods], part.shape.variance[periods])
            parts.append(Total(shape, part.unit))
            chances.append(chance * ratio(weight, whole))
    return Mixture(parts, chances).quantile(ratio(step * waiting + at_end - interest, whole))


def _shortage_costs(planner: Planner, rate: Array) -> tuple[Number, Number, float]:
    """What a unit short costs: in each period that it waits, and once if lost; and the lost share.

    Both costs are weighted by the share of demand that they apply to.
    """
    firm, network = planner.firm, planner.network
    flows = np.array([link.mean_flow for link in firm.outputs])
    shares = ratio(flows, flows.sum(), 1 / max(len(flows), 1)).tolist()
    waiting = losing = 0 * rate
    lost_share = 0.0
    for link, share in zip(firm.outputs, shares, strict=True):
        if not link.loses_sales:
            delayed = link.price * (1 - link.prebilled)
            waiting = waiting + share * (firm.backorder_cost + rate * delayed)
            continue
        late = network.customers[link.buyer].lateness.mean + network.lag_of(link.buyer)
        cycle = planner.mean_wait + (firm.review_every - 1) + link.terms.mean + late - firm.terms
        margin = link.price - firm.unit_price * (1 + rate * cycle)
        losing = losing + share * (firm.backorder_cost + margin).clip(0.0)
        lost_share += share
    # A backlog would last for several deliveries, where a sale is lost only once.
    return waiting, losing / np.sqrt(1 + planner.mean_wait / firm.review_every), lost_share
