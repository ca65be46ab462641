"""The environment of one replication at a time, on the event engine."""

from typing import Any

import gymnasium
from gymnasium.error import ResetNeeded

from chainsim.core.arithmetic import Array
from chainsim.engines.stepping.one import OneRun
from chainsim.engines.stepping.player import checked_amounts
from chainsim.gym.task import Task, check_no_rendering
from chainsim.scenario.scenario import Scenario
from chainsim.system.files import PathLike


class FirmEnv(gymnasium.Env[Array, Array]):
    """The action is an order, and the reward the change in working capital until the next one."""

    def __init__(
        self,
        scenario: Scenario | PathLike,
        firm: str | None = None,
        max_order: float | None = None,
        render_mode: str | None = None,
    ) -> None:
        check_no_rendering(render_mode)
        self._task = task = Task(scenario, firm, max_order)
        self.observation_space, self.action_space = task.observations, task.actions
        self.observation_names = task.names
        self._run: OneRun[Array] | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Array, dict[str, Any]]:
        task = self._task
        drawn, replications = task.next_draws(seed, 1)
        super().reset(seed=None if seed is None else drawn)
        self._run = run = OneRun(task.model, task.firm, task.look, drawn, replications.start)
        return self._observed(run), {"working_capital": run.working_capital}

    def step(self, action: Array) -> tuple[Array, float, bool, bool, dict[str, Any]]:
        if (run := self._run) is None or run.done:
            raise ResetNeeded("no episode is under way; call reset()")
        before = run.working_capital
        run.order(checked_amounts("an action", action, (1,), ()).item())
        after = run.working_capital
        return self._observed(run), after - before, run.done, False, {"working_capital": after}

    def _observed(self, run: OneRun[Array]) -> Array:
        observed: Array = self._task.observed(run.player.seen, run.has_failed, run.done)[0]
        return observed
