"""Asking a policy for many replications' orders."""

from collections import defaultdict
from typing import Any

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Array, Flags, Number
from chainsim.policies.limit_views import PaymentView, ShipmentView
from chainsim.policies.plan import Plan
from chainsim.policies.policy import Thresholds, View
from chainsim.system.plugins import PLUGIN_FAULTS, account_of, is_built_in


class Asker:
    """A policy that takes arrays is asked once. Any other has a copy for each replication."""

    def __init__(self, plan: Plan, count: int) -> None:
        self.plan, self._count = plan, count
        self.is_plugin = not is_built_in(type(plan.policy))
        self.reads_demand = self.is_plugin or getattr(plan.policy, "reads_demand", False)
        self._takes_arrays = getattr(plan.policy, "takes_arrays", False)
        self._policies = [plan.fresh_policy() for _ in range(1 if self._takes_arrays else count)]

    def order(self, view: View, is_asked: Any = True) -> Number:
        """A plug-in's view has (R,) arrays, and its orders are checked wherever it `is_asked`."""
        if not self.is_plugin:
            return self._policies[0].order(view)
        is_asked = np.broadcast_to(is_asked, (1, self._count))[0]
        return (
            self._all_at_once(view, is_asked)
            if self._takes_arrays
            else self._in_turn(view, is_asked)
        )

    def limits(self, view: PaymentView | ShipmentView, is_asked: Flags) -> dict[str, Number]:
        """The caps of each replication that `is_asked`, from a view of (R,) arrays."""
        if self._takes_arrays:
            return self.plan.ask_limits(self._policies[0], view)
        caps: dict[str, Array] = defaultdict(lambda: np.full(self._count, np.inf))
        for place in np.flatnonzero(is_asked).tolist():
            values = (_element(values, place) for values in view[1:])
            one = type(view)(view.period, *values)
            for party, cap in self.plan.ask_limits(self._policies[place], one).items():
                caps[party][place] = cap
        return caps

    def _all_at_once(self, view: View, is_asked: Any) -> Array:
        plan = self.plan
        try:
            answer = self._policies[0].order(view)
        except PLUGIN_FAULTS as error:
            plan.fail(view.period, f"raised {account_of(error)}", error)
        wanted = np.asarray(
            answer if isinstance(answer, np.ndarray) or np.isscalar(answer) else None
        )
        if wanted.dtype.kind not in "fiu" or wanted.shape not in ((), (self._count,)):
            plan.fail(view.period, f"returned {answer!r:.60}, not a number for each replication")
        orders = np.where(is_asked, wanted, 0.0)
        if not (is_fine := (orders >= 0) & (orders <= limits.ORDER)).all():
            plan.refuse(view.period, float(orders[is_fine.argmin()]))
        return orders

    def _in_turn(self, view: View, is_asked: Any) -> Array:
        one, ask, policies = ReplicationView(view), self.plan.ask, self._policies
        orders = [0.0] * self._count
        for place in np.flatnonzero(is_asked).tolist():
            one._place = place
            orders[place] = ask(policies[place], one)
        return np.array(orders)


def _element(values: Any, place: int) -> Any:
    if isinstance(values, dict):
        return {name: array.item(place) for name, array in values.items()}
    return values.item(place)


def _figure(name: str) -> Any:
    return property(lambda view: view._read(name))


class ReplicationView:
    """One replication of a view of arrays. Each array is made a list once, when first read."""

    def __init__(self, every: View) -> None:
        self._every, self._place = every, 0
        self._lists: dict[Any, list[float]] = {}

    def _read(self, name: str, *arguments: int) -> float:
        key = (name, *arguments) if arguments else name
        if (values := self._lists.get(key)) is None:
            found = getattr(self._every, name)
            values = self._lists[key] = (found(*arguments) if arguments else found).tolist()
        return values[self._place]

    @property
    def period(self) -> int:
        return self._every.period

    @property
    def unit_price(self) -> float:
        return float(self._every.unit_price)

    @property
    def thresholds(self) -> Thresholds:
        return self._every.thresholds

    inventory_position = _figure("inventory_position")
    stock = _figure("stock")
    backlog = _figure("backlog")
    on_order = _figure("on_order")
    demand = _figure("demand")
    cash = _figure("cash")
    overdue = _figure("overdue")
    credit_room = _figure("credit_room")
    net_cash = _figure("net_cash")
    effective_working_capital = _figure("effective_working_capital")

    def payables_due(self, ahead: int) -> float:
        return self._read("payables_due", ahead)

    def receivables_due(self, ahead: int) -> float:
        return self._read("receivables_due", ahead)

    def scheduled(self, ahead: int) -> float:
        return self._read("scheduled", ahead)
