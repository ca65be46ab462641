"""How much to order. Each formula serves both engines, on numbers or on arrays."""

# The built-in policies take their names before any plug-in can.
from chainsim.policies import adaptive as adaptive
from chainsim.policies import cash_aware as cash_aware
from chainsim.policies import echelon as echelon
from chainsim.policies import rules as rules
