"""A result as a file for another tool."""

from importlib import import_module
from pathlib import Path

from chainsim.core.errors import InputError
from chainsim.network.input_files import check_output
from chainsim.results.result import Result
from chainsim.scenario.scenario import Scenario
from chainsim.system.files import PathLike, output_path, replacing

# Each module has `check(scenario)` and `write(result, path)`. Only the one in use is imported.
_WRITERS = {".beancount": "beancount", ".xlsx": "workbook", ".graphml": "graphml"}


def export(result: Result, path: PathLike) -> None:
    """Write a result as a file for another tool.

    Args:
        result: From `simulate` or `load_run`.
        path: Its ending chooses the books (.beancount), a workbook (.xlsx) or the network
            (.graphml).

    Example:
        >>> import chainsim
        >>> chainsim.export(chainsim.simulate(chainsim.line(2, periods=8)), "chain.graphml")
    """
    target = output_path(path)
    check_export(result.scenario, target)
    with replacing(target) as draft:
        import_module(_writer(target)).write(result, draft)


def check_export(scenario: Scenario, path: Path) -> None:
    """Refuse what cannot be written, before anything is simulated."""
    writer = _writer(path)
    check_output(scenario, path)
    import_module(writer).check(scenario)


def _writer(path: Path) -> str:
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the name should end in .beancount, .xlsx or .graphml")
    return f"chainsim.exports.{_WRITERS[path.suffix.lower()]}"
