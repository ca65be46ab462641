"""A run's summary, for reading."""

import math
from collections import Counter

from chainsim.cli.cash_forecast import print_cash_forecast
from chainsim.cli.output import print_cut, print_table, shortlist
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.reports.wording import when_unpaid
from chainsim.results.labels import (
    MEDIAN_DEFAULT,
    interval,
    is_share,
    label,
    mean_text,
    median_day,
    with_interval,
)
from chainsim.results.overview import (
    estimates_of_firms,
    headline,
    is_large,
    likeliest_to_default,
    worst_groups,
)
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
_GROUPS = ("defaults", "bankruptcies", "fill_rate", "sales", "lost_margin", "bad_debt")


def print_summary(result: Result, firm: str | None) -> None:
    network = network_of(result.scenario)
    print(headline(result))
    if firm is not None or len(network.firms) == 1:
        _print_firm(result, firm or next(iter(network.firms)), network.calendar)
    else:
        if is_large(network.firms):
            _print_network(result, network)
        _print_firms(result, network.calendar)
    if result._by_measure["default_probability"].mean.any():
        print(f"A default is any bill, however small, that is unpaid {when_unpaid(network)}.")
        print("It is no bankruptcy. Peak overdue is the most that is unpaid at one time.")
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
    rows, estimates = [], estimates_of_firms(result, [name])[name]
    for measure in _ONE_FIRM:
        estimate, share = estimates[measure], is_share(measure)
        if measure not in _ONLY_IF_ANY or (estimate.mean and not math.isnan(estimate.mean)):
            mean = mean_text(measure, estimate)
            rows.append((label(measure, calendar), mean, interval(estimate, share)))
        if measure == "first_overdue" and (
            day := median_day(result.values(name, measure), calendar)
        ):
            rows.append((MEDIAN_DEFAULT if result.replications > 1 else "First default", day, ""))
    _print_measures(result, name, rows)


def _print_measures(result: Result, title: str, rows: list[tuple[str, str, str]]) -> None:
    header = (title, "Mean", "95% interval") if result.replications > 1 else (title, "Value")
    print_table(header, [row[: len(header)] for row in rows])


def _print_network(result: Result, network: Network) -> None:
    whole, groups, calendar = result.network, result.groups, network.calendar
    rows = [
        (label(x, calendar), mean_text(x, y), interval(y, is_share(x))) for x, y in whole.items()
    ]
    _print_measures(result, f"All {len(network.firms):,} firms", rows)
    if groups:
        sizes = Counter(firm.group for firm in network.firms.values())
        print_table(
            ("Group", "Firms", *(label(x, calendar) for x in _GROUPS)),
            [
                (name, f"{sizes[name]:,}", *(mean_text(x, groups[name][x]) for x in _GROUPS))
                for name in shortlist(worst_groups(groups))
            ],
        )
        print_cut(len(groups), "the worst hit")


def _print_firms(result: Result, calendar: Calendar) -> None:
    names = likeliest_to_default(result)
    measures = [
        measure
        for measure in _MANY_FIRMS
        if measure not in _ONLY_IF_ANY or result._by_measure[measure].mean.any()
    ]
    rows = [
        (name, *(mean_text(x, estimates[x]) for x in measures))
        for name, estimates in estimates_of_firms(result, shortlist(names)).items()
    ]
    print_table(("Firm", *(label(measure, calendar) for measure in measures)), rows)
    print_cut(len(names), "the likeliest to default")
    print("--firm NAME shows every measure of one firm, with its interval.")
