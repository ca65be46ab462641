"""Asking a policy for many replications' orders."""

from typing import Any

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Array, Number
from chainsim.policies.plan import Plan
from chainsim.policies.policy import Thresholds, View
from chainsim.system.plugins import PLUGIN_FAULTS, account_of, is_built_in


class Asker:
    """A policy that takes arrays is asked once. Any other has a copy for each replication."""

    def __init__(self, plan: Plan, count: int) -> None:
        self._plan, self._count = plan, count
        self.is_plugin = not is_built_in(type(plan.policy))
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

    def _all_at_once(self, view: View, is_asked: Any) -> Array:
        plan = self._plan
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
        one, ask, policies = ReplicationView(view), self._plan.ask, self._policies
        orders = [0.0] * self._count
        for place in np.flatnonzero(is_asked).tolist():
            one._place = place
            orders[place] = ask(policies[place], one)
        return np.array(orders)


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

    @property
    def inventory_position(self) -> float:
        return self._read("inventory_position")

    @property
    def net_cash(self) -> float:
        return self._read("net_cash")

    @property
    def effective_working_capital(self) -> float:
        return self._read("effective_working_capital")

    def payables_due(self, ahead: int) -> float:
        return self._read("payables_due", ahead)

    def receivables_due(self, ahead: int) -> float:
        return self._read("receivables_due", ahead)

    def scheduled(self, ahead: int) -> float:
        return self._read("scheduled", ahead)
