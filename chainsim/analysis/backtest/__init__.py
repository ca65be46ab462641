"""How past forecasts would have fared. Each thing forecast has a module that makes a `Track`."""

from chainsim.analysis.backtest.sources import backtest, in_short

__all__ = ["backtest", "in_short"]
