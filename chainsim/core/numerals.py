"""Numbers as people read them."""

import math


def number(value: float | None, digits: int = 4) -> str:
    """About `digits` significant digits, with every digit before the point."""
    if value is None or math.isnan(value):
        return "-"
    if abs(value) < 1e-9:
        return "0"
    if not 1e-5 <= abs(value) < 1e15:
        return f"{value:.3g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    return f"{value:,.{decimals}f}"


def percent(value: float | None) -> str:
    if value is None or math.isnan(value):
        return "-"
    if value in (0, 1):
        return f"{value:.0%}"
    # A small chance must not read as none, nor a near certainty as one.
    margin = min(abs(value), abs(1 - value))
    return f"{value:.{1 if margin >= 0.001 else min(-math.floor(math.log10(margin)) - 1, 5)}%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
