"""Simulate supply chains that run on trade credit."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chainsim.version import __version__ as __version__

if TYPE_CHECKING:
    from chainsim.analysis.advice import advise as advise
    from chainsim.analysis.compare import compare as compare
    from chainsim.analysis.contagion import contagion as contagion
    from chainsim.analysis.importing import import_network as import_network
    from chainsim.analysis.negotiation.negotiate import negotiate as negotiate
    from chainsim.analysis.negotiation.strategies import Strategy as Strategy
    from chainsim.analysis.optimum import optimum as optimum
    from chainsim.analysis.sweep import sweep as sweep
    from chainsim.engines.simulate import simulate as simulate
    from chainsim.errors import InputError as InputError
    from chainsim.errors import PolicyError as PolicyError
    from chainsim.exports.export import export as export
    from chainsim.pictures.animation import animate as animate
    from chainsim.pictures.plot import plot as plot
    from chainsim.policies.policy import Policy as Policy
    from chainsim.results.loading import load_run as load_run
    from chainsim.results.result import Result as Result
    from chainsim.scenario.builders import line as line
    from chainsim.scenario.builders import tiered as tiered
    from chainsim.scenario.builders import tree as tree
    from chainsim.scenario.scenario import Scenario as Scenario
    from chainsim.scenario.scenario import load as load
    from chainsim.scenario.starter import init as init
    from chainsim.tables.inspection import inspect as inspect

# The public names, and their modules. Each is imported on first use, to keep start-up quick.
_HOMES = {
    "InputError": "errors",
    "Policy": "policies.policy",
    "PolicyError": "errors",
    "Result": "results.result",
    "Scenario": "scenario.scenario",
    "Strategy": "analysis.negotiation.strategies",
    "advise": "analysis.advice",
    "animate": "pictures.animation",
    "compare": "analysis.compare",
    "contagion": "analysis.contagion",
    "export": "exports.export",
    "import_network": "analysis.importing",
    "init": "scenario.starter",
    "inspect": "tables.inspection",
    "line": "scenario.builders",
    "load": "scenario.scenario",
    "load_run": "results.loading",
    "negotiate": "analysis.negotiation.negotiate",
    "optimum": "analysis.optimum",
    "plot": "pictures.plot",
    "simulate": "engines.simulate",
    "sweep": "analysis.sweep",
    "tiered": "scenario.builders",
    "tree": "scenario.builders",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'chainsim' has no attribute {name!r}")
    return getattr(import_module(f"chainsim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
