"""What each party is worth on a common date, once the last bills have had time to be paid."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import compress

import numpy as np

from chainsim.analysis.unsold import margin_on_unsold
from chainsim.core.arithmetic import Array, Flags, ratio
from chainsim.network.links import LinkSetup
from chainsim.network.network import Network
from chainsim.results.measures import Outcome

_ROUNDS_OF_LOSS = 200


def run_off_of(network: Network, longest: int = 0) -> int:
    """The periods after the horizon that its bills need, or those on terms of `longest`."""
    late = max((x.lateness.longest for x in network.customers.values()), default=0)
    return max([longest, *(x.terms.longest for x in network.links)]) + max(late, 0)


def with_valued_suppliers(
    network: Network, rates: Mapping[str, float], present: Network | None = None
) -> Network:
    """A supplier's goods are worth what it gets for them at `present`, so volume is no gain."""
    now = {(x.seller, x.buyer): x for x in (present or network).links}

    def cost(link: LinkSetup) -> float:
        link, growth = now.get((link.seller, link.buyer), link), 1 + rates[link.seller]
        return float(sum(link.price * x.share / growth**x.mean for x in link.terms.parts))

    valued = {
        name: replace(x, interest_rate=rates[name], unit_costs=tuple(map(cost, x.outputs)))
        for name, x in network.suppliers.items()
        if name in rates
    }
    return replace(network, suppliers=network.suppliers | valued)


def has_defaulted(outcome: Outcome, network: Network) -> Flags:
    """After the horizon nothing is sold, so a default then says little about the firm."""
    return outcome["first_overdue"] <= network.periods


def worth_of(
    outcome: Outcome, network: Network, priced: Network
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Each valued party's worth, and the same with all of a firm's own deficit left in.

    `priced` has the prices at which the buyers' books value their goods.
    """
    names = [*network.firms, *network.suppliers]
    is_valued = np.array(
        [x in network.firms or bool(network.suppliers[x].unit_costs) for x in names]
    )
    books, passed_on = _after_losses(outcome, network, is_valued)
    books[: len(network.firms)] -= margin_on_unsold(priced, outcome["final_goods"])
    values, own = (
        dict(compress(zip(names, x, strict=True), is_valued)) for x in (books + passed_on, books)
    )
    return values, own


def _after_losses(outcome: Outcome, network: Network, is_valued: Flags) -> tuple[Array, Array]:
    """Working capital, less each creditor's part of its debtors' negative working capital.

    A loss can put the creditor itself under water, and so travel on. Also returns how much of each
    party's deficit falls on valued creditors, written off or not, so that it is counted only once.
    The rows are the firms, and then the suppliers.
    """
    capital = outcome["final_working_capital"]
    row = {name: number for number, name in enumerate([*network.firms, *network.suppliers])}
    between = [
        (number, row[x.debtor], row[x.creditor])
        for number, x in enumerate(network.channels)
        if x.debtor in network.firms and x.creditor in row
    ]
    channels, debtors, creditors = np.array(between, dtype=np.intp).reshape(-1, 3).T
    borne = np.zeros((len(row), capital.shape[1]))
    for _ in range(_ROUNDS_OF_LOSS):
        deficit = borne[: len(capital)] - capital - outcome["written_off"]
        unpaid = ratio(deficit, outcome["liabilities"]).clip(0, 1)
        before, borne = borne, np.zeros_like(borne)
        losses = outcome["owed"][channels] * unpaid[debtors]
        np.add.at(borne, creditors, losses)
        if np.allclose(borne, before, rtol=1e-14, atol=0):
            break
    passed_on = np.zeros_like(borne)
    np.add.at(passed_on, debtors, (losses + outcome["lost"][channels]) * is_valued[creditors, None])
    return np.concatenate([capital, _with_open_invoices(outcome, network)]) - borne, passed_on


def _with_open_invoices(outcome: Outcome, network: Network) -> Array:
    """Each supplier's value so far, with what it is still owed and still owes."""
    values = outcome["supplier_value"].copy()
    row = {name: number for number, name in enumerate(network.suppliers)}
    for channel, owed in zip(network.channels, outcome["owed"], strict=True):
        for party, sign in (channel.creditor, 1), (channel.debtor, -1):
            if party in row:
                values[row[party]] += sign * owed
    return values
