"""A scenario's variants as remedies: the defaults that each prevents, its cost, and who pays."""

from chainsim.analysis.remedies.comparing import compare_remedies
from chainsim.analysis.remedies.findings import Burden, Remedy, has_groups, payers

__all__ = ["Burden", "Remedy", "compare_remedies", "has_groups", "payers"]
