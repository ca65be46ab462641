"""The variants of a report's scenario, each run once on the base's draws."""

from collections.abc import Iterator

from chainsim.analysis.variants import models_of, notes_on
from chainsim.network.loading import network_of
from chainsim.network.variants import variant_of
from chainsim.reports.running import Runs
from chainsim.reports.wording import WORKING_CAPITAL
from chainsim.results.clock_notes import clock_notes
from chainsim.results.result import Result
from chainsim.scenario.scenario import Scenario


def base_name(scenario: Scenario) -> str:
    taken = {name.casefold() for name in scenario.variants}
    return "(as it stands)" if "as it stands" in taken else "As it stands"


def gain_or_loss(can_fail: bool) -> str:
    return (
        f"Gain or loss is the change in working capital at the end ({WORKING_CAPITAL}), and "
        "includes any money put in."
    ) + " A bankrupt firm's costs stop, which can look like a gain." * can_fail


class Variants:
    """Make it before any run, since that refuses a variant which cannot be run."""

    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        self.notes = notes_on(models_of(runs.scenario)) if runs.scenario.variants else []

    def results(self, base: Result, bands: bool) -> Iterator[tuple[str, Result]]:
        """One at a time, as each may hold every period of many replications."""
        scenario = self._runs.scenario
        for name in scenario.variants:
            result = self._runs.simulate(variant_of(scenario, name), bands)
            if not any(clock_notes(network_of(scenario), base._outcome)):
                self.notes += clock_notes(network_of(result.scenario), result._outcome)
            yield name, result
