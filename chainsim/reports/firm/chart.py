"""Net cash over time, with its range and the variants beside it."""

import math
from collections.abc import Iterator

from chainsim.reports.content import Band, Block, LineChart, Paragraph, Series
from chainsim.reports.figures import Rounding
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.firm.variants import most_telling
from chainsim.reports.wording import quoted, sentences

_MOST_POINTS = 400
_FAR = 3  # a limit further below than so many times the range of cash would flatten the lines


def cash_chart(
    name: str, cash: FirmCash, variants: dict[str, FirmCash], money: Rounding
) -> list[Block]:
    """`name` is that of the base."""
    time, periods, has_band = cash.time, _drawn_periods(cash), cash.traced > 1

    def series(title: str, case: FirmCash, column: str = "net_cash") -> Series:
        rows = (case.periods.get(period) for period in periods)
        return Series(title, [money(row[column]) if row else None for row in rows])

    base = series(name if variants else "Average of the futures" if has_band else "Net cash", cash)
    alike = {x: y for x, y in variants.items() if _share_a_clock(cash, y)}
    same = [x for x, y in alike.items() if series(x, y).values == base.values]
    drawn = most_telling({x: y for x, y in alike.items() if x not in same})
    band = Band(
        "Range of 9 futures in 10",
        series("Low end of 9 futures in 10", cash, "net_cash_p05"),
        series("High end", cash, "net_cash_p95"),
    )
    limit = [money(-cash.setup.line_limit)] * len(periods)
    chart = LineChart(
        f"Net cash at the end of each {time.unit}{', on average' * has_band}",
        _description(cash, money),
        periods,
        time.unit,
        [time.label(period) for period in periods],
        [base, *(series(x, y) for x, y in variants.items() if x in drawn)],
        band if has_band else None,
        [Series(f"Credit limit{' as it stands' * bool(drawn)}", limit)] * _is_limit_near(cash),
    )
    left_out = [x for x in variants if x not in (*drawn, *same)]
    remark = sentences(
        *_cautions(cash, money),
        f"Net cash is no different with {quoted(same)}." * bool(same),
        f"Not drawn: {quoted(left_out)}." * bool(left_out),
    )
    return [chart, Paragraph(remark, is_aside=True)] if remark else [chart]


def _share_a_clock(one: FirmCash, other: FirmCash) -> bool:
    return one.time.network.calendar == other.time.network.calendar


def _is_limit_near(cash: FirmCash) -> bool:
    low, high = min(cash.column("net_cash_p05")), max(cash.column("net_cash_p95"))
    return cash.setup.line_limit > 0 and cash.headroom(low) <= _FAR * (high - low)


def _description(cash: FirmCash, money: Rounding) -> str:
    time, means = cash.time, cash.column("net_cash")
    trough = time.periods[means.index(min(means))]
    return (
        f"The line goes from {money(means[0])} {time.during(time.periods.start)} to "
        f"{money(means[-1])} {time.during(time.periods[-1])}. It is lowest "
        f"{time.during(trough)}, at {money(min(means))}."
    )


def _cautions(cash: FirmCash, money: Rounding) -> Iterator[str]:
    trough, lowest = money(min(cash.column("net_cash"))), money(cash.lowest)
    if cash.traced < cash.futures:
        yield f"Figures by date are from the first {cash.traced:,} of the {cash.futures:,} futures."
    if cash.traced > 1 and trough.value > lowest.value and cash.lows.max() < cash.traced:
        yield (
            f"The main line falls only to {trough}, and not to {lowest}, because futures have "
            "their lows at different times."
        )
    if (stride := _stride(cash)) > 1:
        yield f"Of every {stride:,} {cash.time.unit}s, the lowest is drawn."


def _stride(cash: FirmCash) -> int:
    return math.ceil(len(cash.periods) / _MOST_POINTS)


def _drawn_periods(cash: FirmCash) -> list[int]:
    """A long run is thinned so that its troughs stay."""
    every, stride = cash.time.periods, _stride(cash)
    groups = (every[first : first + stride] for first in range(0, len(every), stride))
    return [min(group, key=lambda x: cash.periods[x]["net_cash"]) for group in groups]
