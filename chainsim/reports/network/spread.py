"""How missed payments spread through a network over time."""

import math

import numpy as np

from chainsim.reports.content import Band, Block, Cell, LineChart, Section, Series, Table
from chainsim.reports.figures import count, counting
from chainsim.reports.network.risk import NetworkRisk
from chainsim.reports.wording import sentences

_MOST_POINTS, _MOST_ROWS = 120, 13
_ENDS = (0.05, 0.95)


def spread(risk: NetworkRisk) -> list[Section]:
    if not risk.at_risk:
        return []
    unit = risk.time.unit
    blocks: list[Block] = [_chart(risk), _table(risk)]
    return [Section(f"{unit.capitalize()} by {unit}", f"By {unit}", blocks)]


def _every(risk: NetworkRisk, most: int) -> list[int]:
    """Evenly spaced periods, up to the last."""
    periods = risk.time.periods
    return list(periods[:: -math.ceil(len(periods) / most)])[::-1]


def _counts(risk: NetworkRisk, periods: list[int]) -> tuple[Series, Series, Series]:
    counts = risk.defaults_by(periods)
    low, high = np.quantile(counts, _ENDS, axis=1, method="nearest")
    write = counting(counts.mean(1))
    return (
        Series(
            "Average of the futures" if risk.is_sampled else "Firms", [*map(write, counts.mean(1))]
        ),
        Series("Low end of range", [*map(count, low)]),
        Series("High end of range", [*map(count, high)]),
    )


def _chart(risk: NetworkRisk) -> LineChart:
    time, periods = risk.time, _every(risk, _MOST_POINTS)
    mean, low, high = _counts(risk, periods)
    return LineChart(
        "Firms that have missed a payment so far",
        f"The number goes from {mean.values[0]} by {time.end_of(periods[0])} to "
        f"{mean.values[-1]} by {time.end}.",
        periods,
        time.unit,
        [time.label(period) for period in periods],
        [mean],
        Band("Range of 9 futures in 10", low, high) if low.values != high.values else None,
        is_from_zero=True,
    )


def _table(risk: NetworkRisk) -> Table:
    time, periods = risk.time, _every(risk, _MOST_ROWS)
    mean, low, high = _counts(risk, periods)
    columns: dict[str, list[Cell]] = {
        f"{time.unit.capitalize()} from" if time.is_dated else "When": [*map(time.label, periods)],
        "Firms that have missed a payment": list(mean.values),
    }
    if risk.is_sampled:
        columns |= {x.name: list(x.values) for x in (low, high)}
    note = sentences(
        f"A firm counts from the end of the {time.unit} of its first miss, even if it catches up.",
        "The range holds 9 futures in 10." * risk.is_sampled,
    )
    return Table.of_columns("", columns, note)
