"""The files that a scenario was read from, which nothing may write over."""

from collections.abc import Iterable
from pathlib import Path

from chainsim.core.errors import InputError
from chainsim.network.kept_data import KeptData
from chainsim.network.loading import network_of
from chainsim.scenario import storage
from chainsim.scenario.scenario import Scenario, folder_of
from chainsim.system.files import PathLike, check_writable, output_path, same_files


def check_output(scenario: Scenario, path: PathLike, *, is_folder: bool = False) -> None:
    """The guard of every output: it can be written, and it is none of the scenario's files."""
    if inputs_among(scenario, [output_path(path)]):
        raise InputError(f"the scenario reads {path}, so write to another name")
    check_writable(path, is_folder=is_folder)


def inputs_among(scenario: Scenario, paths: Iterable[Path]) -> list[Path]:
    """Those of the paths that lead to the scenario's file or to its data."""
    data = (folder_of(scenario) / name for name in storage.named_files(scenario))
    return same_files(paths, filter(None, (source_of(scenario), *data, *scenario._tables)))


def source_of(scenario: Scenario) -> Path | None:
    """The scenario's own file, whatever the working directory has since become."""
    if scenario._source is None:
        return None
    beside_data = folder_of(scenario) / scenario._source.name
    return beside_data if beside_data.exists() else scenario._source


def data_as_read(scenario: Scenario) -> dict[str, bytes]:
    """The content of each data file, by the name that the scenario gives it."""
    network_of(scenario)
    return {x: scenario._data[folder_of(scenario) / x] for x in storage.named_files(scenario)}


def sharing_data(scenario: Scenario, shared: KeptData) -> Scenario:
    """Have a scenario that has read nothing yet see each file as the others in `shared` did."""
    for file, content in scenario._data.items():
        shared.setdefault(file, content)
    scenario._data = shared
    return scenario
