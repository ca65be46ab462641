"""The largest sums that a network's firms are owed."""

from chainsim.core.numerals import counted
from chainsim.reports.accounts import accounts_of
from chainsim.reports.content import Block, Cell, Paragraph, Section, Table
from chainsim.reports.figures import given, share
from chainsim.reports.network.risk import NetworkRisk
from chainsim.reports.wording import cut_note
from chainsim.results.overview import estimates_of_firms

_MOST_ACCOUNTS = 10


def exposures(risk: NetworkRisk) -> Section:
    network = risk.time.network
    accounts = [x for x in accounts_of(network, lambda x: x.creditor in network.firms) if x.owed]
    meaning = "An exposure is what a firm would go without if one debtor did not pay."
    if not accounts:
        blocks: list[Block] = [Paragraph(f"{meaning} No firm is owed anything at the start.")]
        return Section("The largest exposures", "Exposures", blocks)
    funds = {x: y.cash + max(y.line_limit - y.drawn, 0) for x, y in network.firms.items()}
    shown = accounts[:_MOST_ACCOUNTS]
    books = given(amount for x in shown for amount in (x.owed, funds[x.creditor]))
    debtors = estimates_of_firms(risk.result, (x.debtor for x in shown if x.debtor in funds))
    chances = {x: share(y["default_probability"].mean) for x, y in debtors.items()}
    columns: dict[str, list[Cell]] = {
        "Owed to": [x.creditor for x in shown],
        "Owed by": [x.debtor for x in shown],
        "Owed at the start": [books(x.owed) for x in shown],
        "Creditor's cash and unused credit": [books(funds[x.creditor]) for x in shown],
        "Debtor's chance of a miss": [
            chances.get(x.debtor) if risk.is_sampled else None for x in shown
        ],
        "Terms": [x.terms(risk.time) for x in shown],
    }
    frail = len({x.creditor for x in accounts if x.owed > funds[x.creditor]})
    text = (
        f"{meaning} At {f'{frail:,}' if frail else 'none'} of the {counted(len(funds), 'firm')}, "
        "the largest is more than the firm has in cash and unused credit at the start."
    )
    note = cut_note(len(shown), len(accounts), "largest")
    table = Table.of_columns("", columns, note)
    return Section("The largest exposures", "Exposures", [Paragraph(text), table])
