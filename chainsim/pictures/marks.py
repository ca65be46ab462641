"""Bands and bars, which several figures share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from chainsim.pictures import style
from chainsim.pictures.ticks import Ticks

MOST_BARS = 12


def draw_band(axes: Axes, values: Any, label: str, colour: str, dashes: str = "-") -> None:
    """`values` has a row for each period and a column for each replication."""
    periods = np.arange(1, len(values) + 1)
    low, middle, high = np.percentile(values, (5, 50, 95), axis=1)
    marker = "o" if len(values) == 1 else ""
    axes.plot(periods, middle, color=colour, linestyle=dashes, marker=marker, label=label)
    if values.shape[1] > 1:
        axes.fill_between(periods, low, high, color=colour, alpha=0.16, linewidth=0)


def draw_bars(
    axes: Axes,
    names: Sequence[str],
    series: Mapping[str, tuple[Any, str, str]],
    if_none: str,
    is_stacked: bool = True,
) -> None:
    """A row for each name, the first on top. Each series has its values, colour and hatching."""
    if not any(np.any(values) for values, _, _ in series.values()):
        axes.set(xticks=[], yticks=[])
        style.say_instead(axes, if_none)
        return
    rows, left = np.arange(len(names), dtype=float), np.zeros(len(names))
    height = 0.8 if is_stacked else 0.8 / len(series)
    for place, (label, (values, colour, hatch)) in enumerate(series.items()):
        shift = 0.0 if is_stacked else height * (place + 0.5) - 0.4
        axes.barh(
            rows + shift, values, height, left, color=colour, hatch=hatch, ec="white", label=label
        )
        left = left + np.asarray(values) * is_stacked
    axes.set_yticks(rows, [style.shortened(name) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.xaxis.set_major_formatter(Ticks())
    axes.grid(False, axis="y")
    if len(series) > 1:
        axes.legend(loc="lower right")
