"""A firm's cash week by week, and the receipts and payments of its tightest week."""

from collections.abc import Callable

from chainsim.reports.content import Block, Cell, Paragraph, Section, Table
from chainsim.reports.figures import Rounding, given, share
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.wording import receipts_and_payments, sentences, whose_amounts
from chainsim.results import cash_bridge
from chainsim.results.result import Result
from chainsim.results.run_data import tightest_rows

_MOST_ROWS = 53


def weeks(cash: FirmCash, money: Rounding) -> Section:
    time, unit = cash.time, cash.time.span_unit
    spans = list(dict.fromkeys([*list(cash.spans)[:_MOST_ROWS], cash.tightest]))
    has_band, has_days = cash.traced > 1, any(len(span) > 1 for span in spans)
    has_line = bool(cash.setup.line_limit) and cash.chance_of_failing < 1

    # A page has no room for it beside all the other columns.
    is_overdue_shown = _is_ever_overdue(cash) and not (has_band and has_days and has_line)

    def column(key: str, applies: bool, write: Callable[[float], Cell] = money) -> list[Cell]:
        return [write(cash.spans[span][key]) if applies else None for span in spans]

    columns: dict[str, list[Cell]] = {
        f"{unit.capitalize()} from" if time.is_dated else "When": list(map(time.span_label, spans)),
        "Net cash at the end": column("net_cash", True),
        "Low end of range": column("net_cash_p05", has_band),
        "High end of range": column("net_cash_p95", has_band),
        f"Lowest in the {unit}": column("lowest_net_cash", has_days),
        "Least headroom": column("lowest_headroom", has_line),
        "Headroom in a bad future": column("lowest_headroom_p05", has_line and has_band),
        "Most overdue": column("peak_overdue", is_overdue_shown),
        "Chance of a miss": column("shortfall", has_band, share),
        "Chance by then": column("shortfall_by_then", cash.is_sampled, share),
    }
    note = sentences(
        f"The tightest {unit} is in bold. Amounts are rounded to the nearest {money.step}.",
        "They are averages, apart from the range, which holds 9 futures in 10, and the bad "
        f"future. The first chance is of a missed payment in that {unit}, and the second of one "
        "at any time up to its end." * has_band,
        f"These are the first {_MOST_ROWS} of {len(cash.spans):,} {unit}s, and the tightest."
        * (len(spans) < len(cash.spans)),
    )
    table = Table.of_columns("", columns, note, [spans.index(cash.tightest)])
    return Section(f"{unit.capitalize()} by {unit}", f"By {unit}", [table])


def _is_ever_overdue(cash: FirmCash) -> bool:
    return cash.measures["peak_overdue"].mean > 0


def tightest(cash: FirmCash, result: Result) -> list[Section]:
    """It takes the books of one future, which only a smaller scenario has."""
    time, network, firm = cash.time, cash.time.network, cash.setup.name
    if network.journal_size > cash_bridge.MOST:
        return []
    rows = tightest_rows(result, cash.tabled, cash.trace)
    week = cash_bridge.by_firm([dict(zip(cash_bridge.COLUMNS, x, strict=True)) for x in rows])[firm]
    lines = [
        ("Net cash before", week["opening"]),
        *receipts_and_payments(week["items"]),
        ("Net cash after", week["closing"]),
    ]
    money = given(amount for _, amount in lines)
    if _is_ever_overdue(cash):
        why = f"most is left overdue{', taking all futures together' * cash.is_sampled}"
    else:
        why = f"net cash is lowest{' in a bad future' * cash.is_sampled}"
    text = sentences(
        f"This is {time.span_name(cash.tightest)}, when {why}.",
        whose_amounts(week["replication"]) * cash.is_sampled,
        "A bill counts when it falls due, paid or not.",
    )
    cells = [(name, money(amount)) for name, amount in lines]
    table = Table("", ("Receipts and payments", "Amount"), cells, stressed=(0, len(lines) - 1))
    blocks: list[Block] = [Paragraph(text), table]
    return [Section(f"The tightest {time.span_unit}", f"Tightest {time.span_unit}", blocks)]
