"""A firm's cash forecast, for reading."""

from typing import Any

from chainsim.cli.output import print_table
from chainsim.core.numerals import number
from chainsim.results.cash_forecast import by_firm
from chainsim.results.estimates import Estimate
from chainsim.results.labels import with_interval
from chainsim.results.result import Result

_MOST_PERIODS = 53


def print_cash_forecast(result: Result, firm: str) -> None:
    periods = by_firm(result.table("cash_forecast"))[firm]
    is_sampled = result.replications > 1
    print(f"\nCash forecast for {firm}. A shortfall leaves a bill unpaid when it is due.")
    print("Bills are paid before a period's receipts come in, and net cash is read after them.")
    header = ["From", "Net cash", "Overdue"]
    if is_sampled:
        header[2:] = ["5% to 95% of runs", "Chance of a shortfall", "By then"]
    print_table(header, [_row(period, is_sampled) for period in periods[:_MOST_PERIODS]])
    if len(periods) > _MOST_PERIODS:
        print(f"These are the first periods of {len(periods):,}; --json has them all.")
    if is_sampled:
        last = periods[-1]
        if last["sample"] < result.replications:
            print(f'"By then" is from all replications, the rest from {last["sample"]:,} of them.')
        print(f"Chance of a shortfall by {last['end']}: {_chance(last['shortfall_by_then'])}.")


def _row(period: dict[str, Any], is_sampled: bool) -> list[str]:
    start = [period["start"], number(period["net_cash"])]
    if not is_sampled:
        return [*start, number(period["overdue"])]
    spread = f"{number(period['net_cash_p05'])} to {number(period['net_cash_p95'])}"
    return [*start, spread, _chance(period["shortfall"]), _chance(period["shortfall_by_then"])]


def _chance(estimate: dict[str, Any]) -> str:
    return with_interval(Estimate(**estimate), as_percent=True)
