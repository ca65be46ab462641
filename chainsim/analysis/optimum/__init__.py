"""The least expected cost of one firm, and a policy that attains it."""

from chainsim.analysis.optimum.bracketing import optimum
from chainsim.analysis.optimum.result import Optimum

__all__ = ["Optimum", "optimum"]
