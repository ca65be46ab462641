"""Holding a replication that is run again to what was recorded of it the first time."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from chainsim.core.arithmetic import DUST, Array
from chainsim.core.errors import RunWarning, listing
from chainsim.engines.model import Model
from chainsim.policies.policy import Policy, View
from chainsim.results.measures import Outcome
from chainsim.results.records import Close

_TOLERANCE = 1e-6  # of a firm's largest balance: as close as the two engines are held


def departure(model: Model, trace: Array, outcome: Outcome, row: int) -> str | None:
    """How a replay's trace differs from replication `row` of the outcome, if it does."""
    network, closes = model.network, Close(*trace)
    measured = Close(*trace[:, network.warm_up :])
    pairs = {
        name: (total, outcome[name][:, row])
        for name, total in {
            "final_working_capital": np.asarray(closes.working_capital)[-1],
            "final_total_payables": np.asarray(closes.total_payables)[-1],
            "inventory_cost": np.sum(measured.inventory_cost, axis=0),
            "cash_cost": np.sum(measured.cash_cost, axis=0),
            "peak_overdue": np.max(measured.overdue, axis=0),
        }.items()
    }
    if "trace" in outcome and row < outcome["trace"].shape[-1]:
        pairs["order"] = np.asarray(closes.order), _orders(outcome, row)
    scale = np.abs(trace).max(axis=(0, 1))
    for name, (again, first) in pairs.items():
        apart = np.abs(again - first) > _TOLERANCE * np.maximum(scale, np.abs(first)) + DUST
        if apart.any():
            place = tuple(np.argwhere(apart)[0])
            firm = list(network.firms)[place[-1]]
            return (
                f"{_culprit(model)}: when replication {row + 1:,} was run again, `{name}` of "
                f"{firm!r} was {again[place]:.8g}, not {first[place]:.8g}"
            )
    return None


def _culprit(model: Model) -> str:
    if names := sorted({repr(plan.policy_name) for plan in model.plug_ins}):
        return f"the policy {listing(names)} does not repeat itself"
    return "rounding took the two engines different ways, which --engine events avoids"


def _orders(outcome: Outcome, row: int) -> Array:
    return outcome["trace"][Close._fields.index("order"), :, :, row]


def warn_if_departed(model: Model, trace: Array, outcome: Outcome, row: int) -> None:
    if found := departure(model, trace, outcome, row):
        warn(f"{found}. What is shown of that replication is from its second run.")


def warn(text: str) -> None:
    warnings.warn(text[0].upper() + text[1:], RunWarning, stacklevel=2)


@dataclass(frozen=True, eq=False)
class _RecordedOrders(Policy):
    orders: Array

    def order(self, view: View) -> float:
        return float(self.orders[view.period - 1])


def following(model: Model, outcome: Outcome) -> Model:
    """The model in which each plug-in gives way to the orders of the first traced replication."""
    orders = dict(zip(model.network.firms, _orders(outcome, 0).T, strict=True))
    plans = {x.firm: replace(x, policy=_RecordedOrders(orders[x.firm])) for x in model.plug_ins}
    return replace(model, plans=model.plans | plans)
