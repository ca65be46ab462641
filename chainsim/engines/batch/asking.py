"""Asking a policy for many replications' orders at once."""

from typing import Any

import numpy as np

from chainsim import limits
from chainsim.arithmetic import Number
from chainsim.plugins import PLUGIN_FAULTS, account_of, is_built_in
from chainsim.policies.plan import Plan


def ask(plan: Plan, policy: Any, view: Any, count: int, is_asked: Any = True) -> Number:
    """A policy's orders. A plug-in's are checked wherever the firm `is_asked`."""
    if is_built_in(type(policy)):
        return policy.order(view)
    try:
        answer = policy.order(view)
    except PLUGIN_FAULTS as error:
        plan.fail(view.period, f"raised {account_of(error)}", error)
    wanted = np.asarray(answer if isinstance(answer, np.ndarray) or np.isscalar(answer) else None)
    if wanted.dtype.kind not in "fiu" or wanted.shape not in ((), (count,)):
        plan.fail(view.period, f"returned {answer!r:.60}, not a number for each replication")
    orders = np.where(is_asked, np.broadcast_to(wanted, count), 0.0)
    if not (is_fine := (orders >= 0) & (orders <= limits.ORDER)).all():
        plan.refuse(view.period, float(orders.flat[is_fine.argmin()]))
    return orders
