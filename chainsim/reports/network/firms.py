"""The cash and the service of a network's firms and groups."""

import math
from collections.abc import Callable, Mapping, Sequence

from chainsim.reports.content import Block, Cell, Number, Section, Table
from chainsim.reports.figures import Rounding, counting, share
from chainsim.reports.network.causes import MOST_FIRMS
from chainsim.reports.network.risk import NetworkRisk
from chainsim.reports.wording import NET_CASH, WORKING_CAPITAL, cut_note, sentences
from chainsim.results.estimates import Estimate
from chainsim.results.overview import estimates_of_firms, worst_groups
from chainsim.results.pooling import rows_by_group

Measures = Sequence[Mapping[str, Estimate]]

_MOST_GROUPS = 10
_FIRM_AMOUNTS = {
    "Lowest net cash": "lowest_net_cash",
    "Most overdue": "peak_overdue",
    "Most credit drawn": "peak_credit_line",
    "Debts written off": "bad_debt",
    "Costs": "total_cost",
    "Working capital at the end": "final_working_capital",
}


def firm_by_firm(risk: NetworkRisk) -> Section:
    blocks = [*_groups(risk), _firms(risk)]
    return Section("Cash and service, firm by firm", "Firms", blocks)


def _column(rows: Measures, measure: str, write: Callable[[float], Cell]) -> list[Cell]:
    return [None if math.isnan(mean := row[measure].mean) else write(mean) for row in rows]


def _amounts(rows: Measures, measures: dict[str, str]) -> dict[str, list[Cell]]:
    """By title. Small ones get one more digit than the largest, and are left out if all are 0."""
    means = {title: [row[x].mean for row in rows] for title, x in measures.items()}
    finest = Rounding.to_suit([0, *(x for each in means.values() for x in each)]).digits + 1
    columns: dict[str, list[Cell]] = {}
    for title, each in means.items():
        numbers = [*map(Rounding(min(Rounding.to_suit([0, *each]).digits, finest)), each)]
        if any(x.value for x in numbers):
            columns[title] = list(numbers)
    return columns


def _groups(risk: NetworkRisk) -> list[Block]:
    groups, members = risk.result.groups, rows_by_group(risk.time.network)
    if not groups:
        return []
    names = worst_groups(groups)[:_MOST_GROUPS]
    rows, fails = [groups[name] for name in names], risk.time.network.has_failures
    firms = counting(x[y].mean for x in rows for y in ("defaults", "bankruptcies"))
    columns: dict[str, list[Cell]] = {
        "Group": list(names),
        "Firms": [Number(len(members[name])) for name in names],
        "Miss a payment": _column(rows, "defaults", firms),
        "Go bankrupt": _column(rows, "bankruptcies", firms) if fails else [],
        "Orders shipped at once": _column(rows, "fill_rate", share),
        **_amounts(rows, {"Sales": "sales", "Debts written off": "bad_debt"}),
    }
    note = cut_note(len(names), len(groups), "worst hit groups")
    return [Table.of_columns("Groups", columns, note)]


def _firms(risk: NetworkRisk) -> Table:
    names = risk.worst[:MOST_FIRMS]
    rows = list(estimates_of_firms(risk.result, names).values())
    columns: dict[str, list[Cell]] = {
        "Firm": list(names),
        **_amounts(rows, _FIRM_AMOUNTS),
        "Orders shipped at once": _column(rows, "fill_rate", share),
        "Swing of orders": _column(rows, "bullwhip", Rounding(1)),
    }
    note = sentences(
        cut_note(len(names), len(risk.worst), "worst hit firms"),
        "Figures are averages over the futures." * risk.is_sampled,
        f"{NET_CASH} Working capital is {WORKING_CAPITAL}. Costs are those of stock, waiting "
        "buyers, lost sales, interest, penalties and debts written off.",
        "The swing is the variance of a firm's orders over that of the demand on it: above 1, it "
        "passes on more than it meets." * any(columns["Swing of orders"]),
    )
    return Table.of_columns("Firms" * bool(risk.result.groups), columns, note)
