"""The environment of many replications at once, on the batch engine."""

from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space

from chainsim.core import limits
from chainsim.core.arithmetic import Array, Flags
from chainsim.core.errors import InputError, check_whole
from chainsim.engines.batch import support
from chainsim.engines.stepping.many import ManyRuns
from chainsim.engines.stepping.player import checked_amounts
from chainsim.gym.task import Task, check_no_rendering
from chainsim.scenario.scenario import Scenario
from chainsim.system.files import PathLike
from chainsim.system.memory import check_room


class FirmVectorEnv(VectorEnv[Array, Array, Any]):
    """`FirmEnv` many times over. All episodes end together, and the next step starts new ones."""

    metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP}  # noqa: RUF012

    def __init__(
        self,
        scenario: Scenario | PathLike,
        firm: str | None = None,
        num_envs: int = 1,
        max_order: float | None = None,
        render_mode: str | None = None,
    ) -> None:
        check_no_rendering(render_mode)
        self._task = task = Task(scenario, firm, max_order)
        network = task.model.network
        check_whole("num_envs", num_envs, 1, limits.FIRM_REPLICATIONS // len(network.firms))
        if obstacle := support.obstacle(task.model):
            raise InputError(f'{obstacle}; use vectorization_mode="sync"')
        size = support.replication_bytes(task.model) + 5 * 8 * len(task.names)
        check_room(num_envs * size, f"num_envs: {num_envs:,} replications at once")
        self.num_envs, self.observation_names = int(num_envs), task.names
        self.single_observation_space, self.single_action_space = task.observations, task.actions
        self.observation_space = batch_space(task.observations, self.num_envs)
        self.action_space = batch_space(task.actions, self.num_envs)
        self._runs, self._has_started = ManyRuns(task.model, task.firm, task.look), False

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Array, dict[str, Any]]:
        if options and not np.all(options.get("reset_mask", True)):
            raise InputError("reset_mask: the replications move together, so all must be reset")
        drawn, replications = self._task.next_draws(seed, self.num_envs)
        super().reset(seed=None if seed is None else drawn)
        self._runs.start(drawn, replications)
        self._has_started = True
        return self._observed(), self._info()

    def step(self, actions: Array) -> tuple[Array, Array, Flags, Flags, dict[str, Any]]:
        if not self._has_started:
            raise ResetNeeded("no episode is under way; call reset()")
        runs, count = self._runs, self.num_envs
        if runs.done:
            observed, info = self.reset()
            return observed, np.zeros(count), np.zeros(count, bool), np.zeros(count, bool), info
        before = runs.working_capital
        runs.order(checked_amounts("an action", actions, (count, 1), (count,)).reshape(count))
        rewards, ended = runs.working_capital - before, np.full(count, runs.done)
        return self._observed(), rewards, ended, np.zeros(count, bool), self._info()

    def _observed(self) -> Array:
        runs = self._runs
        return self._task.observed(runs.player.seen, runs.has_failed, runs.done)

    def _info(self) -> dict[str, Any]:
        capital = self._runs.working_capital.copy()
        return {"working_capital": capital, "_working_capital": np.ones(self.num_envs, bool)}
