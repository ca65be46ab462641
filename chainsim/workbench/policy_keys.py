"""A schema for the table of a policy, whose keys are the arguments of its class."""

import inspect

from chainsim.policies.policy import POLICIES
from chainsim.workbench.fields import Schema

ABOUT = {
    "working-capital": "orders up to a level that falls when its working capital is short",
    "cash-aware": "orders up to a level that falls as its money gets dearer",
    "base-stock": "orders up to one level, whatever its cash",
    "cash-constrained": "orders up to one level, but only what it can pay for",
    "min-max": "orders up to a maximum whenever it is down to a minimum",
    "reorder-quantity": "orders whole lots whenever it is down to a reorder point",
    "adaptive": "orders what it has learned to expect, plus part of what it lacks",
    "echelon": "orders up to a level for its own stock and all that is downstream",
}
_UNITS = "units of product"
_SHARE = "a share, from 0 to 1"
_SETTINGS = {
    "level": ("The level for stock plus goods on order. Empty lets chainsim work it out.", _UNITS),
    "pieces": ("3 for Luo and Shang's full rule, or 2 for their simpler one.", ""),
    "minimum": ("It orders when stock plus goods on order is at or below this.", _UNITS),
    "maximum": ("It then orders up to this.", _UNITS),
    "reorder_point": ("It orders when stock plus goods on order is at or below this.", _UNITS),
    "quantity": ("The size of one lot.", _UNITS),
    "window": ("It expects the mean of this many past demands, in place of smoothing.", ""),
    "smoothing": ("The weight of the latest demand in what it expects.", _SHARE),
    "expected": ("The demand that it expects before it has seen any.", _UNITS),
    "cover": ("The periods of expected demand that it wants to have.", "periods"),
    "target": ("What it wants to have, whatever the demand.", _UNITS),
    "adjustment": ("How much of what it lacks one order makes up.", _SHARE),
    "supply_line": ("How much it counts of what is already on order.", _SHARE),
    "steady_until": ("Through this period it orders just what it expects.", "a period's number"),
}


def policy_keys() -> dict[str, Schema]:
    """Each setting says under `x-kinds` which policies take it."""
    names = POLICIES.names()
    about = {x: f"It {ABOUT[x]}." for x in names if POLICIES.has_built_in(x)}
    keys: dict[str, Schema] = {"kind": {"type": "string", "enum": names, "x-about": about}}
    for name in names:
        for key, argument in inspect.signature(POLICIES.find(name)).parameters.items():
            if argument.kind not in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL):
                meaning, unit = _SETTINGS.get(key, ("", ""))
                schema = {"description": meaning, "x-unit": unit, "x-kinds": []}
                if isinstance(argument.default, int | float):
                    schema["default"] = argument.default  # type: ignore[assignment]
                keys.setdefault(key, schema)["x-kinds"].append(name)
    return keys
