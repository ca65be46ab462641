"""What `tune` returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from chainsim.results.display import Displayed, Tables, records
from chainsim.results.estimates import Estimate, plain
from chainsim.results.labels import is_share, with_interval
from chainsim.scenario.scenario import Scenario


class Setting(NamedTuple):
    """One key that was searched.

    Attributes:
        key: Its path.
        best: The value that was found.
        before: The scenario's own. None if it gives none, or several for a `*`.
        low, high: The ends of its range.
        is_whole: Whether only whole numbers were tried.
        is_at_edge: Whether `best` is one of the ends.
    """

    key: str
    best: int | float | str
    before: int | float | str | None
    low: int | float | str
    high: int | float | str
    is_whole: bool
    is_at_edge: bool


class Check(NamedTuple):
    """One requirement of one firm, on the fresh draws.

    Attributes:
        requirement: Such as "default_probability < 5%".
        firm, measure: What it limits.
        before, after: That measure in the scenario as given, and with the best values.
        is_met: Whether the mean of `after` meets it.
    """

    requirement: str
    firm: str
    measure: str
    before: Estimate
    after: Estimate
    is_met: bool


@dataclass(frozen=True, repr=False)
class Tuning(Displayed):
    """What `tune` returns. Every estimate is from fresh draws, which the search never saw.

    Attributes:
        scenario: With the best values.
        values: Those values by key, as `Scenario.replace` takes them.
        keys: A `Setting` for each.
        measure, maximised, counted: What was aimed at, which way, and over which firms.
        before, after: That measure in the scenario as given, and with the best values.
        gain: The improvement, paired by replication. Above 0 is better, whichever way that is.
        requirements: A `Check` for each requirement and firm.
        is_feasible: Whether all of them are met.
        firms: An estimate of every measure of every firm, with the best values.
        trials, replications, search_seed: How many sets of values were tried, and on what draws.
        fresh_replications, seed: The fresh draws, which `simulate` repeats.
        notes: What was rounded or assumed, and what to mind.
    """

    scenario: Scenario
    values: dict[str, int | float | str]
    keys: list[Setting]
    measure: str
    maximised: bool
    counted: list[str]
    before: Estimate
    after: Estimate
    gain: Estimate
    requirements: list[Check]
    is_feasible: bool
    firms: dict[str, dict[str, Estimate]]
    trials: int
    replications: int
    search_seed: int
    fresh_replications: int
    seed: int
    notes: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """What `tune --json` prints."""
        return {name: plain(value) for name, value in vars(self).items() if name != "scenario"}

    def _tables(self) -> Tables:
        return {x: records(getattr(self, x)) for x in ("keys", "requirements", "firms")}

    def _facts(self) -> Iterator[str]:
        if not self.is_feasible:
            yield "requirements not met"
        for name, found in (self.measure, self.after), ("gain", self.gain):
            yield f"{name}: {with_interval(found, is_share(self.measure))}"
        yield f"trials: {self.trials:,}"
