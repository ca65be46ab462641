"""Who owes a firm most, and whom it owes most."""

from chainsim.reports.accounts import Account, accounts_of
from chainsim.reports.content import Block, Cell, Paragraph, Section, Table
from chainsim.reports.figures import Rounding, given, whole_share
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.timescale import Timescale
from chainsim.reports.wording import cut_note, sentences

_MOST_ROWS = 10
_DOUBTFUL = "doubtful, and not counted on"


def debtors_and_creditors(cash: FirmCash) -> tuple[list[Account], list[Account]]:
    network, firm = cash.time.network, cash.setup.name
    return (
        accounts_of(network, lambda x: x.creditor == firm),
        accounts_of(network, lambda x: x.debtor == firm),
    )


def exposures(cash: FirmCash, money: Rounding) -> Section:
    debtors, creditors = debtors_and_creditors(cash)
    books = given(x.owed for x in (*debtors, *creditors))
    blocks: list[Block] = [Paragraph(_largest(cash, debtors, books, money))]
    shows_due = any(x.overdue for x in (*debtors, *creditors))
    blocks += [
        _table(accounts, cash.time, books, accounts is debtors, shows_due)
        for accounts in (debtors, creditors)
        if accounts
    ]
    return Section("The largest exposures", "Exposures", blocks)


def _largest(cash: FirmCash, debtors: list[Account], books: Rounding, money: Rounding) -> str:
    meaning = "An exposure is what the firm would go without if a customer did not pay."
    if not (total := sum(x.owed for x in debtors)):
        return f"{meaning} Nothing is owed to it at the start."
    first, room = debtors[0], cash.headroom(cash.lowest)
    part = f", or {whole_share(first.owed / total)} of all that is owed to it" * (
        first.owed < total
    )
    return sentences(
        meaning,
        f"The largest is {first.debtor}, which owes {books(first.owed)} at the start{part}.",
        f"That is {'more' if first.owed > room else 'no more'} than the firm's least headroom, "
        f"{money.alone(room)}{' on average' * cash.is_sampled}." * (room > 0),
    )


def _table(
    accounts: list[Account], time: Timescale, books: Rounding, are_debtors: bool, shows_due: bool
) -> Table:
    shown, rest = accounts[:_MOST_ROWS], accounts[_MOST_ROWS:]
    names: list[Cell] = [x.debtor if are_debtors else x.creditor for x in shown]
    sums = {f"{len(rest):,} more": rest} if rest else {}
    sums |= {"Total": accounts} if len(accounts) > 1 else {}
    groups, blanks = [*([x] for x in shown), *sums.values()], [None] * len(sums)
    trade = sum(x.trade for x in accounts)
    columns: dict[str, list[Cell]] = {
        "Owed by" if are_debtors else "Owed to": [*names, *sums],
        "Owed at the start": [books(sum(x.owed for x in y)) for y in groups],
        "Due before the start": [
            books(sum(x.overdue for x in y)) if shows_due else None for y in groups
        ],
        f"Share of {'sales' if are_debtors else 'purchases'}": [
            whole_share(min(sum(x.trade for x in y) / trade, 1)) if trade else None for y in groups
        ],
        "Terms": [*(x.terms(time) for x in shown), *blanks],
        "Pays, on average": [*(_habit(x.debtor, time) for x in shown), *blanks],
    }
    return Table.of_columns(
        "Customers and other debtors" if are_debtors else "Suppliers and other creditors",
        columns,
        sentences(
            cut_note(len(shown), len(accounts), "largest"),
            "Doubtful invoices are left out here and from the forecast: see the notes on the "
            "inputs." * (are_debtors and any(_DOUBTFUL in x for x in time.network.notes)),
        ),
        [len(groups) - 1] * ("Total" in sums),
    )


def _habit(debtor: str, time: Timescale) -> str | None:
    """A firm pays when it can, so only a customer has one."""
    if (customer := time.network.customers.get(debtor)) is None:
        return None
    mean = customer.lateness.mean
    length = time.length(abs(mean))
    return "on time" if length.startswith("0 ") else f"{length} {'late' if mean > 0 else 'early'}"
