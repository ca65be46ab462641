"""What to order today, why, and how likely the firm is to miss a payment meanwhile."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from chainsim.core import limits
from chainsim.core.errors import check_whole
from chainsim.core.numerals import number
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.engines.simulate import record_of
from chainsim.network.parties import FirmSetup
from chainsim.network.values import period_named
from chainsim.policies.policy import Thresholds
from chainsim.results.display import Displayed, Tables, records
from chainsim.results.estimates import Estimate, chance_of, plain
from chainsim.scenario.scenario import Scenario

_MOST_NAMED = 4
_REPLICATIONS = 20, 1000
_WORK = 5_000_000  # (firms + links) x periods x replications
_SLOWER_IN_TURN = 10  # a plug-in that is asked one replication at a time


class Advice(NamedTuple):
    """An order, and why.

    Attributes:
        period: When it is placed.
        firm: Who places it.
        order: The units to order.
        inventory_position, net_cash, effective_working_capital, unit_price: What the policy saw;
            see `View`.
        thresholds: The policy's `Thresholds`, or None if it has none.
        rule: The reason for the order, in words.
        shortfall: The chance that a payment run leaves a bill unpaid, from `period` on.
        shortfall_by: The last period that this chance covers.
        likeliest_shortfall: The period in which that most often first happens, or None.
    """

    period: int
    firm: str
    order: float
    inventory_position: float
    net_cash: float
    effective_working_capital: float
    unit_price: float
    thresholds: Thresholds | None
    rule: str
    shortfall: Estimate
    shortfall_by: int
    likeliest_shortfall: int | None


class Advices(Displayed, dict[str, Advice]):
    """What `advise` returns: a dict of each firm's `Advice`."""

    def _tables(self) -> Tables:
        first = ("firm", "period", "order", "rule", "shortfall", "shortfall_by")
        return {"firms": (dict.fromkeys(first) | row for row in records(self))}

    def _facts(self) -> Iterator[str]:
        for advice in islice(self.values(), _MOST_NAMED):
            yield f"{advice.firm}: order {number(advice.order)}"
        if len(self) > _MOST_NAMED:
            yield f"and {len(self) - _MOST_NAMED:,} more"


def advise(scenario: Scenario, period: int | date | str = 1, *, seed: int | None = None) -> Advices:
    """Say what each firm should order in a period, and why.

    Args:
        scenario: The supply chain.
        period: 1 is today. A later period, or a date in it, is that of the first replication.
        seed: As for `simulate`.

    Returns:
        An `Advice` for each firm that reviews its stock in that period, by the firm's name.

    Example:
        >>> import chainsim
        >>> advice = chainsim.advise(chainsim.line(1, periods=8))
        >>> round(advice["f1"].order, 1)
        13.8
    """
    model = Model.of(scenario)
    today = period_named("period", period, model.network)
    return Advices(advice_on(model, today, scenario.seed if seed is None else seed))


def advice_on(model: Model, period: int, seed: int) -> dict[str, Advice]:
    network = model.network
    check_whole("period", period, 1, network.periods)
    check_whole("seed", seed, 0, limits.SEED)
    record = record_of(model, seed, 0, reasons=True, through=period)
    decisions = sorted((x for x in record.decisions if x.period == period), key=lambda x: x.firm)
    if not decisions:
        return {}
    ends = {x.firm: min(period + _reach(network.firms[x.firm]), network.periods) for x in decisions}
    firsts = _first_shortfalls(model, period, max(ends.values()), seed)
    advice = {}
    for decision in decisions:
        first, end = firsts[decision.firm], ends[decision.firm]
        times = np.bincount(first[first <= end].astype(int))
        likeliest = int(times.argmax()) if len(times) else None
        advice[decision.firm] = Advice(*decision, chance_of(first <= end), end, likeliest)
    return advice


def _reach(firm: FirmSetup) -> int:
    """The periods that an order bears on: until its bill is due, or else until the next order."""
    return max(firm.review_every, *(link.terms.longest for link in firm.inputs))


def _first_shortfalls(model: Model, first: int, last: int, seed: int) -> dict[str, Any]:
    """Futures that share the first replication's past."""
    ahead = model.until(last)
    network = replace(ahead.network, warm_up=first - 1, shared_past=first - 1)
    takes_arrays = all(getattr(x.policy, "takes_arrays", False) for x in model.plans.values())
    affordable = _WORK // network.journal_size // (1 if takes_arrays else _SLOWER_IN_TURN)
    with Runner(seed, int(np.clip(affordable, *_REPLICATIONS))) as runner:
        ((outcome, _),) = runner.run([replace(ahead, network=network)])
    return dict(zip(network.firms, outcome["first_overdue"], strict=True))


def as_data(advice: Advice) -> dict[str, Any]:
    """Advice as JSON holds it, where minus infinity is null."""
    levels = advice.thresholds._asdict() if advice.thresholds else {}
    finite = {name: level if math.isfinite(level) else None for name, level in levels.items()}
    return dict(plain(advice)) | {"thresholds": finite or None}
