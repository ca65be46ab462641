"""A run's summary, for reading."""

import math

from chainsim.cli.cash_forecast import print_cash_forecast
from chainsim.cli.output import print_cut, print_table, shortlist
from chainsim.network.loading import network_of
from chainsim.results.labels import (
    MEDIAN_DEFAULT,
    interval,
    is_share,
    label,
    mean_text,
    median_day,
    with_interval,
)
from chainsim.results.overview import headline, likeliest_to_default
from chainsim.results.result import Result
from chainsim.results.run_data import has_table
from chainsim.scenario.units import Calendar

_ONE_FIRM = (
    "total_cost",
    "inventory_cost",
    "cash_cost",
    "lost_margin",
    "bad_debt",
    "final_working_capital",
    "final_total_payables",
    "final_net_cash",
    "lowest_net_cash",
    "peak_credit_line",
    "fill_rate",
    "default_probability",
    "first_overdue",
    "peak_overdue",
    "bankruptcy_probability",
    "days_inventory",
    "days_receivables",
    "days_payables",
    "cash_conversion_cycle",
)
_ONLY_IF_ANY = (
    "peak_credit_line",
    "lost_margin",
    "bad_debt",
    "first_overdue",
    "bankruptcy_probability",
)
_MANY_FIRMS = (
    "total_cost",
    "final_working_capital",
    "fill_rate",
    "default_probability",
    "peak_overdue",
    "bad_debt",
    "bankruptcy_probability",
    "cash_conversion_cycle",
)


def print_summary(result: Result, firm: str | None) -> None:
    network = network_of(result.scenario)
    print(headline(result))
    if firm is not None or len(result.firms) == 1:
        _print_firm(result, firm or next(iter(result.firms)), network.calendar)
    else:
        _print_firms(result, network.calendar)
    if len(result.customers) > 1 and all(
        x["fill_rate"].mean == 1 for x in result.customers.values()
    ):
        print("\nThe fill rate is 100% for every customer.")
    elif len(result.customers) > 1:
        rates = sorted(
            result.customers.items(), key=lambda pair: _or_full(pair[1]["fill_rate"].mean)
        )
        rows = [(name, with_interval(x["fill_rate"], True)) for name, x in shortlist(rates)]
        print_table(("Customer", "Fill rate"), rows)
        print_cut(len(rates), "the worst served")
    if has_table(result, "cash_forecast"):
        print_cash_forecast(result, firm or likeliest_to_default(result)[0])
    if result.replications == 1 and network.is_random:
        print("\nThis is one possible future. For chances and intervals, add --replications 1000.")


def _or_full(fill_rate: float) -> float:
    return math.inf if math.isnan(fill_rate) else fill_rate


def _print_firm(result: Result, name: str, calendar: Calendar) -> None:
    rows = []
    for measure in _ONE_FIRM:
        estimate, share = result.firms[name][measure], is_share(measure)
        if measure not in _ONLY_IF_ANY or (estimate.mean and not math.isnan(estimate.mean)):
            mean = mean_text(measure, estimate)
            rows.append((label(measure, calendar), mean, interval(estimate, share)))
        if measure == "first_overdue" and (
            day := median_day(result.values(name, measure), calendar)
        ):
            rows.append((MEDIAN_DEFAULT if result.replications > 1 else "First default", day, ""))
    header = (name, "Mean", "95% interval") if result.replications > 1 else (name, "Value")
    print_table(header, [row[: len(header)] for row in rows])


def _print_firms(result: Result, calendar: Calendar) -> None:
    firms = result.firms
    measures = [
        measure
        for measure in _MANY_FIRMS
        if measure not in _ONLY_IF_ANY or any(x[measure].mean for x in firms.values())
    ]
    rows = [
        (name, *(mean_text(x, firms[name][x]) for x in measures))
        for name in shortlist(likeliest_to_default(result))
    ]
    print_table(("Firm", *(label(measure, calendar) for measure in measures)), rows)
    print_cut(len(firms), "the likeliest to default")
    print("--firm NAME shows every measure of one firm, with its interval.")
