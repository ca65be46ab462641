"""Simulate supply chains that run on trade credit."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chainsim.version import __version__ as __version__

if TYPE_CHECKING:
    from chainsim.analysis.advice import advise as advise
    from chainsim.analysis.backtest import backtest as backtest
    from chainsim.analysis.compare import compare as compare
    from chainsim.analysis.contagion import contagion as contagion
    from chainsim.analysis.negotiation.negotiate import negotiate as negotiate
    from chainsim.analysis.negotiation.network.negotiate import negotiate_all as negotiate_all
    from chainsim.analysis.negotiation.strategies import Strategy as Strategy
    from chainsim.analysis.netting import net as net
    from chainsim.analysis.optimum import optimum as optimum
    from chainsim.analysis.sweep import sweep as sweep
    from chainsim.analysis.tuning.tune import tune as tune
    from chainsim.core.errors import InputError as InputError
    from chainsim.core.errors import PolicyError as PolicyError
    from chainsim.drafting.builders import line as line
    from chainsim.drafting.builders import tiered as tiered
    from chainsim.drafting.builders import tree as tree
    from chainsim.drafting.economy.importing import import_economy as import_economy
    from chainsim.drafting.importing import import_network as import_network
    from chainsim.drafting.init import init as init
    from chainsim.engines.simulate import simulate as simulate
    from chainsim.engines.stepping.game import play as play
    from chainsim.exports.export import export as export
    from chainsim.network.loading import load as load
    from chainsim.pictures.animation.animate import animate as animate
    from chainsim.pictures.plot import plot as plot
    from chainsim.policies.policy import Policy as Policy
    from chainsim.reports.report import report as report
    from chainsim.results.loading import load_run as load_run
    from chainsim.results.result import Result as Result
    from chainsim.scenario.scenario import Scenario as Scenario
    from chainsim.tables.inspection import inspect as inspect

# The public names, and their modules. Each is imported on first use, to keep start-up quick.
_HOMES = {
    "InputError": "core.errors",
    "Policy": "policies.policy",
    "PolicyError": "core.errors",
    "Result": "results.result",
    "Scenario": "scenario.scenario",
    "Strategy": "analysis.negotiation.strategies",
    "advise": "analysis.advice",
    "animate": "pictures.animation.animate",
    "backtest": "analysis.backtest",
    "compare": "analysis.compare",
    "contagion": "analysis.contagion",
    "export": "exports.export",
    "import_economy": "drafting.economy.importing",
    "import_network": "drafting.importing",
    "init": "drafting.init",
    "inspect": "tables.inspection",
    "line": "drafting.builders",
    "load": "network.loading",
    "load_run": "results.loading",
    "negotiate": "analysis.negotiation.negotiate",
    "negotiate_all": "analysis.negotiation.network.negotiate",
    "net": "analysis.netting",
    "optimum": "analysis.optimum",
    "play": "engines.stepping.game",
    "plot": "pictures.plot",
    "report": "reports.report",
    "simulate": "engines.simulate",
    "sweep": "analysis.sweep",
    "tiered": "drafting.builders",
    "tree": "drafting.builders",
    "tune": "analysis.tuning.tune",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'chainsim' has no attribute {name!r}")
    return getattr(import_module(f"chainsim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
