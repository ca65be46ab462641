"""From what an engine adds up over a run to the measures that users see."""

from collections.abc import Iterable, Mapping

import numpy as np

from chainsim.core.arithmetic import Array, difference, dust, ratio
from chainsim.core.errors import InputError, suggest
from chainsim.network.network import Network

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
    "final_net_cash",
    "lowest_net_cash",
    "peak_credit_line",
    "bullwhip",
)
PROBABILITIES = ("default_probability", "bankruptcy_probability")
SIGNED = (
    "total_cost",
    "cash_cost",
    "final_working_capital",
    "lost_margin",
    "cash_conversion_cycle",
    "final_net_cash",
    "lowest_net_cash",
)
# Each is one total over another. An outcome keeps the totals, since an estimate needs them.
RATIOS = {
    "fill_rate": ("filled", "demand"),
    "days_payables": ("payables_held", "purchases"),
    "days_receivables": ("receivables_held", "sales"),
    "days_inventory": ("inventory_held", "shipped"),
    "bullwhip": ("order_variation", "demand_variation"),
    "customer_fill_rate": ("customer_filled", "customer_demand"),
}
CYCLE = {"days_inventory": 1, "days_receivables": 1, "days_payables": -1}
TOTALS = tuple(total for name in MEASURES for total in RATIOS.get(name, ()))
_OVERFLOW = 1e150  # past this, a variance is no longer a number
_NO_TRADE = 1e-6  # a flow that is only what rounding left of none
_STEADY = 1e-10  # of a sum of squares: what rounding leaves of no variation
_KEPT_AS_ADDED = (
    "inventory_cost",
    "cash_cost",
    "final_working_capital",
    "peak_overdue",
    "bad_debt",
    "bankruptcy_probability",
    "lost_margin",
    "final_total_payables",
    "final_goods",
    "final_net_cash",
    "lowest_net_cash",
    "peak_credit_line",
)


def check_measure(name: str) -> None:
    if name not in MEASURES:
        raise InputError(f"unknown measure {name!r}; {suggest(name, MEASURES)}")


def measure(totals: Mapping[str, Array], network: Network) -> Outcome:
    """The measures, and the totals behind the ratios. What does not apply is NaN."""
    if not all(
        (np.abs(totals[x]) < _OVERFLOW).all() for x in ("final_working_capital", "cash_cost")
    ):
        raise InputError(
            "the amounts grew past what a number can hold; use fewer `periods`, "
            "or a lower `default_penalty` or `interest_rate`"
        )
    days, first = network.calendar.period_days or 1.0, totals["first_overdue"]
    outcome = {name: totals[name] for name in _KEPT_AS_ADDED} | {
        "total_cost": sum(
            (totals[name] for name in ("cash_cost", "lost_margin", "bad_debt")),
            totals["inventory_cost"],
        ),
        "default_probability": (first > 0).astype(float),
        "first_overdue": np.where(first > 0, first, np.nan),
    }
    if network.spares_stranded:
        costs = np.array([firm.backorder_cost for firm in network.firms.values()])
        outcome["stranded_cost"] = costs[:, None] * totals["stranded"]
    for flow in ("demand", "purchases", "sales", "shipped", "customer_demand"):
        outcome[flow] = totals[flow] * (totals[flow] > _NO_TRADE)
    for name, summed in ("order", "ordered"), ("demand", "demand"):
        squares = totals[f"squared_{name}"]
        spread = squares - totals[summed] ** 2 / (network.periods - network.warm_up)
        outcome[f"{name}_variation"] = spread * (spread > _STEADY * squares + _NO_TRADE**2)
    for balance in ("payables", "receivables", "inventory"):
        outcome[f"{balance}_held"] = days * totals[f"summed_{balance}"].clip(0)
    for whose in ("", "customer_"):
        demand, unfilled = outcome[f"{whose}demand"], totals[f"{whose}unfilled"]
        outcome[f"{whose}filled"] = (demand - unfilled * (unfilled > dust(demand))).clip(0, demand)
    return outcome


def values_of(outcome: Outcome, name: str, row: int | slice = slice(None)) -> Array:
    """A measure in each replication, where a ratio is that replication's own."""
    if name in outcome:
        return outcome[name][row]
    if name in RATIOS:
        top, bottom = RATIOS[name]
        return ratio(outcome[top][row], outcome[bottom][row], np.nan)
    cycle: Array = np.sum([sign * values_of(outcome, x, row) for x, sign in CYCLE.items()], axis=0)
    return cycle


def harm(usual: Outcome, struck: Outcome) -> Array:
    """The working capital that each firm has lost, by firm and replication.

    A failed firm's overhead stops, which can leave it with more than if it had carried on. That
    is no gain.
    """
    lost = difference(usual["final_working_capital"], struck["final_working_capital"])
    return np.where(struck["bankruptcy_probability"] > 0, lost.clip(0), lost)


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
