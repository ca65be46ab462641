"""One way in to every figure."""

from typing import Any

from matplotlib.figure import Figure

from chainsim.analysis.backtest.findings import Backtest
from chainsim.analysis.compare import Comparison
from chainsim.analysis.contagion import Contagion
from chainsim.analysis.negotiation.findings import Negotiation
from chainsim.analysis.sweep import Sweep
from chainsim.core.errors import InputError
from chainsim.network.input_files import check_output
from chainsim.pictures import backtest, cascade, experiments, negotiation, run
from chainsim.results.result import Result
from chainsim.system.files import PathLike

_PAINTERS: dict[type, Any] = {
    Result: run.plot,
    Backtest: backtest.plot_backtest,
    Comparison: experiments.plot_comparison,
    Sweep: experiments.plot_sweep,
    Contagion: cascade.plot_cascade,
    Negotiation: negotiation.plot_negotiation,
}


def plot(found: Any, path: PathLike | None = None, **choices: Any) -> Figure:
    """Draw what `simulate`, `compare`, `sweep`, `contagion`, `negotiate` or `backtest` returned.

    The figure is saved to `path`, if given. A run and a sweep take `firm`, and a sweep `measure`.
    """
    if type(found) not in _PAINTERS:
        raise InputError(f"there is no figure for a {type(found).__name__}")
    if path is not None and hasattr(found, "scenario"):
        check_output(found.scenario, path)
    figure: Figure = _PAINTERS[type(found)](found, path, **choices)
    return figure
