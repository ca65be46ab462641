"""What both environments share: the spaces, the observation, and each episode's draws."""

import os
from typing import Any

import numpy as np
from gymnasium.spaces import Box

from chainsim.core import limits
from chainsim.core.arithmetic import Array, Flags
from chainsim.core.errors import InputError, check_whole
from chainsim.engines.stepping.player import checked_amounts, playable
from chainsim.network.loading import load
from chainsim.policies.policy import View
from chainsim.scenario.scenario import Scenario
from chainsim.system.files import PathLike

_FIGURES = (
    "inventory_position",
    "stock",
    "backlog",
    "on_order",
    "demand",
    "cash",
    "overdue",
    "credit_room",
    "net_cash",
    "effective_working_capital",
)
_BY_PERIOD = ("payables_due", "receivables_due", "scheduled")
_OWN = ("period", "failed")
_ROOM = 3  # the default `max_order`, in mean demands over the lead time and the review interval


class Task:
    def __init__(
        self, scenario: Scenario | PathLike, firm: str | None, max_order: float | None
    ) -> None:
        scenario = load(scenario) if isinstance(scenario, str | os.PathLike) else scenario
        self.model, self.firm = playable(scenario, firm)
        self._seed, self._played = scenario.seed, 0
        network = self.model.network
        setup = network.firms[self.firm]
        bills, claims = (
            max((x.terms.longest for x in links), default=0)
            for links in (setup.inputs, setup.outputs)
        )
        reach = max(bills, setup.review_every) if setup.schedule.sums else 0
        periods = range(bills), range(claims), range(1, reach + 1)
        self._ahead = [(x, y) for x, each in zip(_BY_PERIOD, periods, strict=True) for y in each]
        self.names = (*_OWN, *_FIGURES, *(f"{x}({y})" for x, y in self._ahead))
        self._last = network.periods + 1
        low, high = (np.full(len(self.names), x) for x in (-limits.ORDER, limits.ORDER))
        low[: len(_OWN)], high[: len(_OWN)] = (1, 0), (self._last, 1)
        self.observations = Box(low, high, dtype=np.float64)
        if max_order is None:
            wait = max(x.order_delay + x.lead_time.longest for x in setup.inputs)
            usual = sum(x.mean_flow for x in setup.outputs) * (wait + setup.review_every)
            most = max(_ROOM * usual, setup.minimum_order, setup.lot_size, 1.0)
            max_order = min(most, setup.capacity)
        self.actions = Box(
            0.0, float(checked_amounts("max_order", max_order, ())), (1,), np.float64
        )

    def look(self, view: View) -> Array:
        """The observation, with a column for each replication."""
        figures = [getattr(view, name) for name in _FIGURES]
        figures += [getattr(view, name)(ahead) for name, ahead in self._ahead]
        seen = np.zeros((len(self.names), np.size(figures[0])))
        for row, values in enumerate([view.period, 0.0, *figures]):
            seen[row] = values
        return seen

    def observed(self, seen: Array, has_failed: Flags | bool, is_done: bool) -> Array:
        """A row for each replication. Where no order can follow, the firm's figures are 0."""
        if is_done:
            seen = np.zeros_like(seen)
            seen[0] = self._last
        elif np.any(has_failed):
            seen[len(_OWN) :] *= np.logical_not(has_failed)
        seen[1] = has_failed
        return seen.T

    def next_draws(self, seed: Any, count: int) -> tuple[int, range]:
        """A seed starts at its first replications, and None goes on to the next ones."""
        if seed is not None:
            check_whole("seed", seed, 0, limits.SEED)
            self._seed, self._played = int(seed), 0
        self._played += count
        return self._seed, range(self._played - count, self._played)


def check_no_rendering(render_mode: str | None) -> None:
    if render_mode is not None:
        raise InputError(f"render_mode: there is none, so not {render_mode!r:.60}")
