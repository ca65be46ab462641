"""What a period costs a firm. Both engines use these, on numbers or on arrays."""

from typing import Any

from chainsim.core.arithmetic import Number


def inventory_charges(
    firm: Any, held: Number, short: Number, has_ordered: Number
) -> tuple[Number, Number, Number]:
    """Holding, backorder and order costs: the paper's g, (6), and the cost of ordering."""
    return firm.holding_cost * held, firm.backorder_cost * short, firm.order_cost * has_ordered


def money_charges(
    firm: Any, overdue: Number, drawn: Number, cash: Number
) -> tuple[Number, Number, Number]:
    """Penalty, financing cost and interest earned, on the balances after the payment run: (7)."""
    return firm.default_penalty * overdue, firm.line_rate * drawn, firm.interest_rate * cash


def factoring_price(rate: Number, periods_early: int) -> Number:
    """What a factor pays for 1 of face value."""
    return (1 + rate) ** -periods_early
