"""The files that a scenario was read from, which nothing may write over."""

from pathlib import Path

from chainsim.scenario import storage
from chainsim.scenario.scenario import Scenario, folder_of


def source_of(scenario: Scenario) -> Path | None:
    """The scenario's own file, whatever the working directory has since become."""
    if scenario._source is None:
        return None
    beside_data = folder_of(scenario) / scenario._source.name
    return beside_data if beside_data.exists() else scenario._source


def data_files(scenario: Scenario) -> dict[str, Path]:
    """Each data file as the scenario names it, and where it is."""
    found = {}

    def note(file: str) -> str:
        found[file] = folder_of(scenario) / file
        return file

    storage.with_files(scenario.to_dict(), note)
    return found


def inputs_among(scenario: Scenario, paths: list[Path]) -> list[Path]:
    """Those of the paths that lead to the scenario's file or to its data."""
    inputs = [x for x in (source_of(scenario), *data_files(scenario).values()) if x and x.exists()]
    return [path for path in paths if path.exists() and any(map(path.samefile, inputs))]
