"""Net cash over time, with its range and the variants beside it."""

import math

from chainsim.reports.content import Band, Block, LineChart, Paragraph, Series
from chainsim.reports.figures import Rounding, text_of
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.variant_runs import MOST_TOLD
from chainsim.reports.wording import in_words, sentences

_MOST_POINTS = 400
_FAR = 3  # a limit further below than so many times the range of cash would flatten the lines


def cash_chart(
    name: str, cash: FirmCash, variants: dict[str, FirmCash], money: Rounding
) -> list[Block]:
    """`name` is that of the base."""
    time, periods = cash.time, _drawn_periods(cash)
    alike = [x for x, y in variants.items() if y.time.network.calendar == time.network.calendar]
    moved = [x for x in alike if variants[x].column("net_cash") != cash.column("net_cash")]
    drawn = {x: variants[x] for x in moved[:MOST_TOLD]}

    def series(title: str, of: FirmCash, column: str) -> Series:
        rows = (of.periods.get(period) for period in periods)
        return Series(title, [money(row[column]) if row else None for row in rows])

    own = name if variants else "Average of the futures" if cash.traced > 1 else "Net cash"
    lines = [series(x, y, "net_cash") for x, y in ({own: cash} | drawn).items()]
    band = Band(
        "Range of 9 futures in 10",
        series("Low end", cash, "net_cash_p05"),
        series("High end", cash, "net_cash_p95"),
    )
    limit, low, high = cash.setup.line_limit, *_reach(cash)
    is_near = limit > 0 and low + limit <= _FAR * (high - low)
    floor = Series(f"Credit limit{' as it stands' * bool(drawn)}", [money(-limit)] * len(periods))
    means = cash.column("net_cash")
    trough = time.periods[means.index(min(means))]
    average = " on average" if cash.traced > 1 else ""
    description = (
        f"Net cash{average} is {money(means[0])} at {time.end_of(time.periods.start)} and "
        f"{money(means[-1])} at {time.end}. The line is lowest {time.during(trough)}, "
        f"at {money(min(means))}."
    )
    if time.is_dated:
        description = description.replace(" at " + text_of(time.end), f" on {time.end}")
    chart = LineChart(
        f"Net cash at the end of each {time.unit}{', on average' * (cash.traced > 1)}",
        description,
        [time.label(period) for period in periods],
        lines,
        band if cash.traced > 1 else None,
        [floor] if is_near else [],
    )
    left_out = [f'"{x}"' for x in variants if x not in drawn]
    remark = sentences(
        f"The line{' as it stands' * bool(drawn)} falls only to {money(min(means))}, and not to "
        f"{money(cash.lowest)}, because futures have their lows at different times."
        * (cash.traced > 1 and money(min(means)).value > money(cash.lowest).value),
        f"Not drawn: {in_words(left_out)}." * bool(left_out),
        f"Figures by date are from the first {cash.traced:,} of the {cash.futures:,} futures."
        * (cash.traced < cash.futures),
        f"Of every {math.ceil(len(means) / _MOST_POINTS):,} {time.unit}s, the lowest is drawn."
        * (len(periods) < len(means)),
    )
    return [chart, *([Paragraph(remark, is_aside=True)] if remark else [])]


def _reach(cash: FirmCash) -> tuple[float, float]:
    return min(cash.column("net_cash_p05")), max(cash.column("net_cash_p95"))


def _drawn_periods(cash: FirmCash) -> list[int]:
    """A long run is thinned so that its troughs stay."""
    every = cash.time.periods
    stride = math.ceil(len(every) / _MOST_POINTS)
    groups = (every[first : first + stride] for first in range(0, len(every), stride))
    return [min(group, key=lambda x: cash.periods[x]["net_cash"]) for group in groups]
