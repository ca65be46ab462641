"""The runs behind a report, on the same draws and under one count of progress."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from chainsim.analysis.backtest import backtest
from chainsim.analysis.backtest.findings import Backtest
from chainsim.analysis.contagion import Contagion, contagion
from chainsim.core.errors import InputError
from chainsim.demand.paths import ForecastDemand
from chainsim.engines.runner import Progress
from chainsim.engines.simulate import simulate
from chainsim.network.lateness import RecordedDelay
from chainsim.network.loading import network_of
from chainsim.results.result import Result
from chainsim.scenario.scenario import Scenario

_CONTAGION_RUNS = 2  # with the shocks, and without


@dataclass
class Runs:
    """Each part of the work counts as one run's replications, and a contagion study as two."""

    scenario: Scenario
    replications: int
    keywords: dict[str, Any]
    progress: Progress | None
    is_network: bool
    _allotted: float = field(default=0.0, init=False)
    _done: float = field(default=0.0, init=False)

    def simulate(self, scenario: Scenario, bands: bool) -> Result:
        progress = self._part(1)
        return simulate(
            scenario, self.replications, bands=bands, progress=progress, **self.keywords
        )

    def contagion(self, replication: int) -> Contagion:
        return contagion(
            self.scenario,
            self.replications,
            replication=replication,
            progress=self._part(_CONTAGION_RUNS),
            **self.keywords,
        )

    def backtest(self) -> Backtest | str | None:
        """Or why its records allow none; or None if nothing is forecast from records."""
        if not _is_forecast(self.scenario):
            return None
        try:
            return backtest(self.scenario, progress=self._part(1))
        except InputError as error:
            return str(error)

    def finish(self) -> None:
        self._reach(self._expected)

    @property
    def _expected(self) -> float:
        others = _CONTAGION_RUNS * self.is_network + _is_forecast(self.scenario)
        return float((1 + len(self.scenario.variants) + others) * self.replications)

    def _part(self, runs: int) -> Progress | None:
        start, size = self._allotted, runs * self.replications
        self._allotted += size
        if self.progress is None:
            return None
        return lambda done, expected: self._reach(start + size * done / max(expected, done, 1))

    def _reach(self, done: float) -> None:
        self._done = max(self._done, done)  # a replay counts from 0 again
        if self.progress:
            self.progress(self._done, self._expected)


def _is_forecast(scenario: Scenario) -> bool:
    return any(
        isinstance(x.demand, ForecastDemand) or isinstance(x.lateness, RecordedDelay)
        for x in network_of(scenario).customers.values()
    )


def is_left_to_chance(result: Result) -> bool:
    """A plug-in may draw numbers of its own."""
    costs = result._outcome["total_cost"]
    return network_of(result.scenario).is_random or bool(np.ptp(costs, axis=-1).any())


def futures_in(*results: Result) -> int:
    """Where nothing is left to chance, every replication is the same future."""
    return results[0].replications if any(map(is_left_to_chance, results)) else 1
