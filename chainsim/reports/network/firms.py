"""The firms and groups of a network, and the largest sums owed between its parties."""

import math
from collections.abc import Callable, Mapping, Sequence

from chainsim.core.numerals import counted
from chainsim.reports.accounts import accounts_of
from chainsim.reports.content import Block, Cell, Number, Paragraph, Section, Table
from chainsim.reports.figures import Rounding, count, given, share
from chainsim.reports.network.causes import MOST_FIRMS
from chainsim.reports.network.risk import NetworkRisk
from chainsim.reports.wording import cut_note, sentences
from chainsim.results.estimates import Estimate
from chainsim.results.overview import estimates_of_firms, worst_groups
from chainsim.results.pooling import rows_by_group

Measures = Sequence[Mapping[str, Estimate]]

_MOST_GROUPS = _MOST_ACCOUNTS = 10


def firms(risk: NetworkRisk) -> Section:
    blocks = [*_groups(risk), _firms(risk)]
    return Section("Cash and service, firm by firm", "Firms", blocks)


def _column(
    rows: Measures, measure: str, write: Callable[[float], Cell] | None = None
) -> list[Cell]:
    """Amounts, unless `write` says otherwise. They are left out if all are zero."""
    means = [row[measure].mean for row in rows]
    if write is None and not any(means):
        return [None] * len(means)
    write = write or Rounding.to_suit([0, *means])
    return [None if math.isnan(mean) else write(mean) for mean in means]


def _groups(risk: NetworkRisk) -> list[Block]:
    groups, members = risk.result.groups, rows_by_group(risk.time.network)
    if not groups:
        return []
    names = worst_groups(groups)[:_MOST_GROUPS]
    rows, fails = [groups[name] for name in names], risk.time.network.has_failures
    columns: dict[str, list[Cell]] = {
        "Group": list(names),
        "Firms": [Number(len(members[name])) for name in names],
        "Miss a payment": _column(rows, "defaults", count),
        "Go bankrupt": _column(rows, "bankruptcies", count if fails else None),
        "Orders shipped at once": _column(rows, "fill_rate", share),
        "Sales": _column(rows, "sales"),
        "Debts written off": _column(rows, "bad_debt"),
    }
    note = cut_note(len(names), len(groups), "worst hit groups")
    return [Table.of_columns("Groups", dict(columns), note)]


def _firms(risk: NetworkRisk) -> Table:
    names = risk.worst[:MOST_FIRMS]
    rows = list(estimates_of_firms(risk.result, names).values())
    columns: dict[str, list[Cell]] = {
        "Firm": list(names),
        "Lowest net cash": _column(rows, "lowest_net_cash"),
        "Most overdue": _column(rows, "peak_overdue"),
        "Most credit drawn": _column(rows, "peak_credit_line"),
        "Debts written off": _column(rows, "bad_debt"),
        "Working capital at the end": _column(rows, "final_working_capital"),
        "Orders shipped at once": _column(rows, "fill_rate", share),
        "Swing of orders": _column(rows, "bullwhip", Rounding(1)),
    }
    note = sentences(
        cut_note(len(names), len(risk.worst), "worst hit firms"),
        "Figures are averages over the futures." * risk.is_sampled,
        "Net cash is cash, less credit drawn and overdue bills. Working capital adds stock and "
        "what a firm is owed, and takes off what it owes.",
        "The swing is the variance of a firm's orders over that of the demand on it: above 1, it "
        "passes on more than it meets." * any(columns["Swing of orders"]),
    )
    return Table.of_columns("Firms", dict(columns), note)


def exposures(risk: NetworkRisk) -> Section:
    network = risk.time.network
    accounts = [x for x in accounts_of(network, lambda x: x.creditor in network.firms) if x.owed]
    meaning = "An exposure is what a firm would go without if one debtor did not pay."
    if not accounts:
        blocks: list[Block] = [Paragraph(f"{meaning} No firm is owed anything at the start.")]
        return Section("The largest exposures", "Exposures", blocks)
    means = {x: y.cash + max(y.line_limit - y.drawn, 0) for x, y in network.firms.items()}
    shown = accounts[:_MOST_ACCOUNTS]
    books = given(amount for x in shown for amount in (x.owed, means[x.creditor]))
    debtors = estimates_of_firms(risk.result, (x.debtor for x in shown if x.debtor in means))
    chances = {x: share(y["default_probability"].mean) for x, y in debtors.items()}
    columns: dict[str, list[Cell]] = {
        "Owed to": [x.creditor for x in shown],
        "Owed by": [x.debtor for x in shown],
        "Terms": [x.terms(risk.time) for x in shown],
        "Owed at the start": [books(x.owed) for x in shown],
        "Creditor's cash and unused credit": [books(means[x.creditor]) for x in shown],
        "Debtor's chance of a miss": [
            chances.get(x.debtor) if risk.is_sampled else None for x in shown
        ],
    }
    frail = len({x.creditor for x in accounts if x.owed > means[x.creditor]})
    text = (
        f"{meaning} At {frail:,} of the {counted(len(means), 'firm')}, one debtor owes more at the "
        "start than the firm has in cash and unused credit."
    )
    note = cut_note(len(shown), len(accounts), "largest")
    table = Table.of_columns("", dict(columns), note, text_columns=3)
    return Section("The largest exposures", "Exposures", [Paragraph(text), table])


def outline(risk: NetworkRisk) -> Table:
    """The network as the run takes it."""
    network, time = risk.time.network, risk.time
    setups = network.firms.values()
    cash, limits = sum(x.cash for x in setups), sum(x.line_limit for x in setups)
    books, terms = given((cash, limits)), sorted(x.terms.mean for x in network.links)
    sizes = {"firm": network.firms, "outside supplier": network.suppliers}
    lines = [
        (
            "Parties",
            ", ".join(
                counted(len(y), x) for x, y in {**sizes, "customer": network.customers}.items()
            ),
        ),
        ("Outsiders", "suppliers never run out of goods, and customers never run out of money"),
        ("Cash at the start", f"{books(cash)} in all"),
        ("Credit lines", f"limits of {books(limits)} in all" if limits else "none"),
    ]
    if terms:
        ends = dict.fromkeys(map(time.length, (terms[0], terms[-1])))
        lines.append(
            ("Time to pay", f"{' to '.join(ends)}, on {counted(len(terms), 'trading link')}")
        )
    if waits := sorted({x.fails_after for x in setups if x.fails_after}):
        ends = dict.fromkeys(counted(x, time.unit) for x in (waits[0], waits[-1]))
        frail = counted(sum(bool(x.fails_after) for x in setups), "firm")
        lines.append(
            ("Bankruptcy", f"for {frail}, after missing payments for {' to '.join(ends)} in a row")
        )
    return Table("The network", ("Item", "Assumption"), lines, text_columns=2)
