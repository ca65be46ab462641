"""How much more opening cash would keep each firm sound."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from chainsim.core.errors import InputError
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network.network import Network
from chainsim.results.estimates import Estimate, chance_of
from chainsim.results.measures import Outcome
from chainsim.scenario.units import parse_rate

_TOLERANCE = 1e-3  # of the amount found
_DOUBLINGS = 12
_ROUNDS = 6
_TRIMMING_ROUNDS = 2


class Buffer(NamedTuple):
    """Extra opening cash for one firm. None where no amount is enough.

    Attributes:
        alone: If no other firm adds any.
        together: If every firm adds its own, debtors first.
        default_probability: Its chance of default when they all do.
    """

    alone: float | None
    together: float | None
    default_probability: Estimate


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

    def least(
        self, firm: str, extra: dict[str, float], now: Outcome, may_trim: bool
    ) -> float | None:
        """The firm's least extra cash, given the others' in `extra` and the outcome of all that."""

        def is_enough(amount: float) -> bool:
            return self.is_safe(firm, self.outcome(extra | {firm: amount}))

        low = extra.get(firm, 0.0)
        if self.is_safe(firm, now):
            if not (low and may_trim and is_enough(low * (1 - 2 * _TOLERANCE))):
                return low
            if is_enough(0.0):
                return 0.0
            low, high = 0.0, low
        else:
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


def _turns(network: Network, outcome: Outcome) -> list[list[str]]:
    """Debtors go before their creditors, and in a ring the first to default goes first.

    Firms that neither rule parts go together, so that no answer depends on a name.
    """
    import networkx

    owing: networkx.DiGraph[str] = networkx.DiGraph()
    owing.add_nodes_from(network.firms)
    for channel in (*(link.invoices for link in network.links), *network.debts):
        if channel.debtor in network.firms and channel.creditor in network.firms:
            owing.add_edge(channel.debtor, channel.creditor)
    rings = networkx.condensation(owing)
    falls = np.nan_to_num(outcome["first_overdue"], nan=network.periods + 1).mean(axis=1)
    first_default = dict(zip(network.firms, falls.tolist(), strict=True))
    turns = defaultdict(list)
    for depth, generation in enumerate(networkx.topological_generations(rings)):
        for members in (rings.nodes[ring]["members"] for ring in generation):
            for name in members:
                turns[depth, first_default[name] if len(members) > 1 else 0.0].append(name)
    return [turns[key] for key in sorted(turns)]


def buffers(model: Model, outcome: Outcome, level: float, runner: Runner) -> dict[str, Buffer]:
    search, firms = _Search(model, level, runner), model.network.firms
    alone = {name: search.least(name, {}, outcome, may_trim=False) for name in firms}
    turns = _turns(model.network, outcome)
    together: dict[str, float] = {}
    # More cash can raise a firm's orders and so strain its seller, hence the rounds.
    for done in range(_ROUNDS):
        before = together
        for turn in turns:
            needs = {
                x: search.least(x, together, outcome, done < _TRIMMING_ROUNDS)
                if together
                else alone[x]
                for x in turn
            }
            if changed := {x: y for x, y in needs.items() if y not in (None, together.get(x, 0.0))}:
                together = together | {name: amount or 0.0 for name, amount in changed.items()}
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
