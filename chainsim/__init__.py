"""Simulate supply chains that run on trade credit."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chainsim.version import __version__ as __version__

if TYPE_CHECKING:
    from chainsim.analysis.advice import advise as advise
    from chainsim.engines.simulate import simulate as simulate
    from chainsim.errors import InputError as InputError
    from chainsim.errors import PolicyError as PolicyError
    from chainsim.pictures.run import plot as plot
    from chainsim.policies.policy import Policy as Policy
    from chainsim.results.result import Result as Result
    from chainsim.scenario.scenario import Scenario as Scenario
    from chainsim.scenario.scenario import load as load
    from chainsim.scenario.starter import init as init

# The public names, and their modules. Each is imported on first use, to keep start-up quick.
_HOMES = {
    "InputError": "errors",
    "Policy": "policies.policy",
    "PolicyError": "errors",
    "Result": "results.result",
    "Scenario": "scenario.scenario",
    "advise": "analysis.advice",
    "init": "scenario.starter",
    "load": "scenario.scenario",
    "plot": "pictures.run",
    "simulate": "engines.simulate",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'chainsim' has no attribute {name!r}")
    return getattr(import_module(f"chainsim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
