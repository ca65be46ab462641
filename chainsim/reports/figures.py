"""Figures, rounded to what a simulation can bear."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

from chainsim.core.arithmetic import DUST
from chainsim.core.numerals import percent
from chainsim.reports.content import Cell, Number
from chainsim.results.estimates import Estimate, Unsettled

_MOST_DECIMALS = 6
_UNKNOWN = "not known"


@dataclass(frozen=True)
class Rounding:
    """Amounts that stand side by side end at the same digit."""

    digits: int  # after the point; -2 is to the nearest hundred

    @classmethod
    def to_suit(cls, amounts: Iterable[float]) -> "Rounding":
        """Into 200 to 2,000 steps across their range, or across their size if they are alike."""
        every = list(amounts)
        size, spread = max(map(abs, every)), max(every) - min(every)
        scale = spread if spread > 1e-6 * size else size
        if scale <= DUST:
            return cls(0)
        return cls(min(2 - math.floor(math.log10(scale / 2)), _MOST_DECIMALS))

    def __call__(self, amount: float) -> Number:
        return Number(round(float(amount), self.digits) + 0.0, max(self.digits, 0))

    def alone(self, amount: float) -> Number:
        """With two digits at least, so that a small amount does not read as none."""
        if abs(amount) < 10.0 ** -(self.digits + 2):
            return self(amount)
        return Rounding(max(self.digits, 1 - math.floor(math.log10(abs(amount)))))(amount)

    def change(self, amount: float) -> Number:
        return self.alone(amount)._replace(is_change=True)

    @property
    def coarser(self) -> "Rounding":
        """For a figure with no interval beside it."""
        return Rounding(self.digits - 1)

    @property
    def step(self) -> Number:
        return self(10.0**-self.digits)


def given(amounts: Iterable[float]) -> Rounding:
    """For amounts from the books, which no chance blurs: whole units, or cents if all are small."""
    every = [abs(x) for x in amounts]
    return Rounding(
        0 if max(every, default=0) >= 1000 or all(round(x, 2) % 1 == 0 for x in every) else 2
    )


def significant(value: float, digits: int = 3) -> str:
    """With no zeros after the point that say nothing."""
    return f"{float(f'{value:.{digits}g}'):,.15g}"


def share(value: float) -> Number:
    """As the commands print it: a small chance never reads as none."""
    text = percent(abs(value)).removesuffix("%")
    decimals = len(text.partition(".")[2])
    size = round(float(text) / 100, decimals + 2)
    return Number(math.copysign(size, value) + 0.0, decimals, is_share=True)


def whole_share(value: float) -> Number:
    return Number(round(value, 2), is_share=True) if 0.01 <= value <= 0.99 else share(value)


def counting(values: Iterable[float]) -> Rounding:
    """For mean numbers of firms, where 2.98 of 3 must not read as all."""
    every = [abs(float(x)) for x in values]
    if not any(x % 1 for x in every):
        return Rounding(0)
    return Rounding((max(every) < 1000) + (max(every) < 10))


def count(value: float) -> Number:
    rounding = counting([value])
    return rounding(value) if rounding(value).value or not value else rounding.alone(value)


def ends(estimate: Estimate, write: Callable[[float], Number]) -> str:
    """The 95% interval, or nothing where it has no width to show."""
    if estimate.low is None or estimate.high is None or estimate.half_width < DUST:
        return ""
    if isinstance(estimate, Unsettled):
        return _UNKNOWN
    low, high = write(estimate.low), write(estimate.high)
    return "" if low == high else f"{low} to {high}"


def on_unknown(intervals: Iterable[Cell]) -> str:
    """For the note under a column of `ends`."""
    cause = f"An interval is {_UNKNOWN} where only a few futures differ from all the rest."
    return cause * (_UNKNOWN in intervals)


def bracketed(estimate: Estimate, write: Callable[[float], Number]) -> str:
    """The same, to follow a figure in a sentence."""
    text = "" if isinstance(estimate, Unsettled) else ends(estimate, write)
    return f" (95% interval: {text})" if text else ""


def text_of(cell: Cell) -> str:
    if isinstance(cell, date):
        return f"{cell.day} {cell:%b} {cell.year}"
    return "" if cell is None else str(cell)
