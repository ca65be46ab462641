"""One way in to every figure."""

from typing import Any

from matplotlib.figure import Figure

from chainsim.analysis.backtest.findings import Backtest
from chainsim.analysis.compare import Comparison
from chainsim.analysis.contagion import Contagion
from chainsim.analysis.negotiation.findings import Negotiation
from chainsim.analysis.negotiation.network.findings import Settlement
from chainsim.analysis.sweep import Sweep
from chainsim.analysis.variants import VariantComparison
from chainsim.core.errors import InputError
from chainsim.network.input_files import check_output
from chainsim.pictures import (
    backtest,
    cascade,
    experiments,
    negotiation,
    remedies,
    run,
    settlement,
    variants,
)
from chainsim.results.result import Result
from chainsim.system.files import PathLike

_PAINTERS: dict[type, Any] = {
    Result: run.plot,
    Backtest: backtest.plot_backtest,
    Comparison: experiments.plot_comparison,
    VariantComparison: variants.plot_variants,
    Sweep: experiments.plot_sweep,
    Contagion: cascade.plot_cascade,
    Negotiation: negotiation.plot_negotiation,
    Settlement: settlement.plot_settlement,
}


def plot(found: Any, path: PathLike | None = None, **choices: Any) -> Figure:
    """Draw the figure of a run or a study.

    Args:
        found: What `simulate`, `compare`, `sweep`, `contagion`, `negotiate`, `negotiate_all` or
            `backtest` returned. A run shows its first replication, or bands if it was simulated
            with `bands=True`.
        path: A .png, .svg or .pdf file to save it to.
        **choices: A run, variants and a sweep take `firm`, the one to show. A sweep also takes
            `measure`, which is "total_cost" unless given.

    Returns:
        The matplotlib figure.

    Example:
        >>> import chainsim
        >>> result = chainsim.simulate(chainsim.line(2, periods=8), 20, bands=True)
        >>> figure = chainsim.plot(result, "run.png", firm="f2")
    """
    if type(found) not in _PAINTERS:
        raise InputError(f"there is no figure for a {type(found).__name__}")
    if path is not None and hasattr(found, "scenario"):
        check_output(found.scenario, path)
    if isinstance(found, Contagion) and found.remedies:
        return remedies.plot_remedies(found.remedies, path, **choices)
    figure: Figure = _PAINTERS[type(found)](found, path, **choices)
    return figure
