"""From a scenario, or its file, to its network."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from chainsim.core.errors import InputError, at
from chainsim.network.kept_data import resolve_on
from chainsim.network.network import Network
from chainsim.network.resolve import resolve
from chainsim.network.sizes import check_steady_invoices
from chainsim.scenario import side_tables, storage
from chainsim.scenario.changes import as_paths
from chainsim.scenario.scenario import Scenario, folder_of, keeps_tables, located, naming_file
from chainsim.system.files import PathLike
from chainsim.system.garbage import collector_paused
from chainsim.tables.limits import FILE_BYTES
from chainsim.tables.text import read_bytes


def load(path: PathLike) -> Scenario:
    """Read and check a scenario file, and the data files that it names.

    Args:
        path: The TOML file.

    Returns:
        The `Scenario`. A fault raises an `InputError` that names the key.

    Example:
        >>> import chainsim
        >>> chainsim.line(2, periods=8).save("chain.toml")
        >>> chainsim.load("chain.toml").periods
        8
    """
    source = Path(path)
    keys = storage.read(source)
    folder = source.resolve().parent
    with collector_paused(keeps_much="tables" in keys):
        with at(str(source)):
            tables = tuple(folder / file for file in side_tables.files_in(keys).values())
            keys = side_tables.with_rows(keys, source.parent)
        scenario = located(keys, source, folder, storage.is_in_run_folder(source))
        scenario._tables = tables
        del keys
        network_of(scenario)
    for name, changes in () if keeps_tables(scenario) else scenario.variants.items():
        with naming_file(scenario), at(f"variants.{name}"):
            located(scenario.to_dict(), None, folder_of(scenario), True).replace(as_paths(changes))
    return scenario


def network_of(scenario: Scenario) -> Network:
    """The scenario in plain numbers. Computed once."""
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"expected a Scenario, not {scenario!r:.60}; open a file with chainsim.load"
        )
    network: Network = scenario._resolved or _resolve(scenario)
    return network


def _resolve(scenario: Scenario) -> Network:
    def resolve_in(folder: Path, renamed: Mapping[str, str]) -> Network:
        if not renamed:
            return resolve(scenario, folder)
        keys = storage.with_files(scenario.to_dict(), renamed.__getitem__)
        return resolve(located(keys, None, folder, scenario._is_stored_run), folder)

    with naming_file(scenario), collector_paused():
        check_steady_invoices(scenario.links, scenario.period)
        for file in storage.files_of_variants(scenario):
            if (path := folder_of(scenario) / file) not in scenario._data:
                with at("variants"):
                    scenario._data[path] = read_bytes(path, FILE_BYTES)
        files = storage.named_files(scenario)
        network = resolve_on(scenario._data, files, folder_of(scenario), resolve_in)
    scenario._resolved = network
    return network


def with_policies(scenario: Scenario, change: Callable[[Any], Any]) -> Scenario:
    """A copy in which each policy is what `change` makes of it. Nothing is read again."""
    network_of(scenario)
    firms = {
        name: firm.model_copy(update={"policy": change(firm.policy)})
        if firm.policy is not None
        else firm
        for name, firm in scenario.firms.items()
    }
    tables = {"suppliers": dict(scenario.suppliers), "customers": dict(scenario.customers)}
    return scenario.model_copy(update={"firms": firms, **tables})
