"""A firm's cash forecast, for reading."""

from collections.abc import Callable
from typing import Any

from chainsim.cli.output import print_table
from chainsim.core.numerals import number, percent
from chainsim.network.loading import network_of
from chainsim.reports.wording import (
    order_of_payments,
    receipts_and_payments,
    when_unpaid,
    whose_amounts,
)
from chainsim.results import cash_bridge
from chainsim.results.cash_forecast import by_firm
from chainsim.results.estimates import Estimate
from chainsim.results.labels import with_interval
from chainsim.results.result import Result
from chainsim.results.run_data import has_table

Span = dict[str, Any]  # a week or a period, as JSON holds it
Writer = Callable[[str], Callable[[Span], str]]  # from a key to its cells
Columns = dict[str, Callable[[Span], str]]

_MOST_ROWS = 53


def print_cash_forecast(result: Result, firm: str) -> None:
    network, is_weekly = network_of(result.scenario), has_table(result, "cash_weeks")
    spans = by_firm(result.table("cash_weeks" if is_weekly else "cash_forecast"))[firm]
    unit, is_sampled = "week" if is_weekly else "period", result.replications > 1
    print(f"\nCash forecast for {firm}{', by week' * is_weekly}.", end=" ")
    print(f"A shortfall leaves a bill unpaid {when_unpaid(network)}.")
    print(order_of_payments(network, "day" if network.calendar.period_days == 1 else "period"))
    write = _writer(spans)
    _print_spans(spans, _cash_columns(write, is_weekly, is_sampled))
    if is_sampled:
        print("Amounts are means over the replications, unless a column says otherwise.")
    if is_weekly:
        print("Net cash is at the week's end, and its lowest is at any day's close in the week.")
    setup = network.firms[firm]
    if (setup.line_limit or setup.drawn) and spans[0].get("headroom", 0) is not None:
        _print_spans(spans, _line_columns(write, is_weekly, is_sampled))
        print(f"Headroom is net cash plus the credit line's limit of {setup.line_limit:,.10g}.")
    if len(spans) > _MOST_ROWS:
        print(f"These are the first {unit}s of {len(spans):,}; --json has them all.")
    if has_table(result, "tightest"):
        _print_tightest(cash_bridge.by_firm(result.table("tightest"))[firm], unit, is_sampled)
    if is_sampled:
        last = spans[-1]
        print()
        if last["sample"] < result.replications:
            print(f'"By then" is from all replications, the rest from {last["sample"]:,} of them.')
        print(f"Chance of a shortfall by {last['end']}: {_chance(last['shortfall_by_then'])}.")


def _print_spans(spans: list[Span], columns: Columns) -> None:
    rows = [[x["start"], *(cell(x) for cell in columns.values())] for x in spans[:_MOST_ROWS]]
    print_table(["From", *columns], rows)


def _writer(spans: list[Span]) -> Writer:
    """Beside thousands, a small amount needs no decimals."""
    is_large = max(abs(span["net_cash"]) for span in spans) >= 1000
    return lambda key: lambda span: f"{round(span[key]):,}" if is_large else number(span[key])


def _cash_columns(amount: Writer, is_weekly: bool, is_sampled: bool) -> Columns:
    columns = {"Net cash": amount("net_cash")}
    if is_sampled:
        columns["5% to 95% of runs"] = lambda x: (
            f"{amount('net_cash_p05')(x)} to {amount('net_cash_p95')(x)}"
        )
    if is_weekly:
        columns["Lowest"] = amount("lowest_net_cash")
    if not is_sampled:
        title, key = ("Most overdue", "peak_overdue") if is_weekly else ("Overdue", "overdue")
        return columns | {title: amount(key)}
    if is_weekly:  # without intervals, so that the table fits a terminal in one piece
        return columns | {
            "Chance of a shortfall": lambda x: percent(x["shortfall"]["mean"]),
            "By then": lambda x: percent(x["shortfall_by_then"]["mean"]),
        }
    return columns | {
        "Chance of a shortfall": lambda x: _chance(x["shortfall"]),
        "By then": lambda x: _chance(x["shortfall_by_then"]),
    }


def _line_columns(amount: Writer, is_weekly: bool, is_sampled: bool) -> Columns:
    titles = ("Most drawn", "Least headroom") if is_weekly else ("Drawn", "Headroom")
    drawn, room = (
        ("peak_credit_line", "lowest_headroom") if is_weekly else ("credit_line", "headroom")
    )
    columns = {titles[0]: amount(drawn), titles[1]: amount(room)}
    return columns | ({"At least, in 95% of runs": amount(f"{room}_p05")} if is_sampled else {})


def _print_tightest(span: Span, unit: str, is_sampled: bool) -> None:
    print(f"\nThe tightest {unit} is {span['start']} to {span['end']}.", end=" ")
    print("Bills count when due, paid or not.")
    if is_sampled:
        print(whose_amounts(span["replication"]))
    lines = [(f"  {name}", amount) for name, amount in receipts_and_payments(span["items"])]
    rows = [("Net cash before", span["opening"]), *lines, ("Net cash after", span["closing"])]
    print_table(("Receipts and payments", "Amount"), [(x, _money(y)) for x, y in rows])


def _money(amount: float) -> str:
    """To the cent, so that a column can be added up."""
    return f"{round(amount, 2) + 0.0:,.2f}"


def _chance(estimate: dict[str, Any]) -> str:
    return with_interval(Estimate(**estimate), as_percent=True)
