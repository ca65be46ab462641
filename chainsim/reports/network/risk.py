"""A network in one run, and the study of its defaults: all that a report needs of them."""

from dataclasses import dataclass

import numpy as np

from chainsim.analysis.contagion import Contagion
from chainsim.core.arithmetic import Array, difference
from chainsim.reports.running import Runs, futures_in
from chainsim.reports.timescale import Timescale
from chainsim.results.estimates import Estimate, mean_of
from chainsim.results.overview import is_large, likeliest_to_default
from chainsim.results.result import Result

_COMPARED = ("default_probability", "final_working_capital")


@dataclass(frozen=True)
class NetworkRisk:
    result: Result
    time: Timescale
    futures: int
    worst: list[str]  # every firm, the worst hit first
    at_risk: list[str]  # those of them that miss a payment in any future
    study: Contagion | None  # None where there are no shocks and no defaults to explain

    @classmethod
    def of(cls, result: Result, runs: Runs) -> "NetworkRisk":
        time, worst = Timescale.of(result.scenario), likeliest_to_default(result)
        firsts = result._by_measure["first_overdue"].mean
        chances = result._by_measure["default_probability"].mean
        rows = {name: row for row, name in enumerate(time.network.firms)}
        if not is_large(worst):  # among equals, the order in which trouble reaches them
            worst.sort(key=lambda x: (-chances[rows[x]], np.nan_to_num(firsts[rows[x]])))
        at_risk = [name for name in worst if chances[rows[name]]]
        # The first future with a default to explain, which is the first of all if none has one.
        replication = int(result._outcome["default_probability"].any(axis=0).argmax()) + 1
        study = runs.contagion(replication) if at_risk or result.scenario.shocks else None
        return cls(result, time, futures_in(result), worst, at_risk, study)

    @property
    def is_sampled(self) -> bool:
        return self.futures > 1

    @property
    def has_shocks(self) -> bool:
        return bool(self.time.network.timetable or self.time.network.random_shocks)

    @property
    def defaults_without_shocks(self) -> float:
        assert self.study
        return sum(x.without_shocks.mean for x in self.study.firms.values())

    @property
    def loss(self) -> float:
        assert self.study
        return sum(x.loss.mean for x in self.study.firms.values())

    def defaults_by(self, periods: list[int]) -> Array:
        """How many firms have missed a payment by each period, in each future."""
        firsts = self.result._outcome["first_overdue"]
        return np.array([np.count_nonzero(firsts <= period, axis=0) for period in periods], float)


@dataclass(frozen=True)
class NetworkCase:
    """The base or a variant."""

    futures: int
    measures: dict[str, Estimate]  # as `Result.network`
    changes: dict[str, Estimate]  # from the base, of the sums over firms, on the same draws

    @classmethod
    def of(cls, result: Result, base: Result) -> "NetworkCase":
        changes = {
            x: mean_of(difference(*(y._outcome[x].sum(axis=0) for y in (result, base))))
            for x in _COMPARED
        }
        return cls(futures_in(result), result.network, changes)
