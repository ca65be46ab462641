"""The mathematics of Luo and Shang (2016), for a scenario with one firm.

Numbers in brackets are the equations of "Managing Inventory for Firms with Trade Credit and
Payment Defaults", working paper, 22 November 2016. Start from `SingleFirm.of(scenario)`.
"""

from chainsim.analysis.paper.bounds import lower_bound, lower_bound_with_returns
from chainsim.analysis.paper.cash import (
    expected_cash_cost,
    three_piece_cash_cost,
    two_piece_cash_cost,
)
from chainsim.analysis.paper.firm import SingleFirm
from chainsim.analysis.paper.myopic import myopic_cost, myopic_level, period_cost, thresholds
from chainsim.analysis.paper.programs import solve_simplified

__all__ = [
    "SingleFirm",
    "expected_cash_cost",
    "lower_bound",
    "lower_bound_with_returns",
    "myopic_cost",
    "myopic_level",
    "period_cost",
    "solve_simplified",
    "three_piece_cash_cost",
    "thresholds",
    "two_piece_cash_cost",
]
