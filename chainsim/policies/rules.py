"""The built-in policies."""

from abc import abstractmethod
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Number, clipped, dust, is_zero, larger, smaller
from chainsim.core.errors import InputError
from chainsim.policies.blind_spots import blind_spots
from chainsim.policies.planning import Planner
from chainsim.policies.policy import Policy, Thresholds, View
from chainsim.policies.prepared import Prepared


def order_up_to(capital: Number, price: Number, levels: Thresholds) -> Number:
    """The paper's (28); with a' = a'' = 0 it is (20), clip(W/c, d, S)."""
    d, d_bar, cushion, stretch, top = levels
    affordable = capital / price
    if is_zero(cushion) and is_zero(stretch):
        return clipped(affordable, d, top)
    floor = clipped(affordable + stretch / price, d, d_bar)
    return larger(smaller(affordable - cushion / price, top), floor)


def placed(wanted: Number, position: Number, firm: Any) -> Number:
    """The order that goes out: none if it is rounding dust, and else one that the firm can place.

    `firm` is one firm's setup, or the columns of several.
    """
    quantity = wanted
    if not is_zero(firm.minimum_order + firm.lot_size):
        quantity = larger(wanted, firm.minimum_order) * (wanted > dust(abs(position)))
        lot = firm.lot_size + (firm.lot_size == 0)
        in_lots = -((dust(quantity) - quantity) // lot) * lot
        quantity = in_lots * (firm.lot_size > 0) + quantity * (firm.lot_size == 0)
    quantity = smaller(quantity, firm.capacity)
    return quantity * (quantity > dust(abs(position)))


@dataclass(frozen=True)
class BuiltIn(Policy):
    takes_arrays = True
    reads_demand = False
    keeps_state = False
    # For a name that came after the first release, and that a user's plug-in may already have.
    gives_way = False

    def __post_init__(self) -> None:
        for field in (x for x in fields(self) if x.init):
            value: Any = getattr(self, field.name)
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if value is not None and not (is_number and abs(value) <= limits.AMOUNT):
                raise InputError(f"`{field.name}` should be a finite number, not {value!r}")

    def prepare(self, planner: Planner) -> Prepared:
        return Prepared()

    def check_price(self, planner: Planner) -> None:
        if planner.firm.unit_price <= 0:
            raise InputError(f"{self.name!r} needs a `price` above 0 on what the firm buys")

    def lot(self, flow: float) -> float:
        """Its usual order if that is a lot, given the mean demand between reviews; or else 0."""
        return 0.0

    @abstractmethod
    def explain(self, view: View) -> str:
        """The rule that applies to one firm in one period."""


class UpTo(BuiltIn):
    """Orders up to a level, which the thresholds of the period and working capital set."""

    reads_capital = True

    @abstractmethod
    def plan(self, planner: Planner) -> Thresholds:
        """The thresholds, each a number or an array by period."""

    def prepare(self, planner: Planner) -> Prepared:
        if self.reads_capital:
            self.check_price(planner)
        thresholds = planner.table(self.plan(planner))
        cautions = blind_spots(planner, self.name, Thresholds(*thresholds[0]))
        return Prepared(
            thresholds=thresholds, cautions=tuple(cautions if self.reads_capital else ())
        )

    def target(self, view: View) -> Number:
        return order_up_to(view.effective_working_capital, view.unit_price, view.thresholds)

    def order(self, view: View) -> Number:
        return larger(self.target(view) - view.inventory_position, 0.0)


@dataclass(frozen=True)
class WorkingCapital(UpTo):
    """Luo and Shang's (d, S) policy, or (d, a, S) where sales come in before the bill is due."""

    name = "working-capital"
    pieces: int = 3

    def __post_init__(self) -> None:
        if self.pieces not in (2, 3):
            raise InputError(f"`pieces` should be 2 or 3, not {self.pieces!r}")

    def plan(self, planner: Planner) -> Thresholds:
        return planner.two_pieces() if self.pieces == 2 else planner.three_pieces()

    def explain(self, view: View) -> str:
        levels, target = view.thresholds, self.target(view)
        if target >= levels.base_stock:
            return "Working capital is ample: order up to the base-stock level S."
        if target <= levels.default_level:
            return (
                "Working capital is short: order up to the default threshold d, "
                "as running out costs more than paying late."
            )
        if not levels.cushion:
            return "Working capital lies between d and S: order up to what it pays for, W/c."
        if target > levels.expected_default_level:
            return "Working capital binds: order up to what it pays for, less the cushion a'."
        if target < levels.expected_default_level:
            return "Working capital is tight: order up to what it pays for, plus the stretch a''."
        return "Working capital is near the expected default threshold d-bar: order up to that."


@dataclass(frozen=True)
class BaseStock(UpTo):
    """Orders up to S, whatever the cash."""

    name = "base-stock"
    reads_capital = False
    level: float | None = None

    def plan(self, planner: Planner) -> Thresholds:
        top = planner.base_stock if self.level is None else float(self.level)
        return Thresholds(top, top, 0.0, 0.0, top)

    def target(self, view: View) -> Number:
        return view.thresholds.base_stock

    def explain(self, view: View) -> str:
        return "Order up to the base-stock level S, whatever the cash."


@dataclass(frozen=True)
class CashConstrained(UpTo):
    """Orders up to S, but never past what working capital pays for."""

    name = "cash-constrained"
    level: float | None = None

    def plan(self, planner: Planner) -> Thresholds:
        top = planner.base_stock if self.level is None else float(self.level)
        return Thresholds(-np.inf, -np.inf, 0.0, 0.0, top)

    def explain(self, view: View) -> str:
        if self.target(view) >= view.thresholds.base_stock:
            return "Working capital is ample: order up to the base-stock level S."
        return "Working capital binds: order up to what it pays for, W/c."


def _has_fallen_to(position: Number, point: float) -> Number:
    return position <= point + dust(abs(float(point)))


@dataclass(frozen=True)
class MinMax(BuiltIn):
    """At or below the minimum, orders up to the maximum."""

    name = "min-max"
    minimum: float
    maximum: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.minimum > self.maximum:
            raise InputError(f"`minimum` ({self.minimum}) is above `maximum` ({self.maximum})")

    def lot(self, flow: float) -> float:
        # The position falls below the minimum by half a review's demand, on average.
        gap = self.maximum - self.minimum
        return gap + flow / 2 if gap > flow else 0.0

    def order(self, view: View) -> Number:
        position = view.inventory_position
        return larger(self.maximum - position, 0.0) * _has_fallen_to(position, self.minimum)

    def explain(self, view: View) -> str:
        if _has_fallen_to(view.inventory_position, self.minimum):
            return f"The position is at or below {self.minimum:g}: order up to {self.maximum:g}."
        return f"The position is above the minimum of {self.minimum:g}: order nothing."


@dataclass(frozen=True)
class ReorderQuantity(BuiltIn):
    """At or below the reorder point, orders as many lots as lift the position above it."""

    name = "reorder-quantity"
    reorder_point: float
    quantity: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.quantity <= 0:
            raise InputError(f"`quantity` should be above 0, not {self.quantity}")

    def lot(self, flow: float) -> float:
        return self.quantity

    def order(self, view: View) -> Number:
        short = self.reorder_point + dust(abs(float(self.reorder_point))) - view.inventory_position
        return larger(short // self.quantity + 1, 0.0) * self.quantity

    def explain(self, view: View) -> str:
        point = f"the reorder point of {self.reorder_point:g}"
        if _has_fallen_to(view.inventory_position, self.reorder_point):
            return f"The position is at or below {point}: order in lots of {self.quantity:g}."
        return f"The position is above {point}: order nothing."
