"""Effective working capital under Assumption 1, where no order can change it."""

import numpy as np

from chainsim.analysis.paper.firm import SingleFirm
from chainsim.core.arithmetic import Array


def lag(firm: SingleFirm) -> int:
    """n - m: for how many periods a sale stays out of effective working capital."""
    return firm.collection_period - firm.payment_period


def period_in_view(firm: SingleFirm, period: int) -> int:
    """The period whose sales join effective working capital after this one: at least 1."""
    return max(period - max(lag(firm), 0), 1)


def expected_sales(firm: SingleFirm, period: int) -> float:
    """p mu^(m'), from the means of demand as it is drawn."""
    awaited = firm.demands[period - 1 : period - 1 + max(-lag(firm), 0)]
    return firm.sales.price * sum(demand.mean for demand in awaited)


def opening_capital(firm: SingleFirm) -> float:
    """(14) in period 1 where m <= n, and w + p mu^(m') where m > n."""
    stock = firm.setup.unit_price * firm.opening_stock
    return stock + firm.opening_balance(1 + firm.payment_period) + expected_sales(firm, 1)


def opening_receipt(firm: SingleFirm, period: int) -> float:
    """R_(t-n+m), in a period t <= n - m: one of the receivables that the firm opened with."""
    run = period + firm.payment_period
    return firm.opening_balance(run + 1) - firm.opening_balance(run)


def capital_change(firm: SingleFirm, period: int, demand: Array, earlier: Array) -> Array:
    """R_(t-n+m) - cD_t, (15), or (p - c)D_t + p mu_(t+m') - p mu_t, (27).

    `earlier` is the demand of `period_in_view`, and is read only where 0 < n - m < t.
    """
    price, spent = firm.sales.price, firm.setup.unit_price * demand
    if lag(firm) <= 0:
        growth = expected_sales(firm, period + 1) - expected_sales(firm, period)
        return price * demand - spent + growth
    receipt = opening_receipt(firm, period) if period <= lag(firm) else price * earlier
    return np.asarray(receipt - spent)
