"""Whose failure would hurt most, and how much cash would keep each firm sound."""

import math
from typing import NamedTuple

import numpy as np

from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.errors import InputError
from chainsim.results.estimates import Estimate, chance_of, mean_of
from chainsim.results.measures import Outcome
from chainsim.scenario.network import Shocks
from chainsim.scenario.units import parse_rate

_TOLERANCE = 1e-3  # of the amount found
_DOUBLINGS = 12
_ROUNDS = 4


class Harm(NamedTuple):
    """What one party's failure does to the other firms."""

    party: str
    loss: Estimate  # in final working capital
    bad_debt: Estimate
    defaults: Estimate  # how many more of them default


class Buffer(NamedTuple):
    """Extra opening cash for one firm. None where no amount is enough."""

    alone: float | None  # if no other firm adds any
    together: float | None  # if every firm adds its own, buyers first
    default_probability: Estimate  # together


def ranked_failures(calm: Model, usual: Outcome, period: int, runner: Runner) -> list[Harm]:
    network, failure = calm.network, Shocks(fails_at=period, first=period)
    runner.expect(len(network.parties))
    models = (calm.with_parties({party: {"shocks": failure}}) for party in network.parties)
    harms = []
    for party, (failed, _) in zip(network.parties, runner.run(models), strict=True):
        others = np.array([name != party for name in network.firms])
        capital, bad_debt, defaults = (
            (failed[name] - usual[name])[others].sum(axis=0)
            for name in ("final_working_capital", "bad_debt", "default_probability")
        )
        harms.append(Harm(party, mean_of(-capital), mean_of(bad_debt), mean_of(defaults)))
    return sorted(harms, key=lambda harm: (-harm.loss.mean, harm.party))


def parse_level(written: float | str) -> float:
    try:
        level = parse_rate(written).size
    except InputError:
        level = math.nan
    if not 0 <= level < 1:
        raise InputError(f"buffer: should be a chance below 1, like 0.05 or 5%, not {written!r}")
    return level


class _Search:
    def __init__(self, model: Model, level: float, runner: Runner) -> None:
        self._model, self._level, self._runner = model, level, runner
        self._row = {name: row for row, name in enumerate(model.network.firms)}

    def outcome(self, extra: dict[str, float]) -> Outcome:
        firms = self._model.network.firms
        changes = {name: {"cash": firms[name].cash + amount} for name, amount in extra.items()}
        (run,) = self._runner.run([self._model.with_parties(changes)])
        return run.outcome

    def is_safe(self, firm: str, outcome: Outcome) -> bool:
        chance = outcome["default_probability"][self._row[firm]].mean()
        return bool(chance < self._level or chance == 0)

    def least(self, firm: str, extra: dict[str, float], now: Outcome) -> float | None:
        """The firm's least total of extra cash, given `extra` and the outcome that it has."""
        low = extra.get(firm, 0.0)
        if self.is_safe(firm, now):
            return low

        def is_enough(amount: float) -> bool:
            return self.is_safe(firm, self.outcome(extra | {firm: amount}))

        high = low + float(now["peak_overdue"][self._row[firm]].max())
        for _ in range(_DOUBLINGS):
            if is_enough(high):
                break
            low, high = high, 2 * high
        else:
            return None
        while high - low > max(_TOLERANCE * high, 1e-9):
            middle = (low + high) / 2
            low, high = (low, middle) if is_enough(middle) else (middle, high)
        return high


def buffers(model: Model, outcome: Outcome, level: float, runner: Runner) -> dict[str, Buffer]:
    search, firms = _Search(model, level, runner), model.network.firms
    alone = {name: search.least(name, {}, outcome) for name in firms}
    together: dict[str, float] = {}
    # More cash can raise a firm's orders and so strain its seller, hence the rounds.
    for _ in range(_ROUNDS):
        before = dict(together)
        for name in sorted(firms, key=lambda name: -firms[name].tier):
            amount = search.least(name, together, outcome) if together else alone[name]
            if amount and amount != together.get(name):
                together[name] = amount
                outcome = search.outcome(together)
        if together == before:
            break
    return {
        name: Buffer(
            alone[name],
            together.get(name, 0.0) if search.is_safe(name, outcome) else None,
            chance_of(outcome["default_probability"][row]),
        )
        for row, name in enumerate(firms)
    }
