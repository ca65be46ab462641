"""What a policy sees when it limits a payment run or a shipment."""

from collections.abc import Mapping
from typing import NamedTuple

from chainsim.core.arithmetic import Number


class PaymentView(NamedTuple):
    """What a firm knows just before a payment run, and before it borrows for it.

    Attributes:
        period: Today, from 1.
        cash: What it holds.
        credit_room: What it can still draw on its credit line.
        overdue: What earlier runs left unpaid.
        due: All that this run should pay, with what is overdue, charges and scheduled sums.
        due_to: The part of that for each creditor. A sold invoice still counts as its seller's.
    """

    period: int
    cash: Number
    credit_room: Number
    overdue: Number
    due: Number
    due_to: Mapping[str, Number]


class ShipmentView(NamedTuple):
    """What a firm knows just before it ships: to all buyers, or after demand to its customers.

    Attributes:
        period: Today, from 1.
        cash: What it holds.
        stock: The units on hand, with today's arrivals.
        ordered_by: For each buyer, the units that it has ordered and not been sent.
        shipped_to: The units that it has been sent so far today.
        owed_by: All that it owes for goods.
        overdue_from: The part of that which is overdue.
    """

    period: int
    cash: Number
    stock: Number
    ordered_by: Mapping[str, Number]
    shipped_to: Mapping[str, Number]
    owed_by: Mapping[str, Number]
    overdue_from: Mapping[str, Number]
