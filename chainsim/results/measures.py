"""From what an engine adds up over a run to the measures that users see."""

from collections.abc import Iterable, Mapping

import numpy as np

from chainsim.arithmetic import Array, ratio
from chainsim.errors import InputError, suggest
from chainsim.scenario.network import Network

# Arrays by name. The last axis is replications, and the one before it firms (or customers,
# or channels) in the network's order.
Outcome = dict[str, Array]

MEASURES = (
    "total_cost",
    "inventory_cost",
    "cash_cost",
    "final_working_capital",
    "fill_rate",
    "default_probability",
    "peak_overdue",
    "bad_debt",
    "bankruptcy_probability",
    "lost_margin",
    "first_overdue",
    "final_total_payables",
    "days_payables",
    "days_receivables",
    "days_inventory",
    "cash_conversion_cycle",
)
PROBABILITIES = ("default_probability", "bankruptcy_probability")
SIGNED = (
    "total_cost",
    "cash_cost",
    "final_working_capital",
    "lost_margin",
    "cash_conversion_cycle",
)
_OVERFLOW = 1e150  # past this, a variance is no longer a number
_NO_TRADE = 1e-6  # a flow that is only what rounding left of none
_KEPT_AS_ADDED = (
    "inventory_cost",
    "cash_cost",
    "final_working_capital",
    "peak_overdue",
    "bad_debt",
    "bankruptcy_probability",
    "lost_margin",
    "final_total_payables",
)


def check_measure(name: str) -> None:
    if name not in MEASURES:
        raise InputError(f"unknown measure {name!r}; {suggest(name, MEASURES)}")


def measure(totals: Mapping[str, Array], network: Network) -> Outcome:
    """The measures. A measure that does not apply to a replication is NaN there."""
    if not all(
        (np.abs(totals[x]) < _OVERFLOW).all() for x in ("final_working_capital", "cash_cost")
    ):
        raise InputError(
            "the amounts grew past what a number can hold; use fewer `periods`, "
            "or a lower `default_penalty` or `interest_rate`"
        )
    days = network.calendar.period_days or 1.0

    def days_of(balance: str, flow: str) -> Array:
        traded = totals[flow] * (totals[flow] > _NO_TRADE)
        return days * ratio(totals[balance].clip(0), traded, np.nan)

    first = totals["first_overdue"]
    outcome = {name: totals[name] for name in _KEPT_AS_ADDED} | {
        "total_cost": sum(
            (totals[name] for name in ("cash_cost", "lost_margin", "bad_debt")),
            totals["inventory_cost"],
        ),
        "fill_rate": _fill_rate(totals["unfilled"], totals["demand"]),
        "customer_fill_rate": _fill_rate(totals["customer_unfilled"], totals["customer_demand"]),
        "default_probability": (first > 0).astype(float),
        "first_overdue": np.where(first > 0, first, np.nan),
        "days_payables": days_of("summed_payables", "purchases"),
        "days_receivables": days_of("summed_receivables", "sales"),
        "days_inventory": days_of("summed_stock", "shipped"),
    }
    outcome["cash_conversion_cycle"] = (
        outcome["days_inventory"] + outcome["days_receivables"] - outcome["days_payables"]
    )
    return outcome


def _fill_rate(unfilled: Array, demand: Array) -> Array:
    return (1 - ratio(unfilled, demand * (demand > _NO_TRADE))).clip(0, 1)


def joined(parts: Iterable[Outcome], replications: int) -> Outcome:
    """Outcomes one after another. Each is copied as it comes, so that only one is held."""
    whole: Outcome = {}
    traces, done = [], 0
    for part in parts:
        if "trace" in part:  # of the first replications only
            traces.append(part.pop("trace"))
        count = part["total_cost"].shape[-1]
        for name, values in part.items():
            if not done:
                whole[name] = np.empty((*values.shape[:-1], replications))
            whole[name][..., done : done + count] = values
        done += count
    return whole | ({"trace": np.concatenate(traces, axis=-1)} if traces else {})
